import pytest

import colomoto_algctl as algctl


@pytest.mark.parametrize(
    ("control", "cause"),
    [({"Caspas": 1}, "Did you mean 'Caspase'"), ({"Fas": 2}, "no level 2"),
     ({"Fas->BID": 0}, "no edge Fas->BID"), ("Fas=0, Fas=1", "both 0 and 1"),
     ("Fas", "at which level"), ({"Fas": 0.5}, "no level 0.5"), (3, "mapping")],
)  # fmt: skip
def test_bad_controls_name_the_cause(control, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        algctl.example("tlgl").apply(control)
