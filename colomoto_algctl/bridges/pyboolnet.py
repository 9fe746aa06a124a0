"""PyBoolNet's primes: for each node, the prime implicants of its rule being 0, and being 1."""

import re
import subprocess
from collections.abc import Mapping
from typing import Any

from ..algebra.cover import CoverTooLarge, prime_implicants
from ..algebra.diagrams import threshold_diagrams
from ..formats.names import with_portable_names
from ..formats.rules.bnet import as_boolean
from ..model.model import Model, require_model
from ..model.rule import Builder, Rule, is_possible
from ..support.errors import AlgctlError
from ..support.tools import import_tool, scratch_file

_MOST_PRIMES = 200_000

# clasp's exit status: stopped with an answer, none exists, or all were listed.
_SOME, _NONE, _ALL = 10, 20, 30

Primes = dict[str, list[list[dict[str, int]]]]


def is_primes(candidate: Mapping[Any, Any]) -> bool:
    return any(isinstance(value, list | tuple) for value in candidate.values())


def from_primes(primes: Mapping[Any, Any]) -> Model:
    rules: dict[str, Rule] = {}
    read: dict[str, None] = {}
    for node, sides in primes.items():
        if not _is_well_formed(node, sides):
            raise AlgctlError(
                f"The entry of {node!r} is not PyBoolNet's pair of lists of prime implicants."
            )
        builder = Builder()
        off, on = (
            builder.disjoin(
                builder.conjoin([builder.named((n, 1)) ^ int(v) ^ 1 for n, v in prime.items()])
                for prime in side
            )
            for side in sides
        )
        if is_possible(builder, builder.equal(on, off)):
            raise AlgctlError(
                f"The primes of {node} for 0 and for 1 are not each other's opposite."
            )
        rules[node] = Rule.from_thresholds(builder, [on])
        read |= dict.fromkeys(name for name, _ in builder.keys.values())
    return Model(rules | {name: Rule.identity(name, 1) for name in read if name not in rules})


def _is_well_formed(node: Any, sides: Any) -> bool:
    return (
        isinstance(node, str)
        and isinstance(sides, list | tuple)
        and len(sides) == 2
        and all(isinstance(side, list | tuple) for side in sides)
        and all(
            isinstance(prime, Mapping)
            and all(isinstance(name, str) and value in (0, 1) for name, value in prime.items())
            for side in sides
            for prime in side
        )
    )


def to_pyboolnet(model: Model) -> Primes:
    """The primes of the model; of its threshold bits, if it has levels.

    >>> import colomoto_algctl as algctl
    >>> algctl.to_pyboolnet(algctl.load({"A": "!B", "B": "!A"}))["A"]
    [[{'B': 1}], [{'B': 0}]]
    """
    model = with_portable_names(as_boolean(require_model(model), "PyBoolNet"), "PyBoolNet")
    primes: Primes = {}
    for node, rule in model.rules.items():
        try:
            keys, [function], _ = threshold_diagrams(rule.formula)
            sides = [prime_implicants(side, _MOST_PRIMES) for side in (~function, function)]
        except (CoverTooLarge, MemoryError):
            raise AlgctlError(
                f"The rule of {node} has too many prime implicants for PyBoolNet (over "
                f"{_MOST_PRIMES:,}). Use AEON or an SBML file instead."
            ) from None
        primes[node] = [
            [{keys[bit >> 1][0]: ~bit & 1 for bit in cube} for cube in sorted(map(sorted, side))]
            for side in sides
        ]
    return primes


def read_with_pyboolnet(data: bytes) -> Model:
    exchange = import_tool("pyboolnet.file_exchange")
    with scratch_file("bnet", data) as path:
        try:
            primes = exchange.bnet2primes(str(path))
        except Exception:  # it raises a bare Exception, after logging the reason
            primes = None
    if not primes:
        raise AlgctlError("PyBoolNet could not read the file; it reads plain bnet only.")
    return from_primes(primes)


def solve_primes(primes: Primes, steady: bool, most: int) -> list[dict[str, int]]:
    """Up to `most` steady states or minimal trap spaces, by PyBoolNet's program and solvers.

    PyBoolNet itself ignores how they end, and would take a solver's death for an empty answer.
    """
    potassco = import_tool("pyboolnet.external.potassco")
    bounds, kind = ((len(primes),) * 2, "all") if steady else (None, "min")
    program = potassco.primes2asp(primes, None, bounds, None, kind)
    grounded, _ = _run("gringo", [potassco.CMD_GRINGO], program.encode(), (0,))
    options = [f"--models={most}", "--project"]
    options += [] if steady else ["--enum-mode=domRec", "--heuristic=Domain", "--dom-mod=3,16"]
    output, status = _run("clasp", [potassco.CMD_CLASP, *options], grounded, (_SOME, _NONE, _ALL))
    answers = re.findall(r"^Answer:.*\n(.*)\n", output.decode(), re.MULTILINE)
    told = re.search(rb"^Models\s*: (\d+)", output, re.MULTILINE)
    if not told or int(told[1]) != len(answers) or (status == _SOME and len(answers) < most):
        raise AlgctlError("PyBoolNet's clasp stopped before its answer was whole.")
    return [{n: int(k) for n, k in re.findall(r'hit\("(.+?)",(\d)\)', line)} for line in answers]


def _run(name: str, command: list[str], given: bytes, normal: tuple[int, ...]) -> tuple[bytes, int]:
    try:
        done = subprocess.run(command, input=given, capture_output=True)
    except OSError as error:
        raise AlgctlError(f"PyBoolNet's {name} does not start: {error}") from None
    if done.returncode not in normal or not done.stdout:
        words = done.stderr.decode(errors="replace").strip()[:300] or "it said nothing"
        raise AlgctlError(f"PyBoolNet's {name} failed (exit status {done.returncode}): {words}")
    return done.stdout, done.returncode
