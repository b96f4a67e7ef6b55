"""Flat MIMO channels with white Gaussian noise."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Reals, Signal
from ._handle import Resettable, call, output, recorded
from ._library import lib
from ._stream import transform
from .constellation import Constellation


class Channel(Resettable):
    """y = H·x + w, for waveforms and observations alike. H has the shape (rx, tx).

    The matrices and the noise depend only on the seed and on the number of the frame. A new channel stands
    at the start of frame 0 and adds no noise. `rx` is `tx` unless it is given.
    """

    _kind = "channel"
    _n0 = 0.0
    _frame = 0
    _samples_per_symbol = 1
    _pass_frames = 1  # so many frames start once at each matrix of a sequence

    @classmethod
    @recorded
    def awgn(cls, antennas: int, seed: int = 1) -> "Channel":
        """Only adds noise."""
        return cls._create(lib.pskh_channel_create_awgn, antennas=antennas, seed=seed)

    @classmethod
    @recorded
    def unitary(cls, tx: int, rx: int | None = None, seed: int = 1) -> "Channel":
        """Draws a uniformly distributed unitary H for each frame."""
        return cls._create(lib.pskh_channel_create_unitary, tx=tx, rx=tx if rx is None else rx, seed=seed)

    @classmethod
    @recorded
    def rayleigh(
        cls,
        tx: int,
        rx: int | None = None,
        seed: int = 1,
        *,
        tx_correlation: ArrayLike | None = None,
        rx_correlation: ArrayLike | None = None,
        doppler: float | None = None,
        hold: int | None = None,
    ) -> "Channel":
        """Draws complex Gaussian entries of unit variance for each frame.

        The correlations are the Kronecker model's matrices, with ones on the diagonal. With `doppler`, the
        largest shift times the symbol period, H changes from symbol to symbol. With `hold`, an independent H
        is drawn every so many symbols.
        """
        channel = cls._create(lib.pskh_channel_create_rayleigh, tx=tx, rx=tx if rx is None else rx, seed=seed)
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
        seed: int = 1,
        tx_correlation: ArrayLike | None = None,
        rx_correlation: ArrayLike | None = None,
        doppler: float | None = None,
        hold: int | None = None,
    ) -> "Channel":
        """Adds a fixed part, all ones by default, with `k_factor` times the power of Rayleigh fading."""
        tx, rx = _arguments.whole("tx", tx), _arguments.whole("rx", tx if rx is None else rx)
        fixed = None if line_of_sight is None else _arguments.matrices("line_of_sight", line_of_sight, rx, tx)
        channel = cls._create(
            lib.pskh_channel_create_rician, tx=tx, rx=rx, k_factor=k_factor, line_of_sight=fixed, seed=seed
        )
        return channel._with_scattering(tx_correlation, rx_correlation, doppler, hold)

    @classmethod
    @recorded
    def fixed(cls, matrix: ArrayLike, seed: int = 1) -> "Channel":
        """Has the caller's H in every frame."""
        array = _arguments.matrices("matrix", matrix, "rx", "tx")
        rx, tx = array.shape
        return cls._create(lib.pskh_channel_create_fixed, tx, rx, array, seed=seed)

    @classmethod
    @recorded
    def sequence(cls, matrices: ArrayLike, seed: int = 1, *, hold: int | None = None) -> "Channel":
        """Plays the caller's matrices, of shape (count, rx, tx), in a loop. Frame f starts at matrix f.

        Each lasts `hold` symbols, or else the whole frame. A simulation starts a frame at every one of them.
        """
        array = _arguments.matrices("matrices", matrices, "count", "rx", "tx")
        count, rx, tx = array.shape
        channel = cls._create(lib.pskh_channel_create_sequence, tx, rx, array, count, seed=seed)
        call(lib.pskh_channel_set_hold, channel, hold=_arguments.optional("hold", hold))
        channel._pass_frames = count
        return channel

    def _with_scattering(
        self, tx: ArrayLike | None, rx: ArrayLike | None, doppler: float | None, hold: int | None
    ) -> "Channel":
        if tx is not None or rx is not None:
            at_tx = None if tx is None else _arguments.matrices("tx_correlation", tx, self.tx, self.tx)
            at_rx = None if rx is None else _arguments.matrices("rx_correlation", rx, self.rx, self.rx)
            call(lib.pskh_channel_set_correlation, self, at_tx, at_rx)
        if doppler is not None:
            call(lib.pskh_channel_set_doppler, self, doppler=doppler)
        call(lib.pskh_channel_set_hold, self, hold=_arguments.optional("hold", hold))
        return self

    @property
    def tx(self) -> int:
        """The number of transmit antennas."""
        return int(lib.pskh_channel_tx(self._pointer))

    @property
    def rx(self) -> int:
        """The number of receive antennas."""
        return int(lib.pskh_channel_rx(self._pointer))

    @property
    def n0(self) -> float:
        """The noise variance."""
        return self._n0

    @property
    def matrix(self) -> Signal:
        """The H that the next sample will meet."""
        matrix = np.empty((self.rx, self.tx), np.complex64)
        call(lib.pskh_channel_matrix, self, matrix, matrix.size)
        return matrix

    def set_n0(self, n0: float) -> None:
        """Sets the noise variance per complex sample and antenna, at any oversampling."""
        with self._lock:
            call(lib.pskh_channel_set_n0, self, n0=n0)
            self._n0 = float(n0)

    def set_frame(self, frame: int) -> None:
        """Goes to the start of any frame, with that frame's H and noise."""
        with self._lock:
            call(lib.pskh_channel_set_frame, self, frame=frame)
            self._frame = int(frame)

    def set_samples_per_symbol(self, samples_per_symbol: int) -> None:
        """Tells a channel that changes within a frame how long a symbol is, and restarts the frame."""
        with self._lock:
            call(lib.pskh_channel_set_samples_per_symbol, self, samples_per_symbol=samples_per_symbol)
            self._samples_per_symbol = int(samples_per_symbol)

    def reset(self) -> None:
        """Goes back to the start of frame 0. The settings stay."""
        with self._lock:
            super().reset()
            self._frame = 0

    def process(self, samples: ArrayLike) -> Signal:
        """Sends the frame's next samples or observations, whose last axis is tx, through the channel."""
        array = _arguments.complexes("samples", samples)
        if array.ndim == 3:
            _arguments.shaped("samples", array, "observations", "vectors", self.tx)
        else:
            array = _arguments.signal("samples", array, self.tx)
        received = np.empty((*array.shape[:-1], self.rx), np.complex64)
        with self._lock:
            transform(
                lib.pskh_channel_process,
                self._pointer,
                array.reshape(-1, self.tx),
                received.reshape(-1, self.rx),
            )
        return received

    def ebn0_to_n0(self, constellation: Constellation, ebn0_db: float) -> float:
        """Converts Eb/N0 to N0. Eb counts received energy: E‖Hx‖² over the bits per symbol."""
        return float(output(lib.pskh_channel_ebn0_to_n0, self, constellation=constellation, ebn0_db=ebn0_db))

    def n0_to_ebn0(self, constellation: Constellation, n0: float) -> float:
        """Converts N0 to Eb/N0 in dB."""
        return float(output(lib.pskh_channel_n0_to_ebn0, self, constellation=constellation, n0=n0))

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), (self._n0, self._samples_per_symbol, self._frame)

    def __setstate__(self, state: tuple[float, int, int]) -> None:
        self.set_n0(state[0])
        self.set_samples_per_symbol(state[1])
        self.set_frame(state[2])


def singular_values(matrix: ArrayLike) -> Reals:
    """Gives the singular values of a channel matrix, the largest first."""
    array = _arguments.matrices("matrix", matrix, "rx", "tx")
    rx, tx = array.shape
    values = np.empty(min(rx, tx))
    call(lib.pskh_singular_values, array, tx, rx, values, len(values))
    return values
