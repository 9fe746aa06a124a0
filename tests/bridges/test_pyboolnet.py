import pytest
from reference import (
    pyboolnet_model,
)
from samples import BNET, load_bytes

import colomoto_algctl as algctl
from colomoto_algctl.bridges.tools import import_tool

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
