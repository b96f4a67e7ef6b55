"""Show a constellation's size, distances and fingerprint.

d_min is the smallest distance between two points, and d_avg the mean distance to a point's nearest
neighbour, which needs at most 65,536 points. The fingerprint tells whether two constellations are the
same.

examples:
  pskh inspect pm:3x64
  pskh inspect catalog:2x16 --ebn0 8 --plot distances.png
"""

from argparse import ArgumentParser, Namespace
from typing import Any

from .. import plot
from ..channel import Channel
from ..constellation import Constellation
from ..information import union_bound, union_bound_rayleigh
from . import link, output, progress, source
from .values import section

USAGE = "CONSTELLATION"


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser, design=True)
    add_report_options(parser)


def add_report_options(parser: ArgumentParser) -> None:
    """Adds the options of `report`."""
    add = section(parser, "error rates")
    add(
        "--ebn0 DB",
        "also report the union bound on the symbol error rate, and the bit errors per symbol error, at "
        "this Eb/N0 in dB (none)",
    )
    add("--rayleigh-rx N", "let bounds and designs assume Rayleigh fading with N receive antennas (AWGN)")
    output.add_options(parser, plot="the distance profile")


def _union_bound(constellation: Constellation, ebn0_db: float, rayleigh_rx: int | None) -> float:
    if rayleigh_rx is None:
        n0 = Channel.awgn(constellation.antennas).ebn0_to_n0(constellation, ebn0_db)
        return union_bound(constellation, n0, progress=progress.on_terminal())
    n0 = Channel.rayleigh(constellation.antennas, rayleigh_rx).ebn0_to_n0(constellation, ebn0_db)
    return union_bound_rayleigh(constellation, n0, rx=rayleigh_rx, progress=progress.on_terminal())


def report(options: Namespace, name: str, constellation: Constellation, **more: Any) -> None:
    """Prints and plots what there is to say of a constellation."""
    if options.plot and not constellation._has_table:
        constellation.distance_profile()  # which refuses before anything is printed
    with progress.waiting("comparing all pairs of points"):
        record = {
            "constellation": name,
            "antennas": constellation.antennas,
            "layers": constellation.layers,
            "points": 2**constellation.bits,
            "bits": constellation.bits,
            "d_min": constellation.d_min,
            "d_avg": constellation.d_avg if constellation._has_table else None,
            "on_sphere": constellation.on_sphere,
            "fingerprint": constellation.fingerprint,
        }
        if options.ebn0 is not None:
            record["ebn0_db"] = options.ebn0
            record["bit_errors_per_symbol_error"] = constellation.bit_errors_per_symbol_error(options.ebn0)
    if options.ebn0 is not None:
        record["union_bound"] = _union_bound(constellation, options.ebn0, options.rayleigh_rx)
    output.print_record(options, record | more)
    if options.plot:
        title = f"{name}: {constellation.antennas} antennas, {2**constellation.bits} points"
        with progress.waiting("drawing"), output.figure(options.plot, title) as (ax,):
            plot.distance_profile(constellation, ax, fill=True)


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    link.require(options, ["rayleigh_rx"], "--ebn0")
    report(options, options.constellation, source.constellation(options))
