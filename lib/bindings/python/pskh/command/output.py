"""Prints results as a table, JSON or CSV, and saves plots."""

import csv
import functools
import io
import itertools
import json
import math
import shutil
import sys
import tempfile
import warnings
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._files.spreadsheet import defused
from .._results import naming
from . import destination, progress
from .values import adder

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Row = Mapping[str, Any]
_NARROWEST_COLUMN = 10


def writable(word: str) -> Path:
    """Reads the path of an output, so that a mistake shows before a long run and not after it."""
    if obstacle := destination.obstacle(word):
        raise ArgumentTypeError(obstacle)
    return Path(word)


def picture(word: str) -> Path:
    """Reads the path of a plot."""
    if Path(word).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ArgumentTypeError(f"{word!r} must end in .png, .svg or .pdf")
    return writable(word)


def add_options(parser: ArgumentParser, plot: str | None) -> None:
    """Adds the choice of format, and --plot for a subcommand that has something to draw."""
    group = parser.add_argument_group("output")
    add, choose = adder(group), adder(group.add_mutually_exclusive_group())
    choose("--json", "print JSON in place of the table, for programs")
    choose("--csv", "print CSV in place of the table, for spreadsheets")
    if plot:
        add("--plot FILE", f"also draw {plot}, into a .png, .svg or .pdf file (none)", type=picture)


def note(message: str) -> None:
    """Tells the user something that is no result."""
    with progress.cleared():
        print("pskh: note:", message, file=sys.stderr)


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Shows each warning about a result once, and without Python's line of source."""
    note_once = functools.cache(note)
    with warnings.catch_warnings():
        warnings.simplefilter("always", RuntimeWarning)
        warnings.showwarning = lambda message, *_, **__: note_once(str(message))
        yield


def _flat(value: Any, key: str = "") -> dict[str, Any]:
    """Gives nested values keys such as bandwidth_0.99."""
    if not isinstance(value, Mapping | list):
        return {key: value}
    flat: dict[str, Any] = {}
    for name, part in value.items() if isinstance(value, Mapping) else enumerate(value):
        flat |= _flat(part, f"{key}_{name}" if key else str(name))
    return flat


def _finite(value: Any) -> Any:
    """Puts null where JSON has no number."""
    if isinstance(value, Mapping):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list):
        return [_finite(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.5g}"
    return "-" if value is None else str(value) if str(value).isprintable() else repr(value)


def _print_csv(rows: Iterable[Row]) -> None:
    writer = csv.writer(sys.stdout, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for index, row in enumerate(map(_flat, rows)):
        if index == 0:
            writer.writerow(row)
        writer.writerow(map(defused, row.values()))
        sys.stdout.flush()


def _cell(value: Any, form: str) -> str:
    return _shown(value) if value is None or isinstance(value, bool) else format(value, form)


def _print_table(rows: Iterable[Row], title: str, columns: Mapping[str, str]) -> None:
    def print_line(cells: Iterable[str]) -> None:
        widths = (max(len(name), _NARROWEST_COLUMN) for name in columns)
        print("  ".join(cell.rjust(width) for cell, width in zip(cells, widths, strict=True)), flush=True)

    for index, row in enumerate(rows):
        if index == 0:
            print(_shown(title))
            print_line(columns)
        print_line(_cell(row[name], form) for name, form in columns.items())


def print_record(options: Namespace, record: Row) -> None:
    """Prints one result."""
    if options.json:
        print(json.dumps(_finite(record), indent=2))
    elif options.csv:
        _print_csv([record])
    else:
        flat = _flat(record)
        width = max(map(len, flat))
        print("\n".join(f"{key:{width}}  {_shown(value)}" for key, value in flat.items()))


def print_rows(options: Namespace, rows: Iterable[Row], title: str, columns: Mapping[str, str]) -> list[Row]:
    """Prints results as they come, and gives them back. The table has the `columns`, each in its format."""
    rows, kept = itertools.tee(rows)
    if options.json:
        print(json.dumps(_finite(list(rows)), indent=2))
    elif options.csv:
        _print_csv(rows)
    else:
        _print_table(rows, title, columns)
    return list(kept)


def print_stream(
    options: Namespace,
    key: str,
    rows: Iterable[Row],
    title: str,
    columns: Mapping[str, str],
    summarize: Callable[[], Row],
) -> None:
    """Prints rows without keeping them, and a summary. JSON has both in one object, and CSV only the rows."""
    if options.csv:
        _print_csv(rows)
    elif options.json:
        # On disk until the end, so that a failure leaves no half of an object.
        with tempfile.TemporaryFile("w+", encoding="utf-8") as spool:
            for index, row in enumerate(rows):
                spool.write(f"{',' if index else ''}\n    {json.dumps(_finite(row))}")
            print(json.dumps(_finite(summarize()), indent=2).removesuffix("\n}"), end=f',\n  "{key}": [')
            spool.seek(0)
            shutil.copyfileobj(spool, sys.stdout)
            print("\n  ]\n}")
    else:
        _print_table(rows, title, columns)
        print_record(options, summarize())


@contextmanager
def figure(path: Path, title: str | None, panels: int = 1) -> Iterator[list["Axes"]]:
    """Gives axes side by side, and saves them. It needs no display."""
    from matplotlib.figure import Figure

    canvas = Figure(figsize=(2 + 4.5 * panels, 4.4), layout="constrained")
    if title is not None:
        canvas.suptitle(naming.literal(title, 70 * panels), fontsize="medium")
    yield [canvas.add_subplot(1, panels, index + 1) for index in range(panels)]
    # In memory first, so that a failure in drawing leaves an earlier picture whole.
    drawn = io.BytesIO()
    canvas.savefig(drawn, format=path.suffix[1:].lower(), dpi=150)
    destination.write(path, drawn.getvalue())
