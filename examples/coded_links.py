"""Compares PSKH with the conventional transmitter, each at its best, behind the 5G LDPC code.

Both send 1000 symbols for each block over 3×3 Rayleigh fading, at a roll-off of 0.25, with peak reduction
and to the same receiver. PSKH has one amplifier, and the conventional transmitter one for each antenna. A
search finds each side's alphabet, interleaver, order of label bits and EVM, and for PSKH the modulator. The
winners are then measured on other random numbers, as the peak Eb/N0 for a BLER of 0.1.
"""

import argparse
import copy
import itertools
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
from matplotlib.figure import Figure

import pskh

ANTENNAS, SYMBOLS, TARGET_BLER = 3, 1000, 0.1
REFERENCE_HOLD = 10
CHANNELS = {f"a new H every {REFERENCE_HOLD} symbols": REFERENCE_HOLD, "one H for each block": None}
RECEIVERS = {"one demapping": (1, 15), "12 demappings": (12, 2)}  # and the decoder's iterations after each
PER_ANTENNA_PSK = [("papsk", points) for points in (64, 128, 256, 512)]  # QPSK, mixtures, and 8-PSK
SIDES = {
    "conventional": ("per_antenna", [*PER_ANTENNA_PSK, ("qam", 4096)]),
    "PSKH": (
        "sum_power",
        [*PER_ANTENNA_PSK, ("catalog", 64), ("rayleigh", 32), ("rayleigh", 128), ("rayleigh", 256)],
    ),
}
EVMS_DB = {"rrc": (-26, -23, -20, -18, -16, -14), "si": (-28,)}
MOST_SWAPS = {512: 36, 4096: 4}  # of label bits, for alphabets that are slow to demap


@dataclass(frozen=True)
class Contest:
    """What both sides share."""

    bits: int
    hold: int | None
    demappings: int
    iterations: int


@dataclass(frozen=True)
class Scheme:
    """What a side may choose. Without an arrangement there is no peak reducer."""

    method: str
    points: int
    interleaver: Literal["random", "nr", "none"] = "random"
    bit_order: tuple[int, ...] = ()
    modulator: str = "rrc"
    arrangement: Any = None
    evm_db: int = -20

    def __str__(self) -> str:
        order = f" {''.join(f'{bit:x}' for bit in self.bit_order)}" if self.bit_order else ""
        alphabet = f"{self.method} {ANTENNAS}x{self.points}"
        return f"{alphabet}, interleaver {self.interleaver}{order}, {self.modulator}, EVM {self.evm_db} dB"


def alphabet(scheme: Scheme) -> pskh.Constellation:
    """Gives the points, with the bits of each label in the scheme's order."""
    if scheme.method == "rayleigh":
        points = pskh.Constellation.catalog(ANTENNAS, scheme.points, family="rayleigh")
    else:
        points = getattr(pskh.Constellation, scheme.method)(ANTENNAS, scheme.points)
    return (
        pskh.Constellation(points.points, points.labels[:, scheme.bit_order]) if scheme.bit_order else points
    )


@cache
def transmitter(scheme: Scheme) -> tuple[pskh.Modulator, pskh.PeakReducer | None, float]:
    """Gives the modulator, the reducer, and the highest peak of an amplifier, in dB over its mean."""
    modulator = getattr(pskh.Modulator, scheme.modulator)(alphabet(scheme), samples_per_symbol=4)
    if scheme.arrangement is None:
        return modulator, None, 0
    reducer = pskh.PeakReducer(modulator, evm_db=scheme.evm_db, arrangement=scheme.arrangement)
    meter = pskh.measure(modulator, peak_reducer=reducer).meter
    return (
        modulator,
        reducer,
        float(meter.papr_db.max()) if scheme.arrangement == "per_antenna" else meter.paspr_db,
    )


