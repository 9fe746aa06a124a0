"""The synchronous guarantee: every known answer, and temporary controls on one long cycle."""

from harness import (
    Answer,
    as_answer,
    case_names,
    expect,
    measure,
    our_controls,
    print_header,
    print_row,
    read_case,
    require_shared,
)

import colomoto_algctl as algctl

COUNTER_SIZES = (6, 7, 8, 10)


def gray_counter(size: int) -> dict[str, str]:
    """One cycle through all values of the g nodes. `Twice` would need two of them to change."""
    nodes = [f"g{place}" for place in range(size)]
    odd = f"({' ^ '.join(nodes)})"
    rules = {"g0": f"g0 ^ !{odd}"}
    for place in range(1, size):
        lower_off = [f"!{node}" for node in nodes[: place - 1]]
        next_on = [nodes[place - 1]] if place < size - 1 else []
        rules[nodes[place]] = f"{nodes[place]} ^ ({' & '.join([odd, *lower_off, *next_on])})"
    return rules | {"old0": "g0", "old1": "g1", "Twice": "(g0 ^ old0) & (g1 ^ old1)"}


def temporary_controls(task: tuple[int, str]) -> Answer:
    """The counter runs on while `Alarm` is reset, so the control may be lifted at any state."""
    size, forbidden = task
    model = algctl.load(gray_counter(size) | {"Alarm": "Alarm"})
    options = {"guarantee": "synchronous", "duration": "temporary", "progress": False}
    return as_answer(
        algctl.find_controls(model, algctl.Avoid(forbidden), only="Alarm=0", **options)
    )


def main() -> None:
    print_header("Nodes of the counter", "The empty control (s)", "One action (s)")
    for size in COUNTER_SIZES:
        runs = []
        for forbidden, control in (("Twice", {}), ("Twice | Alarm", {"Alarm": 0})):
            runs.append(run := measure(temporary_controls, (size, forbidden), limit=10, repeats=1))
            expect(run.seconds is None or run.value == as_answer([control]), f"counter {size}")
        print_row(size, *runs)
    require_shared()
    print_header("Case", "Controls", "Seconds", "MB")
    for name in case_names("synchronous"):
        case = read_case(name)
        run = measure(our_controls, case)
        expect(run.value == as_answer(case["controls"]), name)
        print_row(
            name.removeprefix("synchronous/"), f"{len(run.value):,}", run, round(run.megabytes)
        )


if __name__ == "__main__":
    main()
