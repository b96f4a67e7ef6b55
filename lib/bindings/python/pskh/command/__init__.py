"""The `pskh` command. A subcommand is a module with `add_options` and `run`; its docstring is the help."""

import argparse
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

from .._library import version
from ..errors import ArgumentError, Error
from . import (
    capacity,
    design,
    destination,
    inspect,
    measure,
    output,
    overlaps,
    paper,
    plot,
    progress,
    receive,
    send,
    simulate,
)
from .formatter import Formatter

_SUBCOMMANDS = design, inspect, measure, capacity, simulate, plot, send, receive, paper
_MISTAKE = 2
_SIGNALLED = 128  # plus the signal's number, as a shell reports it
_CLOSED_PIPE = 141  # as after SIGPIPE, which Windows lacks
_ENDING_SIGNALS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP", "SIGBREAK")]

# The library's advice holds for any language; here the user needs the option.
_ADVICE = {
    r"\bprune the code\b": r"\g<0> with pskh design --prune",
    r"\b(the number of antennas must be given|give the number of antennas)\b": r"\g<0> with --antennas",
    r"\bgive (antennas|variable)\b": r"give --\1",
    r"^figure is\b": r"--\g<0>",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ArgumentError(f"{message}; see {self.prog} --help")


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: a later option would change what they mean.
    parser = _Parser(
        prog="pskh",
        description="Phase shift keying on the hypersphere: design, measure, simulate and run links.\n\n"
        "pskh SUBCOMMAND --help explains the options of each.",
        epilog="examples:\n  pskh inspect catalog:3x64\n"
        "  pskh simulate catalog:2x16 --modulator si --channel rayleigh --ebn0 0:4:8",
        formatter_class=Formatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pskh {version()}")
    subparsers = parser.add_subparsers(title="subcommands", metavar="SUBCOMMAND", required=True)
    for module in _SUBCOMMANDS:
        name = module.__name__.rpartition(".")[2]
        description, _, examples = (module.__doc__ or "").partition("\n\nexamples:")
        subparser = subparsers.add_parser(
            name,
            help=description.partition("\n")[0],
            usage=f"%(prog)s {module.USAGE} [options]",
            description=description + "\n\nDefaults are in parentheses.",
            epilog="examples:" + examples,
            formatter_class=Formatter,
            allow_abbrev=False,
        )
        module.add_options(subparser)
        subparser.set_defaults(run=module.run)
    return parser


def _attach_negative_values(words: Sequence[str]) -> list[str]:
    """Lets `--esn0 -5:1:10` through, whose value argparse would take for an option."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--\w[\w-]*", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += "=" + word
        else:
            joined.append(word)
    return joined


def _complain(message: str, status: int) -> int:
    for pattern, advice in _ADVICE.items():
        message = re.sub(pattern, advice, message)
    with progress.cleared():
        print("pskh:", " ".join(message.split()), file=sys.stderr)
    return status


class _Terminated(KeyboardInterrupt):
    """Carries the number of a signal that ends the command as Ctrl-C does."""


@contextmanager
def _ending_as_with_ctrl_c(*numbers: int) -> Iterator[None]:
    """Leaves alone a signal that is ignored, as under nohup, or that a calling program handles."""

    def terminate(number: int, _frame: object) -> NoReturn:
        raise _Terminated(number)

    is_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in numbers if is_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, terminate)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command with these arguments or with those of the process, and gives its exit status."""
    # Windows would write to files and pipes in a code page, which cannot hold every name.
    encoding = "utf-8" if sys.platform == "win32" else None
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    options = argparse.Namespace()
    try:
        parser = _parser()
        if argv is None and not sys.argv[1:]:
            # It remains a mistake, so that a script whose arguments got lost still fails.
            print(parser.format_help(), flush=True)
            raise ArgumentError("a SUBCOMMAND is required; the help lists them")
        options = parser.parse_args(_attach_negative_values(sys.argv[1:] if argv is None else argv))
        overlaps.refuse(options)
        with output.warnings_as_notes(), _ending_as_with_ctrl_c(*_ENDING_SIGNALS):
            status: int = options.run(options) or 0
        sys.stdout.flush()
    except KeyboardInterrupt as interrupt:
        number = interrupt.args[0] if isinstance(interrupt, _Terminated) else signal.SIGINT
        hint = (
            "; the same command goes on from the checkpoint" if getattr(options, "checkpoint", None) else ""
        )
        return _complain("interrupted" + hint, _SIGNALLED + number)
    except (Error, OSError, MemoryError) as error:
        if destination.is_closed_pipe(error):
            _drop_output()
            return _CLOSED_PIPE
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        return _complain(re.sub(r"^\[Errno \d+\] ", "", str(error)) or "out of memory", _MISTAKE)
    return status


def _drop_output() -> None:
    """Keeps Python from failing once more, with a traceback, when it flushes the output at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
