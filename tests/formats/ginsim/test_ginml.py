import pytest
from samples import (
    expression,
    ginml,
    load_bytes,
    targets_of_t,
)

import colomoto_algctl as algctl


@pytest.mark.parametrize(
    ("rule", "more", "expected"),
    [
        (expression(1, "A"), "", "011011"),
        (expression(2, "A:1 | A#2 & B-1"), "", "020022"),
        ("", 'basevalue="2"', "200000"),
        ('<parameter val="1" idActiveInteractions=" A:T:2  b"/>', "", "000001"),
        (expression(2, "B-1") + '<parameter val="0" idActiveInteractions="b"/>', "", "000022"),
        ('<parameter val="2"/><parameter val="1"/>', "", "200000"),
        (
            '<parameter val="1" idActiveInteractions="A:T:2 b"/>'
            '<parameter val="2" idActiveInteractions="b A:T:2"/>',
            "",
            "000001",
        ),
        ('<parameter val="2"/>', 'basevalue="1"', "100000"),
        (expression(1, "A") + expression(1, "!A"), "", "100100"),
        (expression(1, "A"), 'input="true"', "000000"),
    ],
)
def test_ginml_rules(tmp_path, rule, more, expected):
    assert targets_of_t(load_bytes(tmp_path, ginml(rule, more))) == expected


@pytest.mark.parametrize(
    ("rule", "expected"),
    [(expression(1, "A") + expression(2, "B-1"), "011200")]
    + [(expression(1, text), "000000") for text in ("1", "true", "!!A", "T", "B-1:2", "A &")],
)
def test_ginml_follows_ginsim_with_a_warning(tmp_path, rule, expected):
    with pytest.warns(algctl.AlgctlWarning, match="as in GINsim"):
        assert targets_of_t(load_bytes(tmp_path, ginml(rule))) == expected
