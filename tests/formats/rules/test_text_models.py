"""What the readers of MaBoSS, cnet and mnet share with the others: encodings, limits, refusals."""

import random

import pytest
from samples import assert_rules, load_bytes, quiet

import colomoto_algctl as algctl
from colomoto_algctl.formats import limits

RULES = {"A": "!B", "B": "A & B"}
FILES = {
    "m.bnd": "// é\nNode A {\n logic = NOT B;\n}\nNode B {\n rate_up = $u;\n"
    " rate_down = A ? 0 : (1 + $u) / 2;\n}\n",
    "m.cfg": "// é\n$u = 0;\nA.istate = 1;\n[B].istate = 1 [0], $u [1];\nmax_time = 5;\n",
    "m.cnet": "# é\n.v 2\n.l 1 A\n.l 2 B\n.n 1 1 2\n0 1\n\n.n 2 2 1 2\n0- 0\n11 1\n",
    "m.mnet": "# é\nA <- !B\nB:1 <- A & (B | 0)\n",
}
MODELS = ["m.bnd", "m.cnet", "m.mnet"]

pytestmark = quiet


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    ("code", "ending"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")],
)
def test_any_encoding_and_line_end(tmp_path, name, code, ending):
    def encoded(name):
        return FILES[name].replace("\n", ending).replace("= ", "=\u00a0").encode(code)

    (tmp_path / "m.cfg").write_bytes(encoded("m.cfg"))
    assert_rules(load_bytes(tmp_path, encoded(name), name), RULES)


@pytest.mark.parametrize("name", MODELS)
def test_the_limit_on_nodes(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "MAX_NODES", 1)
    with pytest.raises(algctl.AlgctlError, match="the limit of"):
        load_bytes(tmp_path, FILES[name], name)


@pytest.mark.parametrize("name", FILES)
def test_damaged_text_gives_a_model_or_a_refusal(tmp_path, name):
    rng, refused, text = random.Random(0), 0, FILES[name]
    for each, content in FILES.items():
        (tmp_path / each).write_bytes(content.encode())
    pieces = [*'0129-"</&|!(),:;?@$[]{}.#*=\n ²', "", "", "1e999", "log(", "9" * 5000]
    for _ in range(400):
        at = rng.randrange(len(text))
        damaged = text[:at] + rng.choice(pieces) + text[at + rng.randrange(4) :]
        (tmp_path / name).write_bytes(damaged.encode())
        try:
            model = algctl.load(tmp_path / name.replace("cfg", "bnd"))
        except algctl.AlgctlError:
            refused += 1
        else:
            assert set(model.targets(dict.fromkeys(model.nodes, 0))) == set(model.nodes)
    assert 50 < refused < 400
