"""How far a control reaches: the levels that it forces, and its paths to the goal."""

from collections.abc import Collection, Iterable

from ..dynamics.subspaces.percolation import Levels, Percolation
from ..model.model import Model


def levels_forced_by_control(untreated: Percolation, treated: Percolation) -> Levels:
    """Those that the treated model is forced to and the untreated one is not, in their order."""
    anyway = untreated.constants
    return {node: level for node, level in treated.constants.items() if anyway.get(node) != level}


def active_edges(model: Model, resting: Levels) -> list[tuple[str, str]]:
    """The edges between other nodes that still matter while these levels hold."""
    edges = []
    for node, rule in model.rules.items():
        if node not in resting:
            if not resting.keys().isdisjoint(rule.regulators):
                rule = rule.reading(resting)
            edges += [(source, node) for source in rule.regulators if source != node]
    return edges


def distances(edges: Iterable[tuple[str, str]], sources: Iterable[str]) -> dict[str, int]:
    """The number of edges to each node that the sources reach, the nearest first."""
    readers: dict[str, list[str]] = {}
    for source, reader in edges:
        readers.setdefault(source, []).append(reader)
    found = dict.fromkeys(sources, 0)
    queue = list(found)
    for node in queue:
        for reader in readers.get(node, ()):
            if reader not in found:
                found[reader] = found[node] + 1
                queue.append(reader)
    return found


def nodes_between(
    edges: Collection[tuple[str, str]], sources: Collection[str], targets: Iterable[str], most: int
) -> set[str]:
    """A shortest path to each target that is reached, and then the nodes of ever longer paths.

    Beyond the first paths, it takes paths of one more length for as long as there is room.
    """
    forward = distances(edges, sources)
    reached = [target for target in targets if target in forward]
    backward = distances([(reader, source) for source, reader in edges], reached)
    kept = set()
    for node in reached:
        kept.add(node)
        while forward[node]:
            node = next(s for s, r in edges if r == node and forward.get(s) == forward[node] - 1)
            kept.add(node)
    length = {node: forward[node] + backward[node] for node in forward if node in backward}
    for limit in sorted(set(length.values())):
        more = kept | {node for node in length if length[node] <= limit}
        if len(more) > most:
            break
        kept = more
    return kept
