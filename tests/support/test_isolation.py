import _thread
import os
import subprocess
import sys
import threading
import time
from functools import partial

import psutil
import pytest

import colomoto_algctl as algctl
from colomoto_algctl.support.deadline import NEVER, Deadline, OutOfTime
from colomoto_algctl.support.isolation import run_apart


def has_ended(process):
    for _ in range(100):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


def test_the_process_is_kept_and_what_it_prints_is_no_reply(capfd):
    first = run_apart("it", NEVER, os.getpid)
    assert run_apart("it", NEVER, partial(os.write, 1, b"noise")) == 5
    assert run_apart("it", NEVER, os.getpid) == first != os.getpid()
    assert capfd.readouterr() == ("", "")


def test_a_death_is_an_error_and_the_next_call_works():
    with pytest.raises(algctl.AlgctlError, match=r"AEON died, .*exit status 7"):
        run_apart("AEON", NEVER, partial(os._exit, 7))
    with pytest.raises(ValueError, match="seven"):
        run_apart("AEON", NEVER, partial(int, "seven"))


@pytest.mark.parametrize("stop", [OutOfTime, KeyboardInterrupt])
def test_stopping_leaves_neither_the_process_nor_its_children(stop):
    child = psutil.Process(run_apart("it", NEVER, os.getpid))
    deadline, family = Deadline(30), [child]

    def stop_once_started():
        while not child.children() and deadline.remaining > 0:
            time.sleep(0.01)
        family.extend(child.children())
        deadline.restart(0) if stop is OutOfTime else _thread.interrupt_main()

    threading.Thread(target=stop_once_started).start()
    sleeper = [sys.executable, "-c", "import time; time.sleep(30)"]
    with pytest.raises(stop):
        run_apart("it", deadline, partial(subprocess.call, sleeper))
    assert len(family) == 2
    assert all(map(has_ended, family))
