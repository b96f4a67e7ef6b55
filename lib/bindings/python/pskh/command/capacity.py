"""Compute the bits per symbol that a constellation can carry.

bits is the constellation-constrained capacity, bicm_bits that of its labels with a binary code, and
gaussian_bits the bound for Gaussian input. Es is the received energy of a symbol, and Eb is Es over bits.
These rates depend on the constellation and the channel alone.

--llr-rate adds llr_bits, the rate that a modulator achieves with its detector's log-likelihood ratios
(LLRs). --reduce-peaks, --load-modulator, --amplifier, --pilots and --detector imply it, and add their
stage to that link. Beyond 65,536 points there are only llr_bits and gaussian_bits.

examples:
  pskh capacity catalog:2x16 --esn0 0:8:16 --plot capacity.png
  pskh capacity pm:2x16 --esn0 8 --samples 5000 --llr-rate --modulator si
"""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from .._library import DEFAULT
from ..constellation import Constellation
from ..errors import ArgumentError
from ..information import bicm_capacity, capacity, gaussian_capacity
from ..link import Link
from ..simulation import Simulation
from . import link, output, progress, source, transmitter, values
from .values import section

USAGE = "CONSTELLATION"
_CURVES = {
    "gaussian_bits": "Gaussian input",
    "bits": "constellation",
    "bicm_bits": "BICM",
    "llr_bits": "LLRs",
}


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser)
    add = section(parser, "capacity")
    add(
        "--esn0 DB",
        "the values of Es/N0 in dB, as a list such as 4,8 or as START:STEP:END (0:2:20)",
        type=values.numbers,
        default="0:2:20",
    )
    add("--samples N", "the noisy symbols over which each result is averaged ({})", default=DEFAULT.samples)
    add(
        "--seed N",
        "selects symbols, fading and noise; a design keeps the default seed ({})",
        default=DEFAULT.seed,
    )
    add(
        "--llr-rate",
        "also run the modulator and the detector, and report the rate of their LLRs, for which the "
        "channel may change within a frame",
    )
    add("--max-log", "take max-log LLRs for that, in place of exact ones")
    link.add_channel(parser)
    link.add_modulator(parser)
    transmitter.add_options(parser)
    link.add_estimator(parser)
    link.add_detector(parser)
    output.add_options(parser, plot="the capacities")


def _link(options: Namespace, constellation: Constellation) -> tuple[Link | None, dict[str, Any]]:
    """Gives the link whose LLRs are wanted, if any, and what each row says of it."""
    names = "max_log", "modulator", *link.MODULATOR_OPTIONS, *link.DETECTOR_OPTIONS
    wanted = link.given(
        options, ["llr_rate", "reduce_peaks", "evm_db", "load_modulator", "amplifier", "pilots", "detector"]
    )
    transmitter.require_use_of_arrangement(options)
    if not wanted and constellation._has_table:
        link.require(options, [*names, *transmitter.OPTIONS, "estimator", "variance"], "--llr-rate")
        return None, {}
    modulator = link.modulator(options, constellation)
    detector, (stages, fields) = link.detector(options, modulator), transmitter.stages(options, modulator)
    stages["estimator"] = link.estimator(options, modulator)
    fields = link.given(options, ["pulse"]) | fields
    fields |= {"modulator": modulator.description, "detector": detector.description}
    fields |= {"max_log": bool(options.max_log)}
    fields |= {
        name: link.describe(stages[name])
        for name in ("load_modulator", "amplifier", "estimator")
        if stages.get(name)
    }
    return Link(modulator, detector=detector, max_log=options.max_log, **stages), fields


def _rows(options: Namespace, constellation: Constellation, ends: Link | None) -> Iterator[dict[str, Any]]:
    channel = link.channel(options, constellation.antennas)
    energy = channel.ebn0_to_n0(constellation, 0) * constellation.bits
    if not energy:
        raise ArgumentError("the channel passes no energy, so it has no Es/N0")
    simulation = ends and Simulation(ends, channel)
    for esn0_db in options.esn0:
        n0 = energy * math.pow(10, -esn0_db / 10)
        average = {"n0": n0, "samples": options.samples, "progress": progress.on_terminal()}
        rates = {"gaussian_": gaussian_capacity(channel, **average)}
        if constellation._has_table:
            exact = {"": capacity, "bicm_": bicm_capacity}
            rates = {name: of(constellation, channel, **average) for name, of in exact.items()} | rates
        if simulation:
            ebn0_db = _ebn0_db(esn0_db, constellation.bits)
            rates["llr_"] = simulation.llr_rate(ebn0_db, options.samples, progress=progress.on_terminal())
        row = {"esn0_db": esn0_db, "ebn0_db": _ebn0_db(esn0_db, (rates.get("") or rates["llr_"]).bits)}
        for name, rate in rates.items():
            row |= {name + field: value for field, value in rate._asdict().items()}
        names = {"constellation": options.constellation, "channel": link.describe(channel)}
        yield row | names | {"samples": options.samples} | source.provenance(options, constellation)


def _ebn0_db(esn0_db: float, bits: float) -> float | None:
    return esn0_db - 10 * math.log10(bits) if bits > 0 else None


def _plot(options: Namespace, title: str, rows: list[output.Row], curves: list[str]) -> None:
    rows = sorted(rows, key=lambda row: row["esn0_db"])
    with output.figure(options.plot, title) as (ax,):
        for name in curves:
            ax.plot([row["esn0_db"] for row in rows], [row[name] for row in rows], ".-", label=_CURVES[name])
        ax.set(xlabel="$E_s/N_0$ (dB)", ylabel="bits per symbol")
        ax.set_ylim(0, 1.3 * max(0.01, *(row.get("bits") or row["llr_bits"] for row in rows)))
        ax.grid(alpha=0.3)
        ax.legend(loc="lower right")


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    if abs(extreme := max(options.esn0, key=abs)) > 200:
        raise ArgumentError(f"--esn0 has {extreme:g}; it must be -200 to 200")
    constellation = source.constellation(options)
    ends, fields = _link(options, constellation)
    curves = [name for name in _CURVES if name != "llr_bits" or ends]
    columns = {"esn0_db": "g", "ebn0_db": ".2f"}
    if constellation._has_table:
        columns |= {"bits": ".3f", "standard_error": ".4f"}
    else:
        curves = ["gaussian_bits", "llr_bits"]
    columns |= dict.fromkeys(curves, ".3f")
    results = (row | fields for row in _rows(options, constellation, ends))
    rows = output.print_rows(options, results, options.constellation, columns)
    if options.plot:
        title = link.title(options.constellation, constellation, ends, channel=rows[0]["channel"])
        _plot(options, title, rows, curves)
