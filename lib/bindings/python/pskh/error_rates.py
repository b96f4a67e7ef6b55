"""The results of simulations."""

import bisect
import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ._handle import call, output
from ._library import ffi, lib
from .errors import UnsupportedError

_Ranges = tuple[tuple[int, int], ...]


def _united(ranges: _Ranges, others: _Ranges) -> _Ranges:
    """Joins two rising lists of frames."""
    united = list(ranges)
    for first, end in others:
        start = stop = bisect.bisect(united, (first, end))
        before = united[start - 1] if start > 0 else (-1, -1)
        after = united[stop] if stop < len(united) else (end + 1, end + 1)
        if before[1] > first or after[0] < end:
            shared = first if before[1] > first else after[0]
            raise UnsupportedError(f"part overlaps total: both have frame {shared}")
        if before[1] == first:
            start, first = start - 1, before[0]
        if after[0] == end:
            stop, end = stop + 1, after[1]
        united[start:stop] = [(first, end)]
    return tuple(united)


@dataclass(frozen=True, repr=False, kw_only=True)
class ErrorRates:
    """Error rates at one Eb/N0, with 95 % intervals from the variance between frames.

    `snr_db` is a symbol's mean energy at one receive antenna over N0.

    Under importance sampling the counts are those seen on the biased channels, and only the rates are
    weighted. `description` records how they came about: the library's version, the kernel set, the seed, the
    constellation's fingerprint and every setting that decides the counts. `settings` is a hash of those
    settings. Results are equal if they are the same in all but their time and description.

    On a sequence of matrices the intervals are those of the whole list, and `sequence_coverage` is the share
    of it at which a frame started. `outdated` marks counts from a checkpoint, if the link's results have
    changed since. If merged frames have gaps, `ranges` lists them as pairs of first and end.

    With a code, a frame is one block. The bits are then the information bits behind the decoder, and the
    symbols those ahead of it. Without one, the fields of blocks are 0.
    """

    # A field that a stored pickle may lack has a default.
    ebn0_db: float
    snr_db: float = field(default=math.nan, compare=False)
    ser: float
    ser_low: float
    ser_high: float
    ber: float
    ber_low: float
    ber_high: float
    bler: float = 0.0
    bler_low: float = 0.0
    bler_high: float = 0.0
    branches_per_symbol: float
    seconds: float = field(compare=False)
    frames: int
    frame_errors: int
    symbols: int
    symbol_errors: int
    bits: int
    bit_errors: int
    blocks: int = 0
    block_errors: int = 0
    first_frame: int
    end_frame: int
    ranges: _Ranges = field(default=(), compare=False)
    sequence_coverage: float = 1.0
    outdated: bool = False
    seed: int
    fingerprint: str
    settings: str
    description: Mapping[str, str] = field(compare=False)
    _internal: tuple[int, ...] = field(compare=False)
    _block_internal: tuple[int, ...] = field(default=(), compare=False)

    @classmethod
    def _from_c(cls, struct: Any, description: Mapping[str, str]) -> "ErrorRates":
        numbers = {name: getattr(struct, name) for name in _NUMBERS}
        numbers |= {name: f"{getattr(struct, name):016x}" for name in _HASHES}
        numbers["outdated"] = bool(struct.outdated)
        numbers |= {f"_{name}": tuple(getattr(struct, name)) for name in _SUMS}
        return cls(**numbers, description=description)

    def _to_c(self) -> Any:
        numbers = {name: getattr(self, name) for name in _NUMBERS}
        numbers |= {name: int(getattr(self, name), 16) for name in _HASHES}
        numbers |= {name: getattr(self, f"_{name}") for name in _SUMS}
        struct = ffi.new("pskh_error_rates *", {"size": ffi.sizeof("pskh_error_rates"), **numbers})
        bounds = [bound for pair in self.ranges[: len(struct.ranges) // 2] for bound in pair]
        struct.ranges[0 : len(bounds)] = bounds
        return struct

    def merge(self, part: "ErrorRates") -> "ErrorRates":
        """Gives the rates of these frames and of other frames of the same simulation, as one run would."""
        if not isinstance(part, ErrorRates):
            raise TypeError(f"part is of type {type(part).__name__}; it must be a pskh.ErrorRates")
        total = self._to_c()
        call(lib.pskh_error_rates_merge, total, part._to_c())
        # The struct has room for only so many ranges, so they are kept and compared here.
        ranges = _united(self._known_ranges(), part._known_ranges())
        merged = self._from_c(total, self.description)
        return dataclasses.replace(merged, ranges=ranges) if merged._has_gaps() else merged

    def _has_gaps(self) -> bool:
        return self.frames < self.end_frame - self.first_frame

    def _known_ranges(self) -> _Ranges:
        return self.ranges if self._has_gaps() or not self.frames else ((self.first_frame, self.end_frame),)

    def as_dict(self) -> dict[str, Any]:
        """Gives all fields, ready for JSON or a data frame. Those of blocks come only with a code."""
        names = [
            name for name in _NUMBERS + _HASHES if name not in _BLOCK_FIELDS or "code" in self.description
        ]
        return {name: getattr(self, name) for name in names} | {"description": dict(self.description)}

    def __repr__(self) -> str:
        caveats = f", on {100 * self.sequence_coverage:.6g} % of the matrices" * (self.sequence_coverage < 1)
        caveats += ", outdated" * self.outdated
        if self.blocks:
            leading = f"BLER {self.bler:.3g} ({self.bler_low:.3g} to {self.bler_high:.3g})"
            counts = f"{self.block_errors} errors in {self.blocks} blocks"
        else:
            leading = f"SER {self.ser:.3g} ({self.ser_low:.3g} to {self.ser_high:.3g})"
            counts = f"{self.symbol_errors} errors in {self.symbols} symbols"
        return f"<ErrorRates at {self.ebn0_db:g} dB: {leading}, BER {self.ber:.3g}, {counts}{caveats}>"


_NUMBERS = [entry.name for entry in dataclasses.fields(ErrorRates) if entry.type in (int, float, bool)]
_HASHES = ["fingerprint", "settings"]
_SUMS = ["internal", "block_internal"]
_BLOCK_FIELDS = ["blocks", "block_errors", "bler", "bler_low", "bler_high"]


class _AtSer(NamedTuple):
    ser: float
    ebn0_db: float
    ebn0_low_db: float
    ebn0_high_db: float


class _AtBler(NamedTuple):
    bler: float
    ebn0_db: float
    ebn0_low_db: float
    ebn0_high_db: float


class OperatingPoint(_AtSer):
    """The Eb/N0 at which a link has a target SER, with its 95 % interval. `snr_db` is not among the four."""

    snr_db: float = math.nan


class CodedOperatingPoint(_AtBler):
    """The same for a coded link and a target BLER."""

    snr_db: float = math.nan


def peak_ebn0(ebn0_db: float, paspr_db: float) -> float:
    """Gives Eb,max/N0 in dB: the Eb/N0 that counts the peak power in place of the mean.

    With an amplifier for each antenna, pass the highest PAPR as `paspr_db`.
    """
    return float(output(lib.pskh_peak_ebn0, ebn0_db, paspr_db))
