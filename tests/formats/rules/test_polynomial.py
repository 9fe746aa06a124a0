import pytest
from samples import (
    POLYNOMIALS,
    load_bytes,
)

import colomoto_algctl as algctl


def test_polynomial_models_read_plus_as_exclusive_or(tmp_path):
    expected = algctl.load({"x1": "!(x2 & x3)", "x2": "!x1 & x3", "x3": "x1 ^ x2"})
    for text in (POLYNOMIALS, "NUMBER OF STATES: 2\nf_1=1-x2x3^2\nf2 = x_3(1+x1);\nf3=x1+x2"):
        assert algctl.polynomials(load_bytes(tmp_path, text)) == algctl.polynomials(expected)
    for text, cause in [("f1 = 2*x1", "not in F2"), ("f1 = x1 + x2", "x2 is used"),
                        ("NUMBER OF STATES: 3\nf1 = x1 + 1", "over F3")]:  # fmt: skip
        with pytest.raises(algctl.AlgctlError, match=cause):
            load_bytes(tmp_path, text)
