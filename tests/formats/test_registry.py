import libsbml
import pytest
from reference import SHARED, needs_shared, shared_json
from samples import quiet

import colomoto_algctl as algctl

EXPECTED = shared_json("models/expected.json")


def consistency_errors(path):
    document = libsbml.readSBMLFromFile(str(path))
    document.checkConsistency()
    return [document.getError(i).getMessage() for i in range(document.getNumErrors())]


@needs_shared
@quiet
@pytest.mark.parametrize("name", EXPECTED)
def test_published_files(name, tmp_path):
    expected = EXPECTED[name]
    if "all-features" in name:
        with pytest.raises(algctl.AlgctlError, match=r"Line \d+"):
            algctl.load(SHARED / "models" / name)
        return
    model = algctl.load(SHARED / "models" / name)
    extensions = ["sbml", "zginml", *["bnet"] * model.is_boolean]
    exports = [algctl.save(model, tmp_path / f"m.{extension}") for extension in extensions]
    assert not consistency_errors(exports[0])
    order = (
        [model.position[n] for n in expected["nodes"]]
        if name.endswith("bnet")
        else range(len(model.nodes))
    )
    for each in [model, *map(algctl.load, exports)]:
        nodes = [each.nodes[index] for index in order]
        assert [each.max_levels[n] for n in nodes] == expected.get(
            "max", list(model.max_levels.values())
        )
        for state, targets in expected.get("samples", ()):
            found = each.targets(dict(zip(nodes, state, strict=True)))
            assert "".join(str(found[node]) for node in nodes) == targets
        if "count" in expected:
            assert algctl.count_steady_states(each) == expected["count"]
