import threading

import nbclient
import nbformat

from colomoto_algctl.support import progress

CELL = """
import threading
from colomoto_algctl.support import progress
progress._QUIET_SECONDS = 0
asked = threading.Event()
with progress.show_progress(lambda: asked.set() or "size <2>", True, lambda: 0.5):
    asked.wait(60)
"""


def test_a_terminal_shows_a_bar_and_wipes_it(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    asked = threading.Event()
    with progress.show_progress(lambda: asked.set() or "size 2: 7 controls", True, lambda: 0.5):
        asked.wait(60)
    *_, shown, wiped, rest = capsys.readouterr().err.split("\r")
    assert "        | size 2: 7 controls" in shown
    assert (wiped.strip(), rest) == ("", "")
    assert len(wiped) >= len(shown)


def test_a_notebook_shows_a_bar_and_keeps_nothing_of_it():
    seen = []

    class Client(nbclient.NotebookClient):
        def process_message(self, message, cell, index):
            seen.append(message["content"].get("data", {}).get("text/html", ""))
            return super().process_message(message, cell, index)

    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    Client(notebook, timeout=120).execute()
    assert any('<progress value="0.500"></progress> size &lt;2&gt;' in page for page in seen)
    [output] = notebook.cells[0].outputs
    assert (output.output_type, set(output.data.values())) == ("display_data", {""})
