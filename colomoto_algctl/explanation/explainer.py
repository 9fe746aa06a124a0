"""Evidence for the controls of one question, in each of its scenarios."""

from collections.abc import Sequence
from typing import Any

from ..engines.interface import Choice
from ..model.actions import Candidate, Control
from ..question.question import Question
from ..support.deadline import Deadline
from .evidence import Evidence, EvidenceBuilder


class Explainer:
    """The source of evidence on controls of the question's candidates. It learns as it goes."""

    def __init__(self, question: Question, deadline: Deadline) -> None:
        self.question, self.deadline = question, deadline
        self._place = {part: index for index, part in enumerate(question.candidates)}
        self._builders = [
            EvidenceBuilder(picked, question.candidates, constraints, question.criterion, deadline)
            for picked, constraints in zip(question.scenarios, question.constraints, strict=True)
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        """Solvers cannot be pickled, and what they have learnt can be learnt again."""
        return Explainer, (self.question, Deadline())

    def _choice(self, parts: Sequence[Candidate]) -> Choice:
        return tuple(sorted(map(self._place.__getitem__, parts)))

    def all_evidence(self, control: Control) -> list[Evidence]:
        return [each.evidence(self._choice(control.parts)) for each in self._builders]

    def works(self, parts: Sequence[Candidate]) -> bool:
        return all(each.goal_checker.works(self._choice(parts)) for each in self._builders)
