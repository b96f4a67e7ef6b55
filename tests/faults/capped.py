"""Runs a test in a child process, so that a crash, a hang or a huge allocation is only a failure."""

import functools
import multiprocessing
import os
import resource
import tempfile
from pathlib import Path

MORE_MEMORY = 512 << 20
CPU_SECONDS = 20


def _run_capped(test, arguments, folder):
    os.chdir(folder)
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    for limit, cap in [
        (resource.RLIMIT_AS, mapped + MORE_MEMORY),
        (resource.RLIMIT_CPU, CPU_SECONDS),
        (resource.RLIMIT_CORE, 0),
    ]:
        resource.setrlimit(limit, (cap, cap))
    test(**arguments)


def capped(test):
    @functools.wraps(test)
    def in_a_child(**arguments):
        with tempfile.TemporaryDirectory() as folder:
            child = multiprocessing.get_context("fork").Process(
                target=_run_capped, args=(test, arguments, folder)
            )
            child.start()
            child.join()
        assert child.exitcode == 0, "see the child's output; a negative code is a signal"

    return in_a_child
