import _thread
import itertools
import subprocess
import sys
import threading

import pytest
from reference import as_set
from samples import search

import colomoto_algctl as algctl
from colomoto_algctl.support import deadline, progress


@pytest.fixture(scope="module")
def pigeonholes():
    """Proving that 14 pigeons do not fit in 13 holes keeps one solver call busy for hours."""
    pigeons, holes = range(14), range(13)
    housed = [f"({' | '.join(f'p{p}_{h}' for h in holes)})" for p in pigeons]
    rules = {f"housed{p}": text for p, text in enumerate(housed)}
    for h in holes:
        pairs = itertools.combinations(pigeons, 2)
        rules[f"single{h}"] = " & ".join(f"!(p{a}_{h} & p{b}_{h})" for a, b in pairs)
    return algctl.load(rules | {"fits": " & ".join(rules)})


@pytest.mark.parametrize("engine", ["auto", "sieve", "sat"])
def test_a_time_limit_ends_a_solver_call(pigeonholes, engine):
    result = algctl.find_controls(pigeonholes, algctl.Avoid("fits"), engine=engine, time_limit=0.3)
    assert (result.complete, result.complete_up_to, result.stopped_by) == (False, -1, "time limit")
    assert "INCOMPLETE" in repr(result)


def test_ctrl_c_ends_a_solver_call_and_progress_shows(pigeonholes, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.0)
    threading.Timer(1.0, _thread.interrupt_main).start()
    result = algctl.find_controls(pigeonholes, algctl.Avoid("fits"))
    assert result.stopped_by == "interrupt"
    assert "Searching size 0" in capsys.readouterr().err


@pytest.mark.parametrize("engine", ["sieve", "sat"])
@pytest.mark.parametrize("share", [0, 0.5, 0.7, 0.8, 0.95])
def test_what_a_stopped_search_gives_is_proven(mapk, whole, monkeypatch, engine, share):
    calls, allowed = itertools.count(), float("inf")

    def check(self):
        if next(calls) >= allowed:
            raise deadline.OutOfTime

    monkeypatch.setattr(deadline.Deadline, "check", check)
    search(mapk, engine=engine)
    calls, allowed = itertools.count(), share * next(calls)
    result = search(mapk, engine=engine)
    assert not result.complete
    assert as_set(result) <= as_set(whole)
    assert as_set(c for c in whole if len(c) <= result.complete_up_to) <= as_set(result)


LEAVES_WORK_BEHIND = """
import time
from contextlib import suppress
from colomoto_algctl.support.deadline import Deadline, OutOfTime

def short(deadline):
    time.sleep(0.3)
    print("ended")

for work in (short, lambda deadline: time.sleep(3600)):
    with suppress(OutOfTime):
        Deadline(0).wait_for(work)
"""


def test_a_program_lets_short_work_end_before_it_exits_but_not_long_work():
    command = [sys.executable, "-c", LEAVES_WORK_BEHIND]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    assert ended.stdout == "ended\n"
