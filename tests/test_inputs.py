"""Small files, shaped like those that users bring, with their right reading."""

import json
import warnings

import pytest
from samples import FIXTURES, assert_rules

import colomoto_algctl as algctl

EXPECTED = json.loads((FIXTURES / "inputs" / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_file_is_read_rightly_or_its_fault_is_named(name):
    expected, path = EXPECTED[name], FIXTURES / "inputs" / name
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            model, said = algctl.load(path), " ".join(str(each.message) for each in caught)
        except algctl.AlgctlError as error:
            model, said = None, str(error).removeprefix(str(path))
    if model is not None and "rules" in expected:
        # The expected rules may read an input above level 1.
        inputs = {
            f"{node}:{level}": f"{node} >= {level}"
            for node in model.inputs
            if model.max_levels[node] > 1 and expected["rules"].get(node) == node
            for level in range(1, model.max_levels[node] + 1)
        }
        rules = {
            node: text for node, text in expected["rules"].items() if f"{node}:1" not in inputs
        }
        assert_rules(model, rules | inputs)
    elif model is not None and "max_levels" in expected:
        assert model.max_levels == expected["max_levels"]
    else:
        assert all(word in said for word in expected["says"])
        assert model is None or not expected.get("refused")
