import random
import shutil

import pytest
from reference import Network, needs_ginsim

import colomoto_algctl as algctl
from colomoto_algctl.model.actions import parse_control
from colomoto_algctl.model.regions import parse_region
from colomoto_algctl.model.states import allowed_levels
from colomoto_algctl.support.tools import import_tool

pytestmark = pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")

PHAGE = algctl.example("phage_lambda")
AWKWARD = algctl.load(
    {
        "Ras:GTP": "'5%O2' & 'DNA damage'",
        "Ras": "'Ras:GTP' | SLP-76",
        "GTP": "Ras",
        "PI(3,4)P2": "'Ras:GTP'",
    }
)


@pytest.mark.parametrize(
    ("model", "text", "meant"),
    [
        (PHAGE, "N%0", {"N": 0}),
        (PHAGE, " Cro%1:2  Cro:CI%0\tN%1 ", {"Cro": (1, 2), "N": 1, "Cro->CI": 0}),
        (PHAGE, "N%0,CI%2:2, CII=1", {"CI": 2, "CII": 1, "N": 0}),
        (AWKWARD, "Ras:GTP%0", {"Ras:GTP": 0}),
        (AWKWARD, "Ras:GTP:Ras%1", {"Ras:GTP->Ras": 1}),
        (AWKWARD, "DNA damage%0 5%O2%1 PI(3,4)P2%1", {"DNA damage": 0, "5%O2": 1, "PI(3,4)P2": 1}),
        (AWKWARD, "5%O2=1, 5%O2->Ras:GTP", {"5%O2": 1, "5%O2->Ras:GTP": 0}),
        (AWKWARD, "SLP_76:Ras%0", {"SLP-76->Ras": 0}),
    ],
)
def test_perturbations_are_read(model, text, meant):
    assert parse_control(model, text) == meant


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Z:CI%0", "no node 'Z'"),
        ("N:CI%0", "no edge N->CI"),
        ("Cro:CI%0:1", "one level, not a range"),
        ("CI%3", "no level"),
        ("CI%2:1", "is empty"),
        ("CI%0 CI%0:1", "both 0 and 0:1"),
        ("CI%0 N", "at which level"),
        ("CI%", "no node"),
    ],
)
def test_what_biolqm_would_pass_over_is_refused(text, words):
    with pytest.raises(algctl.AlgctlError, match=words):
        PHAGE.apply(text)


def test_the_syntax_serves_for_fix_mutations_and_drugs():
    def search(**arguments):
        return list(algctl.find_controls(PHAGE, algctl.Ensure("CI=0"), **arguments))

    theirs = search(fix="N%0 Cro:CII%0", mutations="CII%0", drugs={"d": "Cro:CI%1 CI:Cro%2"})
    ours = search(fix="N=0, Cro->CII", mutations="CII=0", drugs={"d": "Cro->CI=1, CI->Cro=2"})
    assert theirs == ours == [{"Cro->CI": 1, "CI->Cro": 2}]


def test_only_ids_that_biolqm_is_sure_to_know_are_written():
    assert parse_control(AWKWARD, "SLP-76->Ras, GTP=1").to_biolqm() == "GTP%1 SLP_76:Ras%0"
    with pytest.raises(algctl.AlgctlError, match="another id"):
        parse_control(AWKWARD, "Ras:GTP=0").to_biolqm()


def test_marks_for_a_free_node_and_bits_of_a_level():
    space = {"CI_b1": 1, "CI_b2": 254, "Cro_b1": 254, "Cro_b2": 0, "Cro_b3": 0, "CII": 255, "N": 0}
    assert allowed_levels(PHAGE, space) == {"CI": (1, 2), "Cro": (0, 1), "N": (0,)}
    with pytest.raises(algctl.AlgctlError, match="spell no level"):
        allowed_levels(PHAGE, {"CI_b1": 0, "CI_b2": 1})
    with pytest.raises(algctl.AlgctlError, match="no node 'CI_b3'"):
        allowed_levels(PHAGE, {"CI_b3": 0})


@needs_ginsim
@pytest.mark.parametrize("seed", range(12))
def test_biolqm_gives_our_text_our_meaning(seed):
    rng = random.Random(seed)
    network = Network.random(rng, 4, multivalued=True)
    model, biolqm = network.model(), import_tool("biolqm")
    wanted = {f"{a}->{b}": rng.randint(0, 1) for a, b in model.edges[: seed % 3]}
    for node in rng.sample(model.nodes, seed % 4):
        lowest = rng.randint(0, model.max_levels[node])
        wanted[node] = range(lowest, rng.randint(lowest, model.max_levels[node]) + 1)
    text = parse_control(model, wanted).to_biolqm()
    theirs, ours = biolqm.perturbation(algctl.to_biolqm(model), text), model.apply(text)
    assert ours.rules == model.apply(wanted).rules
    for state in network.states():
        targets = [theirs.getTargetValue(i, bytes(state)) for i in range(4)]
        assert targets == list(ours.targets(network.named(state)).values())


@needs_ginsim
@pytest.mark.skipif(not shutil.which("clingo"), reason="bioLQM needs clingo on PATH")
@pytest.mark.parametrize("seed", range(6))
def test_biolqm_s_fixed_points_and_trap_spaces_are_regions(seed):
    network = Network.random(random.Random(seed), 4, multivalued=seed % 2)
    model, biolqm = network.model(), import_tool("biolqm")
    lqm = algctl.to_biolqm(model)

    def states(found):
        regions = [parse_region(model, each) for each in found]
        return {s for s in network.states() if any(network.named(s) in r for r in regions)}

    assert states(biolqm.fixpoints(lqm, "pattern")) == set(network.steady_states())
    assert states(biolqm.trapspaces(lqm)) == set().union(*network.attractors("trap_spaces"))
