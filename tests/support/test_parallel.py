import _thread
import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from samples import search

import colomoto_algctl as algctl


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
