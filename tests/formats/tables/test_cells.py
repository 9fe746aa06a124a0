import csv

import pytest
from samples import workbook, zipped

import colomoto_algctl as algctl
from colomoto_algctl.formats.tables.table import read_sheets

PANEL = [["Drug", "Targets"], ["BEZ235", "PI3K=0, mTORC1=0"], ["", "é"]]


def read_rows(content):
    [rows] = read_sheets(content).values()
    return rows


@pytest.mark.parametrize(
    "content",
    [
        'Drug,Targets\nBEZ235, "PI3K=0, mTORC1=0" \n,é,,'.encode("utf-8-sig"),
        "Drug;Targets\r\nBEZ235;PI3K=0, mTORC1=0\r\n;é\r\n;\r\n".encode(),
        "Drug\tTargets\rBEZ235\tPI3K=0, mTORC1=0\r\té".encode("utf-16"),
        "sep=|\nDrug|Targets\nBEZ235|PI3K=0, mTORC1=0\n|é".encode(),
        workbook({"panel": PANEL}),
    ],
    ids=range(5),
)
def test_cells_stay_in_their_columns(content):
    assert [row.cells for row in read_rows(content)] == PANEL


def test_a_row_has_the_line_on_which_it_starts():
    rows = read_rows(b'a,"one\ntwo"\n\nb,"x y" & "z"\n"c,d')
    assert rows == [(1, ["a", "one\ntwo"]), (4, ["b", '"x y" & "z"']), (5, ['"c', "d"])]


def test_a_long_cell_changes_no_setting():
    usual = csv.field_size_limit()
    assert len(read_rows(b"a," + b"b" * 2 * usual)[0].cells[1]) == 2 * usual
    assert csv.field_size_limit() == usual


def test_numbers_and_formulas_of_a_workbook_are_text():
    content = workbook({"s": [[], [2.0, True, "=A1"]]})
    assert read_rows(content) == [(2, ["2", "True", "=A1"])]


@pytest.mark.parametrize(
    ("part", "cause"), [("<a/>", "damaged"), ('<!DOCTYPE a [<!ENTITY e "x">]><a/>', "entity")]
)
def test_a_bad_workbook_is_refused(part, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        read_rows(zipped({"xl/workbook.xml": part}))
