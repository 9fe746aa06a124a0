import pytest
from click.testing import CliRunner
from samples import NASTY

import colomoto_algctl as algctl
from colomoto_algctl.cli import main
from colomoto_algctl.model.metadata import Metadata


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(main, arguments, catch_exceptions=False)


@pytest.fixture(scope="module")
def nasty():
    model = algctl.Model(algctl.example("toy").rules, Metadata(name="<i>", labels=NASTY))
    return algctl.find_controls(model, algctl.BlockTransition("00101"), actions="both")
