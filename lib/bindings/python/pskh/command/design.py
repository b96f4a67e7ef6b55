"""Design or convert a constellation, and save it.

The steps run in the order of their options below. The file gives back points
and labels exactly: share it, not the seed, with the other end of a link.

examples:
  pskh design pm:3x64 -o pm.pskh
  pskh design kmc:2x16 --refine 10 --relabel 8 -o refined.pskh
  pskh design papsk:2x16 --for-code 6 --effort 0.2 -o coded.pskh
"""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stdout
from typing import Any

from ..channel import Channel
from ..constellation import Constellation, load_coordinates
from ..errors import ArgumentError
from ..information import bicm_capacity
from . import destination, inspect, link, output, source
from .values import adder, section

USAGE = "CONSTELLATION -o FILE"
_CODE_OPTIONS = "feedback", "keep_points"


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    adder(parser)("-o --output FILE", "where to save it", type=output.writable, required=True)
    source.add_options(parser, design=True)
    add = section(parser, "steps")
    add("--prune", "drop a file's most crowded points, down to a power of two")
    add("--points N", "how many --prune keeps (as many as it can)")
    add("--product CONSTELLATION", "pair each point with each of this one, on more antennas")
    add("--refine DB", "lower the union bound at this Eb/N0; see --rayleigh-rx")
    add("--relabel DB", "optimise the labels for this Eb/N0")
    add("--for-code DB", "raise the bit-wise rate (GMI) at this Es/N0")
    add("--feedback X", "for iterative demapping: the share of bits known (0)")
    add("--keep-points", "let --for-code change only the labels")
    inspect.add_report_options(parser)


def _start(options: Namespace) -> Constellation:
    if not options.prune:
        return source.layer(options)
    if options.labels is not None:
        raise ArgumentError("--prune makes new labels; leave out --labels")
    if source.is_file(options.constellation):
        coordinates = load_coordinates(options.constellation, options.antennas, variable=options.variable)
    else:
        coordinates = source.layer(options).points
    return Constellation.pruned(coordinates, options.points, **source.design_settings(options))


def _bicm_bits(options: Namespace, constellation: Constellation) -> float:
    antennas, rx = constellation.antennas, options.rayleigh_rx
    channel = Channel.awgn(antennas) if rx is None else Channel.rayleigh(antennas, rx)
    n0 = channel.ebn0_to_n0(constellation, options.for_code) * constellation.bits
    return bicm_capacity(constellation, channel, n0=n0, progress=output.on_terminal()).bits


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
