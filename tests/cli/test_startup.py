import subprocess
import sys


def test_importing_and_help_load_nothing_heavy_and_tools_change_no_setting():
    script = """
import logging, sys, warnings
def settings():
    return sys.getrecursionlimit(), logging.root.level, logging.root.handlers[:]
before, filters = settings(), warnings.filters[:]
import colomoto_algctl as algctl
from colomoto_algctl.cli import main
main(["--help"], standalone_mode=False)
heavy = {"numpy", "pandas", "networkx", "libsbml", "sympy", "matplotlib", "py4j", "pysat", "oxidd"}
assert not heavy & set(sys.modules) and warnings.filters == filters
for tool in ("pyboolnet", "mpbn"):
    algctl.verify(algctl.example("toy"), {}, algctl.Avoid("x3"), tool)
assert settings() == before
"""
    outcome = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stderr
