"""The answer of `find_controls`."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from ..bridges.saving import format_named, save
from ..bridges.tools import import_tool
from ..control.goals import resolve_goals
from ..control.question import Question
from ..formats.names import identifier
from ..formats.transfer import PathLike, as_path
from ..model.actions import Action, Control, action_order
from ..pictures.charts import plot_action_counts
from ..pictures.picture import Picture
from ..support.errors import AlgctlError, abridge, require_flag, warn
from ..support.markup import counted
from .tabular import Table
from .verifications import Verifications, verify_all


class Result(Table[Control]):
    """The minimal controls, by size and then node order. Each is a mapping such as {"A": 0}.

    complete: whether the search ran to its end. If not, every control is still valid and minimal.
    complete_up_to: the size up to which none is missing; None for every size, -1 for no size.
    stopped_by: "time limit", "interrupt" or None.
    without_steady_state: the controls that, with `allow_no_steady_state`, leave none at all.
    """

    def __init__(
        self,
        question: Question,
        controls: Iterable[Control],
        without_steady_state: Iterable[Control],
        complete_up_to: int | None,
        stopped_by: str | None,
    ) -> None:
        super().__init__(controls)
        self._question = question
        first = question.backgrounds[0]
        self.model = first.model
        self.fix = dict(Control(first.fixed))
        self.mutations = dict(Control(first.mutations))
        self.without_steady_state = tuple(without_steady_state)
        self.complete = stopped_by is None
        self.complete_up_to, self.stopped_by = complete_up_to, stopped_by

    @property
    def status(self) -> str:
        """In words: how many controls there are, and whether that is all of them."""
        found = counted(len(self), "minimal control")
        if not self.complete:
            whole = f"none is missing up to size {self.complete_up_to}"
            extent = "no size was finished" if self.complete_up_to == -1 else whole
            return f"INCOMPLETE ({self.stopped_by}): {found} so far; {extent}."
        if not len(self):
            return (
                f"No control exists among these; the search is complete. {self._question.advice()}"
            )
        if not len(self[0]):
            holds = (
                "The goal already holds, so the one minimal control is to do nothing (complete)."
            )
            is_open = self._question.has_region and self._question.guarantee == "steady"
            return (
                holds + " If the model oscillates for some inputs, ask for a guarantee." * is_open
            )
        return f"Found {found}; the list is complete."

    def _sentences(self) -> list[str]:
        sentences = [*self._question.sentences(), self.status]
        if self.without_steady_state:
            sentences.append(f"{len(self.without_steady_state):,} of them leave no steady state.")
        return sentences

    @property
    def _is_marked(self) -> bool:
        return self._question.allow_no_steady_state and self._question.guarantee == "steady"

    def _header(self) -> list[str]:
        return ["size", "control", *["no_steady_state"] * self._is_marked]

    def _rows(self) -> Iterator[list[Any]]:
        labels, empty_wins = self.model.display_names, set(self.without_steady_state)
        for control in self:
            yield [
                len(control),
                control.describe(labels),
                *[control in empty_wins] * self._is_marked,
            ]

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as the command line writes it in JSON."""
        question = self._question
        return {
            "complete": self.complete,
            "complete_up_to": self.complete_up_to,
            "stopped_by": self.stopped_by,
            "max_size": question.max_size,
            "guarantee": question.guarantee,
            "allow_no_steady_state": bool(question.allow_no_steady_state),
            "fix": dict(self.fix),
            "mutations": dict(self.mutations),
            "controls": [dict(control) for control in self],
            "without_steady_state": [dict(control) for control in self.without_steady_state],
        }

    def _site_names(self) -> dict[str, str]:
        """What displays call each node or edge that is acted on, in node order."""
        actions = {action for control in self for action in control.actions}
        ordered = sorted(actions, key=lambda action: action_order(self.model, action))
        labels = self.model.display_names
        return {a.site: "->".join(labels[n] for n in (a.node, a.reader) if n) for a in ordered}

    def as_table(self) -> Any:
        """A data frame with a row per control, and its level for each node or edge in a column."""
        import pandas

        names = self._site_names()
        rows = [[control.get(site, "") for site in names] for control in self]
        return pandas.DataFrame(rows, columns=list(names.values()), dtype=object)

    def as_graph(self, most: int = 50) -> Any:
        """A pydot graph with an arrow to the goal for each of the first controls."""
        from ..pictures.strategies import strategy_graph

        goal = self._question.goal_words()
        texts = [control.describe(self.model.display_names) for control in self[:most]]
        return strategy_graph(texts, len(self) - len(texts), goal)

    def to_algorecell(self) -> Any:
        """The controls as `algorecell_types.ReprogrammingStrategies`, as ActoNet and Caspo give."""
        types = import_tool("algorecell_types")
        strategies = types.ReprogrammingStrategies()
        for control in self:
            strategies.add(types.FromAny(types.PermanentPerturbation(dict(control))))
        return strategies

    def plot_actions(self, path: PathLike | None = None) -> Picture:
        """A bar chart of how often each action occurs, saved too if a path is given."""
        labels = self.model.display_names
        counts = Counter((a.describe(labels), len(c)) for c in self for a in c.actions)
        return plot_action_counts(counts, len(self), self.complete).saved(path)

    def verify(
        self,
        tool: str = "pyboolnet",
        *,
        guarantee: str | None = None,
        jobs: int = 1,
        executor: Executor | None = None,
    ) -> Verifications:
        """`algctl.verify` on every control, by default under the guarantee of the search."""
        question = self._question
        demands = resolve_goals(
            question.backgrounds[0].untreated,
            question.backgrounds[0].goals,
            question.allow_no_steady_state or question.guarantee != "steady",
            question.guarantee if guarantee is None else guarantee,
        )
        return verify_all(self.model, self[:], demands, tool, jobs, executor)

    def export(
        self, folder: PathLike, format: str = "sbml", *, overwrite: bool = False
    ) -> list[Path]:
        """Writes one controlled model per control, `fix` included, and returns their paths."""
        format_named(format)
        require_flag("overwrite", overwrite)
        place, digits = as_path(folder), len(str(len(self)))
        paths = [
            place / f"{number:0{digits}}_{self._file_stem(control)}.{format.lower().lstrip('.')}"
            for number, control in enumerate(self, start=1)
        ]
        if not overwrite and (taken := [path for path in paths if os.path.lexists(path)]):
            raise AlgctlError(
                f"{taken[0]} exists, so nothing was written. Choose another folder, or overwrite "
                "(--overwrite)."
            )
        try:
            place.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise AlgctlError(f"Cannot make the folder {place}: {error.strerror}.") from None
        if others := sorted({*place.glob("[0-9]*_*")} - {*paths}):
            warn(
                f"{place} also holds {abridge((p.name for p in others), 3)}, not from this search."
            )
        return [save(self.model.apply(c), path) for c, path in zip(self, paths, strict=True)]

    def _file_stem(self, control: Control) -> str:
        def words(action: Action) -> str:
            nodes = (
                identifier(self.model.labels[n])[:40] for n in (action.node, action.reader) if n
            )
            return f"{'-to-'.join(nodes)}-{action.level}"

        return "_".join(map(words, control.actions))[:120] or "no_action"
