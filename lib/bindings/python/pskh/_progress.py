"""Progress bars, and the callback through which Ctrl-C reaches a long call of the C library."""

import functools
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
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


# The relay is one C function for all calls. It reports on the calling thread, which tells them apart.
_relay_listener = threading.local()


@functools.cache
def _relay() -> Any:
    library = load("librelay.so")
    library.relay_set_listener(ffi.cast("void *", id(_relay_listener)))
    return library


@contextmanager
def _relayed(hear: Callable[[float], object], keep: Callable[[BaseException], None]) -> Iterator[Any]:
    """Gives a pskh_progress for this thread that is compiled ahead, so it needs no new executable memory."""
    methods = vars(_relay_listener)
    outer = methods.copy()  # a progress function may make such a call itself
    try:
        methods.update(hear=hear, keep=keep)
        yield _relay().relay_progress
    finally:
        methods.clear()
        methods.update(outer)


@contextmanager
def callback(progress: Progress, title: str) -> Iterator[Any]:
    """Gives a pskh_progress for calls on this thread.

    What is raised in it, Ctrl-C above all, cancels the call and is raised again.
    """
    raised: list[BaseException] = []

    def keep(_kind: object, error: BaseException, _traceback: object) -> None:
        raised.append(error)

    with listener(progress, title) as hear, ExitStack() as stack:
        try:
            report = ffi.callback("pskh_progress", lambda _, done: bool(hear(done)), error=1, onerror=keep)
        except MemoryError:  # the process forbids memory that is both writable and executable
            report = stack.enter_context(_relayed(hear, raised.append))
        try:
            yield report
        except CancelledError:
            if not raised:
                raise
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
