import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from samples import DISEASE

import colomoto_algctl as algctl
from colomoto_algctl.engines import driver, time_slices
from colomoto_algctl.guarantees.checker import AttractorChecker
from colomoto_algctl.support.deadline import OutOfTime

TLGL = algctl.example("tlgl")
OPTIONS = {"actions": "edges", "exclude": "Apoptosis", "guarantee": "asynchronous"}
WHOLE = list(algctl.find_controls(TLGL, DISEASE, **OPTIONS))


def hinder_first_pair(monkeypatch, obstacle):
    """The first pair that works meets the obstacle whenever it is judged."""
    judge, hard = AttractorChecker.__call__, []

    def call(self, choice):
        nogood = judge(self, choice)
        if nogood is None and len(choice) == 2 and hard in ([], [choice]):
            hard[:] = [choice]
            obstacle(self._encoding.deadline)
        return nogood

    monkeypatch.setattr(AttractorChecker, "__call__", call)


@pytest.mark.parametrize("engine", ["auto", "sat"])
def test_a_control_that_never_ends_holds_up_no_other_of_its_size(monkeypatch, engine):
    def never_end(deadline):
        if deadline.remaining > 60:  # its last turn, which has no end: the user's patience has
            raise KeyboardInterrupt
        raise OutOfTime

    hinder_first_pair(monkeypatch, never_end)
    result = algctl.find_controls(TLGL, DISEASE, engine=engine, **OPTIONS)
    assert (result.stopped_by, result.complete_up_to) == ("interrupt", 1)
    assert [control for control in WHOLE if control in result] == list(result)
    assert 0 < sum(len(c) == 2 for c in result) < sum(len(c) == 2 for c in WHOLE)


def test_a_control_that_is_too_large_is_named_and_the_others_are_kept(monkeypatch):
    def outgrow(deadline):
        raise MemoryError

    hinder_first_pair(monkeypatch, outgrow)
    with pytest.warns(algctl.AlgctlWarning, match="under .*->.* are too large"):
        result = algctl.find_controls(TLGL, DISEASE, **OPTIONS)
    assert (result.complete, result.stopped_by, result.complete_up_to) == (False, "memory limit", 1)
    assert any(len(control) == 2 for control in result)


@pytest.mark.parametrize("has_workers", [False, True])
@pytest.mark.parametrize("engine", ["auto", "sat"])
def test_turns_too_short_for_any_verdict_lose_nothing(monkeypatch, engine, has_workers):
    judge = AttractorChecker.__call__

    def slowly(self, choice):
        time.sleep(0.001)
        self._encoding.deadline.check()
        return judge(self, choice)

    monkeypatch.setattr(AttractorChecker, "__call__", slowly)
    for module in (time_slices, driver):
        monkeypatch.setattr(module, "FIRST_SLICE", 0.0001)
    with ThreadPoolExecutor(2) as pool:
        executor = pool if has_workers else None
        result = algctl.find_controls(TLGL, DISEASE, engine=engine, executor=executor, **OPTIONS)
    assert list(result) == WHOLE
