import random

import pytest
from reference import (
    SHARED,
    Network,
    assert_same_dynamics,
    needs_shared,
    shared_json,
)

import colomoto_algctl as algctl
from colomoto_algctl.support.tools import import_tool

pytestmark = pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")


COUNTED = {
    name: entry["count"]
    for name, entry in shared_json("models/expected.json").items()
    if 0 < entry.get("count", 0) <= 200 and max(entry["max"]) == 1 and len(entry["max"]) < 40
}


def steady_set(states, nodes):
    return sorted(tuple(int(state[node]) for node in nodes) for state in states)


def aeon_steady_states(network):
    aeon = import_tool("biodivine_aeon")
    for name in network.input_names():
        network.ensure_regulation(f"{name} -> {name}")
        network.set_update_function(name, name)
    return aeon.FixedPoints.symbolic_vertices(aeon.AsynchronousGraph(network))


@pytest.mark.parametrize("seed", range(20))
def test_boolean_tools_see_the_same_steady_states_and_give_the_model_back(seed):
    network = Network.random(random.Random(seed), 5)
    model = network.model()
    primes, aeon, minibn = (
        algctl.to_pyboolnet(model),
        algctl.to_aeon(model),
        algctl.to_minibn(model),
    )
    mpbn = import_tool("mpbn").MPBooleanNetwork(minibn)
    for states in (
        import_tool("pyboolnet.trap_spaces").compute_steady_states(primes),
        (vertex.to_named_dict() for vertex in aeon_steady_states(aeon)),
        mpbn.fixedpoints(),
    ):
        assert steady_set(states, model.nodes) == network.steady_states()
    for foreign in (primes, aeon, minibn, mpbn):
        assert_same_dynamics(algctl.load(foreign), network)


@needs_shared
@pytest.mark.parametrize("name", COUNTED)
def test_aeon_and_pyboolnet_read_our_exports(name, tmp_path):
    model, aeon = algctl.load(SHARED / "models" / name), import_tool("biodivine_aeon")
    bnet, sbml = (str(algctl.save(model, tmp_path / f"m.{kind}")) for kind in ("bnet", "sbml"))
    for path in (bnet, sbml):
        assert (
            aeon_steady_states(aeon.BooleanNetwork.from_file(path)).cardinality() == COUNTED[name]
        )
    if max(map(len, model.regulators.values())) <= 8:  # its converter stalls on more
        primes = import_tool("pyboolnet.file_exchange").bnet2primes(bnet)
        assert (
            len(import_tool("pyboolnet.trap_spaces").compute_steady_states(primes)) == COUNTED[name]
        )
