"""Saving and loading random networks of 1,000 and 10,000 nodes, and loading an ensemble's files.

With the argument `ensemble`, only the latter, which takes a few seconds.
"""

import random
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from harness import SHARED, expect, measure, print_header, print_row, require_shared

import colomoto_algctl as algctl


def random_model(size: int) -> algctl.Model:
    rng, rules = random.Random(0), {}
    for index in range(size):
        a, b, c = (f"n{other}" for other in rng.sample(range(size), 3))
        rules[f"n{index}"] = f"{a} & !{b} | {b} & {c}"
    return algctl.load(rules)


def round_trip(model: algctl.Model, path: Path) -> tuple[float, float]:
    start = time.perf_counter()
    algctl.save(model, path)
    saved = time.perf_counter()
    again = algctl.load(path)
    loaded = time.perf_counter()
    expect(again.edges == model.edges, path.name)
    return saved - start, loaded - saved


def count_edges(paths: list[Path]) -> int:
    return sum(len(rule.regulators) for path in paths for rule in algctl.load(path).rules.values())


def small_files() -> None:
    """Each run is in a new process, so no rule has been compiled before."""
    require_shared()
    print_header("Files of invasion.zip, 32 nodes each", "Load one by one (s)")
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(SHARED / "cases/ensembles/models/invasion.zip").extractall(folder)
        paths = sorted(Path(folder).rglob("*.bnet"))
        for count in (1, len(paths)):
            print_row(f"{count:,}", measure(count_edges, paths[:count]))


def large_files() -> None:
    models = [random_model(size) for size in (10, 1_000, 10_000)]
    print_header(
        "Format",
        "Save 1,000 (s)",
        "Save 10,000 (s)",
        "Load 1,000 (s)",
        "Load 10,000 (s)",
        "MB at 10,000",
    )
    with tempfile.TemporaryDirectory() as folder:
        for extension in ("bnet", "sbml", "zginml", "poly"):
            path = Path(folder, f"model.{extension}")
            _, small, large = (round_trip(model, path) for model in models)  # the first warms up
            times = (f"{pair[step]:.2f}" for step in (0, 1) for pair in (small, large))
            print_row(extension, *times, f"{path.stat().st_size / 1e6:.1f}")


if __name__ == "__main__":
    if "ensemble" not in sys.argv:
        large_files()
    small_files()
