"""Measures the table of docs/packets.md: the lowest SNR at which 99 % of the packets arrive."""

import numpy as np

import pskh

PACKETS = 200
PERIOD = 4
RATES = {"1/3": 1 / 3, "1/2": 1 / 2, "2/3": 2 / 3, "5/6": 5 / 6}


def share_that_arrives(modulator: pskh.Modulator, sent: np.ndarray, snr_db: float) -> float:
    """The SNR is that of one receive antenna."""
    channel = pskh.Channel.awgn(modulator.antennas).with_offsets(delay=50.3, carrier=0.03, clock_ppm=50)
    channel.set_samples_per_symbol(PERIOD)
    channel.set_n0(10 ** (-snr_db / 10) / modulator.antennas)
    return len(pskh.Receiver(modulator).receive(channel.process(sent, flush=True))) / PACKETS


def entry(modulator: pskh.Modulator, code_rate: float) -> str:
    """Comes down from an SNR that is enough, in steps of half a decibel."""
    data = np.random.default_rng(1).bytes(1024 * PACKETS)
    sent, snr_db = pskh.Sender(modulator, code_rate=code_rate).send(data), round(12 * code_rate) - 2.0
    while share_that_arrives(modulator, sent, snr_db - 0.5) >= 0.99:
        snr_db -= 0.5
    return f"{snr_db:g} dB, {8 * len(data) * PERIOD / len(sent):.2f}"


def main() -> None:
    """Prints the table. Each entry also has the message's bits in each symbol period."""
    print("| link |", " | ".join(f"rate {name}" for name in RATES), "|")
    for antennas in (2, 3):
        points = pskh.Constellation.catalog(antennas, 4**antennas)
        for name, create in (("RRC", pskh.Modulator.rrc), ("SI", pskh.Modulator.si)):
            modulator = create(points, samples_per_symbol=PERIOD)
            entries = (entry(modulator, rate) for rate in RATES.values())
            print(f"| {antennas}×{len(points)}, {name} |", " | ".join(entries), "|", flush=True)


if __name__ == "__main__":
    main()
