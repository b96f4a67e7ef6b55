"""The picture of a recording: its power with the bursts marked, its spectrum, and each packet's SNR."""

from array import array
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .. import plot
from .._arguments import Signal
from ..errors import StateError
from ..meters import Spectrum
from ..packet import Packet
from . import output
from .rates import Rates

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 2048
_COLORS = {"good": "tab:green", "damaged": "tab:red", "unreadable": "tab:orange", "foreign": "tab:purple"}
_LARGEST = 1e15  # as for the receiver


class Overview:
    """Sums up a recording of any length. The bins of the power grow as it goes on."""

    def __init__(self, channels: int, radio: Rates) -> None:
        self._radio, self._spectrum = radio, Spectrum(channels, radio.samples_per_symbol)
        self._energies, self._width, self._samples = np.zeros(_BINS), 16, 0
        self._bursts: dict[str, array[float]] = defaultdict(lambda: array("d"))

    def add_samples(self, samples: Signal) -> None:
        """Takes the next block."""
        values = samples.view(np.float32)
        values = np.where(np.abs(values) <= _LARGEST, values, np.float32(0))
        self._spectrum.process(values.view(np.complex64))
        while self._samples + len(samples) > _BINS * self._width:
            self._energies = np.pad(self._energies.reshape(-1, 2).sum(axis=1), (0, _BINS // 2))
            self._width *= 2
        bins = (self._samples + np.arange(len(samples))) // self._width
        self._energies += np.bincount(bins, np.einsum("ij,ij->i", values, values), _BINS)
        self._samples += len(samples)

    def add_packet(self, packet: Packet) -> None:
        """Takes a burst with any outcome."""
        self._bursts[packet.outcome].extend((packet.start, packet.duration, packet.snr_db))

    def _draw_over_time(self, power: "Axes", snr: "Axes") -> None:
        rate = self._radio.sample_rate or 1
        edges = np.minimum(np.arange(-(-self._samples // self._width) + 1) * self._width, self._samples)
        means = self._energies[: len(edges) - 1] / np.diff(edges)
        decibels = 10 * np.log10(np.maximum(means, 1e-8 * means.max(initial=0) or 1e-30))
        power.plot((edges[1:] + edges[:-1]) / 2 / rate, decibels, color="0.2", linewidth=0.8)
        for outcome, values in self._bursts.items():
            starts, durations, snrs = np.reshape(values, (-1, 3)).T
            color, label = _COLORS[outcome], f"{outcome} ({len(starts)})"
            spans = np.column_stack((starts, durations)) / rate
            across = power.get_xaxis_transform()
            power.broken_barh(list(spans), (0, 1), transform=across, color=color, alpha=0.25, linewidth=0.5)
            snr.plot(starts / rate, snrs, ".", color=color, label=label)
        for axes, label in ((power, "sum power (dB of full scale)"), (snr, "SNR (dB)")):
            axes.set(xlabel="time (s)" if self._radio.sample_rate else "sample", ylabel=label)
            axes.set_xlim(0, max(self._samples, 1) / rate)
            axes.locator_params(axis="x", nbins=5)
            axes.grid(visible=True, alpha=0.3)
        if self._bursts:
            snr.legend(loc="lower right")

    def draw(self, path: Path, title: str) -> None:
        """Saves the picture."""
        with output.figure(path, title, 3) as (power, spectrum, snr):
            self._draw_over_time(power, snr)
            try:
                if self._spectrum.density.any():
                    plot.spectrum(self._spectrum, spectrum)
            except StateError:
                spectrum.set_title("too short for a spectrum", fontsize="medium")
