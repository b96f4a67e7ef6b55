"""Compute the paper's tables and figures, and compare them with it.

It writes an HTML page and the data as CSV, and prints the deviations. The exit
status is 1 if one of them is out of bounds.

examples:
  pskh paper -o report --quick --figure 1
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import output, values

USAGE = "-o DIR"


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    add = parser.add_argument
    add(
        "-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write, made if need be"
    )
    add(
        "--figure",
        type=values.wholes,
        action="extend",
        metavar="N",
        help="only these, such as 2 or 2,9 (all)",
    )
    add("--quick", action="store_true", help="shorter runs: about a minute in all")
    add("--threads", type=values.whole, default=0, metavar="N", help="(one for each CPU)")
    output.add_options(parser, plot=None)


def run(options: Namespace) -> int:
    """Runs the subcommand."""
    from .. import paper  # it loads Matplotlib, which takes a second

    report = paper.reproduce(
        options.output,
        figures=options.figure,
        quick=options.quick,
        threads=options.threads,
        progress=output.on_terminal(),
    )
    if options.json or options.csv:
        output.print_rows(options, report.deviations, "", {})
    else:
        print(report.text())
    return 0 if report.holds else 1
