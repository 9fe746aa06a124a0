import contextlib
import datetime

import pytest
from samples import load_bytes, quiet, workbook

import colomoto_algctl as algctl
from colomoto_algctl.formats.tables.spreadsheet_damage import is_date

DATES = [datetime.datetime(2026, 10, 4), 46299, "4-Oct", "04-oct-26", "Oct-04", "04. Okt"]
DATES += ["10/4/2026", "04.10.2026", "2026/10/04", "1-Mrz", "2-sept.", "10月4日", "Oct 4, 2026"]


@quiet
@pytest.mark.parametrize("date", DATES, ids=str)
@pytest.mark.parametrize("column", [0, 1])
def test_a_date_is_named_in_any_column_and_spelling(tmp_path, date, column):
    row = ["SOX2", "SOX2"]
    row[column] = date
    content = workbook({"s": [["Node", "Rule"], row, ["NANOG", "OCT4 & SOX2"]]})
    with pytest.warns(match="looks like a date"), contextlib.suppress(algctl.AlgctlError):
        load_bytes(tmp_path, content)


@pytest.mark.parametrize("name", ["OCT4", "Oct-4", "SEPT2", "14-3-3", "4E-BP1", "22Rv1", "5637"])
def test_a_gene_or_cell_line_is_no_date(name):
    assert not is_date(name)
