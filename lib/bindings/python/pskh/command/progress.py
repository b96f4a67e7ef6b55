"""Shows on a terminal that the command is at work."""

import math
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from .._progress import listener

_PATIENCE_SECONDS = 1.0  # a shorter step shows no clock


def on_terminal() -> bool:
    """Tells whether someone would see a progress bar."""
    return sys.stderr.isatty()


def cleared() -> AbstractContextManager[None]:
    """Takes a progress bar away while lines are printed."""
    if not on_terminal():
        return nullcontext()
    from tqdm.auto import tqdm

    return tqdm.external_write_mode()


@contextmanager
def waiting(title: str, status: Callable[[], str] = str) -> Iterator[None]:
    """Shows a running clock during a long step whose share done is unknown. It also decorates functions."""
    if not on_terminal():
        yield
        return
    done = threading.Event()

    def tick() -> None:
        if done.wait(_PATIENCE_SECONDS):
            return
        from tqdm.auto import tqdm

        with tqdm(desc=title, bar_format="{desc} {elapsed}{postfix}", leave=False) as clock:
            while not done.wait(_PATIENCE_SECONDS / 4):
                clock.set_postfix_str(status())

    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()


@contextmanager
def counting(
    title: str, count: Callable[[], int], total: float | None, unit: str
) -> Iterator[Callable[[], object]]:
    """Gives the function to call when the count has grown. A pipe has no total, so its count is shown."""
    if total is None or math.isinf(total):
        with waiting(title, lambda: f"{count():,} {unit}"):
            yield lambda: None
    else:
        with listener(on_terminal(), title) as hear:
            yield lambda: hear(count() / (total or 1))
