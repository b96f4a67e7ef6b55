"""The samples of one file, with one channel or several, a block at a time."""

import hashlib
import math
import os
import struct
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import cycle, pairwise
from typing import Any

import numpy as np

from .._arguments import Signal
from ..errors import FormatError
from . import formats
from .members import Member, pieces_of

_WIDEST_VALUE = 8  # bytes, in a WAV file


def _bytes_waiting(pipe: int) -> int:
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        with suppress(BrokenPipeError):
            return int(_winapi.PeekNamedPipe(msvcrt.get_osfhandle(pipe))[0])
        return 0
    import fcntl
    import termios

    return int(struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))[0])


class RawTrack:
    """Samples that SigMF's global `fields` describe. Between each pair of `edges` lie bytes that are none.

    The sigmf package cannot read a pipe or a cut-off file, and would take a second pass for the hash.
    """

    def __init__(self, member: Member, fields: Mapping[str, Any], edges: Sequence[float] = ()) -> None:
        self.name, self.fields = member.name, fields
        self.channels = int(fields["core:num_channels"])
        self.samples = 0  # so far
        self._component, self._zero, self._full_scale = formats.component(fields["core:datatype"])
        self._sample_size = 2 * self._component.itemsize * self.channels
        self.expected_samples = member.size / self._sample_size
        self._hash = hashlib.sha512() if "core:sha512" in fields else None
        self._pieces, self._waiting = self._content(member, edges), bytearray()

    def _content(self, member: Member, edges: Sequence[float]) -> Iterator[bytes]:
        with member.open() as file:
            for (start, stop), has_samples in zip(pairwise([0, *edges, member.size]), cycle((True, False))):
                for piece in pieces_of(file, stop - start):
                    if self._hash:
                        self._hash.update(piece)
                    if has_samples:
                        yield piece

    def read(self, count: int, waits: bool) -> Signal:
        """Gives the next samples as (samples, channels), at a full scale of 1.

        If it `waits`, only the last are fewer. Otherwise it gives those that have come, once there are any.
        """
        least = count if waits else 1
        while len(self._waiting) < least * self._sample_size and (piece := next(self._pieces, None)):
            self._waiting += piece
        count = min(count, len(self._waiting) // self._sample_size)
        values = np.frombuffer(self._waiting[: count * self._sample_size], self._component)
        del self._waiting[: count * self._sample_size]
        self.samples += count
        if self._component.kind != "f":
            values = (values - np.float32(self._zero)) * np.float32(1 / self._full_scale)
        with np.errstate(over="ignore", invalid="ignore"):  # the receiver reports what is not finite
            return values.astype(np.float32, copy=False).view(np.complex64).reshape(-1, self.channels)

    def judge(self) -> str | None:
        """After its last sample: raises an error if it is not what it says, and tells if it is cut off."""
        sent = self.fields.get("pskh:samples")
        if self._hash and self._hash.hexdigest() == self.fields["core:sha512"].lower():
            if self._waiting:
                raise FormatError(
                    f'"{self.name}" cannot have {self.channels} channels of {self.fields["core:datatype"]}: '
                    "it is whole, and its size is no multiple of such a sample's"
                )
        elif isinstance(sent, int) and self.samples < sent and (self._hash or self._waiting):
            return f'"{self.name}" is cut off after {self.samples} of {sent} samples'
        elif self._waiting:
            return f'"{self.name}" ends within a sample: it is cut off, or has another type or other channels'
        elif self._hash:
            raise FormatError(
                f'"{self.name}" does not have the SHA-512 hash of its metadata: it is damaged or cut off'
            )
        return None


class WavTrack:
    """A WAV file, whose channels are I and Q of each antenna in turn."""

    def __init__(self, member: Member) -> None:
        import soundfile

        self.name, self.samples, self._size = member.name, 0, member.size
        self._descriptor = os.dup(0) if member.name == "-" else os.open(member.name, os.O_RDONLY)
        try:
            self._file = soundfile.SoundFile(self._descriptor)
        except soundfile.LibsndfileError as error:
            raise FormatError(f'"{self.name}" is no readable WAV file: {error.error_string}') from None
        self.channels, is_odd = divmod(self._file.channels, 2)
        if is_odd:
            raise FormatError(
                f'the number of channels in "{self.name}" is {self._file.channels}; each antenna needs two, '
                "I and Q, so record the baseband and not the audio"
            )
        self.fields: Mapping[str, Any] = {"core:sample_rate": float(self._file.samplerate)}
        self.expected_samples = self._file.frames if self._file.seekable() else math.inf

    def read(self, count: int, waits: bool) -> Signal:
        """As that of a raw track."""
        if not waits and not self._file.seekable():  # libsndfile waits for all that it is asked for
            size = _bytes_waiting(self._descriptor)
            count = min(count, max(size // (_WIDEST_VALUE * self._file.channels), 1))
        samples: Signal = self._file.read(count, "float32").view(np.complex64)
        self.samples += len(samples)
        return samples

    def judge(self) -> str | None:
        """After its last sample: tells if the header hides samples."""
        has_overflowed = self._file.format != "RF64" and 2**32 < self._size < math.inf
        if self.samples and not has_overflowed:
            return None
        return (
            f'the header of "{self.name}" counts {self.samples} samples; if the recorder was stopped or '
            "passed 4 GiB, --format with their type, such as ci16, reads all as raw"
        )


Track = RawTrack | WavTrack
