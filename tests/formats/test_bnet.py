import pytest
from samples import BNET, CLEAN, load_bytes

import colomoto_algctl as algctl

BODY = BNET.partition("\n")[2]


def spreadsheet(separator, quote="", tail=""):
    rows = (line.split(", ") for line in BNET.splitlines())
    return "\r\n".join(separator.join(quote + cell + quote for cell in row) + tail for row in rows)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        *map(BNET.encode, ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(BNET.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", " # note\n", "\n\n,,\n")),
        *(f"{head}\n{BODY}" for head in ("", "targets,factors", "Targets, Factors", "NODE\tRULE")),
        BNET.rstrip(),
        f"Gene,Regulation\n{BODY}",
        f"```bnet\n{BNET}```\n",
        "\n".join(",".join(line.split(", ")[::-1]) for line in BNET.splitlines()),
        f"My model, second version\n\n# by me\n{BNET}",
        spreadsheet(",", '"'), spreadsheet(";"), spreadsheet("\t"), spreadsheet(";", '"', ";;"),
        "sep=;\n" + spreadsheet(";"),
        "".join(f'"{line}"\n' for line in BNET.splitlines()),
        "targets, factors, probabilities\n" + BODY.replace("\n", ", 1\n"),
        "A, B and Not C\nB, A OR C\nC, C\nD, True",
        "A,\tB && ~C\nB,\tA || C\nC,C\nD,TRUE",
        "A = B = False\nA *= B and not C\n2: B* = A or C\nC *= C\nD *= True",
    ],
)  # fmt: skip
def test_bnet_as_it_is_saved(tmp_path, content):
    assert algctl.polynomials(load_bytes(tmp_path, content, "MODEL.BNET")) == CLEAN


def test_a_title_without_a_header_is_skipped_aloud(tmp_path):
    with pytest.warns(algctl.AlgctlWarning, match="taking it as a title"):
        assert algctl.polynomials(load_bytes(tmp_path, f"My model\n{BODY}")) == CLEAN


@pytest.mark.parametrize(
    ("text", "doubt"),
    [("Protein,Update\nA,A", "If it is a header"), ("A, A & OFF", "constant is written"),
     ("A, A-B\nB, A", "not an operator"), ("Ras, RAS", "case matters"),
     ("Protein;Logic\nA;A", "as a header")],
)  # fmt: skip
def test_a_doubtful_input_is_read_aloud(tmp_path, text, doubt):
    with pytest.warns(algctl.AlgctlWarning, match=doubt):
        load_bytes(tmp_path, text)


def test_names_as_biologists_write_them(tmp_path):
    text = "4EBP1, NF-kB & !p53.Ser15\nOR, IκBα OR OR\nNOT, not NOT and 4EBP1\n"
    model = load_bytes(tmp_path, text)
    assert model.nodes == ("4EBP1", "OR", "NOT", "NF-kB", "p53.Ser15", "IκBα")
    assert model.step("110101") == dict(zip(model.nodes, [1, 1, 1, 1, 0, 1], strict=True))
