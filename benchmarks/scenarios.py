"""Time and memory against the number of scenarios: random mutations of the prostate model."""

import random

from harness import SHARED, goal_of, measure, print_header, print_row, read_case, require_shared

import colomoto_algctl as algctl

MUTATIONS = 3


def search(count: int) -> int:
    case, chance = read_case("guarantees/prostate_trap_3"), random.Random(0)
    model = algctl.load(SHARED / case["model"])
    nodes = [node for node in model.nodes if node not in case["exclude"]]
    cells = [
        algctl.Scenario(
            model,
            goal_of(case),
            mutations={node: chance.randint(0, 1) for node in chance.sample(nodes, MUTATIONS)},
        )
        for _ in range(count)
    ]
    options = {"exclude": case["exclude"], "max_size": 2, "guarantee": "trap_spaces"}
    return len(algctl.find_controls(cells, progress=False, **options))


def main() -> None:
    require_shared()
    print_header("Scenarios", "Controls", "Seconds", "MB")
    for count in (2, 5, 10, 20):
        run = measure(search, count)
        print_row(count, run.value, run, round(run.megabytes))


if __name__ == "__main__":
    main()
