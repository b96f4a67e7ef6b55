"""Runs a sweep on a Dask cluster."""

import logging
from typing import Any

from .._progress import listener
from ..error_rates import ErrorRates
from ..errors import ArgumentError, Error, UnsupportedError
from ..simulation import Simulation
from . import output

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


def sweep(address: str, simulation: Simulation, ebn0_db: list[float]) -> list[ErrorRates]:
    """Gives what `Simulation.sweep` does, or one line on what went wrong in the cluster."""
    with _connect(address) as client, listener(output.on_terminal(), "sweep") as hear:

        def watch(fraction: float) -> None:
            # Without its scheduler, Dask leaves some futures pending for ever.
            if client.status != "running":
                raise ConnectionError
            hear(fraction)

        try:
            if not client.nthreads():
                output.note(f"{address} has no workers yet; waiting for them")
            return simulation.sweep(ebn0_db, executor=client.get_executor(pure=False), progress=watch)
        except Error:
            raise
        except Exception as error:
            if client.status != "running":
                raise Error(f"the connection to the scheduler at {address} was lost") from None
            raise Error(
                f"the cluster at {address} failed; it needs this version of pskh throughout: {error!r}"
            ) from None
