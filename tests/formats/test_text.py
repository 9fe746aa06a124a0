import pytest
from samples import BNET, CLEAN, GINML, SBML, load_bytes

import colomoto_algctl as algctl


@pytest.mark.parametrize("text", [SBML, GINML])
@pytest.mark.parametrize("code", ["utf-8-sig", "utf-16", "iso-8859-1"])
def test_xml_in_any_encoding(tmp_path, text, code):
    declared = text.replace("UTF-8", code) if code.startswith("iso") else f"\n{text}"
    model = load_bytes(tmp_path, declared.replace("\n", "\r\n").encode(code))
    assert model.labels["T"] == "Target é"
    assert model.rules == load_bytes(tmp_path, text).rules


def test_a_code_page_matters_only_in_names(tmp_path):
    with pytest.warns(algctl.AlgctlWarning, match="Windows-1252"):
        assert (
            algctl.polynomials(load_bytes(tmp_path, f"# modèle\n{BNET}".encode("cp1252"))) == CLEAN
        )
    greek = "A, 1\nIκB, A".encode("cp1253")
    with pytest.raises(algctl.AlgctlError, match=r"Line 2 is not UTF-8.*encoding"):
        load_bytes(tmp_path, greek)
    assert load_bytes(tmp_path, greek, encoding="cp1253").nodes == ("A", "IκB")
