"""Runs a simulation at several Eb/N0, on the workers of an executor."""

import functools
import math
import pickle
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, field
from typing import Protocol

from .error_rates import ErrorRates
from .errors import CancelledError

Listener = Callable[[float], object]

# A task is long beside the cost of sending it, and short enough that losing it or waiting for it is cheap.
_TASK_SECONDS = 0.2
_MOST_TASKS = 1024
_SAVE_SECONDS = 1.0
_REPORT_SECONDS = 0.1


class Runnable(Protocol):
    """What a sweep needs of a simulation."""

    def run_frames(self, ebn0_db: float, first: int, count: int) -> ErrorRates: ...
    def next_frames(self, rates: ErrorRates) -> tuple[int, float]: ...
    def save(self, rates: ErrorRates) -> None: ...


@functools.lru_cache(maxsize=2)
def _unpickle(pickled: bytes) -> Runnable:
    simulation: Runnable = pickle.loads(pickled)
    return simulation


def run_frames(pickled: bytes, ebn0_db: float, first: int, count: int) -> ErrorRates:
    """Is a worker's task. The link is set up once in each process."""
    return _unpickle(pickled).run_frames(ebn0_db, first, count)


@dataclass
class _Run:
    """One Eb/N0: the counts of its first frames, and the tasks for the next ones in their order."""

    rates: ErrorRates
    saved_frames: int
    fraction: float = 0.0
    tasks: deque[Future[ErrorRates]] = field(default_factory=deque)

    def collect(self) -> None:
        """Merges in order, so that the counts can be saved at any time."""
        while self.tasks and self.tasks[0].done():
            self.rates = self.rates.merge(self.tasks.popleft().result())

    def submit(self, simulation: Runnable, executor: Executor, pickled: bytes) -> None:
        """Hands out the frames up to the stopping rule's next look, which keeps the counts those of `run`."""
        count, self.fraction = simulation.next_frames(self.rates)
        first, seconds = self.rates.frames, self.rates.seconds
        size = math.ceil(_TASK_SECONDS * first / seconds) if first and seconds else 1
        end = first + min(count, size * (_MOST_TASKS if first else 1))
        for start in range(first, end, size):
            self.tasks.append(
                executor.submit(run_frames, pickled, self.rates.ebn0_db, start, min(size, end - start))
            )

    def save(self, simulation: Runnable) -> None:
        """Writes the counts to the checkpoint if they have grown."""
        if self.rates.frames > self.saved_frames:
            self.saved_frames = self.rates.frames
            simulation.save(self.rates)


def spread(
    simulation: Runnable, for_workers: Runnable, starts: list[ErrorRates], executor: Executor, hear: Listener
) -> dict[float, ErrorRates]:
    """Runs all values at once, from the counts that they start with.

    `simulation` applies the stopping rule and saves. `for_workers` is the same link without a checkpoint.
    """
    pickled = pickle.dumps(for_workers)
    starts = [simulation.run_frames(rates.ebn0_db, 0, 0) if rates.outdated else rates for rates in starts]
    runs = [_Run(rates, rates.frames) for rates in starts]
    last_save = -math.inf
    try:
        while True:
            for run in runs:
                run.collect()
                if not run.tasks:
                    run.submit(simulation, executor, pickled)
            awaited = [run.tasks[0] for run in runs if run.tasks]
            if not awaited:
                return {run.rates.ebn0_db: run.rates for run in runs}
            if hear(sum(run.fraction for run in runs) / len(runs)):
                raise CancelledError("the progress callback cancelled the sweep")
            if time.monotonic() - last_save > _SAVE_SECONDS:
                for run in runs:
                    run.save(simulation)
                last_save = time.monotonic()
            wait(awaited, _REPORT_SECONDS, FIRST_COMPLETED)
    finally:
        for task in (task for run in runs for task in run.tasks):
            task.cancel()
        for run in runs:
            run.save(simulation)
