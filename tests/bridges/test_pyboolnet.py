import sys

import pytest
from reference import (
    pyboolnet_model,
)
from samples import BNET, load_bytes

import colomoto_algctl as algctl
from colomoto_algctl.support.tools import import_tool

pytestmark = pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")


@pytest.mark.parametrize(
    "name", ["faure_cellcycle", "grieco_mapk", "remy_tumorigenesis", "zhang_tlgl"]
)
def test_our_primes_are_pyboolnets(name):
    def canonical(primes):
        return {
            n: [{frozenset(p.items()) for p in side} for side in sides]
            for n, sides in primes.items()
        }

    path = pyboolnet_model(name)
    theirs = import_tool("pyboolnet.file_exchange").bnet2primes(str(path))
    assert canonical(algctl.to_pyboolnet(algctl.load(path))) == canonical(theirs)
    assert canonical(algctl.to_pyboolnet(algctl.load(path, via="pyboolnet"))) == canonical(theirs)


def test_a_tool_that_misreads_a_file_is_found_out(tmp_path):
    with pytest.warns(algctl.AlgctlWarning, match="pyboolnet reads 6 nodes"):
        load_bytes(tmp_path, BNET.replace("targets, factors", "Targets, Factors"), via="pyboolnet")


@pytest.mark.skipif(sys.platform == "win32", reason="the failing programs are shell scripts")
@pytest.mark.parametrize("guarantee", ["steady", "trap_spaces"])
@pytest.mark.parametrize(
    ("program", "script"),
    [
        ("CMD_CLASP", "kill -9 $$"),
        ("CMD_CLASP", "exit 0"),
        ("CMD_CLASP", '"{real}" "$@" | head -n 3; exit 30'),
        ("CMD_CLASP", '"{real}" "$@"; kill -9 $$'),
        ("CMD_GRINGO", "kill -9 $$"),
        ("CMD_GRINGO", '"{real}" "$@" | head -n 3'),
    ],
)
def test_a_solver_that_dies_in_silence_gives_no_verdict(
    program, script, guarantee, tmp_path, monkeypatch
):
    potassco, path = import_tool("pyboolnet.external.potassco"), tmp_path / "solver"
    path.write_text(f"#!/bin/sh\n{script.format(real=getattr(potassco, program))}\n")
    path.chmod(0o755)
    question = algctl.load({"A": "!B", "B": "!A"}), {}, algctl.Avoid("A"), "pyboolnet"
    options = {"guarantee": guarantee, "allow_no_steady_state": True}
    assert algctl.verify(*question, **options).holds is False
    monkeypatch.setattr(potassco, program, str(path))
    with pytest.raises(algctl.AlgctlError, match=r"PyBoolNet's (clasp|gringo)"):
        algctl.verify(*question, **options)
