"""Ranking the 945 p53 controls, and the asynchronous search beside AEON's."""

import os
from typing import Any

from harness import (
    SHARED,
    Answer,
    as_answer,
    expect,
    measure,
    minimal,
    our_controls,
    print_header,
    print_row,
    read_case,
    require_shared,
)

import colomoto_algctl as algctl

DEATH = "1110010110010011"
PRINTED_EDGES = (
    "p53->Wip1, caspase->Rb, ATM->Rb, p21->p21, Mdm2->p21, p53->p53, Mdm2->p53, ATM->p53, "
    "ATM->ATM, E2F1->ATM, E2F1->caspase, caspase->caspase, p21->caspase"
)
CASES = [
    f"{name}_async_2"
    for name in ("mapk_reduced", "calzone_cellfate", "cohen_invasion", "remy_bladder")
]


def rank_p53(_: None) -> tuple[int, int, int]:
    model = algctl.example("p53")
    controls = algctl.equations(model, algctl.MakeSteady(DEATH), only=PRINTED_EDGES).controls()
    ranking = algctl.rank(model, controls, DEATH)
    return len(ranking), ranking[0].basin, ranking[-1].basin


def aeon_controls(case: dict[str, Any]) -> Answer:
    import biodivine_aeon as aeon

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # AEON prints its progress from Rust
    network = aeon.BooleanNetwork.from_file(str(SHARED / case["model"]))
    free = [name for name in network.variable_names() if name not in case["exclude"]]
    graph = aeon.AsynchronousPerturbationGraph(network.remove_regulation_constraints(), free)
    phenotype = graph.mk_subspace_vertices({n: bool(k) for n, k in case["ensure"].items()})
    found = aeon.Control.phenotype_permanent(graph, phenotype, "forbidden", case["max_size"])
    small = found.select_by_size(case["max_size"], True).perturbations()
    return minimal(as_answer(perturbation.perturbed_named_dict() for perturbation in small))


def main() -> None:
    run = measure(rank_p53, None)
    expect(run.value == (945, 39856, 208), "the p53 basins")
    print(f"Listed and ranked 945 p53 controls (best basin 39,856, worst 208) in {run} s.")
    require_shared()
    print_header("Case, size 2", "Controls", "AEON (s)", "algctl (s)", "Times faster")
    for name in [*CASES, "grieco_mapk_3", "zhang_tlgl_3"]:
        case = read_case(name, guarantee="asynchronous", max_size=2)
        ours = measure(our_controls, case)
        theirs = measure(aeon_controls, case, limit=60, imports=["biodivine_aeon"])
        expect(theirs.seconds is None or ours.value == theirs.value, name)
        short = name.removesuffix("_async_2").removesuffix("_3")
        print_row(short, len(ours.value), theirs, ours, theirs.times_slower_than(ours))


if __name__ == "__main__":
    main()
