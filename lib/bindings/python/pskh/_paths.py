"""Brings the caller's paths into the layout that C takes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._arguments import Reals, Signal
from .errors import ArgumentError

_SIONNA_AXES = 7  # batch, receiver, rx, transmitter, tx, path, time step


def _from_sionna(a: NDArray[Any], tau: Reals) -> tuple[Signal, Reals]:
    """Sionna fills up a shorter list of paths with zeros at a negative delay."""
    if a.shape[1] != 1 or a.shape[3] != 1:
        raise ArgumentError(
            f"matrices has {a.shape[1]} receivers and {a.shape[3]} transmitters; "
            "pick one link, as a[:, :1, :, :1] and tau[:, :1, :1] do"
        )
    _arguments.shaped("delays", tau, len(a), 1, 1, a.shape[5])
    matrices, delays = a[:, 0, :, 0].transpose(0, 4, 3, 1, 2), tau[:, 0, 0]
    return matrices, np.where(matrices.any(axis=(1, 3, 4)), delays, 0)


def arranged(matrices: ArrayLike, delays: ArrayLike, symbol_rate: float | None) -> tuple[Signal, Reals]:
    """Gives matrices as (count, steps, paths, rx, tx), and delays in symbol periods as (count, paths)."""
    array, times = _arguments.complexes("matrices", matrices), _arguments.reals("delays", delays)
    _arguments.matrices("matrices", matrices, *array.shape)
    if array.ndim in (_SIONNA_AXES - 1, _SIONNA_AXES):
        if symbol_rate is None:
            raise ArgumentError("Sionna's delays are in seconds; give the symbol_rate")
        if array.ndim < _SIONNA_AXES:  # the ray tracer has no batch
            array, times = array[None], times[None]
        array, times = _from_sionna(array, times)
    elif array.ndim == 3:
        array = array[None, None]
    elif array.ndim == 4:
        array = array[:, None]
    elif array.ndim != 5:
        raise ArgumentError(
            f"matrices has shape {array.shape}; it must be (paths, rx, tx), (count, paths, rx, tx), "
            "(count, steps, paths, rx, tx), or Sionna's"
        )
    count, _, paths = array.shape[:3]
    _arguments.shaped("delays", times, *((paths,) if times.ndim < 2 else (count, paths)))
    if symbol_rate is not None:
        if not 0 < _arguments.real("symbol_rate", symbol_rate) < np.inf:
            raise _arguments.refuse("symbol_rate", symbol_rate, "above 0")
        times = times * symbol_rate
    return np.ascontiguousarray(array), np.ascontiguousarray(np.broadcast_to(times, (count, paths)))
