"""Show a constellation's size, distances and fingerprint.

d_min is the smallest distance between two points, and d_avg the mean distance
to a point's nearest neighbour.

examples:
  pskh inspect pm:3x64
  pskh inspect catalog:2x16 --ebn0 8 --plot distances.png
"""

import math
from argparse import ArgumentParser, Namespace
from typing import Any

from .. import plot
from ..constellation import Constellation
from ..information import union_bound
from . import output, source, values

USAGE = "CONSTELLATION"


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser, design=True)
    add_report_options(parser)


def add_report_options(parser: ArgumentParser) -> None:
    """Adds the options of `report`."""
    parser.add_argument(
        "--ebn0", type=values.number, metavar="DB", help="also rate the labels, and bound the SER, on AWGN"
    )
    output.add_options(parser, plot="the distance profile")


def report(options: Namespace, name: str, constellation: Constellation, **more: Any) -> None:
    """Prints and plots what there is to say of a constellation."""
    record = {
        "constellation": name,
        "antennas": constellation.antennas,
        "points": len(constellation),
        "bits": constellation.bits,
        "d_min": constellation.d_min,
        "d_avg": constellation.d_avg,
        "on_sphere": constellation.on_sphere,
        "fingerprint": constellation.fingerprint,
    }
    if options.ebn0 is not None:
        record["ebn0_db"] = options.ebn0
        record["bit_errors_per_symbol_error"] = constellation.bit_errors_per_symbol_error(options.ebn0)
        n0 = math.pow(10, -options.ebn0 / 10) / constellation.bits
        record["union_bound"] = union_bound(constellation, n0, progress=output.on_terminal())
    output.print_record(options, record | more)
    if options.plot:
        with output.figure(options.plot, name) as (ax,):
            plot.distance_profile(constellation, ax, fill=True)


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    report(options, options.constellation, source.constellation(options))
