"""Draws how much peak power one amplifier saves, against the number of antennas.

Both sides send blocks of 8000 bits in the 5G code over square Rayleigh fading, with a new H every 10 symbols,
at a roll-off of 0.25, with peak reduction and to the same receiver. PSKH has one amplifier, and the
conventional transmitter one for each antenna. Each side picks its own alphabet and EVM. The winners are then
measured on other random numbers, as the peak Eb/N0 for a BLER of 0.1.
"""

import argparse
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Literal

import numpy as np
from matplotlib.figure import Figure

import pskh

PAYLOAD, HOLD, TARGET_BLER = 8000, 10, 0.1
DEMAPPINGS, ITERATIONS = 6, 12
# For so many information bits on each antenna: the alphabets, and the EVM and peak Eb/N0 to start from.
CHOICES = {
    2: ([("qam", 16), ("papsk", 8)], -18, 8),
    4: ([("qam", 64), ("qam", 32)], -26, 15),
    6: ([("qam", 256), ("qam", 128)], -32, 21),
}
EVM_STEP_DB, STEP_DB = 2, 0.25

Arrangement = Literal["per_antenna", "sum_power"]


@dataclass(frozen=True)
class Scheme:
    """One side's link."""

    antennas: int
    bits: int
    arrangement: Arrangement
    alphabet: tuple[str, int]
    evm_db: int


@cache
def transmitter(scheme: Scheme) -> tuple[pskh.Modulator, pskh.PeakReducer, float]:
    """Gives the modulator, the reducer, and the highest peak of an amplifier, in dB over its mean."""
    method, points = scheme.alphabet
    layers = getattr(pskh.Constellation, method)(1, points).layered(scheme.antennas)
    modulator = pskh.Modulator.rrc(layers, samples_per_symbol=4)
    reducer = pskh.PeakReducer(modulator, evm_db=scheme.evm_db, arrangement=scheme.arrangement)
    meter = pskh.measure(modulator, peak_reducer=reducer, symbols=20_000).meter
    peak_db = float(meter.papr_db.max()) if scheme.arrangement == "per_antenna" else meter.paspr_db
    return modulator, reducer, peak_db


@cache
def bler(scheme: Scheme, peak_ebn0_db: float, blocks: int, seed: int) -> float:
    """Runs the link."""
    modulator, reducer, peak_db = transmitter(scheme)
    code_bits = PAYLOAD * modulator.constellation.bits // (scheme.bits * scheme.antennas)
    simulation = pskh.Simulation(
        modulator,
        pskh.Channel.rayleigh(scheme.antennas, hold=HOLD),
        detector=pskh.Detector.ep(modulator),
        peak_reducer=reducer,
        code=pskh.Code.nr_ldpc(PAYLOAD, code_bits, iterations=ITERATIONS),
        interleaver="ranked",
        demap_iterations=DEMAPPINGS,
        frames=blocks,
        seed=seed,
    )
    return simulation.run(peak_ebn0_db - peak_db).bler


def crossing_db(bler_at: Callable[[float], float], guess_db: float, blocks: int) -> float:
    """Walks from the guess to the target, and interpolates the log-odds of the two BLERs around it."""

    def excess(place: int) -> float:
        errors = blocks * bler_at(place * STEP_DB)
        return math.log((errors + 0.5) / (blocks - errors + 0.5) * (1 - TARGET_BLER) / TARGET_BLER)

    place = math.floor(guess_db / STEP_DB)
    while not excess(place) > 0 >= excess(place + 1):
        place += 1 if excess(place) > 0 else -1
    return STEP_DB * (place + excess(place) / (excess(place) - excess(place + 1)))


def needed_db(scheme: Scheme, guess_db: float, blocks: int, seed: int) -> float:
    """Gives the peak Eb/N0 at which a scheme meets the target."""
    return crossing_db(partial(bler, scheme, blocks=blocks, seed=seed), guess_db, blocks)


def improve(scheme: Scheme, guess_db: float, blocks: int) -> tuple[Scheme, float]:
    """Moves the EVM and the alphabet for as long as that lowers the peak Eb/N0."""
    guess_db = needed_db(scheme, guess_db, blocks, 1)
    rivals = [replace(scheme, evm_db=scheme.evm_db + step) for step in (-EVM_STEP_DB, EVM_STEP_DB)]
    rivals += [replace(scheme, alphabet=alphabet) for alphabet in CHOICES[scheme.bits][0]]
    below_db = STEP_DB * math.floor(guess_db / STEP_DB)  # where there are errors to compare
    best = min(scheme, *rivals, key=lambda rival: bler(rival, below_db, blocks, 1))
    if needed_db(best, guess_db, blocks, 1) < guess_db:
        return improve(best, guess_db, blocks)
    return scheme, guess_db


def side_db(bits: int, arrangement: Arrangement, counts: list[int], blocks: int) -> np.ndarray:
    """Gives what a side needs with each count of antennas. Each search starts where the last one ended."""
    alphabets, evm_db, guess_db = CHOICES[bits]
    scheme, needs_db = Scheme(0, bits, arrangement, alphabets[0], evm_db), []
    for antennas in counts:
        scheme, guess_db = improve(replace(scheme, antennas=antennas), guess_db, max(blocks // 3, 60))
        needs_db.append(needed_db(scheme, guess_db, blocks, 2))
        method, points = scheme.alphabet
        print(
            f"{bits} bits on {antennas} antennas, {arrangement}: peak Eb/N0 {needs_db[-1]:.2f} dB,",
            f"with a peak of {transmitter(scheme)[2]:.2f} dB: {method} {points}, EVM {scheme.evm_db} dB",
            flush=True,
        )
    return np.array(needs_db)


def main() -> None:
    """Prints each result as it comes, and draws them all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--antennas", type=int, nargs="+", default=[2, 4, 8, 16, 32], help="(2 4 8 16 32)")
    parser.add_argument(
        "--bits", type=int, nargs="+", choices=CHOICES, default=list(CHOICES), help="per antenna (2 4 6)"
    )
    parser.add_argument("--quick", action="store_true", help="measure with 100 blocks, not 1000")
    parser.add_argument("--plot", type=Path, default=Path("wide_links.png"), help="(wide_links.png)")
    options = parser.parse_args()

    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for bits in sorted(options.bits, reverse=True):
        needs = partial(side_db, bits, counts=options.antennas, blocks=100 if options.quick else 1000)
        leads_db = needs("per_antenna") - needs("sum_power")
        print(f"{bits} bits: the lead is", *(f"{lead:.2f}" for lead in leads_db), "dB")
        axes.plot(options.antennas, leads_db, marker="o", label=f"{bits} information bits on each antenna")
    axes.set(title="Peak power that one amplifier saves over one for each antenna", xscale="log")
    axes.set(xlabel="antennas at each end", ylabel=f"dB, at a BLER of {TARGET_BLER}", ylim=(0, None))
    axes.set_xticks(options.antennas, map(str, options.antennas))
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right", frameon=False)
    figure.savefig(options.plot, dpi=100)


if __name__ == "__main__":
    main()
