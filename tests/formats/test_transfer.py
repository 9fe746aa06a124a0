import contextlib
import functools
import http.server
import socket
import threading

import pytest
from samples import BNET, ZGINML

import colomoto_algctl as algctl
from colomoto_algctl.formats import limits


def test_a_missing_file_gets_its_nearest_neighbour(tmp_path):
    (tmp_path / "model.bnet").write_text(BNET)
    with pytest.raises(algctl.AlgctlError, match=r"no such file. Did you mean 'model.bnet'"):
        algctl.load(tmp_path / "modle.bnet")


@contextlib.contextmanager
def serving(folder):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_url_loads_within_the_limits_and_leaves_nothing(tmp_path, monkeypatch):
    (tmp_path / "my model.zginml").write_bytes(ZGINML)
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving(tmp_path) as address:
        assert algctl.load(f"{address}/my model.zginml?raw=1").nodes == ("A", "B-1", "T")
        with pytest.raises(algctl.AlgctlError, match="404"):
            algctl.load(f"{address}/other.bnet")
        monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
        with pytest.raises(algctl.AlgctlError, match="larger than the limit"):
            algctl.load(f"{address}/my model.zginml")
    assert not list((tmp_path / "work").iterdir())
    with pytest.raises(algctl.AlgctlError, match="Only http"):
        algctl.load((tmp_path / "my model.zginml").as_uri())


def test_a_silent_server_times_out(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(limits, "DOWNLOAD_SECONDS", 0.2)
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        pytest.raises(algctl.AlgctlError, match="timed out"),
    ):
        algctl.load(f"http://127.0.0.1:{server.getsockname()[1]}/model.bnet")
