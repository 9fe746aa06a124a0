"""Where to draw nodes, in inches, so that no two of their boxes overlap."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from ..model.model import Model

Point = tuple[float, float]
Key = TypeVar("Key", bound=Hashable)

_ROW = 0.75
_ROOM = 0.14
# Annealing takes cubic time. A larger model keeps the order in which signals reach its nodes.
_MOST_ANNEALED = 450


def positions(model: Model, sizes: Mapping[str, Point]) -> dict[str, Point]:
    """The model's own layout, if it places most nodes apart; otherwise one made here."""
    boxes = model.metadata.layout
    centres = {n: (b.x + b.width / 2, b.y + b.height / 2) for n, b in boxes.items() if n in sizes}
    if len(set(centres.values())) * 2 <= len(model.nodes):
        return arranged(sizes, model.edges)
    placed = _scaled(centres, _usual_width(sizes))
    bottom = min(y for _, y in placed.values())
    rest = [node for node in model.nodes if node not in placed]
    placed |= {n: (i % 10 * 1.2, bottom - _ROW * (1 + i // 10)) for i, n in enumerate(rest)}
    return separated(placed, sizes)


def _usual_width(sizes: Mapping[Any, Point]) -> float:
    return sorted(width for width, _ in sizes.values())[len(sizes) * 3 // 4]


def _scaled(centres: dict[str, Point], node_width: float) -> dict[str, Point]:
    """Enlarged until most nodes are clear of their nearest neighbour, with y turned upwards."""
    import numpy as np

    points = np.array(list(centres.values()))
    points -= points.min(0)
    room = (
        [
            np.partition((np.abs(points - point) / (node_width + 0.1, 0.45)).max(1), 1)[1]
            for point in points
        ]
        if len(points) > 1
        else [1.0]
    )
    tight = float(np.quantile([gap for gap in room if gap > 0] or [1.0], 0.2))
    scale = min(1 / tight, (4 + 1.2 * math.sqrt(len(points))) / max(points.max(), 1e-9))
    return {node: (x * scale, -y * scale) for node, (x, y) in zip(centres, points, strict=True)}


def separated(spots: Mapping[Key, Point], sizes: Mapping[Key, Point]) -> dict[Key, Point]:
    """Pushes overlapping boxes apart by the shortest way, and widens the whole if they jam."""
    import numpy as np

    points = np.array(list(spots.values()), dtype=float)
    halves = np.array([sizes[key] for key in spots]) / 2
    first, second = np.triu_indices(len(points), 1)
    needed = halves[first] + halves[second] + _ROOM
    rounds = 0
    while True:
        apart = points[first] - points[second]
        lack = needed - abs(apart)
        [pairs] = np.nonzero((lack > 0).all(1))
        if not len(pairs):
            return {key: (x, y) for key, (x, y) in zip(spots, points.tolist(), strict=True)}
        axis = (lack[pairs] / (2, 1)).argmin(1)
        push = np.where(apart[pairs, axis] < 0, -1, 1) * (lack[pairs, axis] / 2 + 0.01)
        np.add.at(points, (first[pairs], axis), push)
        np.add.at(points, (second[pairs], axis), -push)
        if (rounds := rounds + 1) > 20:
            points *= 1.02


def arranged(sizes: Mapping[Key, Point], edges: Iterable[tuple[Key, Key]]) -> dict[Key, Point]:
    """On a grid, with short edges that mostly point down: inputs on top, outputs at the bottom."""
    import numpy as np

    place = {key: index for index, key in enumerate(sizes)}
    pairs = [(place[source], place[target]) for source, target in edges if source != target]
    column = _usual_width(sizes) + (0.45 if len(sizes) < 40 else 0.24)
    count = len(sizes) + min(len(sizes) // 2, 12)
    per_row = max(2, round(math.sqrt(count * 1.2 * _ROW / column)))
    # Staggered rows keep edges from running through the nodes between their ends.
    cells = np.array(
        [
            ((index + row % 2 / 2) * column, -row * _ROW)
            for row in range(math.ceil(count / per_row))
            for index in range(per_row)
        ]
    )
    order = _downstream_order(len(sizes), pairs)
    cell_of = np.argsort([*order, *range(len(sizes), len(cells))])
    if len(sizes) <= _MOST_ANNEALED:
        _anneal(cell_of, cells, pairs)
    return separated({key: tuple(cells[cell_of[index]]) for key, index in place.items()}, sizes)


def _downstream_order(count: int, pairs: Sequence[tuple[int, int]]) -> list[int]:
    import networkx

    graph = networkx.DiGraph(pairs)
    graph.add_nodes_from(range(count))
    order: dict[int, None] = {}
    inputs = [node for node in range(count) if not graph.in_degree(node)]
    for roots in (inputs, *([node] for node in range(count))):
        if roots and roots[0] not in order:
            order |= {node: None for layer in networkx.bfs_layers(graph, roots) for node in layer}
    return sorted(order, key=lambda node: not graph.out_degree(node))


def _anneal(cell_of: Any, cells: Any, pairs: Sequence[tuple[int, int]]) -> None:
    """Swaps the cells of nodes, and of the blanks after them, to lower the cost of the edges."""
    import numpy as np

    everyone, chance = np.arange(len(cells)), np.random.default_rng(0)
    feeds = np.zeros((len(cells), len(cells)))
    for pair in pairs:
        feeds[pair] = 1
    across, rise = (cells[None] - cells[:, None]).transpose(2, 0, 1)
    # Of an edge from one cell to another.
    price = np.hypot(across, rise) ** 1.3 + 0.6 * np.maximum(rise + _ROW, 0)
    np.fill_diagonal(price, 0)
    pull = 3.0 * (feeds.any(0).astype(int) - feeds.any(1))
    # Of each node in each cell, while the others stay.
    cost = feeds @ price.T[cell_of] + feeds.T @ price[cell_of] + np.outer(pull, cells[:, 1])
    linked = feeds + feeds.T
    for heat in np.geomspace(3, 0.02, max(25, min(300, 8000 // len(cells)))):
        for node in everyone:
            here = cell_of[node]
            change = (
                cost[node, cell_of] - cost[node, here] + cost[:, here] - cost[everyone, cell_of]
            )
            change += linked[node] * (price[here, cell_of] + price[cell_of, here])
            other = int(np.argmin(change - heat * chance.gumbel(size=len(cells))))
            there = cell_of[other]
            for links, prices in ((feeds, price), (feeds.T, price.T)):
                [moved] = np.nonzero(difference := links[:, node] - links[:, other])
                cost[moved] += np.outer(difference[moved], prices[:, there] - prices[:, here])
            cell_of[node], cell_of[other] = there, here


def layered(sizes: Mapping[Key, Point], edges: Sequence[tuple[Key, Key]]) -> dict[Key, Point]:
    """Each key in a row below its sources, which must come before it; each just above its use."""
    sources = {key: [source for source, target in edges if target == key] for key in sizes}
    targets = {key: [target for source, target in edges if source == key] for key in sizes}
    depth: dict[Key, int] = {}
    for key in sizes:
        depth[key] = max((depth[source] + 1 for source in sources[key]), default=0)
    for key in reversed(list(sizes)):
        depth[key] = min((depth[target] - 1 for target in targets[key]), default=depth[key])
    rows = [[key for key in sizes if depth[key] == row] for row in sorted(set(depth.values()))]
    x = dict.fromkeys(sizes, 0.0)
    for sweep in range(8):
        for row in rows[:: 1 if sweep % 2 else -1]:
            wish = {}
            for key in row:
                others = sources[key] + targets[key]
                wish[key] = sum(x[other] for other in others) / max(len(others), 1)
            x |= _packed(sorted(row, key=wish.__getitem__), wish, sizes)
    return {key: (x[key], -0.52 * depth[key]) for key in sizes}


def _packed(
    row: Sequence[Key], wish: Mapping[Key, float], sizes: Mapping[Key, Point]
) -> dict[Key, float]:
    """In this order, side by side, and on average where they wish to be."""
    x, edge = {}, -math.inf
    for key in row:
        x[key] = max(wish[key], edge + sizes[key][0] / 2)
        edge = x[key] + sizes[key][0] / 2 + 2 * _ROOM
    shift = sum(wish[key] - x[key] for key in row) / len(row)
    return {key: x[key] + shift for key in row}
