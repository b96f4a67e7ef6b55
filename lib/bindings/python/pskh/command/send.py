"""Turn a file into bursts, and write them as a SigMF recording.

It writes NAME.sigmf-meta and NAME.sigmf-data, with cf32_le samples and one channel for each antenna.
With -o - the samples alone go to standard output.

examples:
  pskh send catalog:2x16 letter.txt -o letter
  pskh send catalog:3x64 letter.txt -o letter --modulator si --reduce-peaks --code-rate 1/2
  pskh send catalog:2x16 letter.txt -o letter --symbol-rate 1e6 --sample-rate 2.5e6
"""

import os
import secrets
import stat
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import nullcontext, redirect_stdout
from typing import Any

import numpy as np

from .._arguments import Signal
from .._progress import listener
from .._recordings import writer
from .._recordings.containers import ARCHIVE_SUFFIXES, pieces_of
from ..errors import ArgumentError, FileError, LimitError, StateError
from ..packet import Sender, message_number
from . import link, output, overlaps, rates, source, values

USAGE = "CONSTELLATION FILE -o NAME"
_BURST_FORMAT = 1
_RATE_STEPS = 240


def _code_rate(word: str) -> float:
    numerator, _, denominator = word.partition("/")
    if not (divisor := values.number(denominator or "1")):
        raise ArgumentTypeError(f"{word!r} divides by 0")
    if not 0 < (rate := values.number(numerator) / divisor) <= 1:
        raise ArgumentTypeError(f"{word!r} is not 1/3 to 0.95")
    return rate


def _recording_name(word: str) -> str:
    if word.lower().endswith(ARCHIVE_SUFFIXES) or not os.path.basename(word):
        raise ArgumentTypeError(
            f"{word!r} is an archive or a folder; give a NAME for NAME.sigmf-meta and -data"
        )
    for path in writer.file_names(word) if word != "-" else ():
        if output.writable(str(path)).exists() and not path.is_file():
            raise ArgumentTypeError(f"'{path}' is no regular file; -o - writes to a pipe")
    return word


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser)
    add = parser.add_argument_group("packets").add_argument
    add("file", metavar="FILE", help="what to send, or - for standard input")
    add("-o", "--output", type=_recording_name, required=True, metavar="NAME", help="of the recording, or -")
    add("--code-rate", type=_code_rate, default=2 / 3, metavar="X", help="1/3 to 0.95 (2/3)")
    add("--packet-size", type=values.whole, default=1024, metavar="N", help="in bytes, up to 1024 (1024)")
    add("--message", type=values.whole, metavar="N", help="its number (a file's hash; random for a pipe)")
    link.add_modulator(parser)
    link.add_peak_reducer(parser)
    rates.add_options(parser, "unknown")
    output.add_options(parser, plot=None)


def _identify(file: Any, packet_size: int) -> tuple[int, int | None]:
    """Gives a number for the message and its length, where reading it twice can tell them."""
    facts = os.fstat(file.fileno())
    if not stat.S_ISREG(facts.st_mode) or facts.st_size == 0:
        return secrets.randbits(32), None
    start, checksum, length = file.tell(), packet_size, 0
    for piece in pieces_of(file):
        checksum, length = message_number(checksum, piece), length + len(piece)
    file.seek(start)
    return checksum, length


def _bursts(options: Namespace, file: Any, sender: Sender, tally: dict[str, Any]) -> Iterator[Signal]:
    """Gives the bursts one by one, and keeps count."""
    number, length = _identify(file, options.packet_size)
    tally["message"] = number if options.message is None else options.message
    sender.set_message(tally["message"], length)

    def counted(samples: Signal) -> Signal:
        tally["packets"] += len(samples) > 0
        tally["samples"] += len(samples)
        tally["peak"] = max(tally["peak"], float(np.abs(samples.view(np.float32)).max(initial=0)))
        return samples

    with listener(output.on_terminal() and bool(length), "sending") as hear:
        try:
            while piece := file.read1(options.packet_size):
                tally["bytes"] += len(piece)
                yield counted(sender.process(piece))
                hear(tally["bytes"] / (length or 1))
            yield counted(sender.flush())
        except (LimitError, StateError):
            raise FileError(f'"{options.file}" changed while it was sent, or has too many packets') from None


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    to_pipe = options.output == "-"
    if to_pipe and sys.stdout.isatty():
        raise ArgumentError("-o - would print samples; send standard output into a pipe or a file")
    overlaps.refuse(
        options, outputs=() if to_pipe else writer.file_names(options.output), inputs=[options.file]
    )
    constellation = source.constellation(options)
    link.require(options, link.reduces_peaks(options), ["arrangement"], "--reduce-peaks")
    modulator, radio = rates.modulator_and_rates(options, constellation)
    code_rate = round(options.code_rate * _RATE_STEPS) / _RATE_STEPS
    reducer = link.peak_reducer(options, modulator, code_rate)
    with rates.worded_as_options():
        sender = Sender(
            modulator,
            reducer,
            code_rate=options.code_rate,
            packet_size=options.packet_size,
            samples_per_symbol=radio.samples_per_symbol,
        )
    record: dict[str, Any] = {
        **dict.fromkeys(("packets", "samples", "bytes", "message", "peak"), 0),
        "burst_format": _BURST_FORMAT,
        "constellation": os.path.basename(options.constellation),
        "fingerprint": constellation.fingerprint,
        "modulator": modulator.description,
        "code_rate": code_rate,
        "packet_size": options.packet_size,
        "samples_per_symbol": radio.samples_per_symbol,
        **({} if radio.symbol_rate is None else {"symbol_rate": radio.symbol_rate}),
        **link.peak_reducer_fields(reducer),
    }
    with nullcontext(sys.stdin.buffer) if options.file == "-" else open(options.file, "rb") as file:
        bursts = _bursts(options, file, sender, record)
        if to_pipe:
            for burst in bursts:
                sys.stdout.buffer.write(writer.raw_bytes(burst))
                sys.stdout.buffer.flush()
        else:
            writer.write_recording(options.output, bursts, modulator.antennas, radio.sample_rate, record)
    with redirect_stdout(sys.stderr if to_pipe else sys.stdout):
        output.print_record(options, record)
