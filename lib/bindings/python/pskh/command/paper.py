"""Compute the paper's tables and figures, and compare them with it.

The paper is "Phase Shift Keying on the Hypersphere: Peak Power-Efficient MIMO Communications",
arXiv:1611.01009. The command writes an HTML page and the data as CSV, and prints the deviations. The exit
status is 1 if one of them is out of bounds.

examples:
  pskh paper -o report --quick --figure 8
  pskh paper -o report --quick --figure 9 --csv
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import output, progress, values
from .values import section

USAGE = "-o DIR"


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    add = section(parser, "report")
    add("-o --output DIR", "the folder to write, which is made if need be", type=Path, required=True)
    add(
        "--figure N",
        "compute only the figures with these numbers, such as 2 or 2,9 (all figures and tables)",
        type=values.wholes,
        action="extend",
    )
    add("--quick", "make shorter runs with wider limits, which take about a minute in all")
    add("--threads N", "the number of threads (one for each CPU)", default=0)
    output.add_options(parser, plot=None)


def run(options: Namespace) -> int:
    """Runs the subcommand."""
    from .. import paper  # it loads Matplotlib, which takes a second

    report = paper.reproduce(
        options.output,
        figures=options.figure,
        quick=bool(options.quick),
        threads=options.threads,
        progress=progress.on_terminal(),
    )
    if options.json or options.csv:
        output.print_rows(options, report.deviations, "", {})
    else:
        print(report.text())
    return 0 if report.holds else 1
