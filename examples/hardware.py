"""Draws what one load modulator saves in peak power and in supply power, and how many switches it needs.

Both sides send blocks of 8000 bits in the 5G code at rate 2/3 to the same receiver, over square Rayleigh
fading with a new H every 10 symbols. Their amplifiers are ideally predistorted. For each kind of supply, each
side picks its own EVM, and clips as far as that pays and the limit on leakage allows.
"""

import argparse
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from wide_links import Arrangement, crossing_db

import pskh

LIMITS_DB = {"handset": -30, "base station": -45}
SWITCHING_RATES = 4, 6, 8, 12, 16, 32  # with fewer than 4, the next channel lies beyond the sample rate
USUAL_RATE, MANY_BITS = 8, 8
KINDS = {"constant": "constant supply, or peak power", "class-b": "class B", "doherty": "Doherty"}
# For so many antennas: the points of QAM on each, the Eb/N0 to start from, and the EVMs to try. Switches are
# counted at the first.
LINKS = {3: (4, 4.5, [-20, -26, -17, -14]), 8: (64, 14, [-25, -34, -29, -22])}


@dataclass(frozen=True)
class Transmitter:
    """One side's stages. Without a backoff it does not clip, and without bits it has no switches."""

    antennas: int
    arrangement: Arrangement
    evm_db: float
    bits: int | None = None
    backoff_db: float | None = None
    rate: int = USUAL_RATE


@cache
def stages(side: Transmitter) -> dict[str, Any]:
    """Gives the keywords of its link."""
    if side.backoff_db is not None:
        ahead = stages(replace(side, backoff_db=None))
        return ahead | {
            "amplifier": pskh.Amplifier.limiter(ahead["modulator"], side.arrangement, side.backoff_db)
        }
    points = pskh.Constellation.qam(1, LINKS[side.antennas][0]).layered(side.antennas)
    modulator = pskh.Modulator.rrc(points, samples_per_symbol=side.rate)
    reducer = pskh.PeakReducer(modulator, evm_db=side.evm_db, arrangement=side.arrangement)
    switches = pskh.LoadModulator(modulator, side.bits, peak_reducer=reducer) if side.bits else None
    return {"modulator": modulator, "peak_reducer": reducer, "load_modulator": switches}


@cache
def waveform(side: Transmitter) -> tuple[float, dict[str, float]]:
    """Gives its leakage, and its `supply_db` for each kind of supply."""
    meter, spectrum = pskh.measure(**stages(side), symbols=20_000)
    amplifier = stages(side).get("amplifier")
    supplies = {kind: meter.supply_db(pskh.Supply(kind, side.arrangement), amplifier) for kind in KINDS}
    return spectrum.leakage_db(stages(side)["modulator"].nominal_bandwidth), supplies


@cache
def ebn0_db(side: Transmitter, blocks: int) -> float:
    """Gives what its link needs."""
    code = pskh.Code.nr_ldpc(8000, 12000, iterations=12)
    link = pskh.Link(**stages(side), code=code, interleaver="ranked", demap_iterations=6)
    simulation = pskh.Simulation(link, pskh.Channel.rayleigh(side.antennas, hold=10), frames=blocks)
    return crossing_db(cache(lambda level_db: simulation.run(level_db).bler), LINKS[side.antennas][1], blocks)


def with_fewest_bits(side: Transmitter, limit_db: float) -> Transmitter:
    """Gives it the coarsest grid that meets the limit."""
    grids = (replace(side, bits=bits) for bits in range(1, 17))
    return next(grid for grid in grids if waveform(grid)[0] <= limit_db)


def clipping(side: Transmitter, limit_db: float) -> list[Transmitter]:
    """Gives it as it is, clipping half way to the limit, and clipping up to it."""
    peak_db = least_db = waveform(side)[1]["constant"]
    for step_db in 4 / 2 ** np.arange(7):
        if waveform(replace(side, backoff_db=least_db - step_db))[0] <= limit_db:
            least_db -= step_db
    return [side, *(replace(side, backoff_db=float(db)) for db in ((peak_db + least_db) / 2, least_db))]


