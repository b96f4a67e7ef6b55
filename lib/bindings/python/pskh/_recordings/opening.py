"""From the names on a command line to the samples of all antennas, side by side."""

import math
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from .._arguments import Signal
from .._library import lib
from ..errors import ArgumentError, FormatError
from . import formats, metadata
from .formats import ARCHIVES, COLLECTION, DATA, META, WAV
from .members import Member, in_archive, on_disk
from .tracks import RawTrack, Track, WavTrack

_BLOCK = 1 << 14  # samples


def _check_channels(count: int) -> int:
    if not 1 <= count <= lib.PSKH_MAX_ANTENNAS:
        raise FormatError(f"the number of channels is {count}; it must be 1 to {lib.PSKH_MAX_ANTENNAS}")
    return count


def _samples_in(name: str) -> Member:
    if name == "-":
        return Member(name, math.inf, lambda: nullcontext(sys.stdin.buffer))
    if not name.lower().endswith(ARCHIVES):
        return on_disk(name)
    # An archive often has its metadata last, and loses that first when it is cut off.
    members = [member for path, member in in_archive(name).items() if path.suffix == DATA]
    if len(members) != 1:
        raise FormatError(f'"{name}" has {len(members)} {DATA} files; --format needs one')
    return members[0]


class Recording:
    """One recording of all antennas, or one of each.

    `kind` is the format that the user gave. One raw file has `rx` channels, or else `tx`.
    """

    def __init__(self, words: Sequence[str], kind: str | None, rx: int | None, tx: int) -> None:
        if words.count("-") > 1:
            raise ArgumentError("- can stand for only one recording")
        self.paths: list[str] = []  # of all files that it reads
        channels = _check_channels(1 if len(words) > 1 else tx if rx is None else rx)
        self.tracks = [track for word in words for track in self._open(word, kind, channels)]
        self.channels = _check_channels(sum(track.channels for track in self.tracks))
        if rx not in (None, self.channels):
            raise ArgumentError(f"--rx is {rx}, but the number of channels is {self.channels}")
        rates = {track.fields.get("core:sample_rate") for track in self.tracks} - {None}
        if len(rates) > 1:
            raise FormatError("the antennas' recordings have different sample rates")
        self.sample_rate: float | None = rates.pop() if rates else None
        # To which the radio was tuned, in hertz, as far as the captures tell it.
        self.frequencies = sorted({f for track in self.tracks for f in track.fields.get("frequencies", ())})
        self.offset: int = self.tracks[0].fields.get("core:offset", 0)  # the index of its first sample

    def _find(self, paths: Sequence[Path]) -> Member:
        self.paths.append(str(next(filter(os.path.exists, paths), paths[0])))
        return on_disk(self.paths[-1])

    def _open(self, name: str, kind: str | None, channels: int) -> Sequence[Track]:
        if name.endswith(DATA) and kind is None:
            name = name.removesuffix(DATA) + META
        elif name != "-" and (os.path.isdir(name) or not os.path.exists(name)):
            names = (name + suffix for suffix in (META, COLLECTION, *ARCHIVES, ".wav"))
            name = next(filter(os.path.exists, names), name)
        self.paths.append(name)
        if name.endswith((META, COLLECTION)):
            find, member = self._find, on_disk(name)
            tracks = (
                [metadata.recording(find, member)]
                if name.endswith(META)
                else metadata.collection(find, member)
            )
            if any(kind not in (None, track.fields["core:datatype"]) for track in tracks):
                raise ArgumentError(f'--format is for raw files, and "{name}" tells another type')
            return tracks
        if name.lower().endswith(ARCHIVES) and kind is None:
            return metadata.archive(name)
        member = _samples_in(name)
        kind = kind or ("cf32_le" if name == "-" else formats.of_file(name))
        if kind is None:
            raise ArgumentError(
                f'"{name}" is no SigMF, and its name does not tell its type; give --format, such as cf32'
            )
        if kind == WAV:
            return [WavTrack(member)]
        return [RawTrack(member, {"core:datatype": kind, "core:num_channels": channels})]

    @property
    def samples(self) -> int:
        """Those that have been read."""
        return max(track.samples for track in self.tracks)

    def _next_parts(self) -> list[Signal]:
        """The first track that has not ended decides their length."""
        parts: list[Signal] = []
        for track in self.tracks:
            length = max(map(len, parts), default=0)
            parts.append(track.read(length or _BLOCK, waits=length > 0))
        return parts

    def blocks(self) -> Iterator[Signal]:
        """Gives (samples, channels) as they come. A track that ends early goes on with zeros."""
        while longest := max(map(len, parts := self._next_parts())):
            if len(parts) == 1:
                yield parts[0]
            else:
                yield np.hstack([np.pad(part, ((0, longest - len(part)), (0, 0))) for part in parts])

    def judge(self) -> list[str]:
        """After the last block: raises an error for a wrong hash or layout, and gives lesser complaints."""
        complaints = [complaint for track in self.tracks if (complaint := track.judge())]
        shortest = min(self.tracks, key=lambda track: track.samples)
        if shortest.samples < self.samples and not complaints:
            return [f'"{shortest.name}" has only {shortest.samples} of {self.samples} samples']
        return complaints
