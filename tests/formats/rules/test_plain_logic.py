import random
from itertools import product

import pytest

from colomoto_algctl.formats.rules.plain_logic import read_plain_logic

NAMES = ["A", "B", "C", "D", "E", "F"]


def random_text(rng, depth):
    text = ""
    for place in range(rng.randint(1, 3)):
        text += rng.choice([" & ", "&", " | ", "|"]) if place else ""
        text += rng.choice(["", "", "!", "!!", "! "])
        is_bracket = depth and rng.random() < 0.6
        text += f"({random_text(rng, depth - 1)})" if is_bracket else rng.choice(NAMES)
    return text


@pytest.mark.parametrize("seed", range(10))
def test_a_text_means_what_it_does_in_python(seed):
    rng = random.Random(seed)
    for _ in range(60):
        text = random_text(rng, rng.randint(0, 3))
        formula, names = read_plain_logic(text)
        python = text.replace("!", " not ").replace("&", " and ").replace("|", " or ").strip()
        code = compile(python, "rule", "eval")
        truth = {}
        for values in product((0, 1), repeat=len(names)):
            state = dict(zip(names, values, strict=True))
            truth[values] = int(eval(code, state.copy()))
            inputs = [state[name] for name, _ in formula.variables]
            assert formula.evaluate(inputs) == [truth[values]], text
        essential = {
            name
            for place, name in enumerate(names)
            if any(truth[v] != truth[(*v[:place], 0, *v[place + 1 :])] for v in truth)
        }
        assert {name for name, _ in formula.variables} == essential, text


@pytest.mark.parametrize(
    "text", ["((A & B) & (C & D))", "(A | (B | C)) | D", "A & !(B | C) & D", "!(A & B) | C | D"]
)
def test_brackets_make_no_gates_of_their_own(text):
    formula, _ = read_plain_logic(text)
    assert [len(operands) for operands in formula.gates] == [4]


@pytest.mark.parametrize(
    "text",
    ["", "A &", "A B", "A && B", "(A", "A)", "A) & (B", "()", "A & 1", "A:2", "not A", "A & True"],
)
def test_any_other_text_is_left_to_the_full_parser(text):
    assert read_plain_logic(text) is None
