"""Node controls, ours beside BoNesis's: a table, and a plot against nodes and against size."""

from pathlib import Path
from typing import Any

from harness import (
    SHARED,
    Answer,
    Run,
    as_answer,
    expect,
    mean_ratio,
    measure,
    our_controls,
    print_header,
    print_row,
    read_case,
    require_shared,
)

import colomoto_algctl as algctl

SEVEN = ["grieco_mapk_3", "selvaggio_emt_3", "zhang_tlgl_3", "colitis_colon_3"]
SEVEN += ["fibroblast_3", "cascade3_3", "erbb_3"]
OTHERS = ["prostate_3", "colorectal_hugednf_3", "macrophage_3"]
BY_SIZE = ["grieco_mapk_3", "zhang_tlgl_3", "prostate_3"]
PLOT = Path(__file__).resolve().parents[1] / "docs" / "scaling.png"


def bonesis_controls(case: dict[str, Any]) -> Answer:
    import bonesis
    from bonesis.reprogramming import marker_reprogramming_fixpoints

    bonesis.settings.update(quiet=True, parallel=1)
    network = bonesis.BooleanNetwork(str(SHARED / case["model"]))
    return as_answer(
        marker_reprogramming_fixpoints(
            network, case["ensure"], case["max_size"], exclude=case["exclude"]
        )
    )


def side_by_side(name: str, size: int) -> tuple[Run, Run]:
    case = read_case(name, max_size=size)
    ours = measure(our_controls, case)
    theirs = measure(bonesis_controls, case, imports=["bonesis.reprogramming"])
    expect(theirs.seconds is None or ours.value == theirs.value, name)
    expect(size != 3 or ours.value == as_answer(case["controls"]), name)
    return ours, theirs


def plot(by_nodes: dict[int, tuple[Run, Run]], by_size: dict[str, list[tuple[Run, Run]]]) -> None:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    tools = [("algctl", "#1f6fb2"), ("BoNesis 0.7.1", "#d9651f")]

    def mark(axes: Any, x: int, run: Run, colour: str) -> None:
        axes.plot(x, run.seconds or run.limit, "o" if run.seconds else "^", color=colour)

    for side, (_, colour) in enumerate(tools):
        for nodes, runs in by_nodes.items():
            mark(left, nodes, runs[side], colour)
        for (name, series), dashes in zip(by_size.items(), ("-", "--", ":"), strict=True):
            times = [runs[side].seconds or runs[side].limit for runs in series]
            label = name.removesuffix("_3") if side == 0 else None
            right.plot(range(1, len(times) + 1), times, dashes, color=colour, label=label)
            for size, runs in enumerate(series, start=1):
                mark(right, size, runs[side], colour)
    left.set(
        xlabel="nodes (controls of up to 3 actions)",
        ylabel="seconds, file to full list",
        yscale="log",
    )
    right.set(xlabel="largest control size", xticks=range(1, 5))
    keys = [Line2D([], [], color=c, marker="o", linestyle="", label=name) for name, c in tools]
    keys.append(Line2D([], [], color="grey", marker="^", linestyle="", label="no answer in 150 s"))
    above = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 3, "frameon": False}
    left.legend(handles=keys, **above)
    right.legend(**above)
    figure.savefig(PLOT, dpi=100)


def main() -> None:
    require_shared()
    print_header("Case", "Nodes", "Controls", "BoNesis (s)", "algctl (s)", "Times faster", "MB")
    measured, by_nodes = {}, {}
    for name in SEVEN + OTHERS:
        ours, theirs = measured[name] = side_by_side(name, 3)
        nodes = len(algctl.load(SHARED / read_case(name)["model"]).nodes)
        by_nodes[nodes] = ours, theirs
        ratio = theirs.times_slower_than(ours)
        print_row(name, nodes, len(ours.value), theirs, ours, ratio, round(ours.megabytes))
    print(f"\nGeometric mean of the first seven: {mean_ratio(map(measured.get, SEVEN))}.")
    by_size = {
        name: [measured[name] if size == 3 else side_by_side(name, size) for size in range(1, 5)]
        for name in BY_SIZE
    }
    plot(by_nodes, by_size)


if __name__ == "__main__":
    main()
