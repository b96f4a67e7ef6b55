"""The results of simulations."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ._handle import call, output
from ._library import ffi, lib


@dataclass(frozen=True, repr=False)
class ErrorRates:
    """Error rates at one Eb/N0, with 95 % intervals from the variance between frames.

    Under importance sampling the counts are those seen on the biased channels, and only the rates are
    weighted. `description` records how they came about: the library's version, the kernel set, the seed, the
    constellation's fingerprint and every setting that decides the counts. `settings` is a hash of those
    settings. Results are equal if they are the same in all but their time and description.
    """

    ebn0_db: float
    ser: float
    ser_low: float
    ser_high: float
    ber: float
    ber_low: float
    ber_high: float
    branches_per_symbol: float
    seconds: float = field(compare=False)
    frames: int
    frame_errors: int
    symbols: int
    symbol_errors: int
    bits: int
    bit_errors: int
    first_frame: int
    end_frame: int
    seed: int
    fingerprint: str
    settings: str
    description: Mapping[str, str] = field(compare=False)
    _internal: tuple[int, ...] = field(compare=False)

    @classmethod
    def _from_c(cls, struct: Any, description: Mapping[str, str]) -> "ErrorRates":
        numbers = {name: getattr(struct, name) for name in _NUMBERS}
        numbers |= {name: f"{getattr(struct, name):016x}" for name in _HASHES}
        return cls(**numbers, description=description, _internal=tuple(struct.internal))

    def _to_c(self) -> Any:
        numbers = {name: getattr(self, name) for name in _NUMBERS}
        numbers |= {name: int(getattr(self, name), 16) for name in _HASHES}
        size = ffi.sizeof("pskh_error_rates")
        return ffi.new("pskh_error_rates *", {"size": size, **numbers, "internal": self._internal})

    def merge(self, part: "ErrorRates") -> "ErrorRates":
        """Gives the rates of these frames and of other frames of the same simulation, as one run would."""
        if not isinstance(part, ErrorRates):
            raise TypeError(f"part is of type {type(part).__name__}; it must be a pskh.ErrorRates")
        total = self._to_c()
        call(lib.pskh_error_rates_merge, total, part._to_c())
        return self._from_c(total, self.description)

    def as_dict(self) -> dict[str, Any]:
        """Gives all fields, ready for JSON or a data frame."""
        return {name: getattr(self, name) for name in _NUMBERS + _HASHES} | {
            "description": dict(self.description)
        }

    def __repr__(self) -> str:
        return (
            f"<ErrorRates at {self.ebn0_db:g} dB: "
            f"SER {self.ser:.3g} ({self.ser_low:.3g} to {self.ser_high:.3g}), "
            f"BER {self.ber:.3g}, {self.symbol_errors} errors in {self.symbols} symbols>"
        )


_NUMBERS = [entry.name for entry in dataclasses.fields(ErrorRates) if entry.type in (int, float)]
_HASHES = ["fingerprint", "settings"]


class OperatingPoint(NamedTuple):
    """The Eb/N0 at which a link has a target SER, with its 95 % interval."""

    ser: float
    ebn0_db: float
    ebn0_low_db: float
    ebn0_high_db: float


def peak_ebn0(ebn0_db: float, paspr_db: float) -> float:
    """Gives Eb,max/N0 in dB: the Eb/N0 that counts the peak sum power in place of the mean."""
    return float(output(lib.pskh_peak_ebn0, ebn0_db=ebn0_db, paspr_db=paspr_db))
