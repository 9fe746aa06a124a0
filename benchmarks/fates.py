"""Tables of fates and reprogramming maps. With --quick, the T-helper map is left out."""

import sys
from typing import Any

from harness import (
    OUR_IMPORTS,
    SHARED,
    as_answer,
    expect,
    measure,
    print_header,
    print_row,
    read_case,
    require_shared,
)

import colomoto_algctl as algctl

PROSTATE = ["Proliferation", "Apoptosis", "DNA_Repair", "Migration", "Invasion", "Metastasis"]
IMPORTS = (*OUR_IMPORTS, "networkx")


def table(case: dict[str, Any]) -> list[dict[str, Any]]:
    """All single mutants, unless the case has rows."""
    rows = algctl.fates(
        algctl.load(SHARED / case["model"]),
        case["phenotypes"],
        controls=[row["control"] for row in case["rows"][1:]] if "rows" in case else None,
        fix=case.get("fix"),
        start=case.get("start"),
        progress=False,
    )
    return [{"control": dict(row.control), "fates": row.fates} for row in rows]


def pairs(case: dict[str, Any]) -> dict[tuple[str, str], Any]:
    """For each two cell types, the controls and the least total size of a route."""
    model = algctl.load(SHARED / case["model"])
    options = {key: case[key] for key in ("cell_types", "duration", "max_size")}
    if "media" in case:
        options["drugs"] = {name: model.named_states[name] for name in case["media"]}
    chart = algctl.reprogramming_map(model, progress=False, **options)
    routes = {pair: chart.route(*pair) for pair in chart}
    return {pair: (as_answer(chart[pair]), route and route.size) for pair, route in routes.items()}


def tables() -> None:
    cases = {name: read_case(f"fates/{name}") for name in ("mapk_mutants", "helper_media")}
    cases["prostate, all single mutants"] = {
        "model": read_case("prostate_3")["model"],
        "phenotypes": [f"v_{name}" for name in PROSTATE],
    }
    print_header("Table", "Rows", "Phenotypes", "Time (s)")
    for name, case in cases.items():
        run = measure(table, case)
        expect("rows" not in case or run.value == case["rows"], name)
        print_row(name, len(run.value or ()), len(case["phenotypes"]), run)


def maps(is_quick: bool) -> None:
    names = ("myeloid_map_temporary", "cohen_map_instant")
    cases = {name: read_case(f"fates/{name}") for name in names}
    if not is_quick:
        helper = read_case("fates/helper_media")
        cases["T-helper types, by their media"] = {
            "model": helper["model"],
            "cell_types": helper["phenotypes"],
            "media": [f"pro_{name}" for name in helper["phenotypes"]],
            "duration": "temporary",
            "max_size": 1,
        }
    print_header("Map", "Cell types", "Pairs linked directly", "By a route", "Time (s)")
    for name, case in cases.items():
        run = measure(pairs, case, 600, IMPORTS)
        if "pairs" in case:
            known = {
                (pair["from"], pair["to"]): (as_answer(pair["controls"]), pair["route_size"])
                for pair in case["pairs"]
            }
            expect(run.value == known, name)
        linked: list[Any] = ["-", "-"]
        if run.value is not None:
            linked = [sum(map(bool, column)) for column in zip(*run.value.values(), strict=True)]
        print_row(name, len(case["cell_types"]), *linked, run)


def main() -> None:
    require_shared()
    tables()
    maps(is_quick="--quick" in sys.argv)


if __name__ == "__main__":
    main()
