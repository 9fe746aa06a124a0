import io
import re
import zipfile

import pytest
from samples import assert_rules, load_bytes, workbook, zipped

import colomoto_algctl as algctl
from colomoto_algctl.formats.tables.workbook import read_workbook


def test_a_merged_cell_holds_its_value_in_every_row_and_column():
    rows = [["title"], ["a", "b", None, "c"], ["d", None, None, "e"], [None, 1]]
    content = workbook({"s": rows}, merged=["A1:D1", "B2:C3", "A3:A4"])
    assert [row.cells for row in read_workbook(content)["s"]] == [
        ["title"],
        ["a", "b", "b", "c"],
        ["d", "b", "b", "e"],
        ["d", "1"],
    ]


def test_no_column_is_cut_off():
    [row] = read_workbook(workbook({"s": [range(3000)]}))["s"]
    assert row.cells[-1] == "2999"


def test_a_heading_merged_across_the_table_is_no_row(tmp_path):
    rows = [["Node", "Rule"], ["Kinases"], ["A", "!A"]]
    with pytest.warns(algctl.AlgctlWarning, match="line 2, 'Kinases'"):
        assert_rules(load_bytes(tmp_path, workbook({"s": rows}, merged=["A2:B2"])), {"A": "!A"})


def computed(rows, kind, value):
    """The workbook as Excel saves it, with this result stored beside each formula."""
    archive = zipfile.ZipFile(io.BytesIO(workbook({"s": rows})))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    stored = rf' t="{kind}">\1<v>{value}</v>'
    parts[sheet], count = re.subn(r">(<f>[^<]*</f>)<v ?(/>|></v>)", stored, parts[sheet])
    assert count
    return zipped(parts)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("kind", "value"), [("str", ""), ("n", "0"), ("str", " = ")])
def test_formulas_filled_down_past_the_data_are_no_rows(kind, value):
    content = computed([["A", 0], ["=C2", "=D2"], ["=C3", "=D3"]], kind, value)
    assert read_workbook(content) == {"s": [(1, ["A", "0"])]}


def test_look_ups_that_fail_past_the_data_are_left_out_with_a_warning():
    content = computed([["A", "B"], ["=C2", "=D2"]], "e", "#N/A")
    with pytest.warns(algctl.AlgctlWarning, match="from line 2 on"):
        assert read_workbook(content) == {"s": [(1, ["A", "B"])]}


def test_a_formula_among_the_data_keeps_its_zero():
    assert read_workbook(computed([["A", "=C1"]], "n", "0")) == {"s": [(1, ["A", "0"])]}
