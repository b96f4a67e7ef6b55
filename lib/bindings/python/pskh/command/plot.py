"""Draw the error rates of several saved results together.

The title names what the links share, and the legend the settings in which they differ. Bars are 95 %
intervals, and a triangle is the upper bound of a run without errors. The result of --ser or --bler is one
point, with the interval of its Eb/N0. A checkpoint gives each Eb/N0 that has two frames or more, even
while its run goes on.

examples:
  pskh plot rrc.json si.ckpt -o rates.png
  pskh plot rrc.json si.ckpt --rate ber --against snr --title "Two pulses" -o rates.pdf
"""

from argparse import ArgumentParser, Namespace
from typing import Literal

from .. import plot
from . import output, overlaps
from .values import section

USAGE = "RESULT... -o FILE"
_LEVELS: dict[str, Literal["ebn0_db", "snr_db"]] = {"ebn0": "ebn0_db", "snr": "snr_db"}


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    add = section(parser, "files")
    add(
        "results RESULT",
        "what pskh simulate wrote with --json, --csv or --checkpoint; each run in a file is a curve",
        nargs="+",
    )
    add("-o --output FILE", "the picture to write: .png, .svg or .pdf", type=output.picture, required=True)
    add = section(parser, "picture")
    add(
        "--rate",
        "draw the symbol, bit or block error rate "
        "(ser; bler if all links have a code; ber if only some have one)",
        choices=("ser", "ber", "bler"),
    )
    add(
        "--against",
        "the horizontal axis, in dB (ebn0; snr if all results are JSON of runs with --snr)",
        choices=_LEVELS,
    )
    add("--title TEXT", "your own title, as plain text (what the links share)")
    add(
        "--label TEXT",
        "your own name for a curve; give it once for each RESULT (the settings that differ)",
        action="append",
    )


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    overlaps.refuse(options, inputs=options.results)
    with output.figure(options.output, None) as (ax,):
        words = {"labels": options.label, "title": options.title}
        plot.results(options.results, ax, rate=options.rate, against=_LEVELS.get(options.against), **words)
