import subprocess
import sys

import pytest

import colomoto_algctl as algctl

UNDER_A_LIMIT = """
import os, resource
resource.setrlimit(resource.RLIMIT_AS, (1_000_000 << 10,) * 2)
import colomoto_algctl as algctl
again = algctl.load(algctl.save(algctl.example("phage_lambda"), "m.sbml"))
assert algctl.count_steady_states(again) == 1
print(algctl.equations(again, algctl.Avoid("CI=2")).count_controls())
assert "OXIDD_STACK_SIZE" not in os.environ
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_diagrams_fit_under_a_limit_on_memory(tmp_path):
    script = UNDER_A_LIMIT.replace("m.sbml", str(tmp_path / "m.sbml"))
    outcome = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stderr
    unlimited = algctl.equations(algctl.example("phage_lambda"), algctl.Avoid("CI=2"))
    assert int(outcome.stdout) == unlimited.count_controls()
