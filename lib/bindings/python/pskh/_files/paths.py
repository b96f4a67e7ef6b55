"""Brings the caller's paths into the layout that C takes."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments
from .._arguments import Reals, Signal
from ..errors import ArgumentError

_MOST_PATHS = 256  # of a channel
_DELAY_STEP = 1 / 512  # in symbol periods; rounding to it is an error of about -60 dB


def _merged(matrices: Signal, delays: Reals) -> tuple[Signal, Reals]:
    """Gives each set one path for each delay at which something arrives.

    `delays` is (count, paths, rx, tx), with a delay for each entry of the matrices.
    """
    sets, shape = [], (len(matrices), *matrices.shape[2:])
    for gains, times in zip(matrices, np.broadcast_to(delays, shape), strict=True):
        path, rx, tx = entries = np.nonzero(gains.any(axis=0))
        arrivals = times[entries]
        if len(np.unique(arrivals)) > _MOST_PATHS:  # the delays across an array hardly differ
            arrivals = np.round(arrivals / _DELAY_STEP) * _DELAY_STEP
        distinct, place = np.unique(arrivals, return_inverse=True)
        if len(distinct) > _MOST_PATHS:
            raise ArgumentError(
                f"matrices has paths at {len(distinct)} different delays, and a channel takes {_MOST_PATHS}; "
                "set the weakest to 0"
            )
        sets.append((distinct, (place, rx, tx), gains[:, path, rx, tx].T))
    paths = max([1, *(len(distinct) for distinct, _, _ in sets)])
    merged = np.zeros((*matrices.shape[:2], paths, *matrices.shape[3:]), np.complex64)
    merged_delays = np.zeros((len(matrices), paths))
    for index, (distinct, places, values) in enumerate(sets):
        np.add.at(np.moveaxis(merged[index], 0, -1), places, values)
        merged_delays[index, : len(distinct)] = distinct
    return merged, merged_delays


def _from_sionna(a: Signal, tau: Reals) -> tuple[Signal, Reals]:
    """Takes a channel impulse response, whose `tau` is in symbol periods by now.

    `a` is (batch, receiver, rx, transmitter, tx, path, step), or a pair of its real and imaginary parts.
    `tau` lacks the step, and may lack rx and tx. The ray tracer has no batch, and pads with zeros.
    """
    axes = 6 if tau.ndim % 2 else 7
    if len(a) == 2 and not a.imag.any() and (a.ndim > axes or tau.shape[:1] == (1,)):  # no batch of two
        a = a[0] + 1j * a[1]
    if a.ndim == 5 and tau.ndim in (3, 5):
        raise ArgumentError(
            "matrices has no axis of time, as Sionna's paths.a, which lacks the phases of the carrier; "
            "give the a and tau of paths.cir()"
        )
    if a.ndim != axes or not 3 <= tau.ndim <= 6:
        raise ArgumentError(
            f"matrices has shape {a.shape} and delays {tau.shape}; Sionna's a has 7 axes and its tau 4 or 6, "
            "or without a batch 6 and 3 or 5"
        )
    has_pairs, batch = tau.ndim > 4, ":, " * (axes - 6)
    if (a.shape[-6], a.shape[-4]) != (1, 1):
        raise ArgumentError(
            f"matrices has {a.shape[-6]} receivers and {a.shape[-4]} transmitters; pick one link, "
            f"as a[{batch}:1, :, :1] and tau[{batch}:1, {':, ' * has_pairs}:1] do"
        )
    _arguments.shaped("delays", tau, *(a.shape[:-1] if has_pairs else (*a.shape[:-6], 1, 1, a.shape[-2])))
    if axes == 6:
        a, tau = a[None], tau[None]
    matrices = a[:, 0, :, 0].transpose(0, 4, 3, 1, 2)
    if has_pairs:
        return _merged(matrices, tau[:, 0, :, 0].transpose(0, 3, 1, 2))
    if a.shape[5] > _MOST_PATHS:
        return _merged(matrices, tau[:, 0, 0, :, None, None])
    return matrices, np.where(matrices.any(axis=(1, 3, 4)), tau[:, 0, 0], 0)


def arranged(matrices: ArrayLike, delays: ArrayLike, symbol_rate: float | None) -> tuple[Signal, Reals]:
    """Gives matrices as (count, steps, paths, rx, tx), and delays in symbol periods as (count, paths)."""
    array, times = _arguments.complexes("matrices", matrices), _arguments.reals("delays", delays)
    _arguments.matrices("matrices", matrices, *array.shape)
    if symbol_rate is not None:
        if not 0 < _arguments.real("symbol_rate", symbol_rate) < np.inf:
            raise _arguments.refuse("symbol_rate", symbol_rate, "above 0")
        times = times * symbol_rate
    if array.ndim > 5 or (array.ndim == 5 and times.ndim > 2):
        if symbol_rate is None:
            raise ArgumentError("Sionna's delays are in seconds; give the symbol_rate")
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
    return np.ascontiguousarray(array), np.ascontiguousarray(np.broadcast_to(times, (count, paths)))
