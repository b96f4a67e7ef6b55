"""Measure a waveform's peak power, bandwidth and leakage.

It sends random symbols through the modulator and the stages behind it. paspr_db is the peak of the power
summed over the antennas, over its mean; it grows with --symbols. papr_db is the same for each antenna. The
bandwidths hold 99, 99.9 and 99.99 % of the power, in units of the symbol rate. leakage_db is the power in
a neighbouring channel, if three channels fit into the sample rate.

examples:
  pskh measure pm:3x64 --modulator si --reduce-peaks
  pskh measure qam:1x16 --amplifier rapp --input-backoff 3 --plot spectrum.png
"""

from argparse import ArgumentParser, Namespace
from typing import Any

from .. import plot
from .._library import DEFAULT
from ..errors import ArgumentError
from ..link import Link
from ..measurement import measure
from ..meters import Spectrum
from ..modulator import Modulator
from . import link, output, progress, source, transmitter
from .values import section

USAGE = "CONSTELLATION"
_SHARES = 0.99, 0.999, 0.9999
_FEWEST_SYMBOLS = 512  # a segment of the spectrum is shorter


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser)
    link.add_modulator(parser)
    transmitter.add_options(parser)
    transmitter.add_supply(parser)
    add = section(parser, "measurement")
    add("--symbols N", "the number of random symbols to send ({})", default=DEFAULT.symbols)
    add("--seed N", "selects those symbols; a design keeps the default seed ({})", default=DEFAULT.seed)
    add(
        "--between-samples",
        "also find the peaks between the samples, as is always done behind a peak reducer, and for a "
        "modulator alone with fewer than 8 samples per symbol",
    )
    add(
        "--width X",
        "the width of a channel for the leakage, in units of the symbol rate (the modulator's nominal "
        "bandwidth)",
    )
    add("--spacing X", "the distance between the channels' centres, in the same unit (their width)")
    output.add_options(parser, plot="the spectrum and the CCDF of the sum power")


def _leakage(options: Namespace, modulator: Modulator, spectrum: Spectrum) -> dict[str, float | None]:
    width = modulator.nominal_bandwidth if options.width is None else options.width
    spacing = width if options.spacing is None else options.spacing
    # Unless the user asked for it, it is no mistake that the neighbours lie beyond the sample rate.
    fits = 2 * spacing + width <= modulator.samples_per_symbol or link.given(options, ["width", "spacing"])
    return {
        "width": width,
        "spacing": spacing,
        "leakage_db": spectrum.leakage_db(width, spacing) if fits else None,
    }


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    if options.symbols < _FEWEST_SYMBOLS:
        raise ArgumentError(f"--symbols is {options.symbols}; the spectrum needs {_FEWEST_SYMBOLS} or more")
    transmitter.require_use_of_arrangement(options)
    constellation = source.constellation(options)
    modulator = link.modulator(options, constellation)
    stages, reducer = transmitter.stages(options, modulator)
    settings = link.given(options, ["symbols", "between_samples", "seed"])
    ends = Link(modulator, **stages)
    meter, spectrum = measure(ends, **settings, progress=progress.on_terminal())
    record: dict[str, Any] = {
        "constellation": options.constellation,
        "modulator": modulator.description,
        "symbols": options.symbols,
        "paspr_db": meter.paspr_db,
        "quantile_db": {str(share): meter.quantile_db(share) for share in _SHARES},
        "papr_db": meter.papr_db.tolist(),
        "bandwidth": {str(share): spectrum.bandwidth(share) for share in _SHARES},
        "efficiency": {str(share): spectrum.efficiency(constellation.bits, share) for share in _SHARES},
        **_leakage(options, modulator, spectrum),
    }
    if switches := stages.get("load_modulator"):
        record["load_modulator"] = link.describe(switches)
        record["load_modulator_evm_db"] = switches.evm_db
    if amplifier := stages.get("amplifier"):
        record["amplifier"] = link.describe(amplifier)
        record["output_backoff_db"] = amplifier.output_backoff_db
    record |= transmitter.supply_fields(ends, lambda: meter)
    record |= source.provenance(options, constellation) | link.given(options, ["pulse"]) | reducer
    output.print_record(options, record)
    if options.plot:
        title = link.title(options.constellation, constellation, ends, detector=None)
        with output.figure(options.plot, title, 2) as axes:
            plot.spectrum(spectrum, axes[0])
            plot.ccdf(meter, axes[1])
