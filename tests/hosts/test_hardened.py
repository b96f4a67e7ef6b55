"""Calls with progress in a process that forbids memory that is both writable and executable.

That cannot be undone, so each test runs this file as a program of its own.
"""

import ctypes
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import pskh

PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
UNSUPPORTED = 77
PATIENCE = 120  # seconds, after which a test that hangs fails


def simulation(**settings):
    return pskh.Simulation(
        pskh.Modulator.rrc(pskh.Constellation.papsk(1, 4)), pskh.Channel.awgn(1), **settings
    )


def run_for_ever(progress=False):
    simulation(max_frames=10**15).run(100, progress=progress)


def every_long_call_reports():
    points = pskh.Constellation.papsk(2, 16)
    for call in (
        lambda progress: simulation().run(0, progress=progress),
        lambda progress: simulation().required_ebn0(0.05, progress=progress),
        lambda progress: pskh.Constellation.pm(2, 8, progress=progress),
        lambda progress: pskh.capacity(
            points, pskh.Channel.rayleigh(2), 0.1, samples=1000, progress=progress
        ),
        lambda progress: pskh.union_bound(points, 0.1, progress=progress),
    ):
        heard = []
        assert call(heard.append) == call(False) == call(True)
        assert heard
        assert all(0 <= fraction <= 1 for fraction in heard)


def progress_cancels_and_raises():
    with pytest.raises(pskh.CancelledError):
        run_for_ever(lambda _: True)
    with pytest.raises(ZeroDivisionError) as caught:
        run_for_ever(lambda _: 1 / 0)
    assert caught.traceback[-1].name == "<lambda>"


def ctrl_c_ends_a_run():
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The signal comes while C runs, so Python raises it on entering the next report.
    ctrl_c = threading.Timer(0.02, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        run_for_ever(lambda _: None if ctrl_c.ident else ctrl_c.start())


def calls_within_calls_and_on_threads_keep_their_listeners():
    both_running = threading.Barrier(2, timeout=PATIENCE)

    def listen(name):
        reports = iter(range(3))

        def hear(_):
            both_running.wait()
            simulation().run(0, progress=lambda _: None)
            if next(reports) == 2:
                raise LookupError(name)

        with pytest.raises(LookupError, match=name):
            run_for_ever(hear)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(listen, ["first", "second"]))


SCENARIOS = [
    every_long_call_reports,
    progress_cancels_and_raises,
    ctrl_c_ends_a_run,
    calls_within_calls_and_on_threads_keep_their_listeners,
]


@pytest.mark.parametrize("scenario", [scenario.__name__ for scenario in SCENARIOS])
def test_without_writable_executable_memory(scenario):
    words = [sys.executable, __file__, scenario]
    ended = subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE, check=False)
    if ended.returncode == UNSUPPORTED:
        pytest.skip("PR_SET_MDWE needs Linux 6.3")
    assert ended.returncode == 0, ended.stderr
    assert "Traceback" not in ended.stderr


if __name__ == "__main__":
    if ctypes.CDLL(None).prctl(PR_SET_MDWE, *map(ctypes.c_ulong, (REFUSE_EXEC_GAIN, 0, 0, 0))) != 0:
        sys.exit(UNSUPPORTED)
    globals()[sys.argv[1]]()
    assert " rwx" not in Path("/proc/self/maps").read_text()