def simulation(contest: Contest, scheme: Scheme, **settings: Any) -> pskh.Simulation:
    """Joins the link."""
    modulator, reducer, _ = transmitter(scheme)
    sizes = SYMBOLS * contest.bits, SYMBOLS * modulator.constellation.bits
    return pskh.Simulation(
        modulator,
        pskh.Channel.rayleigh(ANTENNAS, hold=contest.hold),
        peak_reducer=reducer,
        code=pskh.Code.nr_ldpc(*sizes, iterations=contest.iterations),
        interleaver=scheme.interleaver,
        demap_iterations=contest.demappings,
        **settings,
    )


@dataclass
class Tournament:
    """Keeps the leader. A challenger must make fewer errors at the same peak Eb/N0, on the same fading."""

    contest: Contest
    leader: Scheme
    blocks: int
    bler: float  # near which they meet
    rate: Literal["ber", "bler"]  # which decides

    def __post_init__(self) -> None:
        self.peak_ebn0_db = 6.0
        for step_db in (6.4, 3.2, 1.6, 0.8, 0.4, 0.2, 0.1, 0.05):
            self.peak_ebn0_db += (
                step_db if self.run(self.leader, self.blocks // 4).bler > self.bler else -step_db
            )
        self.crown(self.leader, self.run(self.leader, self.blocks))

    def run(self, scheme: Scheme, blocks: int) -> pskh.ErrorRates:
        """Runs a scheme at the present peak Eb/N0."""
        return simulation(self.contest, scheme, frames=blocks).run(self.peak_ebn0_db - transmitter(scheme)[2])

    def crown(self, scheme: Scheme, rates: pskh.ErrorRates) -> None:
        """Makes a scheme the leader, and lowers the level until it has errors to beat."""
        self.leader, self.rates = scheme, rates
        while self.rates.bler < 0.7 * self.bler:
            self.peak_ebn0_db -= 0.1
            self.rates = self.run(scheme, self.blocks)
        self.early_rates = self.run(scheme, self.blocks // 6)

    def challenge(self, scheme: Scheme) -> None:
        """Tries a scheme. One that falls well behind on the first blocks is spared the others."""
        if scheme == self.leader or self.run(scheme, self.blocks // 6).ber > 1.3 * self.early_rates.ber:
            return
        rates = self.run(scheme, self.blocks)
        if getattr(rates, self.rate) < getattr(self.rates, self.rate):
            self.crown(scheme, rates)


def bit_strengths(points: pskh.Constellation) -> list[float]:
    """Gives, for each bit of a label, the mean squared distance between points that differ only in it."""
    by_label, labels = points.points[np.lexsort(points.labels.T[::-1])], np.arange(len(points))
    masks = 1 << np.arange(points.bits)[::-1]
    return [round(float(np.mean(np.abs(by_label - by_label[labels ^ mask]) ** 2)), 3) for mask in masks]


def improve_order(orders: Tournament, swaps: int | None) -> Scheme:
    """Swaps pairs of label bits: each pair twice, or only so many."""
    pairs = list(itertools.combinations(range(len(orders.leader.bit_order)), 2))
    for first, second in np.random.default_rng(1).permutation(2 * pairs)[:swaps]:
        order = list(orders.leader.bit_order)
        order[first], order[second] = order[second], order[first]
        orders.challenge(replace(orders.leader, bit_order=tuple(order)))
    return orders.leader


@cache
def best_mapping(contest: Contest, scheme: Scheme, blocks: int) -> Scheme:
    """Finds the interleaver and the order of label bits, without a reducer.

    It starts with the weakest bits side by side in each place, and a small alphabet also in its own order.
    """
    strengths = bit_strengths(alphabet(scheme))
    weak_first = np.argsort(strengths, kind="stable")
    starts = [np.arange(len(strengths))] + [np.roll(weak_first, places) for places in range(len(strengths))]
    own, *rotations = (replace(scheme, interleaver="nr", bit_order=tuple(start.tolist())) for start in starts)
    orders = Tournament(contest, own, blocks // 2 if scheme.points > 512 else blocks, 0.4, "ber")
    if len(set(strengths)) > 1:
        from_own = copy.copy(orders)
        for rotation in rotations:
            orders.challenge(rotation)
        improve_order(orders, MOST_SWAPS.get(scheme.points))
        if scheme.points not in MOST_SWAPS:
            orders.challenge(improve_order(from_own, None))
    orders.challenge(scheme)
    orders.challenge(replace(scheme, interleaver="none"))
    return orders.leader


def best_scheme(contest: Contest, side: str, options: argparse.Namespace) -> Scheme:
    """Tries each alphabet, and then the winner's EVM and modulator."""
    arrangement, alphabets = SIDES[side]
    plain = [Scheme(*entry) for entry in alphabets if 2**contest.bits < entry[1] <= options.most_points]
    mapped = [
        best_mapping(replace(contest, hold=REFERENCE_HOLD), scheme, options.trial_blocks // 6)
        for scheme in plain
    ]
    first, *others = (replace(scheme, arrangement=arrangement) for scheme in dict.fromkeys(plain + mapped))
    schemes = Tournament(contest, first, options.trial_blocks, TARGET_BLER, "bler")
    for scheme in others:
        schemes.challenge(scheme)
    for modulator in ("rrc", "si") if side == "PSKH" else ("rrc",):
        for evm_db in EVMS_DB[modulator]:
            schemes.challenge(replace(schemes.leader, modulator=modulator, evm_db=evm_db))
    return schemes.leader


def measure(contest: Contest, scheme: Scheme, blocks: int) -> tuple[float, str]:
    """Gives the peak Eb/N0, and how it comes about."""
    frames = blocks if contest.hold is None else blocks // 2  # a steep curve needs fewer
    point = simulation(contest, scheme, frames=frames, seed=2).required_ebn0(bler=TARGET_BLER)
    peak_db, error_db = transmitter(scheme)[2], (point.ebn0_high_db - point.ebn0_low_db) / 2
    total_db = point.ebn0_db + peak_db
    return (
        total_db,
        f"peak Eb/N0 {total_db:.2f} ± {error_db:.2f} dB, of which the peak is {peak_db:.2f} dB: {scheme}",
    )


def main() -> None:
    """Prints each result as it comes, and draws them all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--bits", type=int, nargs="+", choices=range(1, 6), default=[3, 4, 5], help="per symbol (3 4 5)"
    )
    parser.add_argument("--blocks", type=int, default=4000, help="in each run that measures a winner (4000)")
    parser.add_argument("--trial-blocks", type=int, default=1200, help="in each run of the search (1200)")
    parser.add_argument("--most-points", type=int, default=4096, help="leave out larger alphabets (4096)")
    parser.add_argument("--plot", type=Path, default=Path("coded_links.png"), help="(coded_links.png)")
    options = parser.parse_args()
    if min(options.trial_blocks, options.blocks, options.most_points) < 64:
        parser.error("--blocks, --trial-blocks and --most-points must be 64 or more")

    figure = Figure(figsize=(9, 3.8), layout="constrained")
    for axes, (channel, hold) in zip(figure.subplots(1, 2), CHANNELS.items(), strict=True):
        for receiver, line in zip(RECEIVERS, ("--", "-"), strict=True):
            for side, color in zip(SIDES, ("tab:orange", "tab:blue"), strict=True):
                needed_db = []
                for bits in options.bits:
                    contest = Contest(bits, hold, *RECEIVERS[receiver])
                    total_db, account = measure(contest, best_scheme(contest, side, options), options.blocks)
                    print(f"{channel}, {receiver}, {bits} bits, {side}: {account}", flush=True)
                    needed_db.append(total_db)
                axes.plot(options.bits, needed_db, line, marker="o", color=color, label=f"{side}, {receiver}")
        axes.set(title=channel, xlabel="information bits per symbol", xticks=options.bits)
        axes.set_ylabel(rf"$E_{{b,\max}}/N_0$ for a BLER of {TARGET_BLER} (dB)")
        axes.grid(alpha=0.3)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(options.plot, dpi=100)


if __name__ == "__main__":
    main()
