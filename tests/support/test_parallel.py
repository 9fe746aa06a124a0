import _thread
import os
import pickle
import random
import signal
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytest
from reference import Network, as_set, minimal_controls
from samples import search

import colomoto_algctl as algctl
from colomoto_algctl.support.parallel import worker_pool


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


class Unreliable(Executor):
    """One worker, which takes its tasks in any order, does some twice, and loses results."""

    def __init__(self, seed):
        self._random, self._waiting, self.mishaps = random.Random(seed), [], set()
        self._thread = ThreadPoolExecutor(1)

    def submit(self, function, task):
        future = Future()
        self._waiting.append((future, pickle.dumps((function, task))))
        self._thread.submit(self._do_one)
        return future

    def _do_one(self):
        future, sent = self._waiting.pop(self._random.randrange(len(self._waiting)))
        mishap = self._random.choice(["none", "repeated", "lost", "cancelled"])
        self.mishaps.add(mishap)
        try:
            for _ in range(1 + (mishap == "repeated")):
                function, task = pickle.loads(sent)
                outcome = function(task)
            if mishap == "lost":
                raise ConnectionError("the result was lost")
        except Exception as error:
            future.set_exception(error)
        else:
            future.cancel() if mishap == "cancelled" else future.set_result(outcome)

    def shutdown(self, wait=True):
        self._thread.shutdown()


@pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")
@pytest.mark.parametrize("guarantee", ["steady", "synchronous", "asynchronous", "trap_spaces"])
@pytest.mark.parametrize("engine", ["auto", "sieve", "sat"])
def test_lost_repeated_and_reordered_results_lose_no_control(engine, guarantee):
    mishaps, total = set(), 0
    for seed in range(4):
        network = Network.dense(random.Random(seed), 5)

        def works(control, network=network):
            if guarantee == "steady":
                states = network.steady_states(control)
            else:
                states = set().union(*network.attractors(guarantee, control))
            return states and all(state[0] for state in states)

        candidates = [pair for pair in network.candidates("nodes") if pair[0] != "n0"]
        with Unreliable(seed) as executor:
            result = algctl.find_controls(
                network.model(), algctl.Ensure("n0"), exclude="n0", max_size=3,
                guarantee=guarantee, engine=engine, executor=executor,
            )  # fmt: skip
        assert result.complete
        assert as_set(result) == minimal_controls(candidates, works, 3)
        mishaps, total = mishaps | executor.mishaps, total + len(result)
    assert total > 4
    assert {"lost", "repeated"} <= mishaps


@pytest.mark.filterwarnings("ignore:Workers lost")
@pytest.mark.parametrize("seed", range(3))
def test_a_task_sent_again_to_the_same_worker_gives_its_controls_again(seed):
    tlgl, goal = algctl.example("tlgl"), algctl.Avoid("!Caspase & !Apoptosis")
    with Unreliable(seed) as executor:
        result = algctl.find_controls(
            tlgl, goal, exclude="Apoptosis", engine="sat", executor=executor
        )
        assert list(result.verify(executor=executor)) == list(result.verify())
    assert (len(result), result.complete) == (8, True)


@pytest.mark.filterwarnings("error")
def test_our_pool_is_rebuilt_after_a_worker_dies(tmp_path):
    def die_once(mark, task):
        if task == 2 and not mark.exists():
            mark.touch()
            os._exit(1)
        return os.getpid()

    with worker_pool(2, None) as workers:
        done = dict(workers.run(partial(die_once, tmp_path / "died"), range(6)))
    assert (tmp_path / "died").exists()
    assert sorted(done) == list(range(6))
    assert os.getpid() not in done.values()


def test_jobs_share_scenarios_with_starts_and_a_duration(mapk):
    medium = dict.fromkeys(mapk.inputs, 0) | {"DNA_damage": 1}
    start = algctl.Settled("!Proliferation")
    cells = [
        algctl.Scenario(mapk, algctl.Ensure("PI3K"), fix=medium, mutations=lost, start=start)
        for lost in ("p53=0", "PTEN=0")
    ]
    options = {"duration": "temporary", "max_size": 2, "actions": "both"}
    alone = list(algctl.find_controls(cells, **options))
    assert len(alone) > 1
    assert list(algctl.find_controls(cells, jobs=2, **options)) == alone
