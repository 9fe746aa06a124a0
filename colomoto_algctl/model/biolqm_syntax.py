"""How bioLQM spells perturbations and states."""

import re
from collections.abc import Mapping
from numbers import Integral
from typing import Any

from ..support.errors import AlgctlError
from .structure import Structure

# Java's bytes -2 and -1, which mark a free node in a trap space and in a pattern of fixed points.
_FREE_MARKS = (254, 255)
_LEVELS = re.compile(r"\s*%\s*([0-9]+(?::[0-9]+)?)(?:\s+|\Z)")


def is_free_mark(value: Any) -> bool:
    return isinstance(value, Integral | float) and value in _FREE_MARKS


def ginsim_id(name: str) -> str:
    """The id that GINsim makes of a name, and then uses in stored states and perturbations."""
    return re.sub(r"\W", "_", name if name[:1].isalpha() or name[:1] == "_" else f"_{name}")


def known_names(model: Structure) -> dict[str, str]:
    """The model's ids and labels, and the ids that bioLQM has in their place, each as our name."""
    owners: dict[str, set[str]] = {}
    for node in model.nodes:
        plain = ginsim_id(node)
        for spelling in (plain, plain.removeprefix("s_"), f"n{plain}", f"n_{plain}"):
            owners.setdefault(spelling, set()).add(node)
    theirs = {spelling: min(nodes) for spelling, nodes in owners.items() if len(nodes) == 1}
    return theirs | {name: name for name in model.names}


def read_perturbation(model: Structure, text: str) -> tuple[list[tuple[Any, str]], str]:
    """The sites and levels of "A%0 B%1:2 A:C%0", and the text that is left after them."""
    pairs: list[tuple[Any, str]] = []
    names, end = known_names(model), 0
    for match in _LEVELS.finditer(text):
        site = text[end : match.start()]
        pairs.append((_read_site(names, site), match[1]))
        end = match.end()
    return pairs, text[end:]


def _read_site(names: Mapping[str, str], site: str) -> str | tuple[str, str]:
    """A name may hold a colon itself, as `Ras:GTP` does."""
    if site in names or ":" not in site:
        return names.get(site, site)
    cuts = [(site[: colon.start()], site[colon.end() :]) for colon in re.finditer(":", site)]
    edges = [(names[a], names[b]) for a, b in cuts if a in names and b in names]
    if len(edges) > 1:
        raise AlgctlError(f"{site!r} can mean several edges: write it as '{'->'.join(edges[0])}'.")
    return edges[0] if edges else max(cuts, key=lambda cut: sum(end in names for end in cut))


def write_site(node: str, reader: str | None) -> str:
    """bioLQM turns `-` into `_`. What it makes of other characters depends on the file's format,
    and it takes an edge whose source it does not know for a knock-out of the target."""
    ends = [node] if reader is None else [node, reader]
    for name in ends:
        is_stripped = reader is not None and name == node and name.startswith("s_")
        if is_stripped or not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_-]*", name):
            raise AlgctlError(
                f"bioLQM may know {name!r} by another id. Hand it the controlled model instead: "
                "algctl.to_biolqm(model.apply(control))."
            )
    return ":".join(map(ginsim_id, ends))


def read_state(model: Structure, state: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """The state under our names. In a trap space, the bits X_b1, X_b2... give the levels of X."""
    if all(name in model.names for name in state):
        return list(state.items())
    names, pairs = known_names(model), []
    levels: dict[str, set[int]] = {}
    for name, value in state.items():
        bit = None if name in names else re.fullmatch(r"(.+)_b([1-9])", str(name))
        node = model.resolve(names[bit[1]]) if bit and bit[1] in names else None
        if bit is None or node is None or int(bit[2]) > model.max_levels[node]:
            pairs.append((names.get(name, name), value))
        elif value in (0, 1):
            left = levels.get(node, range(model.max_levels[node] + 1))
            levels[node] = {level for level in left if (level >= int(bit[2])) == value}
            if not levels[node]:
                raise AlgctlError(f"The bits of {node} spell no level.")
        elif not (is_free_mark(value) or value == "*"):
            raise AlgctlError(f"The bit {name} is 0, 1 or free, not {value!r}.")
    return [*pairs, *levels.items()]
