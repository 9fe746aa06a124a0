import _thread
import threading

import pytest

import colomoto_algctl as algctl
from colomoto_algctl.dynamics.subspaces.reach import Reach
from colomoto_algctl.dynamics.subspaces.walks import Walk


@pytest.mark.parametrize("cause", ["time limit", "interrupt"])
@pytest.mark.parametrize("start", [None, "A", algctl.Settled("A")])
def test_a_search_stops_in_the_middle_of_an_operation_on_diagrams(monkeypatch, start, cause):
    released, events = threading.Event(), []

    def long_operation(self, *arguments):
        events.append("began")
        if cause == "interrupt":
            _thread.interrupt_main()
        released.wait(20)
        events.append("ended")
        raise MemoryError

    monkeypatch.setattr(Walk, "steer", lambda walk, target: False)
    monkeypatch.setattr(Reach, "where", long_operation)
    model = algctl.load({"A": "!B", "B": "A"})
    result = algctl.find_controls(
        model,
        algctl.Avoid("A & B"),
        guarantee="asynchronous",
        start=start,
        time_limit=0.5 if cause == "time limit" else None,
    )
    assert (result.stopped_by, events) == (cause, ["began"])
    released.set()
