"""What a link without interference between symbols can carry, and a bound on its errors.

Symbols have unit mean energy, so the transmitted Es/N0 is 1/n0. `samples` is the number of Monte-Carlo
samples, 100,000 by default; the channel's seed selects them.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._handle import output, pointer
from ._library import lib
from ._progress import Progress, callback
from .channel import Channel
from .constellation import Constellation


class InformationRate(NamedTuple):
    """An estimate in bits per symbol."""

    bits: float
    standard_error: float


def _average(function: Any, samples: int | None, progress: Progress, *arguments: Any) -> InformationRate:
    # A copy, so that other threads need not wait for the channel.
    own = [value.clone() if isinstance(value, Channel) else value for value in arguments]
    with callback(progress, "capacity") as report:
        rate = output(function, *own, _arguments.optional("samples", samples), report, None)
    return InformationRate(rate.bits, rate.standard_error)


def capacity(
    constellation: Constellation,
    channel: Channel,
    n0: float,
    samples: int | None = None,
    *,
    progress: Progress = False,
) -> InformationRate:
    """Estimates the constellation-constrained capacity, averaged over the channel's fading."""
    return _average(lib.pskh_capacity, samples, progress, constellation, channel, n0)


def bicm_capacity(
    constellation: Constellation,
    channel: Channel,
    n0: float,
    samples: int | None = None,
    *,
    progress: Progress = False,
) -> InformationRate:
    """Estimates the capacity of bit-interleaved coded modulation, with the constellation's labels."""
    return _average(lib.pskh_bicm_capacity, samples, progress, constellation, channel, n0)


def gaussian_capacity(
    channel: Channel, n0: float, samples: int | None = None, *, progress: Progress = False
) -> InformationRate:
    """Estimates the capacity with Gaussian input of equal power on all antennas."""
    return _average(lib.pskh_gaussian_capacity, samples, progress, channel, n0)


def llr_rate(llrs: ArrayLike, bits: ArrayLike) -> InformationRate:
    """Estimates the rate that LLRs achieve. They and the bits that were sent have shape (symbols, bits)."""
    soft = _arguments.shaped("llrs", _arguments.reals("llrs", llrs, np.float32), "symbols", "bits")
    sent = _arguments.shaped("bits", _arguments.indices("bits", bits, 2, np.uint8), *soft.shape)
    rate = output(lib.pskh_llr_rate, soft, sent, *soft.shape)
    return InformationRate(rate.bits, rate.standard_error)


def union_bound(
    constellation: Constellation, n0: float, *, matrix: ArrayLike | None = None, progress: Progress = False
) -> float:
    """Bounds the SER of symbol-wise ML detection from above, on AWGN or with a fixed channel matrix."""
    pointer("constellation", constellation, "constellation")
    array = None if matrix is None else _arguments.matrices("matrix", matrix, "rx", constellation.antennas)
    rx = constellation.antennas if array is None else len(array)
    with callback(progress, "union bound") as report:
        return float(output(lib.pskh_union_bound, constellation, array, rx, n0, report, None))


def union_bound_rayleigh(
    constellation: Constellation, n0: float, *, rx: int | None = None, progress: Progress = False
) -> float:
    """Bounds that SER on Rayleigh fading. `rx` is the number of transmit antennas unless it is given."""
    pointer("constellation", constellation, "constellation")
    rx = constellation.antennas if rx is None else rx
    with callback(progress, "union bound") as report:
        return float(output(lib.pskh_union_bound_rayleigh, constellation, rx, n0, report, None))
