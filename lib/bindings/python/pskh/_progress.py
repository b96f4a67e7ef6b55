"""Progress bars, and the callback through which Ctrl-C reaches a long call of the C library."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from ._arguments import flag
from ._library import ffi, load
from .errors import CancelledError

Progress = bool | Callable[[float], object]
"""True for a bar on standard error, or a function that hears the share done and cancels by returning True."""

_Result = TypeVar("_Result")
_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


@contextmanager
def listener(progress: Progress, title: str) -> Iterator[Callable[[float], object]]:
    """Gives the function that hears of the share done."""
    if callable(progress):
        yield progress
    elif flag("progress", progress):
        from tqdm.auto import tqdm

        with tqdm(total=1.0, desc=title, bar_format=_BAR, leave=False, miniters=0) as bar:

            def show(fraction: float) -> None:
                bar.n = min(fraction, 1.0)
                bar.update(0)

            yield show
    else:
        yield lambda _: None


# The relay has the same C functions for all calls. It reports on the calling thread, which tells them apart.
_listener = threading.local()
relay = load("librelay")
relay.relay_set_listener(ffi.cast("void *", id(_listener)))


@contextmanager
def callback(
    progress: Progress, title: str, run: Callable[[int, int], object] | None = None
) -> Iterator[Any]:
    """Gives a pskh_progress for calls on this thread. `relay.relay_jobs` meanwhile leads to `run`.

    What is raised in it, Ctrl-C above all, cancels the call and is raised again.
    """
    raised: list[BaseException] = []
    methods = vars(_listener)
    outer = methods.copy()  # a progress function may make such a call itself
    with listener(progress, title) as hear:
        try:
            methods.update(hear=hear, run=run, keep=raised.append)
            yield relay.relay_progress
        except CancelledError:
            if not raised:
                raise
        finally:
            methods.clear()
            methods.update(outer)
    if raised:
        raise raised[0] from None


def interruptible(work: Callable[[], _Result]) -> _Result:
    """Waits for a C call that has no callback. After Ctrl-C it runs on unseen, so it must change nothing."""
    outcome: Future[_Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([outcome], timeout=0.1).done:
        pass
    return outcome.result()
