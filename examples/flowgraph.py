"""Sends bytes through GNU Radio's fading, frequency offset, clock offset and noise.

Run it with a Python that has both GNU Radio and pskh:

    python3 flowgraph.py --modulator si --antennas 3
    python3 flowgraph.py --poor-radio
"""

import argparse
import sys
from collections.abc import Iterator

import numpy as np
from gnuradio import analog, blocks, channels, gr
from numpy.typing import NDArray

import pskh

Samples = NDArray[np.complex64]

SAMPLES_PER_SYMBOL = 4
DOPPLER = 4e-6  # times the symbol period: 4 Hz at a million symbols a second
CARRIER_OFFSET = 0.02  # likewise
CLOCK_PPM = 40  # by which the receiver samples too fast

# Of a poor radio. Frequencies are times the symbol period, and a signal's amplitude is about 0.5.
TUNING = 0.7  # the sender's centre frequency less the radio's
TONES = {0: 5, TUNING + 0.2: 0.5, TUNING - 0.9: 50}  # the DC spike, and tones inside and outside the band
GAIN_STEP = 0.1  # from one channel to the next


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


def poor_radio(rx: int) -> gr.hier_block2:
    """It is tuned off-centre, hears tones, has a gain for each channel, and swaps I and Q."""
    stream = gr.io_signature(1, 1, gr.sizeof_gr_complex)
    radio, total = gr.hier_block2("poor radio", stream, stream), blocks.add_cc()
    radio.connect(radio, blocks.rotator_cc(2 * np.pi * TUNING / SAMPLES_PER_SYMBOL), total)
    for port, (frequency, amplitude) in enumerate(TONES.items(), 1):
        tone = analog.sig_source_c(SAMPLES_PER_SYMBOL, analog.GR_COS_WAVE, frequency, amplitude, 0, rx)
        radio.connect(tone, (total, port))
    radio.connect(
        total, blocks.multiply_const_cc(GAIN_STEP**rx), blocks.swap_iq(1, gr.sizeof_gr_complex), radio
    )
    return radio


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
        graph.connect(total, radio, *([poor_radio(rx)] if options.poor_radio else []), (sink, rx))


def main() -> int:
    """Runs the flowgraph. The exit status is 0 if the bytes arrive intact."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--modulator", choices=("rrc", "si"), default="rrc")
    parser.add_argument("--antennas", type=int, choices=(2, 3), default=2)
    parser.add_argument("--bytes", type=int, default=2**20)
    parser.add_argument("--snr", type=float, default=25, help="the mean, in dB")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--poor-radio", action="store_true", help=poor_radio.__doc__)
    options = parser.parse_args()

    points = pskh.Constellation.catalog(options.antennas, 4**options.antennas)
    modulator = getattr(pskh.Modulator, options.modulator)(points, samples_per_symbol=SAMPLES_PER_SYMBOL)
    sender = pskh.Sender(modulator, code_rate=1 / 2)
    receiver = pskh.Receiver(modulator, frequency_offset=TUNING if options.poor_radio else 0)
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
        print(f"{sum(packet.swapped_iq for packet in packets)} of {len(packets)} with I and Q swapped")
    return 0 if is_intact else 1


if __name__ == "__main__":
    sys.exit(main())
