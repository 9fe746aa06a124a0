"""Control from a start: every known answer, beside BoNesis and AEON; and two that none has."""

import os
import random
from itertools import combinations, product
from typing import Any

from harness import (
    SHARED,
    Answer,
    as_answer,
    case_names,
    expect,
    goal_of,
    mean_ratio,
    measure,
    minimal,
    our_controls,
    print_header,
    print_row,
    read_case,
    require_shared,
)

import colomoto_algctl as algctl

FEWEST_NODES = 28
SAMPLED = 20


def fixed_text(case: dict[str, Any]) -> str:
    """The model's own bnet file, with `fix` written into it."""
    lines = (SHARED / case["model"]).read_text().splitlines()
    rules = dict(map(str.strip, line.split(",", 1)) for line in lines if "," in line.split("#")[0])
    return "\n".join(f"{node}, {rule}" for node, rule in (rules | case.get("fix", {})).items())


def bonesis_controls(case: dict[str, Any]) -> Answer:
    import bonesis
    from bonesis.reprogramming import source_marker_reprogramming

    bonesis.settings.update(quiet=True, parallel=1)
    network = bonesis.BooleanNetwork(fixed_text(case))
    barred = [*case.get("exclude", ()), *case.get("fix", ())]
    return as_answer(
        source_marker_reprogramming(
            network, case["start"], case["ensure"], case["max_size"], exclude=barred
        )
    )


def aeon_controls(case: dict[str, Any]) -> Answer:
    import biodivine_aeon as aeon

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # AEON prints its progress from Rust
    network = aeon.BooleanNetwork.from_bnet(fixed_text(case)).remove_regulation_constraints()
    barred = {*case.get("exclude", ()), *case.get("fix", ())}
    graph = aeon.AsynchronousPerturbationGraph(
        network, sorted({*network.variable_names()} - barred)
    )
    source, target = ({n: bool(k) for n, k in case[key].items()} for key in ("start", "ensure"))
    small = graph.mk_perturbations_with_size(case["max_size"], True)
    solve = getattr(aeon.Control, f"attractor_{case['duration']}")
    found = solve(graph, source, target, small.to_internal().colors())
    return minimal(as_answer(each.perturbed_named_dict() for each in found.perturbations()))


def confirm(case: dict[str, Any], found: Answer) -> int:
    """AEON's verdict on each control, and on a sample of the others that hold none of them."""
    model = algctl.load(SHARED / case["model"])
    free = [node for node in model.nodes if node not in (*case["exclude"], *case["fix"])]
    every = (
        frozenset(zip(nodes, levels, strict=True))
        for size in range(case["max_size"] + 1)
        for nodes in combinations(free, size)
        for levels in product((0, 1), repeat=size)
    )
    others = [control for control in every if not any(known <= control for known in found)]
    asked = [*found, *random.Random(0).sample(others, SAMPLED)]
    options = {key: case[key] for key in ("fix", "start", "duration", "guarantee")}
    for control in asked:
        report = algctl.verify(model, dict(control), goal_of(case), "aeon", **options)
        expect(report.conclusive and report.holds == (control in found), str(dict(control)))
    return len(asked)


def main() -> None:
    require_shared()
    print_header("Case", "Nodes", "Controls", "algctl (s)", "Peer", "Peer (s)")
    beside: dict[str, list[Any]] = {"BoNesis": [], "AEON": []}
    for name in case_names("starts"):
        case = read_case(name)
        ours, nodes, peer, theirs = measure(our_controls, case), len(case["start"]), "", None
        expect(ours.value == as_answer(case["controls"]), name)
        if nodes >= FEWEST_NODES and case["guarantee"] == "trap_spaces":
            peer, theirs = "BoNesis", measure(bonesis_controls, case, 60, ["bonesis.reprogramming"])
        elif nodes >= FEWEST_NODES and case["duration"] != "instant":
            peer, theirs = "AEON", measure(aeon_controls, case, 60, ["biodivine_aeon"])
        if theirs is not None:
            expect(theirs.seconds is None or theirs.value == ours.value, name)
            beside[peer].append((ours, theirs))
        print_row(name.removeprefix("starts/"), nodes, len(ours.value), ours, peer, theirs or "")
    for peer, pairs in beside.items():
        print(f"\n{mean_ratio(pairs)} faster than {peer}.")
    print_header("Start and goal", "Duration", "Controls", "Seconds", "Verdicts that AEON confirms")
    for name, duration in product(("grieco", "zhang_surv_apop"), ("permanent", "temporary")):
        case = read_case(f"starts/{name}_trap_2", guarantee="asynchronous", duration=duration)
        ours = measure(our_controls, case)
        print_row(name, duration, len(ours.value), ours, confirm(case, ours.value))


if __name__ == "__main__":
    main()
