"""Multivalued nodes as threshold bits (van Ham): bit k of X says "X ≥ k"."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from ..algebra.circuit import FALSE, TRUE, Circuit
from .model import Model
from .rule import Builder, Rule


def bit_names(model: Model) -> dict[str, tuple[str, ...]]:
    """The Boolean variables of each node: its own name, or X_b1, X_b2... as in bioLQM.

    A name that is taken gets trailing underscores.
    """
    taken = set(model.nodes)
    names: dict[str, tuple[str, ...]] = {}
    for node, highest in model.max_levels.items():
        if highest == 1:
            names[node] = (node,)
            continue
        bits = []
        for k in range(1, highest + 1):
            name = f"{node}_b{k}"
            while name in taken:
                name += "_"
            taken.add(name)
            bits.append(name)
        names[node] = tuple(bits)
    return names


def leading_run(circuit: Circuit, bits: Sequence[int]) -> list[int]:
    """The bits with those above a gap cleared, so that they spell a level."""
    if len(bits) == 1:
        return list(bits)
    return list(accumulate(bits, lambda lower, bit: circuit.conjoin((lower, bit))))


def step_bits(circuit: Circuit, bits: Sequence[int], target: Sequence[int]) -> list[int]:
    """The bits after one step towards the target. A bit above a gap falls, so no gap is steady."""
    level = [TRUE, *leading_run(circuit, bits), FALSE]
    return [
        circuit.conjoin((level[k - 1], circuit.disjoin((target[k - 1], level[k + 1]))))
        for k in range(1, len(bits) + 1)
    ]


def booleanize(model: Model) -> Model:
    """The Boolean model with the same transitions between the states that spell levels."""
    if model.is_boolean:
        return model
    names = bit_names(model)
    rules = {}
    for node, rule in model.rules.items():
        builder = Builder()
        bits = {
            other: leading_run(builder, [builder.named((name, 1)) for name in names[other]])
            for other in (*rule.regulators, node)
        }
        stepped = step_bits(builder, bits[node], rule.build(builder, bits))
        for name, literal in zip(names[node], stepped, strict=True):
            rules[name] = Rule.from_thresholds(builder, [literal])
    old = model.metadata
    metadata = replace(
        old,
        labels={
            name: label + name.removeprefix(node)
            for node, label in old.labels.items()
            for name in names[node]
        },
        layout={
            name: replace(box, y=box.y + index * box.height)
            for node, box in old.layout.items()
            for index, name in enumerate(names[node])
        },
        node_annotations={
            name: note for node, note in old.node_annotations.items() for name in names[node]
        },
        rule_annotations={names[node][0]: note for node, note in old.rule_annotations.items()},
        edge_annotations={},
        initial_levels={},
        named_states={},
        input_configurations={},
        perturbations={},
        original=None,
    )
    return Model(rules, metadata)


def decode_state(model: Model, bits: Mapping[str, int]) -> dict[str, int]:
    """The levels that a state of `booleanize(model)` spells."""
    return {node: sum(int(bits[b]) for b in names) for node, names in bit_names(model).items()}
