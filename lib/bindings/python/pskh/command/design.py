"""Design or convert a constellation, and save it.

The file gives back points and labels exactly: share it, not the seed, with the other end of a link. The
report is that of pskh inspect.

examples:
  pskh design pm:3x64 -o pm.pskh
  pskh design kmc:2x16 --refine 10 --relabel 8 -o refined.pskh
"""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stdout
from typing import Any

from ..channel import Channel
from ..constellation import Constellation, load_coordinates
from ..errors import ArgumentError
from ..information import bicm_capacity
from . import destination, inspect, link, output, progress, source
from .values import section

USAGE = "CONSTELLATION -o FILE"
_CODE_OPTIONS = "feedback", "keep_points"


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser, design=True)
    add = section(parser, "result")
    add(
        "-o --output FILE",
        "the text file to write. /dev/stdout gets it ahead of the report; if that is an empty file, the "
        "report goes to standard error",
        type=output.writable,
        required=True,
    )
    add = section(parser, "steps", "Those that you ask for run in this order, and --layers comes last.")
    add(
        "--prune",
        "drop the most crowded of any number of points until a power of two is left, and make new labels",
    )
    add("--points N", "the number of points that --prune keeps (as many as it can)")
    add(
        "--product CONSTELLATION",
        "pair each point with each point of this one, which adds its antennas. --antennas, --variable and "
        "--labels apply to the first only (none)",
    )
    add(
        "--refine DB",
        "move the points to lower the union bound at this Eb/N0 in dB; the report gains bound_before, "
        "bound_after and gain_db (none)",
    )
    add("--relabel DB", "choose the bit labels with the fewest bit errors at this Eb/N0 in dB (none)")
    add(
        "--for-code DB",
        "design points and labels for a coded link at this Es/N0 in dB; the report gains bicm_bits_before "
        "and bicm_bits, the bit-wise rates without feedback (none)",
    )
    add(
        "--feedback X",
        "the share of bits, 0 to 1, that --for-code takes as known from iterative demapping (0)",
    )
    add("--keep-points", "let --for-code change only the labels")
    inspect.add_report_options(parser)


def _start(options: Namespace) -> Constellation:
    if not options.prune:
        return source.layer(options)
    if options.labels is not None:
        raise ArgumentError("--prune makes new labels; leave out --labels")
    if source.is_file(options.constellation):
        with progress.waiting("loading"):
            coordinates = load_coordinates(options.constellation, options.antennas, variable=options.variable)
    else:
        coordinates = source.layer(options).points
    return Constellation.pruned(coordinates, options.points, **source.design_settings(options))


def _bicm_bits(options: Namespace, constellation: Constellation) -> float:
    antennas, rx = constellation.antennas, options.rayleigh_rx
    channel = Channel.awgn(antennas) if rx is None else Channel.rayleigh(antennas, rx)
    n0 = channel.ebn0_to_n0(constellation, options.for_code) * constellation.bits
    return bicm_capacity(constellation, channel, n0=n0, progress=progress.on_terminal()).bits


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    link.require(options, ["points"], "--prune")
    link.require(options, ["rayleigh_rx"], "--refine, --for-code or --ebn0")
    link.require(options, _CODE_OPTIONS, "--for-code")
    if options.output.suffix.lower() in (".npy", ".npz", ".mat"):
        raise ArgumentError(f"-o is {options.output}, but the file is text; give it a suffix such as .pskh")
    settings = source.design_settings(options)
    constellation = _start(options)
    gain: dict[str, Any] = {}
    if options.product is not None:
        constellation = constellation.product(source.second_constellation(options.product, options))
    if options.refine is not None:
        constellation, refinement = constellation.refined(options.refine, options.rayleigh_rx, **settings)
        gain = refinement._asdict()
    if options.relabel is not None:
        constellation = constellation.relabeled(options.relabel, **settings)
    if options.for_code is not None:
        chosen = link.given(options, _CODE_OPTIONS)
        original = constellation
        constellation = original.for_code(options.for_code, options.rayleigh_rx, **chosen, **settings)
        gain["bicm_bits_before"] = _bicm_bits(options, original)
        gain["bicm_bits"] = _bicm_bits(options, constellation)
    constellation = source.layered(options, constellation)
    # After "-o /dev/stdout > FILE", a report in the file would keep it from loading.
    stream = sys.stderr if destination.is_all_of_standard_output(options.output) else sys.stdout
    constellation.save(options.output)
    with redirect_stdout(stream):
        inspect.report(options, str(options.output), constellation, **gain)
