"""MIMO channels with white Gaussian noise: flat or with multipath, and with or without offsets."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Reals, Signal
from ._files.paths import arranged
from ._handle import Getter, call, filled, output, recorded
from ._library import DEFAULT, ffi, lib
from ._stream import Stream
from .constellation import Constellation
from .errors import ArgumentError

_PROFILES = {f"tdl-{letter}": getattr(lib, f"PSKH_TDL_{letter.upper()}") for letter in "abcde"}
_REAL_OFFSETS = "delay", "carrier", "phase", "clock_ppm", "phase_noise"


class Paths(NamedTuple):
    """A channel as an equaliser takes it: matrices as (paths, rx, tx), delays in symbol periods, and N0."""

    matrices: Signal
    delays: Reals
    n0: float


class Channel(Stream[Signal]):
    """A channel, y = H·x + w, for waveforms and observations alike. H has the shape (rx, tx).

    Multipath has an H and a delay for each path. It and the offsets act on waveforms, so first call
    `set_samples_per_symbol`, and end each burst with `flush`.

    The matrices and the noise depend only on the seed and on the number of the frame. A new channel stands
    at the start of frame 0 and adds no noise. `rx` is `tx` unless it is given.
    """

    _kind = "channel"
    _n0 = 0.0
    _frame = 0
    _samples_per_symbol = 1
    _pass_frames = 1  # so many frames start once at each matrix of a sequence
    _longest_delay: float | None = None  # None if the channel is flat
    _offsets: dict[str, Any] | None = None

    tx = Getter(int, "The number of transmit antennas.")
    rx = Getter(int, "The number of receive antennas.")

    @classmethod
    @recorded
    def awgn(cls, antennas: int, seed: int = DEFAULT.seed) -> "Channel":
        """Only adds noise."""
        return cls._create(lib.pskh_channel_create_awgn, antennas, seed)

    @classmethod
    @recorded
    def unitary(cls, tx: int, rx: int | None = None, seed: int = DEFAULT.seed) -> "Channel":
        """Draws a uniformly distributed unitary H for each frame."""
        return cls._create(lib.pskh_channel_create_unitary, tx, tx if rx is None else rx, seed)

    @classmethod
    @recorded
    def rayleigh(
        cls,
        tx: int,
        rx: int | None = None,
        seed: int = DEFAULT.seed,
        *,
        tx_correlation: ArrayLike | None = None,
        rx_correlation: ArrayLike | None = None,
        doppler: float | None = None,
        hold: int | None = None,
    ) -> "Channel":
        """Draws complex Gaussian entries of unit variance for each frame.

        The correlations are the Kronecker model's matrices, with ones on the diagonal. With `doppler`, the
        largest shift times the symbol period, H changes from symbol to symbol. With `hold`, an independent H
        is drawn every `hold` symbols.
        """
        channel = cls._create(lib.pskh_channel_create_rayleigh, tx, tx if rx is None else rx, seed)
        return channel._with_scattering(tx_correlation, rx_correlation, doppler, hold)

    @classmethod
    @recorded
    def rician(
        cls,
        tx: int,
        rx: int | None = None,
        *,
        k_factor: float,
        line_of_sight: ArrayLike | None = None,
        seed: int = DEFAULT.seed,
        tx_correlation: ArrayLike | None = None,
        rx_correlation: ArrayLike | None = None,
        doppler: float | None = None,
        hold: int | None = None,
    ) -> "Channel":
        """Adds a fixed part, all ones by default, with `k_factor` times the power of Rayleigh fading."""
        tx, rx = _arguments.whole("tx", tx), _arguments.whole("rx", tx if rx is None else rx)
        fixed = None if line_of_sight is None else _arguments.matrices("line_of_sight", line_of_sight, rx, tx)
        channel = cls._create(lib.pskh_channel_create_rician, tx, rx, k_factor, fixed, seed)
        return channel._with_scattering(tx_correlation, rx_correlation, doppler, hold)

    @classmethod
    @recorded
    def fixed(cls, matrix: ArrayLike, seed: int = DEFAULT.seed) -> "Channel":
        """Has the caller's H in every frame."""
        array = _arguments.matrices("matrix", matrix, "rx", "tx")
        rx, tx = array.shape
        return cls._create(lib.pskh_channel_create_fixed, tx, rx, array, seed)

    @classmethod
    @recorded
    def sequence(cls, matrices: ArrayLike, seed: int = DEFAULT.seed, *, hold: int | None = None) -> "Channel":
        """Plays the caller's matrices, of shape (count, rx, tx), in a loop. Frame f starts at matrix f.

        Each lasts `hold` symbols, or else the whole frame. A simulation starts a frame at every one of them.
        """
        array = _arguments.matrices("matrices", matrices, "count", "rx", "tx")
        count, rx, tx = array.shape
        channel = cls._create(lib.pskh_channel_create_sequence, tx, rx, array, count, seed)
        channel._pass_frames = count
        return channel._set("hold", _arguments.optional("hold", hold))

    @classmethod
    @recorded
    def multipath(
        cls,
        tx: int,
        rx: int | None = None,
        *,
        delays: ArrayLike | None = None,
        powers_db: ArrayLike | None = None,
        profile: Literal["tdl-a", "tdl-b", "tdl-c", "tdl-d", "tdl-e"] | None = None,
        delay_spread: float | None = None,
        seed: int = DEFAULT.seed,
        tx_correlation: ArrayLike | None = None,
        rx_correlation: ArrayLike | None = None,
        doppler: float | None = None,
    ) -> "Channel":
        """Draws Rayleigh fading for each path. Times are in symbol periods, and need not be whole.

        Give the paths' `delays`, with their `powers_db` unless those are equal; or one of 3GPP's profiles,
        with its root mean square `delay_spread`. The powers are scaled to a sum of 1.
        """
        rx = tx if rx is None else rx
        if profile is not None and delay_spread is not None and delays is None and powers_db is None:
            table = _arguments.choice("profile", profile, _PROFILES)
            channel = cls._create(lib.pskh_channel_create_tdl, tx, rx, table, delay_spread, seed)
        elif delays is not None and profile is None and delay_spread is None:
            times = _arguments.shaped("delays", _arguments.reals("delays", delays), "paths")
            levels = np.zeros(len(times)) if powers_db is None else _arguments.reals("powers_db", powers_db)
            _arguments.shaped("powers_db", levels, len(times))
            channel = cls._create(lib.pskh_channel_create_multipath, tx, rx, times, levels, len(times), seed)
        else:
            raise ArgumentError(
                "multipath needs either delays and their powers, or a profile and a delay spread"
            )
        channel._longest_delay = float(channel.paths.delays.max())
        return channel._with_scattering(tx_correlation, rx_correlation, doppler, None)

    @classmethod
    @recorded
    def from_paths(
        cls,
        matrices: ArrayLike,
        delays: ArrayLike,
        seed: int = DEFAULT.seed,
        *,
        symbol_rate: float | None = None,
        hold: int | None = None,
    ) -> "Channel":
        """Plays the caller's multipath. Frame f has set f of them, in a loop.

        `matrices` has the shape (paths, rx, tx), (count, paths, rx, tx) or (count, steps, paths, rx, tx), and
        `delays` has (paths,) or (count, paths). Sionna's `a` and `tau` of one link fit as they are. Delays
        are in symbol periods, or with a `symbol_rate` in seconds. Each step in time lasts `hold` symbols.
        """
        array, times = arranged(matrices, delays, symbol_rate)
        count, steps, paths, rx, tx = array.shape
        if steps > 1 and hold is None:
            raise ArgumentError(
                f"matrices has {steps} steps in time; give the symbols that each lasts as hold"
            )
        channel = cls._create(
            lib.pskh_channel_create_from_paths, tx, rx, array, times, paths, steps, count, seed
        )
        channel._pass_frames, channel._longest_delay = count, float(times.max())
        return channel._set("hold", _arguments.optional("hold", hold))

    def with_offsets(
        self,
        *,
        delay: float = 0,
        carrier: float = 0,
        phase: float = 0,
        clock_ppm: float = 0,
        phase_noise: float = 0,
        dc: complex = 0,
        random: bool = False,
    ) -> "Channel":
        """Gives a copy whose receiver has these offsets. A simulation on it must synchronise.

        Args:
            delay: Of each burst, in symbol periods.
            carrier: The carrier offset times the symbol period.
            phase: At the first output, in radians.
            clock_ppm: By how many parts per million the receiver samples too fast.
            phase_noise: The deviation of the phase's random walk over one symbol, in radians.
            dc: It is added to every sample.
            random: Whether each frame draws a delay, a carrier offset and a clock error up to the given ones,
                the last two of either sign, and any phase.
        """
        values = zip(_REAL_OFFSETS, (delay, carrier, phase, clock_ppm, phase_noise), strict=True)
        offsets: dict[str, Any] = {name: _arguments.real(name, value) for name, value in values}
        offsets["dc"] = _arguments.shaped("dc", _arguments.complexes("dc", dc, np.complex128)).item()
        offsets["random"] = _arguments.flag("random", random)
        twin = self.clone()
        twin._set_offsets(offsets)
        return twin

    def _set_offsets(self, offsets: dict[str, Any]) -> None:
        fields = {name: value for name, value in offsets.items() if name != "dc"}
        fields |= {"dc_real": offsets["dc"].real, "dc_imaginary": offsets["dc"].imag}
        struct = ffi.new("pskh_offsets *", {"size": ffi.sizeof("pskh_offsets"), **fields})
        call(lib.pskh_channel_set_offsets, self, struct)
        self._offsets = offsets

    def _with_scattering(
        self, tx: ArrayLike | None, rx: ArrayLike | None, doppler: float | None, hold: int | None
    ) -> "Channel":
        if tx is not None or rx is not None:
            at_tx = None if tx is None else _arguments.matrices("tx_correlation", tx, self.tx, self.tx)
            at_rx = None if rx is None else _arguments.matrices("rx_correlation", rx, self.rx, self.rx)
            call(lib.pskh_channel_set_correlation, self, at_tx, at_rx)
        return self._set("doppler", doppler)._set("hold", _arguments.optional("hold", hold))

    @property
    def n0(self) -> float:
        """The noise variance."""
        return self._n0

    @property
    def matrix(self) -> Signal:
        """The H that the next sample will meet, on a flat channel."""
        return filled(np.empty((self.rx, self.tx), np.complex64), lib.pskh_channel_matrix, self)

    @property
    def paths(self) -> Paths:
        """The paths that the next sample will meet, and N0. A flat channel has one path."""
        count = int(lib.pskh_channel_path_count(self._pointer))
        matrices, delays = np.empty((count, self.rx, self.tx), np.complex64), np.empty(count)
        call(lib.pskh_channel_paths, self, matrices, delays, count)
        return Paths(matrices, delays, self._n0)

    @property
    def offsets(self) -> dict[str, Any]:
        """The offsets of the present frame as they were drawn, under the names of `with_offsets`."""
        drawn = output(lib.pskh_channel_offsets, self)
        reals = {name: getattr(drawn, name) for name in _REAL_OFFSETS}
        return reals | {"dc": complex(drawn.dc_real, drawn.dc_imaginary)}

    def set_n0(self, n0: float) -> None:
        """Sets the noise variance per complex sample and antenna, at any oversampling."""
        with self._lock:
            call(lib.pskh_channel_set_n0, self, n0)
            self._n0 = float(n0)

    def set_frame(self, frame: int) -> None:
        """Goes to the start of any frame, with that frame's H and noise."""
        with self._lock:
            call(lib.pskh_channel_set_frame, self, frame)
            self._frame = int(frame)

    def set_samples_per_symbol(self, samples_per_symbol: int) -> None:
        """Tells the channel how long a symbol is, and restarts the frame."""
        with self._lock:
            call(lib.pskh_channel_set_samples_per_symbol, self, samples_per_symbol)
            self._samples_per_symbol = int(samples_per_symbol)

    def reset(self) -> None:
        """Goes back to the start of frame 0. The settings stay."""
        with self._lock:
            super().reset()
            self._frame = 0

    def process(self, samples: ArrayLike, *, flush: bool = False) -> Signal:
        """Sends the frame's next samples or observations, whose last axis is tx, through the channel.

        With multipath or offsets the output lags, and a burst grows. `flush` ends it, and adds its rest.
        """
        array, flush = _arguments.complexes("samples", samples), _arguments.flag("flush", flush)
        if array.ndim != 3 or self._longest_delay is not None or self._offsets is not None:
            return self._run(_arguments.signal("samples", array, self.tx), flush=flush)
        _arguments.shaped("samples", array, "observations", "vectors", self.tx)
        return self._run(array.reshape(-1, self.tx), flush=flush).reshape(*array.shape[:-1], self.rx)

    def _abandon(self) -> None:
        self.flush()  # a reset would leave the frame

    def _room(self, count: int) -> tuple[Signal]:
        return (np.empty((count, self.rx), np.complex64),)

    def ebn0_to_n0(self, constellation: Constellation, ebn0_db: float) -> float:
        """Converts Eb/N0 to N0. Eb counts received energy: E‖Hx‖² over the bits per symbol."""
        return float(output(lib.pskh_channel_ebn0_to_n0, self, constellation, ebn0_db))

    def n0_to_ebn0(self, constellation: Constellation, n0: float) -> float:
        """Converts N0 to Eb/N0 in dB."""
        return float(output(lib.pskh_channel_n0_to_ebn0, self, constellation, n0))

    def __reduce__(self) -> tuple[Any, ...]:
        offsets = () if self._offsets is None else (self._offsets,)
        return *super().__reduce__(), (self._n0, self._samples_per_symbol, self._frame, *offsets)

    def __repr__(self) -> str:
        if self._offsets is None:
            return super().__repr__()
        shown = ", ".join(f"{name}={value!r}" for name, value in self._offsets.items() if value)
        return f"{super().__repr__()}.with_offsets({shown})"

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        for offsets in state[3:]:
            self._set_offsets(offsets)
        self.set_n0(state[0])
        self.set_samples_per_symbol(state[1])
        self.set_frame(state[2])


def singular_values(matrix: ArrayLike) -> Reals:
    """Gives the singular values of a channel matrix, the largest first."""
    array = _arguments.matrices("matrix", matrix, "rx", "tx")
    rx, tx = array.shape
    return filled(np.empty(min(rx, tx)), lib.pskh_singular_values, array, tx, rx)