def best_db(sides: list[Transmitter], kind: str, blocks: int) -> float:
    """Prints and gives the lowest Eb/N0 with that supply counted."""
    needs_db = [pskh.supply_ebn0(ebn0_db(side, blocks), waveform(side)[1][kind]) for side in sides]
    best = sides[np.argmin(needs_db)]
    print(
        f"  {kind}: {min(needs_db):.2f} dB, of which the supply is {waveform(best)[1][kind]:.2f} dB: {best}"
    )
    return min(needs_db)


def break_evens_db(antennas: int, evms: list[int], limit_db: float, blocks: int) -> list[float]:
    """Gives the load modulator's lead over each kind of supply."""
    shared = [Transmitter(antennas, "sum_power", evm_db) for evm_db in evms]
    best_db([with_fewest_bits(side, limit_db) for side in shared], "constant", blocks)
    ours = [each for side in shared for each in clipping(replace(side, bits=MANY_BITS), limit_db)]
    rivals = [
        each for side in shared for each in clipping(replace(side, arrangement="per_antenna"), limit_db)
    ]
    ours_db = best_db(ours, "constant", blocks)
    return [best_db(rivals, kind, blocks) - ours_db for kind in KINDS]


def draw_leads(axes: Axes, leads_db: dict[str, list[float]]) -> None:
    """Draws a group of bars for each case."""
    for index, label in enumerate(KINDS.values()):
        places = np.arange(len(leads_db)) + 0.27 * (index - 1)
        bars = axes.bar(places, [leads[index] for leads in leads_db.values()], 0.25, label=label)
        axes.bar_label(bars, fmt="%.1f")
    axes.set_xticks(range(len(leads_db)), [case.replace(", ", "\n") for case in leads_db])
    axes.set(title="What one lossless load modulator saves", ylabel="dB, over an amplifier for each antenna")
    axes.axhline(0, color="black", linewidth=0.8)
    axes.margins(y=0.12)
    axes.legend(loc="upper left", frameon=False)


def draw_bits(axes: Axes, rates: list[int], bits: dict[str, list[int | None]]) -> None:
    """Draws a line for each case."""
    for case, counts in bits.items():
        style, color = "x:" if case.startswith("3") else ".-", "C3" if case.endswith("handset") else "C4"
        axes.plot(rates, np.array(counts), style, color=color, label=case, markersize=9)
    axes.set(title="The switches that it needs", xlabel="switchings per symbol", xscale="log", ylim=(0, 10))
    axes.set_ylabel("bits for each real axis")
    axes.set_xticks(rates, map(str, rates))
    axes.minorticks_off()
    axes.legend(loc="upper right", frameon=False, fontsize="small")


def main() -> None:
    """Prints each result as it comes, and draws them all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--antennas", type=int, nargs="+", choices=LINKS, default=list(LINKS), help="(3 8)")
    parser.add_argument("--use", nargs="+", choices=LIMITS_DB, default=list(LIMITS_DB), help="(both)")
    parser.add_argument(
        "--quick", action="store_true", help="try one EVM and one rate, with 30 blocks, not 500"
    )
    parser.add_argument("--plot", type=Path, default=Path("hardware.png"), help="(hardware.png)")
    options = parser.parse_args()
    blocks, rates = (30, [USUAL_RATE]) if options.quick else (500, list(SWITCHING_RATES))

    bits, leads_db = {}, {}
    for antennas in options.antennas:
        evms = LINKS[antennas][2][: 1 if options.quick else None]
        for use in options.use:
            case, usual = f"{antennas} antennas, {use}", Transmitter(antennas, "sum_power", evms[0])
            bits[case] = [with_fewest_bits(replace(usual, rate=rate), LIMITS_DB[use]).bits for rate in rates]
            print(f"{case}: the switching rates {rates} need {bits[case]} bits", flush=True)
            leads_db[case] = break_evens_db(antennas, evms, LIMITS_DB[use], blocks)
            print("  the break-evens are", *(f"{lead:.2f}" for lead in leads_db[case]), "dB", flush=True)

    figure = Figure(figsize=(9.5, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    draw_leads(left, leads_db)
    draw_bits(right, rates, bits)
    figure.savefig(options.plot, dpi=100)


if __name__ == "__main__":
    main()
