import re

import colomoto_algctl as algctl


def test_the_inputs_of_one_counterexample_are_not_called_necessary():
    model = algctl.load({"I": "I", "J": "J", "A": "I | J"})
    text = str(algctl.explain(model, {}, algctl.Avoid("A")))
    assert re.search(r"It occurs with the inputs? (\w=0, )?[IJ]=1", text)
    assert "needs" not in text
