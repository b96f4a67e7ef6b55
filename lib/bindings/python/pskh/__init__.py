"""Phase shift keying on the hypersphere: the C library libpskh, with NumPy arrays.

For example::

    points = pskh.Constellation.pm(antennas=3, points=64)
    simulation = pskh.Simulation(pskh.Modulator.si(points), pskh.Channel.rayleigh(3))
    pskh.plot.error_rates(simulation.sweep([4, 8, 12], progress=True))

A waveform is complex64 of shape (samples, antennas), and a channel matrix has shape (rx, tx). Every object
can be used from several threads. Long calls release the GIL and stop on Ctrl-C. Their `progress` is True for
a bar, or a function that hears the share done and cancels the call by returning True.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._library import kernels
from ._library import lib as _lib
from ._library import version as _version

if TYPE_CHECKING:
    from . import plot
    from ._files.tables import load_table
    from .amplifier import Amplifier
    from .channel import Channel, Paths, singular_values
    from .code import Code, Decoded
    from .constellation import Constellation, Neighbors, Refinement, catalog_revisions, load_coordinates
    from .detector import Demapper, Detector
    from .equalizer import Equalized, Equalizer
    from .error_rates import CodedOperatingPoint, ErrorRates, OperatingPoint, peak_ebn0
    from .errors import (
        ArgumentError,
        CancelledError,
        Error,
        FileError,
        FormatError,
        LimitError,
        NotFiniteWarning,
        NumericalError,
        OutOfMemoryError,
        StateError,
        UnsupportedError,
    )
    from .estimator import Estimate, Estimator
    from .information import (
        InformationRate,
        bicm_capacity,
        capacity,
        gaussian_capacity,
        llr_rate,
        union_bound,
        union_bound_rayleigh,
    )
    from .link import Link
    from .load_modulator import LoadModulator
    from .measurement import Measurement, measure
    from .meters import Meter, Spectrum, Supply, supply_ebn0
    from .modulator import Demodulator, Modulator, SymbolModel, load_taps, slerp
    from .packet import Packet, Receiver, Sender
    from .peak_reducer import PeakReducer
    from .simulation import Simulation
    from .synchronizer import Burst, Synchronizer

# A module is imported when one of its names is first used, so a script waits only for what it needs.
_MODULES = {
    "_files.tables": "load_table",
    "amplifier": "Amplifier",
    "channel": "Channel Paths singular_values",
    "code": "Code Decoded",
    "constellation": "Constellation Neighbors Refinement catalog_revisions load_coordinates",
    "detector": "Demapper Detector",
    "equalizer": "Equalized Equalizer",
    "error_rates": "CodedOperatingPoint ErrorRates OperatingPoint peak_ebn0",
    "errors": "ArgumentError CancelledError Error FileError FormatError "
    "LimitError NotFiniteWarning NumericalError OutOfMemoryError StateError UnsupportedError",
    "estimator": "Estimate Estimator",
    "information": "InformationRate bicm_capacity capacity gaussian_capacity llr_rate "
    "union_bound union_bound_rayleigh",
    "link": "Link",
    "load_modulator": "LoadModulator",
    "measurement": "Measurement measure",
    "meters": "Meter Spectrum Supply supply_ebn0",
    "modulator": "Demodulator Modulator SymbolModel load_taps slerp",
    "packet": "Packet Receiver Sender",
    "peak_reducer": "PeakReducer",
    "simulation": "Simulation",
    "synchronizer": "Burst Synchronizer",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}

__version__ = _version()
MAX_ANTENNAS: int = _lib.PSKH_MAX_ANTENNAS
MAX_POINTS: int = _lib.PSKH_MAX_POINTS

__all__ = [
    "MAX_ANTENNAS",
    "MAX_POINTS",
    "Amplifier",
    "ArgumentError",
    "Burst",
    "CancelledError",
    "Channel",
    "Code",
    "CodedOperatingPoint",
    "Constellation",
    "Decoded",
    "Demapper",
    "Demodulator",
    "Detector",
    "Equalized",
    "Equalizer",
    "Error",
    "ErrorRates",
    "Estimate",
    "Estimator",
    "FileError",
    "FormatError",
    "InformationRate",
    "LimitError",
    "Link",
    "LoadModulator",
    "Measurement",
    "Meter",
    "Modulator",
    "Neighbors",
    "NotFiniteWarning",
    "NumericalError",
    "OperatingPoint",
    "OutOfMemoryError",
    "Packet",
    "Paths",
    "PeakReducer",
    "Receiver",
    "Refinement",
    "Sender",
    "Simulation",
    "Spectrum",
    "StateError",
    "Supply",
    "SymbolModel",
    "Synchronizer",
    "UnsupportedError",
    "bicm_capacity",
    "capacity",
    "catalog_revisions",
    "gaussian_capacity",
    "kernels",
    "llr_rate",
    "load_coordinates",
    "load_table",
    "load_taps",
    "measure",
    "peak_ebn0",
    "plot",
    "singular_values",
    "slerp",
    "supply_ebn0",
    "union_bound",
    "union_bound_rayleigh",
]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "plot":
            return _import_module(".plot", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module 'pskh' has no attribute {name!r}", name=name)
        return globals().setdefault(name, getattr(_import_module(f".{_HOMES[name]}", __name__), name))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
