"""Steady-state problems with given switches, for the tests of the engines' parts."""

import itertools

import numpy as np

import colomoto_algctl as algctl
from colomoto_algctl.algebra.circuit import TRUE
from colomoto_algctl.control_equations.problem import SteadyStateProblem
from colomoto_algctl.control_equations.system import ControlledSystem
from colomoto_algctl.dynamics.encodings.cut_network import cut_network
from colomoto_algctl.model.actions import Action
from colomoto_algctl.model.regions import parse_region


def avoiding(rules, forbidden, holds):
    """Some steady state must remain, and none be forbidden. Each (node, level) is a switch."""
    model = algctl.load(rules)
    network = cut_network(ControlledSystem(model, [(Action(*hold),) for hold in holds]))
    pairs = itertools.combinations(range(len(holds)), 2)
    conflicts = [(i, j) for i, j in pairs if holds[i][0] == holds[j][0]]
    bad = parse_region(model, forbidden).build(network.circuit, network.state)
    return SteadyStateProblem(network, conflicts, TRUE, bad, (TRUE,))


def rows(*choices):
    return np.array(choices, np.int32)
