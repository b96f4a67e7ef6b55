"""Runs a simulation on a Dask cluster."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._progress import listener
from ..errors import ArgumentError, Error, UnsupportedError
from . import output, progress

_CONNECT_SECONDS = 5


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise UnsupportedError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    if not address.strip():  # Dask would choose a cluster by itself
        raise ArgumentError("--scheduler is empty; it must be an address such as tcp://127.0.0.1:8786")
    # They would log a traceback for each task of a lost connection.
    for name in ("asyncio", "distributed", "distributed.client", "tornado", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise ArgumentError(f"cannot reach a Dask scheduler at {address}: {error}") from None


@contextmanager
def workers(address: str | None) -> Iterator[dict[str, Any]]:
    """Gives the keywords that make a run go there, and turns what goes wrong in the cluster into one line."""
    if address is None:
        yield {"progress": progress.on_terminal()}
        return
    with _connect(address) as client, listener(progress.on_terminal(), "cluster") as hear:

        def watch(fraction: float) -> None:
            # Without its scheduler, Dask leaves some futures pending for ever.
            if client.status != "running":
                raise ConnectionError
            hear(fraction)

        try:
            if not client.nthreads():
                output.note(f"{address} has no workers yet; waiting for them")
            yield {"executor": client.get_executor(pure=False), "progress": watch}
        except Error:
            raise
        except Exception as error:
            if client.status != "running":
                raise Error(f"the connection to the scheduler at {address} was lost") from None
            raise Error(
                f"the cluster at {address} failed; it needs this version of pskh throughout: {error!r}"
            ) from None
