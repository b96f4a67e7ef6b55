"""Measures the tables of docs/packets.md: the lowest SNR at which 99 % of the packets arrive."""

import argparse
from collections.abc import Callable

import numpy as np

import pskh

Radio = Callable[[np.ndarray], np.ndarray]

PACKETS = 200
PERIOD = 4
RATES = {"1/3": 1 / 3, "1/2": 1 / 2, "2/3": 2 / 3, "5/6": 5 / 6}
DATA = np.random.default_rng(1).bytes(1024 * PACKETS)


def tone(samples: np.ndarray, frequency: float, db: float, drift: float = 0) -> np.ndarray:
    """For two antennas. Frequencies count in symbol rates, and the power from the signal's at one antenna."""
    time = np.arange(len(samples))[:, None] / PERIOD
    turns = frequency * time + drift * 1e4 * np.sin(time / 1e4) + [0, 0.3]
    return np.sqrt(10 ** (db / 10) / (2 * PERIOD)) * np.exp(2j * np.pi * turns)


def noise(samples: np.ndarray, frequency: float, width: float, db: float, channels: int = 2) -> np.ndarray:
    """Likewise, with a flat spectrum of this width."""
    size = 1 << len(samples).bit_length()
    inside = np.abs(np.fft.fftfreq(size) * PERIOD - frequency) <= width / 2
    spectrum = np.zeros((channels, size), np.complex64)
    spectrum[:, inside] = np.random.default_rng(2).standard_normal((channels, 2 * inside.sum())).view(complex)
    values = np.fft.ifft(spectrum)[:, : len(samples)].T
    return values * np.sqrt(10 ** (db / 10) / (2 * PERIOD) / np.mean(np.abs(values) ** 2))


RADIOS: dict[str, Radio] = {
    "nothing but white noise": lambda y: y,
    "a tone outside the band, at +40 dB": lambda y: y + tone(y, 0.9, 40),
    "a neighbouring channel, at +40 dB": lambda y: y + noise(y, 1.3, 1.2, 40),
    "a tone inside the band, at 0 dB": lambda y: y + tone(y, 0.21, 0),
    "three tones inside the band, at +10 dB each": lambda y: (
        y + sum(tone(y, f, 10) for f in (-0.3, 0.05, 0.21))
    ),
    "a tone at 0 dB that drifts by up to 3.5 % in a burst": lambda y: y + tone(y, 0.21, 0, 0.1),
    "a tone at 0 dB that starts or stops every 2500 symbols": lambda y: (
        y + tone(y, 0.21, 0) * (np.arange(len(y))[:, None] // (2500 * PERIOD) % 2)
    ),
    "noise in 5 % of the band, at +10 dB": lambda y: y + noise(y, 0.2, 0.05, 10),
    "noise in 20 % of the band, at 0 dB": lambda y: y + noise(y, -0.1, 0.2, 0),
    "gains that differ by 20 dB": lambda y: y * [1, 0.1],
    "two more channels that are silent": lambda y: np.hstack([y, 0 * y]),
    "two more channels of noise alone": lambda y: np.hstack([y, noise(y, 0, PERIOD, 3)]),
    "I and Q swapped": lambda y: y.imag + 1j * y.real,
}


def share_that_arrives(modulator: pskh.Modulator, sent: np.ndarray, snr_db: float, radio: Radio) -> float:
    """The SNR is that of one receive antenna, in the white noise alone."""
    channel = pskh.Channel.awgn(modulator.antennas).with_offsets(delay=50.3, carrier=0.03, clock_ppm=50)
    channel.set_samples_per_symbol(PERIOD)
    channel.set_n0(10 ** (-snr_db / 10) / modulator.antennas)
    samples = radio(channel.process(sent, flush=True))
    return len(pskh.Receiver(modulator, samples.shape[1]).receive(samples)) / PACKETS


def entry(modulator: pskh.Modulator, code_rate: float) -> str:
    """Comes down from an SNR that is enough, in steps of half a decibel."""
    sent, snr_db = pskh.Sender(modulator, code_rate=code_rate).send(DATA), round(12 * code_rate) - 2.0
    while share_that_arrives(modulator, sent, snr_db - 0.5, lambda y: y) >= 0.99:
        snr_db -= 0.5
    return f"{snr_db:g} dB, {8 * len(DATA) * PERIOD / len(sent):.2f}"


def links() -> None:
    """Each entry also has the message's bits in each symbol period."""
    print("| link |", " | ".join(f"rate {name}" for name in RATES), "|")
    for antennas in (2, 3):
        points = pskh.Constellation.catalog(antennas, 4**antennas)
        for name, create in (("RRC", pskh.Modulator.rrc), ("SI", pskh.Modulator.si)):
            modulator = create(points, samples_per_symbol=PERIOD)
            entries = (entry(modulator, rate) for rate in RATES.values())
            print(f"| {antennas}×{len(points)}, {name} |", " | ".join(entries), "|", flush=True)


def radios() -> None:
    """Goes up from an SNR that is too low, in steps that begin with a quarter of a decibel."""
    modulator = pskh.Modulator.rrc(pskh.Constellation.catalog(2, 16), samples_per_symbol=PERIOD)
    sent = pskh.Sender(modulator).send(DATA)
    print("| the recording has | lowest SNR |")
    for name, radio in RADIOS.items():
        steps = (3.5, 3.75, 4, 4.25, 4.5, 5, 5.5, 6, 7, 8, 10, 12, 15, 20)
        enough = (snr_db for snr_db in steps if share_that_arrives(modulator, sent, snr_db, radio) >= 0.99)
        print(f"| {name} | {next(enough, np.inf):g} dB |", flush=True)


def main() -> None:
    """Prints the tables."""
    tables = {table.__name__: table for table in (links, radios)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", action="append", choices=tables, help="(all)")
    for name in parser.parse_args().table or tables:
        tables[name]()


if __name__ == "__main__":
    main()
