"""Verifying many controls into one table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

from ..model.actions import Control
from ..question.question import Question
from ..support.deadline import Deadline, OutOfTime
from ..support.errors import AlgctlError
from ..support.parallel import one_interrupt, worker_pool
from ..support.tabular import Table
from ..support.tools import ToolMissing
from .verdict import Verification
from .verify import OUT_OF_TIME, Verifier

_STOPS = {"time limit": OUT_OF_TIME, "interrupt": "The verification was interrupted."}


class Verifications(Table[Verification]):
    """One report per control, in their order. `stopped_by` is "time limit", "interrupt" or None."""

    stopped_by: str | None = None

    @property
    def holds(self) -> bool | None:
        """False if a control fails; None if none does, but one could not be checked."""
        verdicts = {report.holds for report in self}
        return False if False in verdicts else None if None in verdicts else True

    def _sentences(self) -> list[str]:
        if not len(self):
            return ["There is no control to verify."]
        counts = Counter(report.verdict for report in self)
        tally = ", ".join(f"{verdict}: {count:,}" for verdict, count in counts.items())
        stop = [_STOPS[self.stopped_by]] if self.stopped_by else []
        tools = " and ".join(dict.fromkeys(report.tool for report in self))
        return [f"Verified with {tools}. {tally}.", *stop]

    def _header(self) -> list[str]:
        return ["control", "verdict", "checked", "reason", "witness"]

    def _rows(self) -> Iterator[list[Any]]:
        for report in self:
            witness = "".join(map(str, (report.witness or {}).values()))
            yield [report.control_text, report.verdict, report.checked, report.reason, witness]

    def _shown(self) -> tuple[list[str], Iterator[list[Any]]]:
        """A display names the levels, where CSV and the data frame have a digit per node."""
        pairs = zip(self._rows(), self, strict=True)
        rows = ([*row[:-1], report._short_witness()] for row, report in pairs)
        return self._header(), rows

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as the command line writes it in JSON."""
        reports = [report.to_dict() for report in self]
        return {"holds": self.holds, "stopped_by": self.stopped_by, "reports": reports}


def verify_question(
    question: Question,
    controls: Sequence[Control],
    tool: str | None = None,
    guarantee: str | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    time_limit: float | None = None,
    samples: int | None = None,
) -> Verifications:
    """The controls of a search, by default under its guarantee."""
    own = question.criterion
    if own.guarantee.covers_cycles:  # such a search never asked for a steady state
        question = replace(question, criterion=replace(own, allow_no_steady_state=True))
    question = question.under(own.guarantee if guarantee is None else guarantee)
    verifier = Verifier.of(replace(question, robustness=question.least_share), tool, samples)
    return verify_each(verifier, controls, jobs, executor, time_limit)


def verify_each(
    verifier: Verifier,
    controls: Sequence[Control],
    jobs: int,
    executor: Executor | None,
    time_limit: float | None,
) -> Verifications:
    deadline = Deadline.from_user(time_limit)
    reports: dict[int, Verification] = {}
    stopped_by = None
    try:
        with one_interrupt(), worker_pool(jobs, executor) as workers:
            here = partial(_verify_one, verifier, deadline)
            if workers is None:
                done: Iterator[tuple[int, Verification]] = enumerate(map(here, controls))
            else:
                done = workers.run(
                    partial(_verify_afar, verifier, time_limit), controls, here, deadline
                )
            for number, report in done:
                reports[number] = report
    except OutOfTime:
        stopped_by = "time limit"
    except KeyboardInterrupt:
        stopped_by = "interrupt"
    table = Verifications(
        reports[number]
        if number in reports
        else verifier.unchecked(control, _STOPS[str(stopped_by)])
        for number, control in enumerate(controls)
    )
    table.stopped_by = stopped_by
    return table


def _verify_afar(verifier: Verifier, seconds: float | None, control: Control) -> Verification:
    """Another machine has another clock. The limit only keeps a task from running for ever."""
    return _verify_one(verifier, Deadline(seconds), control)


def _verify_one(verifier: Verifier, deadline: Deadline, control: Control) -> Verification:
    try:
        return verifier.consult(control, deadline)
    except ToolMissing:
        raise
    except AlgctlError as error:
        return verifier.unchecked(control, str(error))
