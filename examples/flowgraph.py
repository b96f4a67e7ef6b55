"""Sends bytes through GNU Radio's fading, frequency offset, clock offset and noise.

Run it with a Python that has both GNU Radio and pskh:

    python3 flowgraph.py --modulator si --antennas 3
"""

import argparse
import sys
from collections.abc import Iterator

import numpy as np
from gnuradio import blocks, channels, gr
from numpy.typing import NDArray

import pskh

Samples = NDArray[np.complex64]

SAMPLES_PER_SYMBOL = 4
DOPPLER = 4e-6  # times the symbol period: 4 Hz at a million symbols a second
CARRIER_OFFSET = 0.02  # likewise
CLOCK_PPM = 40  # by which the receiver samples too fast


class PskhSource(gr.sync_block):
    """Plays bursts, with one stream for each antenna."""

    def __init__(self, bursts: Iterator[Samples], antennas: int) -> None:
        super().__init__("pskh source", None, [np.complex64] * antennas)
        self.bursts, self.waiting = filter(len, bursts), np.empty((0, antennas))

    def work(self, _inputs: list[Samples], outputs: list[Samples]) -> int:
        """Gives the next samples, or −1 at the end."""
        if len(self.waiting) == 0:
            self.waiting = next(self.bursts, self.waiting)
        now, self.waiting = np.split(self.waiting, [len(outputs[0])])
        for output, antenna in zip(outputs, now.T, strict=True):
            output[: len(now)] = antenna
        return len(now) or -1


class PskhSink(gr.sync_block):
    """Takes one stream for each antenna, and keeps the packets."""

    def __init__(self, receiver: pskh.Receiver, antennas: int) -> None:
        super().__init__("pskh sink", [np.complex64] * antennas, None)
        self.receiver, self.packets = receiver, []

    def work(self, inputs: list[Samples], _outputs: list[Samples]) -> int:
        """Takes the next samples."""
        self.packets += self.receiver.process(np.column_stack(inputs))
        return len(inputs[0])

    def stop(self) -> bool:
        """Takes the packets that the receiver still holds when the flowgraph ends."""
        self.packets += self.receiver.flush()
        return True


def bursts_of(sender: pskh.Sender, data: bytes) -> Iterator[Samples]:
    """Makes the bursts only as they are needed."""
    for first in range(0, len(data), 1024):
        yield sender.process(data[first : first + 1024])
    yield sender.flush()


def connect(graph: gr.top_block, source: PskhSource, sink: PskhSink, options: argparse.Namespace) -> None:
    """Each pair of antennas fades by itself. All share one oscillator and one clock."""
    for rx in range(options.antennas):
        total = blocks.add_cc()
        for tx in range(options.antennas):
            seed = 100 * options.seed + 10 * rx + tx
            fading = channels.fading_model(8, DOPPLER / SAMPLES_PER_SYMBOL, LOS=False, seed=seed)
            graph.connect((source, tx), fading, (total, tx))
        radio = channels.channel_model(
            noise_voltage=10 ** (-options.snr / 20),
            frequency_offset=CARRIER_OFFSET / SAMPLES_PER_SYMBOL,
            epsilon=1 / (1 + 1e-6 * CLOCK_PPM),  # the input samples for each one that comes out
            noise_seed=100 * options.seed + rx,
        )
        graph.connect(total, radio, (sink, rx))


def main() -> int:
    """Runs the flowgraph. The exit status is 0 if the bytes arrive intact."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--modulator", choices=("rrc", "si"), default="rrc")
    parser.add_argument("--antennas", type=int, choices=(2, 3), default=2)
    parser.add_argument("--bytes", type=int, default=2**20)
    parser.add_argument("--snr", type=float, default=25, help="the mean, in dB")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    points = pskh.Constellation.catalog(options.antennas, 4**options.antennas)
    modulator = getattr(pskh.Modulator, options.modulator)(points, samples_per_symbol=SAMPLES_PER_SYMBOL)
    sender, receiver = pskh.Sender(modulator, code_rate=1 / 2), pskh.Receiver(modulator)
    data = np.random.default_rng(options.seed).bytes(options.bytes)
    source, sink = PskhSource(bursts_of(sender, data), options.antennas), PskhSink(receiver, options.antennas)
    graph = gr.top_block()
    connect(graph, source, sink, options)
    graph.run()

    packets = sink.packets
    is_intact = b"".join(packet.data for packet in packets) == data
    print(f"{len(data)} bytes", "arrived intact" if is_intact else "did not arrive", receiver.counts)
    if packets:
        snrs = [packet.snr_db for packet in packets]
        print(f"SNR {min(snrs):.1f} to {max(snrs):.1f} dB")
        print(f"carrier offset {np.median([packet.carrier for packet in packets]):.5f}")
        print(f"clock error {np.median([packet.clock_ppm for packet in packets]):.1f} ppm")
    return 0 if is_intact else 1


if __name__ == "__main__":
    sys.exit(main())
