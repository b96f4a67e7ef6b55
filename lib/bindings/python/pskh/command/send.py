"""Turn a file into bursts, and write them as a recording.

The name that -o gives decides what is written, with one channel for each antenna:
  NAME                 SigMF, as NAME.sigmf-meta and NAME.sigmf-data
  NAME.TYPE, or -      the samples alone, such as NAME.cs8
  NAME.wav             I and Q as 16-bit integers, or as floats with --format cf32

A WAV file has a whole sample rate, 48 kHz if you give none, and is RF64 beyond 4 GiB.

Integers and WAV files are scaled so that the highest peak just reaches the full scale, for which the
bursts are made twice. Only raw samples from a pipe into a pipe go out at once. Each burst is then scaled
to the highest peak so far, so the level may step down a little.

examples:
  pskh send catalog:2x16 letter.txt -o letter --modulator si --reduce-peaks
  pskh send papsk:1x4 letter.txt -o letter.cs8 --symbol-rate 1e6 --sample-rate 8e6
"""

import os
import secrets
import shutil
import stat
import sys
import tempfile
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import ExitStack, nullcontext, redirect_stdout
from typing import Any

import numpy as np

from .._arguments import Signal
from .._library import DEFAULT
from .._recordings import formats
from .._recordings.members import pieces_of
from .._recordings.writer import Writer
from ..errors import ArgumentError, FileError, LimitError, StateError
from ..link import Link
from ..packet import Sender, message_number
from . import destination, link, output, overlaps, progress, rates, source, transmitter, values
from .values import section

USAGE = "CONSTELLATION FILE -o NAME"
_BURST_FORMAT = 1
_RATE_STEPS = 240
_USUAL_WAV_RATE = 48000
TYPES = """A TYPE, in either case, is little-endian unless _be follows. Its I and Q are:
  floats               cf32, fc32, cfile; cf64, fc64
  signed integers      ci8, cs8, sc8; ci16, cs16, sc16; ci32, cs32, sc32
  unsigned integers    cu8, cu16, cu32, with zero at half their range"""


def _code_rate(word: str) -> float:
    numerator, _, denominator = word.partition("/")
    if not (divisor := values.number(denominator or "1")):
        raise ArgumentTypeError(f"{word!r} divides by 0")
    if not 0 < (rate := values.number(numerator) / divisor) <= 1:
        raise ArgumentTypeError(f"{word!r} is not 1/3 to 0.95")
    return rate


def sample_format(word: str) -> str:
    """Reads --format."""
    if (name := formats.named(word)) is None:
        raise ArgumentTypeError(
            f"{word!r} is neither wav nor a complex type, such as cf32 or fc32, ci16 or sc16, cs8 or cu8"
        )
    return name


def _recording_name(word: str) -> str:
    if word.lower().endswith(formats.ARCHIVES) or not os.path.basename(word):
        raise ArgumentTypeError(
            f"{word!r} is an archive or a folder; give a NAME for NAME.sigmf-meta and -data"
        )
    return word


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser)
    add = section(parser, "files", TYPES)
    add("file FILE", "the file to send, or - for standard input")
    add(
        "-o --output NAME",
        "the name of the recording, or - for standard output",
        type=_recording_name,
        required=True,
    )
    add(
        "--format TYPE",
        "write wav, or samples of this type (by the name's extension, or else cf32)",
        type=sample_format,
    )
    add = section(parser, "packets")
    add(
        "--code-rate X",
        "the share of the payload's bits that carry data, 1/3 to 0.95, as 0.5 or 1/2; a lower one needs "
        "less SNR ({:.3g})",
        type=_code_rate,
        default=DEFAULT.code_rate,
    )
    add("--packet-size N", "the bytes in a packet, 1 to 1024 ({})", default=DEFAULT.packet_size)
    add(
        "--message N",
        "the number by which a receiver tells this message from others (a hash of the file; random for a "
        "pipe)",
    )
    link.add_modulator(parser)
    transmitter.add_options(parser)
    rates.add_options(parser, "unknown")
    output.add_options(parser, plot=None)


@progress.waiting("reading")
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


