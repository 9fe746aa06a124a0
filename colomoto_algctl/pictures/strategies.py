"""Controls as a Graphviz graph, like those of ActoNet and Caspo. Imports pydot."""

import shutil
from collections.abc import Sequence
from typing import Any

import pydot

from ..support.markup import printable


class StrategyGraph(pydot.Dot):
    """A pydot graph that shows in a notebook, if Graphviz is installed."""

    def _repr_svg_(self) -> str | None:
        drawing: Any = self.create(format="svg", encoding="utf-8") if shutil.which("dot") else None
        return drawing and drawing.decode()

    def __repr__(self) -> str:
        return self.to_string()


def _quoted(text: str) -> str:
    """Graphviz reads backslashes and character entities even between quotes."""
    escaped = printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}"'


def strategy_graph(controls: Sequence[str], omitted: int, goal: str) -> StrategyGraph:
    graph = StrategyGraph(graph_type="digraph", rankdir="LR")
    graph.add_node(pydot.Node("goal", label=_quoted(goal), shape="box", style="rounded"))
    texts = [*controls, f"... and {omitted:,} more"] if omitted else controls
    for number, text in enumerate(texts):
        graph.add_node(pydot.Node(f"start{number}", label='""', shape="point"))
        graph.add_edge(pydot.Edge(f"start{number}", "goal", label=_quoted(text)))
    return graph
