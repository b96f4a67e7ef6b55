"""Compute the paper's tables and figures, and compare them with it.

It writes an HTML page and the data as CSV, and prints the deviations. The exit
status is 1 if one of them is out of bounds.

examples:
  pskh paper -o report --quick --figure 1
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import output, values
from .values import adder

USAGE = "-o DIR"


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    add = adder(parser)
    add("-o --output DIR", "the folder to write, made if need be", type=Path, required=True)
    add("--figure N", "only these, such as 2 or 2,9 (all)", type=values.wholes, action="extend")
    add("--quick", "shorter runs: about a minute in all")
    add("--threads N", "(one for each CPU)", default=0)
    output.add_options(parser, plot=None)


def run(options: Namespace) -> int:
    """Runs the subcommand."""
    from .. import paper  # it loads Matplotlib, which takes a second

    report = paper.reproduce(
        options.output,
        figures=options.figure,
        quick=bool(options.quick),
        threads=options.threads,
        progress=output.on_terminal(),
    )
    if options.json or options.csv:
        output.print_rows(options, report.deviations, "", {})
    else:
        print(report.text())
    return 0 if report.holds else 1
