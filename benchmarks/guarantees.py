"""The guarantees over attractors: every known answer, and five of them beside BoNesis's."""

from typing import Any

from harness import (
    SHARED,
    Answer,
    as_answer,
    case_names,
    expect,
    mean_ratio,
    measure,
    our_controls,
    print_header,
    print_row,
    read_case,
    require_shared,
)

BESIDE_BONESIS = ["calzone_cellfate", "grieco_mapk", "fibroblast", "erbb", "macrophage"]


def bonesis_controls(case: dict[str, Any]) -> Answer:
    import bonesis
    from bonesis.reprogramming import marker_reprogramming

    bonesis.settings.update(quiet=True, parallel=1)
    network = bonesis.BooleanNetwork(str(SHARED / case["model"]))
    return as_answer(
        marker_reprogramming(network, case["ensure"], case["max_size"], exclude=case["exclude"])
    )


def main() -> None:
    require_shared()
    known = case_names("guarantees")
    print_header(
        "Case",
        "Controls",
        "Trap spaces (s)",
        "Asynchronous (s)",
        "Synchronous (s)",
        "MB",
        "BoNesis (s)",
    )
    beside = []
    for name in (name for name in known if "_trap_" in name):
        case, partner = read_case(name), name.replace("_trap_", "_async_")
        trap = measure(our_controls, case)
        expect(trap.value == as_answer(case["controls"]), name)
        exact = measure(our_controls, case | {"guarantee": "asynchronous"})
        expect(
            partner not in known or exact.value == as_answer(read_case(partner)["controls"]),
            partner,
        )
        together = measure(our_controls, case | {"guarantee": "synchronous"}, limit=60, repeats=1)
        short, theirs = name.removeprefix("guarantees/").replace("_trap", ""), None
        if short.removesuffix("_3") in BESIDE_BONESIS:
            theirs = measure(bonesis_controls, case, imports=["bonesis.reprogramming"])
            expect(theirs.seconds is None or theirs.value == trap.value, name)
            beside.append((trap, exact, theirs))
        memory = round(max(trap.megabytes, exact.megabytes))
        print_row(short, f"{len(trap.value):,}", trap, exact, together, memory, theirs or "")
    print(f"\nTrap spaces: {mean_ratio((trap, theirs) for trap, _, theirs in beside)} faster.")
    print(f"Asynchronous: {mean_ratio((exact, theirs) for _, exact, theirs in beside)} faster.")


if __name__ == "__main__":
    main()
