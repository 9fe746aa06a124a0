import pytest
from samples import workbook

import colomoto_algctl as algctl
from colomoto_algctl.formats.tables.cell_lines import read_mutations
from colomoto_algctl.formats.tables.panels import read_panel

SHEETS = {
    "Rules": [["Name", "Target", "Level", "Rule"], ["t", "MEK", 1, "RAS"], ["u", "RAS", 1, "RAS"]],
    "Two columns": [["Node", "Rule"], ["MEK", "RAS"], ["RAS", "RAS"]],
    "Drugs": [["Drug", "Target", "Level"], ["#1", "MEK", 0], ["#2", "RAS", "inhibits"]],
    "Lines": [["Sample", "RAS"], ["#1 colon", 1], ["#2"]],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("left_out", ["Rules", "Two columns"])
def test_each_reader_finds_its_own_sheet_of_one_workbook(tmp_path, order, left_out):
    path = tmp_path / "study.xlsx"
    names = [name for name in SHEETS if name != left_out][::order]
    path.write_bytes(workbook({name: SHEETS[name] for name in names}))
    model = algctl.load(path)
    assert model.edges == (("RAS", "MEK"),)
    assert read_panel(path.read_bytes(), [model]) == {"#1": ["MEK=0"], "#2": ["RAS=0"]}
    assert read_mutations(path, model) == {"#1 colon": {"RAS": 1}, "#2": {}}


def test_a_formula_with_no_result_is_no_target():
    content = workbook({"s": [["drug", "target"], ["a", "A"], ["a", "=C3"]]})
    with pytest.raises(algctl.AlgctlError, match="Line 3: the formula '=C3' has no stored result"):
        read_panel(content, [algctl.load({"A": "A"})])
