"""The answer of `find_controls`."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property
from numbers import Integral
from pathlib import Path
from typing import Any

from ..bridges.algorecell import to_strategies
from ..control.candidates import in_node_order
from ..control.goals import resolve_goals
from ..control.patterns import Patterns
from ..control.question import Question
from ..control.scenarios import Scenario, describe_background, pick_scenario
from ..control.starts import choose_guarantee
from ..control.treatments import treatment_of
from ..formats.transfer import PathLike, as_path
from ..model.actions import Control, ControlLike
from ..pictures.charts import plot_action_counts
from ..pictures.picture import Picture
from ..pictures.wiring import draw_background
from ..support.deadline import Deadline
from ..support.errors import AlgctlError, require_flag
from ..support.markup import SHOWN_ROWS, counted, html_table, text_block
from ..support.parallel import one_interrupt
from .checks import MARKS, Checks, CycleCheck, check_controls
from .explanation import Explanation, explain_control
from .export import export_controls
from .families import Families
from .filters import Filter
from .report import Report
from .report_call import call_text
from .tabular import Table
from .verifications import Verifications, verify_all

# The display of a long result has so many of its families, and then so many of its controls.
_FAMILIES_SHOWN, _CONTROLS_SHOWN = 12, 5


class Result(Table[Control]):
    """The minimal controls, by size and then node order. Each is a mapping such as {"A": 0}.

    complete: whether the search ran to its end. If not, every control is still valid and minimal.
    complete_up_to: the size up to which none is missing; None for every size, -1 for no size.
    stopped_by: "time limit", "interrupt", "memory limit" or None.
    without_steady_state: the controls that, with `allow_no_steady_state`, leave none at all.
    filters: what `filter` has left out of the search's list; empty if nothing.
    model, fix, mutations: what was searched; with scenarios, in the first of them.
    scenarios: those of the search, if it had any.
    """

    def __init__(
        self,
        question: Question,
        controls: Iterable[Control],
        without_steady_state: Iterable[Control],
        complete_up_to: int | None,
        stopped_by: str | None,
        filters: Sequence[Filter] = (),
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
        self.filters = tuple(filters)
        given = question.given["model"] if question.has_scenarios else ()
        self.scenarios: tuple[Scenario, ...] = (
            (given,) if isinstance(given, Scenario) else tuple(given)
        )

    @property
    def status(self) -> str:
        """In words: how many controls there are, and whether that is all of them."""
        found = counted(len(self), "minimal control")
        kept = "; and ".join(map(str, self.filters))
        if self.filters and self.complete:
            return f"The complete list was filtered to the {found} {kept}."
        if not self.complete:
            whole = f"none is missing up to size {self.complete_up_to}"
            extent = "no size was finished" if self.complete_up_to == -1 else whole
            filtered = f" The list was filtered to those {kept}." * bool(kept)
            return f"INCOMPLETE ({self.stopped_by}): {found} so far; {extent}.{filtered}"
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
        return text_block(self._sentences(), *self._shown(), len(self), most)

    def _displayed(self) -> list[tuple[list[str], list[str], Iterator[list[Any]], int, int]]:
        """Tables, each with its sentences, header, rows, their number, and how many to show."""
        if len(self) <= SHOWN_ROWS or len(families := self.families()) == len(self):
            return [(self._sentences(), *self._shown(), len(self), SHOWN_ROWS)]
        above = [*self._sentences(), families.summary]
        verdicts = self._cycles.verdicts if self._cycles else []
        grouped = families._marked({c.parts: v for c, v in zip(self, verdicts, strict=False)})
        return [
            (above, *grouped, len(families), _FAMILIES_SHOWN),
            ([], *self._shown(), len(self), _CONTROLS_SHOWN),
        ]

    def __repr__(self) -> str:
        return "\n\n".join(text_block(*table) for table in self._displayed())

    def _repr_html_(self) -> str:
        return "".join(html_table(*table) for table in self._displayed())

    def families(self) -> Families:
        """The controls in groups: "one of A=0, B=1, with one of C=0, D=0". Each is in exactly one.

        >>> import colomoto_algctl as algctl
        >>> model = algctl.load({"A": "1", "B": "A", "C": "1", "D": "C", "Alive": "B | D"})
        >>> result = algctl.find_controls(model, algctl.Avoid("Alive"), exclude="Alive")
        >>> [family] = result.families()
        >>> family.slots, len(family)
        ((('A=0', 'B=0'), ('C=0', 'D=0')), 4)
        """
        question = self._question
        about = [*question.sentences(), self.status]
        return Families(self[:], question.candidates, question.labels, about)

    def filter(self, having: Patterns | None = None, without: Patterns | None = None) -> "Result":
        """The controls that match every item of `having`, and none of `without`.

        Items are names of drugs, or the patterns of `only`: "A", "A=1", "A->B", "*=0".

        >>> import colomoto_algctl as algctl
        >>> result = algctl.find_controls(algctl.example("tlgl"), algctl.Ensure("Apoptosis"))
        >>> list(result.filter(having="FLIP", without="*=1"))
        [{'sFas': 0, 'FLIP': 0}]
        """
        added = Filter.parse(self._question, having, without)
        kept = (added.apply(self._question, each) for each in (self, self.without_steady_state))
        filters = [*self.filters, *[added] * any(added)]
        return Result(
            self._question, next(kept), next(kept), self.complete_up_to, self.stopped_by, filters
        )

    def explain(self, control: ControlLike | int, time_limit: float | None = None) -> Explanation:
        """`algctl.explain` on the question of this search, for any control or an index in the list.

        Where the search covered steady states alone, this also judges asynchronous cycles.
        """
        question = self._question
        if question.ignores_cycles:
            question = replace(question, guarantee="asynchronous")
        return explain_control(question, self._picked(control), time_limit)

    def draw(
        self,
        control: ControlLike | int = 0,
        path: PathLike | None = None,
        *,
        scenario: str | int | None = None,
    ) -> Picture:
        """`algctl.draw` with the search's goal, fix and mutations, for any control or an index.

        scenario: its name or index; by default, the first.
        """
        background = pick_scenario(self._question.backgrounds, scenario or 0)
        parsed = treatment_of(self._question, self._picked(control))
        return draw_background(background, parsed).saved(path)

    def _picked(self, control: Any) -> ControlLike:
        if not isinstance(control, Integral):
            return control
        if not -len(self) <= int(control) < len(self):
            raise AlgctlError(
                f"There is no control at index {control}: the list has {len(self):,}."
            )
        return self[int(control)]

    def report(
        self,
        path: PathLike,
        *,
        explained: int = 1000,
        time_limit: float | None = 15,
        progress: bool = True,
    ) -> Path:
        """Writes one HTML file, which opens with no network, and returns its path.

        explained: how many controls get an explanation: the shortest, and one of each family.
        time_limit: seconds for those and for the verdicts on cycles. The report says what is left.
        """
        require_flag("progress", progress)
        status = [self.status]
        if self.without_steady_state:
            status.append(f"{len(self.without_steady_state):,} of them leave no steady state.")
        call = call_text(self._question, self.filters)
        report = Report(self._question, self[:], self.families(), status, call)
        return report.write(path, explained, time_limit, progress)

    def to_dataframe(self, wide: bool = False) -> Any:
        """A pandas data frame with one row per control.

        wide: adds a column of truth values for each drug, and one of levels for each node or edge,
            with NaN where the control leaves it alone: `.query("AKT == 0 and p53 != 1")`.
        """
        require_flag("wide", wide)
        import pandas

        header, rows = self._wide(math.nan) if wide else (self._header(), self._rows())
        return pandas.DataFrame(list(rows), columns=header)

    def _wide(self, blank: Any) -> tuple[list[str], Iterator[list[Any]]]:
        header, sites = self._header(), self._site_names()
        used = {name for control in self for name in control.drugs}
        drugs = [part.name for part in self._question.candidates if part.name in used]
        for name in map(str, (*drugs, *sites.values())):
            while name in header:
                name += "_"
            header.append(name)
        return header, (
            [*row, *(name in c.drugs for name in drugs), *(c.get(site, blank) for site in sites)]
            for row, c in zip(self._rows(), self, strict=True)
        )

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
        if self.filters:
            data["filters"] = [each._asdict() for each in self.filters]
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
