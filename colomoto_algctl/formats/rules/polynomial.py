"""Polynomial dynamical systems: lines such as `f1 = x2*x3 + 1`, where `+` is exclusive or."""

import json
import re

from ...model.metadata import Annotation, Metadata
from ...model.model import Model
from ...model.polynomials import polynomials
from ...support.errors import AlgctlError
from ..names import rename
from .bnet import as_boolean, comment_lines
from .compiler import RuleText
from .rule_text import build_model

_EQUATION = re.compile(r"[fF]_?\{?(\w+)\}?\s*(?:\(x\))?\s*:?=(.*?)[;,]?")
_FIELD = re.compile(r"(?:NUMBER OF STATES|FIELD)\s*[:=]\s*(\d+)", re.IGNORECASE)
_HEADING = re.compile(r"(MODEL NAME|SIMULATION NAME|NUMBER OF VARIABLES|SPEED OF \w+)\s*:.*", re.I)
# How our own files keep a node's name: as a JSON string, which can hold any text.
_NAMING = re.compile(r'#\s*(x\d+) is (".*")')
_TOKEN = re.compile(r"(?:\^|\*\*)\s*\d+|x_?\d+(?=x_?\d)|\w+|\S")


def looks_polynomial(text: str) -> bool:
    """Numbered f and no logical operator, or an f_name and arithmetic. FOS is not f of OS."""
    lines = [line.partition("#")[0].strip() for line in text.split("\n", 200)[:200]]
    equations = [match for line in lines if (match := _EQUATION.fullmatch(line))]
    if not equations or any(re.search(r"[&|!]|\*=", line) for line in lines if "=" in line):
        return False
    numbered = all(m[1].isdigit() for m in equations) and any("x" in m[2] for m in equations)
    read = {word for match in equations for word in re.findall(r"\w+", match[2])}
    named = all(m[0][1] in "_{" or m[1].isdigit() for m in equations) or any(
        m[1] in read for m in equations
    )
    if any(m[0].partition("=")[0].strip() in read for m in equations):
        return False
    return numbered or (named and any(re.search(r"[+*]", match[2]) for match in equations))


def read_polynomials(text: str) -> Model:
    texts, names, notes = [], {}, []
    for number, whole in enumerate(text.split("\n"), start=1):
        place = f"Line {number}"
        line, _, comment = (part.strip() for part in whole.partition("#"))
        if naming := _NAMING.fullmatch(whole.strip()):
            try:
                names[naming[1]] = json.loads(naming[2])
            except ValueError:
                raise AlgctlError(f"{place}: cannot read the name of {naming[1]}.") from None
        elif equation := _EQUATION.fullmatch(line):
            node = f"x{equation[1]}" if equation[1].isdigit() else equation[1]
            texts.append(RuleText(node, _as_logic(equation[2], place), place, xor_first=False))
        elif (field := _FIELD.fullmatch(line)) and field[1] != "2":
            raise AlgctlError(f"{place}: the system is over F{field[1]}; only F2 can be read.")
        elif line and not field and not _HEADING.fullmatch(line) and (texts or "=" in line):
            raise AlgctlError(f"{place}: expected 'f1 = x2*x3 + 1' but found {line[:60]!r}.")
        elif line or comment:
            notes.append(line or comment)
    model = build_model(texts, Metadata(annotation=Annotation("\n".join(notes))))
    if missing := model.nodes[len(texts) :]:
        raise AlgctlError(f"{missing[0]} is used, but no line gives its polynomial.")
    names = {node: names.get(node, node) for node in model.nodes}
    if len(set(names.values())) < len(names):
        raise AlgctlError("The comments give two variables the same name.")
    return Model(rename(model, names).rules, model.metadata)


def _as_logic(polynomial: str, place: str) -> str:
    """Products become AND and sums XOR. Over F2, minus is plus and a power changes nothing."""
    words: list[str] = []
    for token in _TOKEN.findall(polynomial):
        after_operand = bool(words) and words[-1] not in "&^("
        if token[0] in "^*" and token[-1].isdigit():
            if not after_operand or not token.lstrip("^* ").strip("0"):
                raise AlgctlError(f"{place}: cannot read the power {token!r}.")
        elif token in ("+", "-", "*", ")"):
            words.append({"*": "&", ")": ")"}.get(token, "^"))
        elif token.isdigit() and token not in ("0", "1"):
            raise AlgctlError(f"{place}: the coefficient {token[:20]} is not in F2.")
        elif token == "(" or re.fullmatch(r"\w+", token):
            if after_operand:  # a product without its sign
                words.append("&")
            words.append(re.sub(r"^x_(?=\d+$)", "x", token))
        else:
            raise AlgctlError(f"{place}: {token!r} has no meaning in a polynomial.")
    return " ".join(words)


def write_polynomials(model: Model) -> bytes:
    model = as_boolean(model, "The polynomial format")
    lines = comment_lines(model)
    for number, node in enumerate(model.nodes, start=1):
        if node != f"x{number}":
            lines.append(f"# x{number} is {json.dumps(node)}")
    for number, polynomial in enumerate(polynomials(model).values(), start=1):
        lines.append(f"f{number} = {polynomial.shortest(lambda index: f'x{index + 1}')}")
    return "\n".join([*lines, ""]).encode()
