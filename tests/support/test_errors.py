import nbclient
import nbformat


def test_a_notebook_shows_a_mistake_in_two_lines_and_other_errors_as_ever():
    mistake = 'algctl.find_controls(algctl.example("tlgl"), algctl.Avoid("Caspas=0"))'
    sources = [f"import colomoto_algctl as algctl\n{mistake}", "import json\njson.loads('')"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    nbclient.NotebookClient(notebook, timeout=120, allow_errors=True).execute()
    ours, other = ("\n".join(cell.outputs[0].traceback).splitlines() for cell in notebook.cells)
    place, message = ours
    assert place == f"Line 2: {mistake}"
    assert message.startswith("AlgctlError: ")
    assert "Did you mean 'Caspase'?" in message
    assert len(other) > 10
