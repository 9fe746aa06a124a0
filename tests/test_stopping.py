"""Time limits, Ctrl-C, and searches shared between workers."""

import _thread
import itertools
import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from reference import as_set, pyboolnet_model

import colomoto_algctl as algctl
from colomoto_algctl.support import deadline, progress

GOAL = algctl.Ensure({"Apoptosis": 1, "Proliferation": 0})


@pytest.fixture(scope="module")
def mapk():
    return algctl.load(pyboolnet_model("grieco_mapk"))


@pytest.fixture(scope="module")
def whole(mapk):
    return algctl.find_controls(mapk, GOAL, exclude="Apoptosis, Proliferation")


def search(model, **options):
    return algctl.find_controls(model, GOAL, exclude="Apoptosis, Proliferation", **options)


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


@pytest.mark.parametrize("engine", ["auto", "sieve", "sat"])
def test_threads_give_the_same_answer(mapk, whole, engine):
    with ThreadPoolExecutor(2) as pool:
        assert list(search(mapk, engine=engine, executor=pool)) == list(whole)


def test_jobs_give_the_same_answers(mapk, whole):
    assert list(search(mapk, jobs=2)) == list(whole)
    options = {"guarantee": "asynchronous", "max_size": 1}
    assert list(search(mapk, jobs=2, **options)) == list(search(mapk, **options))


def test_a_dask_cluster_searches_verifies_and_ranks(mapk, whole):
    distributed = pytest.importorskip("distributed")
    tlgl = algctl.example("tlgl")
    edges = algctl.find_controls(tlgl, algctl.Avoid("!Apoptosis"), actions="edges")
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        executor = client.get_executor()
        assert list(search(mapk, executor=executor)) == list(whole)
        assert list(edges.verify("aeon", executor=executor)) == list(edges.verify("aeon"))
        ranked = algctl.rank(tlgl, edges, "Apoptosis", executor=client)
        assert list(ranked) == list(algctl.rank(tlgl, edges, "Apoptosis"))


@pytest.mark.filterwarnings("error")
def test_a_held_ctrl_c_stops_workers_cleanly(mapk):
    def hold_the_key():
        for _ in range(3):
            if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
                _thread.interrupt_main()
            time.sleep(0.001)

    threading.Timer(1.5, hold_the_key).start()
    result = search(mapk, actions="both", guarantee="asynchronous", max_size=6, jobs=2)
    assert result.stopped_by == "interrupt"
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


class DyingPool(ProcessPoolExecutor):
    """Its worker really dies, part of the way through a search."""

    submitted = 0

    def submit(self, function, *arguments):
        self.submitted += 1
        if self.submitted == 5:
            return super().submit(os._exit, 1)
        return super().submit(function, *arguments)


def test_a_lost_worker_loses_no_control(mapk, whole):
    with (
        DyingPool(1, get_context("spawn")) as pool,
        pytest.warns(algctl.AlgctlWarning, match="Workers lost"),
    ):
        result = search(mapk, executor=pool)
    assert list(result) == list(whole)
    assert result.complete
