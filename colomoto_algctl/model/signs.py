"""Whether a regulator activates or inhibits."""

from ..algebra.diagrams import Threshold, positions_by_name
from ..algebra.sat import Solver
from .rule import Builder, Rule

_RISES, _FALLS = 1, 2
_WORDS = ("unknown", "positive", "negative", "dual")


def threshold_signs(rule: Rule) -> dict[Threshold, str]:
    """How the target changes when a regulator reaches each threshold that the rule reads."""
    return {key: _WORDS[effects] for key, effects in _effects(rule).items()}


def regulator_signs(rule: Rule) -> dict[str, str]:
    """For each regulator: "positive", "negative" or "dual"."""
    total = dict.fromkeys(rule.regulators, 0)
    for (regulator, _), effects in _effects(rule).items():
        total[regulator] |= effects
    return {regulator: _WORDS[effects] for regulator, effects in total.items()}


def _effects(rule: Rule) -> dict[Threshold, int]:
    """The polarities in which a variable is read; where that is both, the effects that occur."""
    effects: dict[Threshold, int] = {}
    for key, negated in rule.formula.signed_reads():
        effects[key] = (
            _true_effects(rule, *key) if key in effects else _FALLS if negated else _RISES
        )
    return effects


def _true_effects(rule: Rule, regulator: str, threshold: int) -> int:
    builder = Builder()
    solver = Solver(builder)
    inputs = [builder.named(key) for key in rule.formula.variables]
    for positions in positions_by_name(rule.formula).values():
        solver.require_descending([inputs[position] for position in positions])
    below, above = (
        rule.build_reading(builder, {regulator: level}) for level in (threshold - 1, threshold)
    )

    def exceeds(high: list[int], low: list[int]) -> bool:
        gains = [builder.conjoin((a, b ^ 1)) for a, b in zip(high, low, strict=True)]
        return solver.solve([builder.disjoin(gains)])

    return _RISES * exceeds(above, below) | _FALLS * exceeds(below, above)
