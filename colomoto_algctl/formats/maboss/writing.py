"""A model as MaBoSS's .bnd and .cfg files."""

from collections import Counter

from ...model.encoding import bit_names
from ...model.model import Model
from ...model.rule import level_bits
from ..logic_text import write_logic
from ..names import is_keyword, portable_names, with_portable_names
from ..rules.bnet import as_boolean, comment_lines
from .bnd import START

CFG_HEADER = "// Settings for MaBoSS, written by colomoto_algctl."

_RESERVED = ("node", "single_expression", "custom_pop_output")


def _is_reserved(name: str) -> bool:
    """pyMaBoSS also wants a letter first."""
    return is_keyword(name) or name.lower() in _RESERVED or name.startswith("_")


def write_maboss(model: Model) -> tuple[bytes, bytes]:
    """The .bnd and the .cfg file. Every rate is 1, which is the process of `screen`."""
    bits = as_boolean(model, "MaBoSS")
    names = portable_names(bits.nodes, _is_reserved)
    network = [f"//{line[1:]}" for line in comment_lines(model)]
    settings = [CFG_HEADER]
    for node, rule in with_portable_names(bits, "MaBoSS", _is_reserved).rules.items():
        network += [
            f"Node {node} {{",
            f"  logic = {write_logic(node, rule.formula)};",
            f"  rate_up = @logic ? $u_{node} : 0;",
            f"  rate_down = @logic ? 0 : $d_{node};",
            "}\n",
        ]
        settings += [f"$u_{node} = 1;", f"$d_{node} = 1;"]
    for node, own in bit_names(model).items():
        weights = Counter(_start_levels(model, node))
        # Left to itself, MaBoSS draws each bit apart, and so states that spell no level.
        if len(own) > 1:
            states = ", ".join(f"{n} {level_bits(k, len(own))}" for k, n in weights.items())
            settings.append(f"[{', '.join(names[bit] for bit in own)}].istate = {states};")
        elif len(weights) == 1:
            settings.append(f"{names[node]}.istate = {min(weights)};")
    settings += ["time_tick = 0.5;", "max_time = 100;", "sample_count = 1000;"]
    settings += ["discrete_time = 0;", "use_physrandgen = 0;", "thread_count = 1;", ""]
    return "\n".join(network).encode("ascii", "backslashreplace"), "\n".join(settings).encode()


def _start_levels(model: Model, node: str) -> list[int]:
    """One entry for each level that may be drawn. What is held then clips it, as in `screen`."""
    every = range(model.max_levels[node] + 1)
    drawn = model.metadata.named_states.get(START, {}).get(node) or every
    held = model.metadata.applied.get(node, (0, every[-1]))
    allowed = held if isinstance(held, tuple) else (held,)
    return [min(max(level, min(allowed)), max(allowed)) for level in drawn]
