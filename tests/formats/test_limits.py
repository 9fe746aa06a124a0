import pytest
from samples import BNET, GINML, POLYNOMIALS, SBML, ZGINML, load_bytes

import colomoto_algctl as algctl
from colomoto_algctl.formats import limits, zginml


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [(limits, "MAX_FILE_BYTES", BNET), (zginml, "MAX_UNPACKED_BYTES", ZGINML),
     *((limits, "MAX_NODES", content) for content in (BNET, SBML, GINML, POLYNOMIALS))],
    ids=range(6),
)  # fmt: skip
def test_limits(tmp_path, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(algctl.AlgctlError, match="the limit of"):
        load_bytes(tmp_path, content)
