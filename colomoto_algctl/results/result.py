"""The answer of `find_controls`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from functools import cached_property
from pathlib import Path
from typing import Any

from ..bridges.algorecell import to_strategies
from ..control.candidates import in_node_order
from ..control.goals import resolve_goals
from ..control.question import Question
from ..control.scenarios import describe_background
from ..control.starts import choose_guarantee
from ..formats.transfer import PathLike, as_path
from ..model.actions import Control
from ..pictures.charts import plot_action_counts
from ..pictures.picture import Picture
from ..support.deadline import Deadline
from ..support.errors import AlgctlError, require_flag
from ..support.markup import counted, html_table, printable, text_table
from ..support.parallel import one_interrupt
from .checks import MARKS, Checks, CycleCheck, check_controls
from .export import export_controls
from .tabular import Table
from .verifications import Verifications, verify_all


class Result(Table[Control]):
    """The minimal controls, by size and then node order. Each is a mapping such as {"A": 0}.

    complete: whether the search ran to its end. If not, every control is still valid and minimal.
    complete_up_to: the size up to which none is missing; None for every size, -1 for no size.
    stopped_by: "time limit", "interrupt", "memory limit" or None.
    without_steady_state: the controls that, with `allow_no_steady_state`, leave none at all.
    model, fix, mutations: what was searched; with scenarios, in the first of them.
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
            if self._question.ignores_cycles:
                return (
                    "In steady states the goal already holds, so the one minimal control is to do "
                    "nothing (complete). That says nothing of cycles: ask for a guarantee."
                )
            return "The goal already holds, so the one minimal control is to do nothing (complete)."
        return f"Found {found}; the list is complete."

    @cached_property
    def _cycles(self) -> CycleCheck | None:
        """Made when the result is first shown."""
        if not self._question.ignores_cycles:
            return None
        return CycleCheck(self._question, self[:], self.complete_up_to != -1)

    def _sentences(self) -> list[str]:
        status, cycles = self.status, self._cycles
        if cycles and len(self) and not self[0] and cycles.untreated is False:
            status = "No steady state breaks the goal, but a cycle does: doing nothing is not safe."
        sentences = [*self._question.sentences(), status]
        if self.without_steady_state:
            sentences.append(f"{len(self.without_steady_state):,} of them leave no steady state.")
        return sentences + (cycles.sentences() if cycles else [])

    @property
    def _is_marked(self) -> bool:
        return self._question.allow_no_steady_state and self._question.guarantee == "steady"

    def _header(self) -> list[str]:
        drugs = ["drugs"] * self._question.has_drugs
        return ["size", *drugs, "control", *["no_steady_state"] * self._is_marked]

    def _rows(self) -> Iterator[list[Any]]:
        labels, empty_wins = self._question.labels, set(self.without_steady_state)
        for control in self:
            yield [
                len(control.parts),
                *[", ".join(control.drugs)] * self._question.has_drugs,
                control.describe(labels),
                *[control in empty_wins] * self._is_marked,
            ]

    def _shown(self) -> tuple[list[str], Iterator[list[Any]]]:
        """The table of displays, which also marks the cycles. That of CSV and pandas does not."""
        if self._cycles is None:
            return self._header(), self._rows()
        marked = zip(self._rows(), self._cycles.verdicts, strict=True)
        return [*self._header(), "cycles"], ([*row, MARKS[verdict]] for row, verdict in marked)

    def to_text(self, most: int | None = None) -> str:
        """The sentences, and the first rows of the table; by default, all of them."""
        table = [text_table(*self._shown(), len(self), most)] if len(self) else []
        return "\n\n".join(["\n".join(map(printable, self._sentences())), *table])

    def _repr_html_(self) -> str:
        return html_table(self._sentences(), *self._shown(), len(self))

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as the command line writes it in JSON."""
        question = self._question
        held = [{"name": each.name, **describe_background(each)} for each in question.backgrounds]
        data = {
            "complete": self.complete,
            "complete_up_to": self.complete_up_to,
            "stopped_by": self.stopped_by,
            "max_size": question.max_size,
            "guarantee": question.guarantee,
            "allow_no_steady_state": question.allow_no_steady_state,
            "duration": question.duration,
            **(
                {"fix": {}, "scenarios": held}
                if question.has_scenarios
                else describe_background(question.backgrounds[0])
            ),
            "controls": [dict(control) for control in self],
            "without_steady_state": [dict(control) for control in self.without_steady_state],
        }
        return data | ({"drugs": [list(c.drugs) for c in self]} if question.has_drugs else {})

    def check(self, guarantee: str = "asynchronous", time_limit: float | None = None) -> Checks:
        """For each control: whether it also works under this guarantee, or None if time ran out.

        The start, the duration and the scenarios are those of the search.

        >>> import colomoto_algctl as algctl
        >>> model, goal = algctl.example("tlgl"), algctl.Ensure("Apoptosis")
        >>> result = algctl.find_controls(model, goal, only="P2->P2, GPCR->SMAD, S1P=0")
        >>> list(zip(result, result.check()))
        [({'S1P': 0}, True), ({'P2->P2': 0, 'GPCR->SMAD': 0}, False)]
        """
        deadline, question = Deadline.from_user(time_limit), self._question
        has_start = any(each.start for each in question.backgrounds)
        guarantee = choose_guarantee(guarantee, has_start, question.duration)
        if not question.has_region:
            raise AlgctlError("check applies only to Avoid and Ensure goals.")
        with one_interrupt():
            return check_controls(question, self[:], guarantee, deadline)

    def _site_names(self) -> dict[str, str]:
        """What displays call each node or edge that is acted on, in node order."""
        models = [each.model for each in self._question.backgrounds]
        ordered = in_node_order(models, {action for control in self for action in control.actions})
        labels = self._question.labels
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
        texts = [control.describe(self._question.labels) for control in self[:most]]
        return strategy_graph(texts, len(self) - len(texts), goal)

    def to_algorecell(self) -> Any:
        """The controls as `algorecell_types.ReprogrammingStrategies`, as ActoNet and Caspo give."""
        question, start = self._question, self._question.backgrounds[0].start
        highest = {n: top for b in question.backgrounds for n, top in b.model.max_levels.items()}
        return to_strategies(self[:], highest, question.duration, start.words if start else None)

    def plot_actions(self, path: PathLike | None = None) -> Picture:
        """A bar chart of how often each action occurs, saved too if a path is given."""
        labels = self._question.labels
        counts = Counter((part.describe(labels), len(c.parts)) for c in self for part in c.parts)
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
        """Writes one controlled model per control, and per scenario, and returns their paths.

        Each has `fix` and the mutations applied too.
        """
        require_flag("overwrite", overwrite)
        return export_controls(self._question, self[:], as_path(folder), format, overwrite)
