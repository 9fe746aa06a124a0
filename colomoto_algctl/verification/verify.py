"""`verify`: does another tool agree that a control meets a goal?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..algebra.formula import Formula
from ..bridges.aeon import SYNTAX
from ..control.candidates import parse_fix
from ..control.goals import Demands, Goals, resolve_goals
from ..formats.logic_text import write_logic
from ..formats.names import rename
from ..model.actions import Control, ControlLike, parse_control
from ..model.encoding import bit_names, booleanize, decode_state, leading_run
from ..model.model import Model, require_model
from ..model.regions import Region
from ..model.rule import Builder, Rule
from ..support.errors import AlgctlError, require_choice
from ..support.markup import html_table, printable
from .oracles import ORACLES, Aeon, PyBoolNet, State

# The most bits for which PyBoolNet builds the whole transition graph within a few seconds.
_MOST_BITS = {"synchronous": 16, "asynchronous": 13}


@dataclass(frozen=True)
class Verification:
    """What a tool found. `checked` says on what: steady states, minimal trap spaces, attractors.

    `witness` shows a failure, where one state or trap space can ("*" is a free node).
    `conclusive` is false when trap spaces had to stand in for attractors, and could mislead.
    In a table, `holds` is None for a control on which the tool failed; `reason` then says how.
    """

    control: Control
    tool: str
    holds: bool | None
    checked: str
    reason: str
    witness: Mapping[str, int | str] | None = None
    conclusive: bool = True
    labels: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.holds is True

    @property
    def verdict(self) -> str:
        if self.holds is None:
            return "not checked"
        return ("holds" if self.holds else "fails") + ("" if self.conclusive else " (not a proof)")

    @property
    def witness_text(self) -> str:
        return ", ".join(f"{self.labels.get(n, n)}={k}" for n, k in (self.witness or {}).items())

    def _sentences(self) -> list[str]:
        control = self.control.describe(self.labels)
        witness = [f"Witness: {self.witness_text}"] if self.witness else []
        return [
            f"{control}: {self.verdict}, by {self.tool} on {self.checked}. {self.reason}",
            *witness,
        ]

    def __repr__(self) -> str:
        return "\n".join(map(printable, self._sentences()))

    def _repr_html_(self) -> str:
        return html_table(self._sentences(), [], [], 0)


def verify(
    model: Model,
    control: ControlLike,
    goal: Goals,
    tool: str = "pyboolnet",
    *,
    fix: ControlLike | None = None,
    allow_no_steady_state: bool = False,
    guarantee: str = "steady",
) -> Verification:
    """Hands the controlled model to "pyboolnet", "biolqm", "aeon" or "mpbn", and judges the goal
    from its answer. A tool that is missing or fails raises `AlgctlError`: that is no verdict."""
    require_choice("tool", tool, ORACLES)
    parsed = with_background(require_model(model), control, fix)
    demands = resolve_goals(
        model.apply(Control((), parsed.fixed)), goal, allow_no_steady_state, guarantee
    )
    return consult(model, parsed, demands, tool)


def with_background(model: Model, control: ControlLike, fix: ControlLike | None) -> Control:
    parsed = parse_control(model, control)
    fixed = tuple(dict.fromkeys((*parsed.fixed, *parse_fix(model, fix))))
    # Read as one control, they are checked for two levels on one site.
    parse_control(model, [f"{a.site}={a.level}" for a in (*fixed, *parsed.actions)])
    return Control(parsed.actions, fixed)


def consult(model: Model, control: Control, demands: Demands, tool: str) -> Verification:
    inquiry = _Inquiry(model.apply(control), tool)
    try:
        findings = []
        for finding in inquiry.findings(demands):
            findings.append(finding)
            if not finding.holds and finding.conclusive:
                break
    except AlgctlError:
        raise
    except (Exception, SystemExit) as error:  # PyBoolNet exits when one of its programs fails
        raise AlgctlError(f"{tool} failed, so there is no verdict: {error!r}") from None
    failures = [finding for finding in findings if not finding.holds]
    shown = failures[-1:] or findings
    return Verification(
        control,
        tool,
        holds=not failures,
        checked=" and ".join(dict.fromkeys(finding.checked for finding in shown)),
        reason=" ".join(dict.fromkeys(finding.reason for finding in shown)),
        witness=shown[0].witness if failures else None,
        conclusive=all(finding.conclusive for finding in shown),
        labels=dict(model.display_names),
    )


@dataclass(frozen=True)
class _Finding:
    holds: bool
    checked: str
    reason: str
    witness: Mapping[str, int | str] | None = None
    conclusive: bool = True


class _Inquiry:
    """The tool sees nodes named v0, v1..., so that no name can clash with its syntax."""

    def __init__(self, treated: Model, tool: str) -> None:
        self._treated, self._oracle = treated, ORACLES[tool]
        self._alias = {node: f"v{index}" for index, node in enumerate(treated.nodes)}
        self._model = Model(rename(treated, self._alias).rules)

    def findings(self, demands: Demands) -> Iterator[_Finding]:
        for state, successor in demands.blocked:
            blocked = self._step(state) != successor
            reason = "The step leads elsewhere." if blocked else "The step still happens."
            yield _Finding(blocked, "the synchronous step", reason, successor)
        for state in demands.steady:
            following = self._step(state)
            reason = "The state is steady." if following == state else "The state moves on."
            yield _Finding(following == state, "the synchronous step", reason, following)
        for region in demands.required:
            found = self._steady_state(region) is not None
            yield _Finding(
                found, "steady states", f"{'One' if found else 'None'} matches the state."
            )
        if demands.forbidden is not None:
            bad = self._steady_state(demands.forbidden)
            reason = f"{'A' if bad else 'No'} steady state breaks the goal."
            if bad or demands.guarantee == "steady":
                yield _Finding(bad is None, "steady states", reason, bad)
            else:
                yield self._on_attractors(demands.forbidden, demands.guarantee)
        if demands.needs_steady_state and self._steady_state(None) is None:
            yield _Finding(False, "steady states", "No steady state is left at all.")

    def _aliased(self, region: Region) -> Formula[tuple[str, int]]:
        variables = tuple((self._alias[node], k) for node, k in region.formula.variables)
        return replace(region.formula, variables=variables)

    def _levels(self, answer: State, is_boolean: bool) -> State:
        levels = decode_state(self._model, answer) if is_boolean else answer
        return {node: int(levels[alias]) for node, alias in self._alias.items()}

    def _steady_state(self, region: Region | None) -> State | None:
        """An added node, which can rest only in the region, leaves the filtering to the tool."""
        rules = dict(self._model.rules)
        if region is not None:
            builder = Builder()
            [inside] = builder.include(self._aliased(region))
            restless = builder.conjoin((builder.named(("probe", 1)) ^ 1, inside ^ 1))
            rules["probe"] = Rule.from_thresholds(builder, [restless])
        is_boolean = not self._oracle.reads_levels
        answer = self._oracle.steady_state(booleanize(Model(rules)) if is_boolean else Model(rules))
        return None if answer is None else self._levels(answer, is_boolean)

    def _step(self, state: State) -> State:
        """In threshold bits, whose targets are the step itself."""
        names = bit_names(self._model)
        bits = {
            bit: int(level > below)
            for node, level in state.items()
            for below, bit in enumerate(names[self._alias[node]])
        }
        return self._levels(self._oracle.targets(booleanize(self._model), bits), True)

    def _on_attractors(self, forbidden: Region, update: str) -> _Finding:
        boolean, oracle, builder = booleanize(self._model), self._oracle, Builder()
        bits = {
            node: leading_run(builder, [builder.named((bit, 1)) for bit in names])
            for node, names in bit_names(self._model).items()
        }
        bad = builder.finish([Region(self._aliased(forbidden)).build(builder, bits)])
        if isinstance(oracle, Aeon) and update == "asynchronous":
            answer = oracle.attractor_state(boolean, write_logic("the goal", bad, syntax=SYNTAX))
        elif isinstance(oracle, PyBoolNet) and len(boolean.nodes) <= _MOST_BITS[update]:
            answer = next(filter(Rule(bad).target, oracle.states_on_cycles(boolean, update)), None)
        else:
            return self._on_trap_spaces(boolean, Rule(bad))
        reason = f"{'An' if answer else 'No'} attractor breaks the goal."
        witness = self._levels(answer, True) if answer else None
        return _Finding(answer is None, f"{update} attractors", reason, witness)

    def _on_trap_spaces(self, boolean: Model, bad: Rule) -> _Finding:
        """Each holds an attractor, which may be smaller; and other attractors may lie outside."""
        checked = "minimal trap spaces"
        finding = _Finding(
            True,
            checked,
            "None breaks the goal; attractors outside them were not sought.",
            None,
            False,
        )
        for space in self._oracle.minimal_trap_spaces(boolean):
            level = bad.reading(space).constant_level
            if level == 1:
                return _Finding(
                    False, checked, "One lies wholly outside the goal.", self._pattern(space)
                )
            if level is None:
                reason = "One lies partly outside the goal; its attractors might not."
                finding = _Finding(False, checked, reason, self._pattern(space), False)
        return finding

    def _pattern(self, space: State) -> dict[str, int | str]:
        names = bit_names(self._model)
        return {
            node: sum(space[bit] for bit in names[alias])
            if space.keys() >= {*names[alias]}
            else "*"
            for node, alias in self._alias.items()
        }
