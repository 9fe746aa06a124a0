"""Screens with rates: the drugs of DU-145 beside MaBoSS's engine, and a cohort of .cfg files.

`--runs 1000` takes about a minute. `--cohort FOLDER` reads real patients, such as those of Montagud
et al. 2022. Without it, the cohort is made of the nine cell lines, with their rates varied.
"""

import argparse
import math
import random
import re
import tempfile
from pathlib import Path

from harness import SHARED, expect, measure, print_header, print_row, read_case, require_shared

import colomoto_algctl as algctl

PHENOTYPES = ["Proliferation", "Apoptosis", "DNA_Repair", "Invasion", "Metastasis", "Migration"]
COHORT_SIZE, COHORT_RUNS = 500, 500


def our_screen(runs: int) -> list[tuple[dict[str, int], str, float]]:
    """All three times are simulated, and the last is compared."""
    case = read_case("kinetics/DU145_screen")
    model = algctl.load(SHARED / case["model"], cfg=SHARED / case["cfg"])
    options = {key: case[key] for key in ("readouts", "time", "only")}
    rows = algctl.screen(model, **options, samples=runs, progress=False)
    return [(dict(r.control), r.readout, r.mean) for r in rows.select(time=case["time"][-1])]


def maboss_screen(task: tuple[int, list[dict[str, int]]]) -> list[dict[str, float]]:
    """At its fastest: once for each treatment, keeping only the last state."""
    import cmaboss_256n

    runs, controls = task
    case = read_case("kinetics/DU145_screen")
    means = []
    for control in controls:
        network, settings = ((SHARED / case[key]).read_text() for key in ("model", "cfg"))
        for node in control:  # each is a knock-out: off at the start, and unable to rise
            settings = re.sub(rf"(?m)^\[?{node}\]?\.istate.*$", "", settings)
            settings += f"{node}.istate = 0; $u_{node} = 0;"
        settings += f"max_time = {case['time'][-1]}; sample_count = {runs}; thread_count = 1;"
        simulation = cmaboss_256n.MaBoSSSim(network_str=network, config_str=settings)
        [chances], _, nodes = simulation.run(only_last_state=True).get_last_nodes_probtraj()
        means.append(dict(zip(nodes, map(float, chances), strict=True)))
    return means


def compare_with_maboss(runs: int) -> None:
    ours = measure(our_screen, runs)
    controls = [control for control, readout, _ in ours.value if readout == "Apoptosis"]
    theirs = measure(maboss_screen, (runs, controls), 600, ["cmaboss_256n", "numpy"], repeats=1)
    farthest = 0.0
    for control, readout, mean in ours.value:
        other = theirs.value[controls.index(control)].get(readout, 0.0)
        both = (mean + other) / 2
        if mean != other:
            farthest = max(farthest, abs(mean - other) / math.sqrt(2 * both * (1 - both) / runs))
    expect(farthest < 4, "DU-145")
    print_header("Treatments", "Runs each", "cmaboss (s)", "algctl (s)", "Times faster")
    print_row(len(controls), f"{runs:,}", theirs, ours, theirs.times_slower_than(ours))
    print(f"\nThe means differ by at most {farthest:.1f} standard errors.")


def write_cohort(folder: Path) -> None:
    """Each node's rates are those of a cell line, up times a random factor and down over it."""
    lines = sorted((SHARED / read_case("kinetics/cell_lines")["cfg"]).glob("*.cfg"))
    chance = random.Random(0)
    for number in range(COHORT_SIZE):
        text = lines[number % len(lines)].read_text()
        for node in re.findall(r"\$u_(\w+)", text):
            factor = chance.lognormvariate(0, 0.5)
            for parameter, scale in ((f"$u_{node}", factor), (f"$d_{node}", 1 / factor)):
                text = re.sub(
                    rf"({re.escape(parameter)} *= *)([^;]+)",
                    lambda match, scale=scale: f"{match[1]}{float(match[2]) * scale:.5g}",
                    text,
                )
        (folder / f"{number:03}.cfg").write_text(text)


def screen_cohort(task: tuple[Path, list[Path]]) -> int:
    """From the files to the rows."""
    network, settings = task
    cohort = algctl.ensemble(network, cfg=settings)
    options = {"size": 0, "time": 50, "samples": COHORT_RUNS, "progress": False}
    return len(algctl.screen(cohort, readouts=PHENOTYPES, **options))


def time_cohort(folder: Path) -> None:
    network = min(folder.glob("*.bnd"), default=SHARED / read_case("kinetics/cell_lines")["model"])
    settings = sorted(folder.glob("*.cfg"))
    print_header(".cfg files", "Runs each", "Rows", "algctl (s)", "Memory (MB)")
    for some in (settings[::4], settings):
        run = measure(screen_cohort, (network, some), repeats=1)
        print_row(len(some), COHORT_RUNS, f"{run.value or 0:,}", run, f"{run.megabytes:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000, help="for each treatment of DU-145")
    parser.add_argument("--cohort", type=Path, help="a folder of .cfg files for the prostate model")
    arguments = parser.parse_args()
    require_shared()
    compare_with_maboss(arguments.runs)
    with tempfile.TemporaryDirectory() as folder:
        if arguments.cohort is None:
            write_cohort(Path(folder))
        time_cohort(arguments.cohort or Path(folder))


if __name__ == "__main__":
    main()
