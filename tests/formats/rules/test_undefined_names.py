import re

import pytest

import colomoto_algctl as algctl

KNOWN = {"Mdm2": "ERK", "ERK": "MEK", "MEK": "NF-κB", "NF-κB": "Apoptosis", "Apoptosis": "Mdm2"}


@pytest.mark.parametrize(
    "name",
    [
        "NOTp53", "NOTERK", "not_ERK", "ERKandMEK", "ERK_OR_MEK", "ERKandnotMEK", "Kinase.", "MEK-",
        "MEK/ERK", "Raf/Ras", "N/A", "MEK.ERK", "NFkB", "Mdm-2", "Apotposis", "Appoptosis", "WAHR",
        "0.5", "Ca2+", "Ras:GTP", "Erk(MAPK1/3)", "DNA damage", "PI(3,4)P2",
    ],
)  # fmt: skip
def test_a_name_with_no_rule_that_may_be_a_slip_is_said(name):
    with pytest.warns(algctl.AlgctlWarning, match=f"^{re.escape(name)} has no rule"):
        assert algctl.load(KNOWN | {"T": f"ERK AND ({name} or MEK)"}).inputs == (name,)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["NOTCH1", "Notch", "ORC1", "MEK1/2", "MEKK", "Mdm4", '"Ca2+"'])
def test_a_usual_input_passes_in_silence(name):
    assert len(algctl.load(KNOWN | {"T": name}).inputs) == 1


@pytest.mark.parametrize(
    "text", ["ERK MEK", "EGF TNF", "ERK inhibits Raf", "EGF nand TNF", "a+b", "ERK+", "f(ERK)"]
)
def test_a_lost_operator_is_not_taken_for_a_name(text):
    with pytest.raises(algctl.AlgctlError, match="Expected '&' or"):
        algctl.load(KNOWN | {"T": text})