def _bursts(
    options: Namespace, file: Any, length: int | None, sender: Sender, tally: dict[str, Any], title: str
) -> Iterator[Signal]:
    """Gives the bursts one by one, and keeps count."""
    sender.set_message(tally["message"], length)

    def counted(samples: Signal) -> Signal:
        tally["packets"] += len(samples) > 0
        tally["samples"] += len(samples)
        tally["peak"] = max(tally["peak"], float(np.abs(samples.view(np.float32)).max(initial=0)))
        return samples

    bar = progress.counting(title, lambda: tally["bytes"], length, "bytes")
    with nullcontext(lambda: None) if file.isatty() else bar as advance:  # it would overwrite typing
        try:
            while piece := file.read1(options.packet_size):
                tally["bytes"] += len(piece)
                yield counted(sender.process(piece))
                advance()
            yield counted(sender.flush())
        except (LimitError, StateError):
            raise FileError(f'"{options.file}" changed while it was sent, or has too many packets') from None


def _wav_rate(radio: rates.Rates) -> int:
    if radio.sample_rate is None:
        output.note(f"a WAV file must name a sample rate; without --sample-rate it is {_USUAL_WAV_RATE} Hz")
    elif radio.sample_rate % 1 or radio.sample_rate >= 2**31:
        raise ArgumentError(
            f"the sample rate is {radio.sample_rate:.12g} Hz; that of a WAV file must be whole and below 2^31"
        )
    return int(radio.sample_rate or _USUAL_WAV_RATE)


def _send(
    options: Namespace,
    sender: Sender,
    writer: Writer,
    antennas: int,
    radio: rates.Rates,
    record: dict[str, Any],
) -> None:
    """Scaling takes two passes, of which the first finds the peak.

    Only from a pipe into a pipe, which may never end, is each burst scaled to the highest peak so far.
    """
    wav_rate = _wav_rate(radio) if writer.is_wav else None
    with ExitStack() as stack:
        file: Any = sys.stdin.buffer if options.file == "-" else stack.enter_context(open(options.file, "rb"))
        number, length = _identify(file, options.packet_size)
        record["message"] = number if options.message is None else options.message
        survey = dict(record)
        if writer.is_scaled and (length or writer.paths or writer.is_wav):
            if length is None:
                pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
                with nullcontext() if pipe.isatty() else progress.waiting("reading"):
                    shutil.copyfileobj(pipe, file)
                file.seek(0)
            start = file.tell()
            for _ in _bursts(options, file, length, sender, survey, "measuring"):
                pass
            file.seek(start)
            record["peak"] = survey["peak"]
        bursts = _bursts(options, file, length, sender, record, "sending")
        blocks = (writer.encode(burst, record["peak"]) for burst in bursts if len(burst))
        if wav_rate:
            writer.write_wav(blocks, antennas, wav_rate, survey["samples"])
        else:
            writer.write(blocks, antennas, radio.sample_rate, record)


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    writer = Writer(options.output, options.format)
    if not writer.paths and sys.stdout.isatty():
        raise ArgumentError("-o - would print samples; send standard output into a pipe or a file")
    for path in writer.paths:
        if obstacle := destination.obstacle(str(path)):
            raise ArgumentError(obstacle)
        if path.exists() and not path.is_file():
            raise ArgumentError(f"'{path}' is no regular file; -o - writes to a pipe")
    overlaps.refuse(options, outputs=writer.paths, inputs=[options.file])
    constellation = source.constellation(options)
    transmitter.require_use_of_arrangement(options)
    modulator, radio = rates.modulator_and_rates(options, constellation)
    code_rate = round(options.code_rate * _RATE_STEPS) / _RATE_STEPS
    stages, reducer = transmitter.stages(options, modulator, code_rate)
    with rates.worded_as_options():
        sender = Sender(
            Link(modulator, **stages),
            code_rate=options.code_rate,
            packet_size=options.packet_size,
            samples_per_symbol=radio.samples_per_symbol,
        )
    record: dict[str, Any] = {
        **dict.fromkeys(("packets", "samples", "bytes", "message", "peak"), 0),
        "burst_format": _BURST_FORMAT,
        "constellation": os.path.basename(options.constellation),
        "layers": constellation.layers,
        "fingerprint": constellation.fingerprint,
        "modulator": modulator.description,
        "code_rate": code_rate,
        "packet_size": options.packet_size,
        "samples_per_symbol": radio.samples_per_symbol,
        **({} if radio.symbol_rate is None else {"symbol_rate": radio.symbol_rate}),
        **reducer,
        **{name: link.describe(stages[name]) for name in ("load_modulator", "amplifier") if name in stages},
    }
    _send(options, sender, writer, modulator.antennas, radio, record)
    with redirect_stdout(sys.stdout if writer.paths else sys.stderr):
        output.print_record(options, record)
