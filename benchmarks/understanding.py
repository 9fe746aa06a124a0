"""Families, explanations, their drawings, and a report of 6,000 controls."""

import importlib
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import SHARED, as_answer, expect, print_header, print_row, read_case, require_shared

import colomoto_algctl as algctl

GROUPED = ["prostate_3", "colitis_colon_3", "cascade3_3", "macrophage_3"]
# Of the prostate controls, every so many are explained.
STRIDE = 10


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def posed(case: dict[str, Any]) -> dict[str, Any]:
    goal = algctl.Ensure(case["ensure"]) if "ensure" in case else algctl.Avoid(case["avoid"])
    model = algctl.load(SHARED / case["model"])
    return {"model": model, "goal": goal, "fix": case.get("fix"), "exclude": case["exclude"]}


def families() -> None:
    print_header("Case", "controls", "families", "time (s)")
    for name in GROUPED:
        case = read_case(name)
        result = algctl.find_controls(**posed(case), progress=False)
        grouped, seconds = timed(result.families)
        members = [control for family in grouped for control in family]
        expect(
            len(members) == len(result) and as_answer(members) == as_answer(case["controls"]), name
        )
        print_row(name, f"{len(result):,}", len(grouped), f"{seconds:.2g}")


def explanations(folder: Path) -> None:
    """From the model to the whole text, repairs included; and from there to a saved picture."""
    case = read_case("prostate_3")
    question, safe = posed(case), as_answer(read_case("guarantees/prostate_async_3")["controls"])
    times: dict[bool, list[tuple[float, float]]] = {True: [], False: []}
    for control in case["controls"][::STRIDE]:
        why, judging = timed(algctl.explain, control=control, **question)
        expect(why.holds == (frozenset(control.items()) in safe), str(control))
        telling, drawing = timed(repr, why)[1], timed(why.draw, folder / "why.png")[1]
        times[why.holds].append((judging + telling, drawing))
    print_header(
        "prostate_3", "controls", "explain: median (s)", "longest", "draw: median (s)", "longest"
    )
    for holds, pairs in times.items():
        figures = (
            of(column) for column in zip(*pairs, strict=True) for of in (statistics.median, max)
        )
        print_row("works" if holds else "fails", len(pairs), *(f"{each:.2g}" for each in figures))


def report(folder: Path) -> None:
    result = algctl.find_controls(**posed(read_case("prostate_3")), max_size=4, progress=False)
    path, seconds = timed(result.report, folder / "report.html", progress=False)
    page = path.read_text("utf-8")
    checked = len(result) - page.count('data-cycles="not checked"')
    print_header("Report", "controls", "checked on cycles", "explained", "time (s)", "MB")
    counts = (f"{count:,}" for count in (len(result), checked, page.count("<details>")))
    print_row("prostate, size 4", *counts, f"{seconds:.3g}", f"{len(page) / 1e6:.2g}")


def main() -> None:
    require_shared()
    for module in ("matplotlib.figure", "networkx"):
        importlib.import_module(module)
    families()
    with tempfile.TemporaryDirectory() as folder:
        explanations(Path(folder))
        report(Path(folder))


if __name__ == "__main__":
    main()
