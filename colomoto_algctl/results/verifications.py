"""Verifying many controls into one table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

from ..bridges.tools import ToolMissing
from ..control.goals import Demands
from ..model.actions import Control
from ..model.model import Model
from ..support.errors import AlgctlError, require_choice
from ..support.parallel import map_in_chunks
from ..verification.oracles import ORACLES
from ..verification.verify import Verification, consult
from .tabular import Table


class Verifications(Table[Verification]):
    """One report per control, in their order."""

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
        return [f"Verified with {self[0].tool}. {tally}."]

    def _header(self) -> list[str]:
        return ["control", "verdict", "checked", "reason", "witness"]

    def _rows(self) -> Iterator[list[Any]]:
        for report in self:
            witness = "".join(map(str, (report.witness or {}).values()))
            control = report.control.describe(report.labels)
            yield [control, report.verdict, report.checked, report.reason, witness]


def verify_all(
    model: Model,
    controls: Sequence[Control],
    demands: Demands,
    tool: str,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Verifications:
    require_choice("tool", tool, ORACLES)
    check = partial(_verify_each, model, demands, tool)
    return Verifications(map_in_chunks(check, controls, jobs, executor))


def _verify_each(
    model: Model, demands: Demands, tool: str, controls: Sequence[Control]
) -> list[Verification]:
    reports = []
    for control in controls:
        try:
            reports.append(consult(model, control, demands, tool))
        except ToolMissing:
            raise
        except AlgctlError as error:
            labels = dict(model.display_names)
            reports.append(Verification(control, tool, None, "nothing", str(error), labels=labels))
    return reports
