"""Reduces the peaks of a zero-forcing downlink from 64 antennas to 8 users, who each get coded 64-QAM.

The users see only a part of the distortion that each antenna's own reducer adds, so that may add more. Both
arrangements therefore get the EVM at which the users see the same. The peak counts over the useful power.
"""

import argparse
from typing import get_args

import numpy as np

import pskh
from pskh.peak_reducer import Arrangement

ANTENNAS, USERS, OVERSAMPLING, SNR_DB = 64, 8, 4, 18


def main() -> None:
    """Prints a line for each arrangement."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evm", type=float, default=-25, help="that the users see, in dB (-25)")
    aim_db = parser.parse_args().evm

    random = np.random.default_rng(1)
    modulator = pskh.Modulator.rrc(pskh.Constellation.qam(1, 64), samples_per_symbol=OVERSAMPLING)
    link = pskh.Link(modulator, code=pskh.Code.nr_ldpc(8000, 12000), words=4, interleaver="ranked")
    bits = random.integers(2, size=(USERS, link.bits))
    streams = np.hstack([link.transmit(block) for block in bits])
    channel = random.normal(size=(USERS, ANTENNAS, 2)) @ [1, 1j] / np.sqrt(2)
    samples = streams @ np.linalg.pinv(channel).T
    front_end = pskh.Demodulator(modulator, USERS)
    clean = front_end.demodulate(streams)

    def seen(sent: np.ndarray) -> tuple[float, float]:
        """Gives the gain and the EVM at the users."""
        observed = front_end.demodulate(sent @ channel.T)
        gain = np.vdot(clean, observed).real / np.vdot(clean, clean).real
        return gain, np.var(observed - gain * clean) / np.var(gain * clean)

    def peak_db(sent: np.ndarray, arrangement: Arrangement) -> float:
        """Gives what the amplifiers must be able to send, over the power of the undistorted signal."""
        meter = pskh.Meter(ANTENNAS, oversampling=8)
        meter.process(sent)
        useful = seen(sent)[0] ** 2 * np.mean(abs(samples) ** 2) * ANTENNAS
        return meter.supply_db(pskh.Supply("constant", arrangement)) + 10 * np.log10(
            meter.mean_power / useful
        )

    for arrangement in reversed(get_args(Arrangement)):
        allowed_db = aim_db
        for _ in range(4):
            reducer = pskh.PeakReducer.from_samples(
                samples, OVERSAMPLING, modulator.nominal_bandwidth, evm_db=allowed_db, arrangement=arrangement
            )
            reduced = reducer.reduce(samples)
            gain, evm = seen(reduced)
            allowed_db = min(allowed_db + aim_db - 10 * np.log10(evm), -6)
        n0 = 10 ** (-SNR_DB / 10)
        noise = np.sqrt(n0 / 2) * random.normal(size=(*streams.shape, 2)) @ [1, 1j]
        received = (reduced @ channel.T + noise).T
        decoded = [link.receive(user, [[gain]], n0, distortion=evm).bits for user in received]
        print(
            f"{arrangement}: peak {peak_db(samples, arrangement):.1f} dB,",
            f"reduced {peak_db(reduced, arrangement):.1f} dB;",
            f"EVM {reducer.evm_db:.1f} dB, at the users {10 * np.log10(evm):.1f} dB;",
            f"{(decoded == bits).all(axis=1).sum()} of {USERS} users decode at an SNR of {SNR_DB} dB",
        )


if __name__ == "__main__":
    main()
