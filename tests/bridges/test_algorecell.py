import pytest

import colomoto_algctl as algctl

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")


def test_a_level_above_one_becomes_bits_that_their_table_can_show():
    model = algctl.load({"X:2": "0", "Y": "X = 2"})
    table = algctl.find_controls(model, algctl.Ensure("Y")).to_algorecell().as_table()
    assert list(table.data.columns) == ["X_b1", "X_b2", "Y"]


def test_the_duration_goes_along():
    switch = algctl.load({"A": "!B", "B": "!A"})
    result = algctl.find_controls(switch, algctl.Ensure("B"), start="A", duration="temporary")
    kinds = {type(strategy.perturbation()).__name__ for strategy, _ in result.to_algorecell()}
    assert kinds == {"TemporaryPerturbation"}
