"""What the peers in Python share. They follow the conventions of ../timing.h."""

import sys
import time
from collections.abc import Callable

import numpy as np

ROUND_SECONDS = 0.1
OPTIONS = dict(argument.split("=", 1) for argument in sys.argv[1:])


def time_rounds(work: Callable[[], object], units: int) -> None:
    for _ in range(int(OPTIONS["rounds"])):
        start, calls = time.process_time(), 0
        while (seconds := time.process_time() - start) < ROUND_SECONDS:
            work()
            calls += 1
        print("rate", calls * units / seconds)


def read_channels() -> tuple[np.ndarray, np.ndarray]:
    """Gives the matrices and the received vectors of the frames that the peer is to take."""
    antennas, frames = int(OPTIONS["antennas"]), int(OPTIONS["frames"])
    matrices = np.fromfile("matrices", np.complex64).reshape(-1, antennas, antennas)
    received = np.fromfile("received", np.complex64).reshape(len(matrices), -1, antennas)
    return matrices[:frames], received[:frames]


def read_frames() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Gives the points too."""
    return np.fromfile("points", np.complex64).reshape(-1, int(OPTIONS["antennas"])), *read_channels()


def write_decisions(decisions: object) -> None:
    np.asarray(decisions, np.uint32).tofile("theirs")


def as_reals(vectors: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(vectors, np.complex64).view(np.float32)
