import pytest
from reference import Network

import colomoto_algctl as algctl
from colomoto_algctl.model.regions import parse_region


@pytest.mark.parametrize(
    ("region", "holds"),
    [
        ({"CI": 2, "N": 0}, lambda s: s["CI"] == 2 and not s["N"]),
        ([{"CI": 1}, {"Cro": [0, 3]}], lambda s: s["CI"] == 1 or s["Cro"] in (0, 3)),
        ("Cro >= 2 & !CII", lambda s: s["Cro"] >= 2 and not s["CII"]),
        (" Cro = 1 , N = ON ", lambda s: s["Cro"] == 1 and s["N"]),
        ("Cro != 2, not CI or N", lambda s: s["Cro"] != 2 and (not s["CI"] or s["N"])),
        ("2**1", lambda s: s["CI"] == 2 and s["N"]),
    ],
)
def test_regions(region, holds):
    model = algctl.example("phage_lambda")
    parsed = parse_region(model, region)
    grid = Network(dict(model.max_levels), {}, {})
    for state in map(grid.named, grid.states()):
        assert (state in parsed) == bool(holds(state))
