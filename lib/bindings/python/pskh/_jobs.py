"""Hands the jobs of a simulation to the workers of an executor."""

import functools
import pickle
from collections.abc import Callable
from concurrent.futures import Executor, wait
from dataclasses import dataclass
from typing import Any

from ._library import ffi

_REPORT_SECONDS = 0.1


@functools.lru_cache(maxsize=2)
def _simulation(pickled: bytes) -> Any:
    return pickle.loads(pickled)()


def run_frames(pickled: bytes, ebn0_db: float, first: int, count: int) -> Any:
    """Is a worker's task. `pickled` makes the simulation, which happens once in each process."""
    return _simulation(pickled).run_frames(ebn0_db, first, count)


@dataclass
class Jobs:
    """The two callbacks of a run on an executor."""

    executor: Executor
    pickled: bytes
    listener: Callable[[float], object]
    share: float = 0.0

    def hear(self, share: float) -> object:
        """Passes the share done on."""
        self.share = share
        return self.listener(share)

    def run(self, address: int, count: int) -> bool:
        """Runs one round, and tells whether the listener has cancelled it."""
        jobs, tasks = ffi.cast("pskh_job *", address)[0:count], []
        try:
            for job in jobs:
                tasks.append(
                    self.executor.submit(run_frames, self.pickled, job.ebn0_db, job.first, job.count)
                )
            for job, task in zip(jobs, tasks, strict=True):
                while not wait([task], _REPORT_SECONDS).done:
                    if self.listener(self.share):
                        return True
                job.rates[0] = task.result()._to_c()[0]
        finally:
            for task in tasks:
                task.cancel()
        return False
