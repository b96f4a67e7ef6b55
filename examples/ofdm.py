"""Compares CP-OFDM and DFT-spread OFDM with a single carrier, on one amplifier and on one for each antenna.

All send the wide reference link's blocks through a peak reducer. Each picks its own EVM. To show the waveform
alone, the same fading then acts on the vectors that each has carried.
"""

import argparse
from functools import partial
from typing import get_args

import numpy as np

import pskh
from pskh.peak_reducer import Arrangement

CARRIERS, OVERSAMPLING, PREFIX = 1250, 4, 352  # the prefix is 7 % in samples, as in 5G
HOLD, TARGET_BLER = 10, 0.1
FADE = np.hanning(256)[128:, None]  # each symbol fades out in the next prefix, since a jump would leak
BINS = np.arange(CARRIERS) - CARRIERS // 2


def ofdm(vectors: np.ndarray, spread: bool) -> np.ndarray:
    """Gives the samples of whole OFDM symbols."""
    grid = vectors.reshape(-1, CARRIERS, vectors.shape[1])
    spectrum = np.zeros((len(grid), CARRIERS * OVERSAMPLING, grid.shape[2]), np.complex64)
    spectrum[:, BINS] = np.fft.fft(grid, axis=1, norm="ortho")[:, BINS] if spread else grid
    symbols = np.fft.ifft(spectrum, axis=1, norm="ortho")
    prefixes = symbols[:, -PREFIX:].copy()
    prefixes[1:, : len(FADE)] += FADE * (symbols[:-1, : len(FADE)] - prefixes[1:, : len(FADE)])
    return np.hstack([prefixes, symbols]).reshape(-1, grid.shape[2])


def from_ofdm(samples: np.ndarray, spread: bool) -> np.ndarray:
    """Gives the vectors back."""
    symbols = samples.reshape(-1, PREFIX + CARRIERS * OVERSAMPLING, samples.shape[1])[:, PREFIX:]
    grid = np.fft.fft(symbols, axis=1, norm="ortho")[:, BINS]
    if spread:
        grid = np.fft.ifft(np.fft.ifftshift(grid, axes=1), axis=1, norm="ortho")
    return grid.reshape(-1, samples.shape[1])


def over_ofdm(vectors: np.ndarray, spread: bool, **aim: object) -> tuple[np.ndarray, np.ndarray]:
    """Gives the reduced samples, and the vectors that a receiver finds in them."""
    samples = ofdm(vectors, spread)
    reduced = pskh.PeakReducer.from_samples(samples, OVERSAMPLING, 1.02, **aim).reduce(samples)
    return reduced, from_ofdm(reduced, spread)


def over_carrier(
    symbols: np.ndarray, modulator: pskh.Modulator, **aim: object
) -> tuple[np.ndarray, np.ndarray]:
    """Does the same for the library's own waveform."""
    reduced = pskh.PeakReducer(modulator, **aim).reduce(modulator.modulate(symbols))
    front_end = pskh.Demodulator(modulator)
    return reduced, front_end.demodulate(reduced)[front_end.delay :][: len(symbols)]


def needed_n0_db(link: pskh.Link, bits: np.ndarray, sent: np.ndarray, carried: np.ndarray) -> float:
    """Finds the noise at which the target BLER is met, by bisection."""
    gain = np.vdot(sent, carried).real / np.vdot(sent, sent).real
    evm = np.var(carried - gain * sent) / np.var(gain * sent)
    random, antennas = np.random.default_rng(2), link.antennas
    fading = random.normal(size=(len(sent) // HOLD, antennas, antennas, 2)) @ [1, 1j] / np.sqrt(2)
    noise = (random.normal(size=(*sent.shape, 2)) @ [1, 1j] / np.sqrt(2)).reshape(len(bits), -1, antennas)
    faded = (carried.reshape(-1, HOLD, antennas) @ fading.swapaxes(1, 2)).reshape(noise.shape)
    channels = gain * fading.reshape(len(bits), -1, antennas, antennas)
    n0_db = -21.0
    for step_db in 4 / 2 ** np.arange(8):
        n0 = 10 ** (n0_db / 10)
        blocks = zip(bits, faded + np.sqrt(n0) * noise, channels, strict=True)
        errors = [(link.demap(y, H, n0, hold=HOLD, distortion=evm).bits != b).any() for b, y, H in blocks]
        n0_db += step_db if np.mean(errors) < TARGET_BLER else -step_db
    return n0_db


def main() -> None:
    """Prints a line for each waveform and arrangement."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--evm", type=float, nargs="+", default=[-28, -25, -22, -19], help="(-28 -25 -22 -19)"
    )
    parser.add_argument("--quick", action="store_true", help="send 20 blocks, not 400")
    options = parser.parse_args()

    points = pskh.Constellation.qam(1, 64).layered(8)
    narrow, wide = (pskh.Modulator.rrc(points, beta, samples_per_symbol=OVERSAMPLING) for beta in (0.1, 0.25))
    code = pskh.Code.nr_ldpc(8000, 12000, iterations=12)
    link = pskh.Link(wide, code=code, interleaver="ranked", demap_iterations=6)
    bits = np.random.default_rng(1).integers(2, size=(20 if options.quick else 400, link.bits))
    vectors = np.vstack([link.map(block) for block in bits])
    symbols = np.argmin(abs(vectors[..., None] * np.sqrt(8) - points.layer(0).points[:, 0]), axis=2)
    waveforms = {
        "CP-OFDM": partial(over_ofdm, vectors, False),
        "DFT-spread OFDM": partial(over_ofdm, vectors, True),
        "single carrier, roll-off 0.1": partial(over_carrier, symbols, narrow),
        "single carrier, roll-off 0.25": partial(over_carrier, symbols, wide),
    }
    for name, send in waveforms.items():
        for arrangement in reversed(get_args(Arrangement)):
            results = []
            for evm_db in options.evm:
                samples, carried = send(evm_db=evm_db, arrangement=arrangement)
                meter = pskh.Meter(link.antennas, oversampling=8)
                meter.process(samples)
                peak_db = meter.paspr_db if arrangement == "sum_power" else meter.papr_db.max()
                bit_energy = link.antennas * meter.mean_power * len(samples) / bits.size  # received
                ebn0_db = 10 * np.log10(bit_energy) - needed_n0_db(link, bits, vectors, carried)
                results.append((pskh.peak_ebn0(ebn0_db, peak_db), peak_db, evm_db))
            print(
                name,
                arrangement,
                "peak Eb/N0 {:.1f} dB, peak {:.1f} dB, EVM {:g} dB".format(*min(results)),
                sep=": ",
            )


if __name__ == "__main__":
    main()
