import math

import pytest
from samples import load_bytes, quiet

import colomoto_algctl as algctl
from colomoto_algctl.estimation.rates import RateOverrides

pytestmark = quiet

MODEL = algctl.load({"EGFR": "1", "FGFR": "1", "Out": "EGFR & FGFR"})
RATED = "node X { logic = 1; rate_up = @logic ? $u : 0; } node Y { logic = 1; }"


def load(folder, cfg, bnd=RATED):
    (folder / "m.cfg").write_text(cfg)
    return load_bytes(folder, bnd, "m.bnd")


def risen(model, node="X", **options):
    [row] = algctl.screen(model, node, size=0, start={node: 0}, time=1, **options)
    return pytest.approx(-math.log(1 - row.mean), rel=0.15)


def test_a_name_wins_over_a_pattern_and_a_later_pattern_over_an_earlier():
    rates = RateOverrides.parse(MODEL, {"EGFR": (2, 0), "*": 5, "*R": 0.5})
    assert rates.by_node == {"EGFR": (2, 0), "FGFR": (0.5, 0.5), "Out": (5, 5)}


def test_the_model_has_its_rates_unless_others_are_given_and_the_header_says_which(tmp_path):
    model = load(tmp_path, "$u = 0.25;")
    assert (risen(model), risen(model, rates=1), risen(model, rates={"Y": 2})) == (0.25, 1, 0.25)
    for rates, words in [
        (None, "Rates: the model's own."),
        (1, "Rates: 1 for every node."),
        ({"Y": (2, 3)}, "Rates: 2 up and 3 down for Y; otherwise the model's own."),
    ]:
        assert words in repr(algctl.screen(model, "X", size=0, rates=rates))


def test_rates_of_one_give_the_very_rows_of_no_rates():
    options = {"size": 1, "time": 0.5, "samples": 50}
    assert list(algctl.screen(MODEL, "Out", rates=1, **options)) == list(
        algctl.screen(MODEL, "Out", **options)
    )


def test_a_rate_with_no_value_is_one_but_never_in_silence(tmp_path):
    with pytest.warns(algctl.AlgctlWarning, match="rates of X have no value, and are taken as 1"):
        rows = algctl.screen(load(tmp_path, ""), "X", size=0)
    assert "those of X have no value" in repr(rows)


@pytest.mark.parametrize(
    ("value", "says"), [("-2", r"is negative \(-2\)"), ("1 / 0", "is infinite")]
)
def test_a_rate_that_cannot_be_simulated_is_refused_where_it_matters(tmp_path, value, says):
    model = load(tmp_path, f"$u = {value};")
    with pytest.raises(algctl.AlgctlError, match=f"A rate of X {says}"):
        algctl.screen(model, "X")
    with pytest.raises(algctl.AlgctlError, match="In the member 'bad': A rate of X"):
        algctl.screen(algctl.ensemble({"good": load(tmp_path, "$u = 1;"), "bad": model}), "X")
    assert risen(model, "Y") == 1


def test_a_rate_with_too_many_values_is_refused_until_it_is_replaced(tmp_path):
    inputs = "".join(f"node n{i} {{}}" for i in range(13))
    rate = " + ".join(f"n{i} * {2**i}" for i in range(13))
    model = load(tmp_path, "", f"{inputs} node X {{ rate_up = 1 + {rate}; }}")
    with pytest.raises(algctl.AlgctlError, match="A rate of X takes thousands"):
        algctl.screen(model, "X", size=0)
    assert risen(model, rates={"X": 0.5}) == 0.5


def test_given_rates_do_not_undo_a_mutation_and_say_so(tmp_path):
    with pytest.warns(algctl.AlgctlWarning, match="rate of 0 for X is a mutation"):
        assert risen(load(tmp_path, "$u = 0;"), rates={"X": 1}) == 0


@pytest.mark.parametrize(
    ("rates", "says"),
    [
        (-1, "not negative"),
        ({"Out": (1, -0.1)}, "rate of Out must be finite and not negative"),
        ({"Out": math.nan}, "must be finite"),
        ({"Out": (1, 2, 3)}, "a pair"),
        ({"Out": "2"}, "a pair"),
        ({"Otu": 2}, "Did you mean 'Out'"),
        ({"Z*": 2}, "matches no"),
        ({"EGFR->Out": 2}, "belongs to a node"),
        ("fast", "takes a number, or a mapping"),
        (True, "takes a number, or a mapping"),
    ],
)
def test_bad_rates_are_named(rates, says):
    with pytest.raises(algctl.AlgctlError, match=says):
        algctl.screen(MODEL, "Out", rates=rates)
