"""Puts the packets of one message together in a file or a pipe, and keeps track of the gaps."""

import bisect
import contextlib
import itertools
import math
import os
from pathlib import Path
from typing import Any, BinaryIO

from .._files.replacing import replace
from ..errors import FileError
from ..packet import Packet
from . import destination

_MOST_OTHERS = 8  # messages that are named


class Assembly:
    """A file gets each packet at its place, and zeros in the gaps. A pipe gets those that come in order.

    An earlier file gives way only to a whole message. Until then the packets go to a file beside it, which
    is `kept`. Nothing is opened before the first packet.
    """

    def __init__(self, path: Path, message: int | None) -> None:
        self.path, self.message = path, message
        self.kept = path  # where the packets are
        self.packets = self.bytes = 0
        self.total: int | None = None
        self.others: list[int] = []  # the numbers of other messages
        self.conflicts = 0  # packets that have this message's number, and do not fit it
        self._packet_size: int | None = None
        self._edges: list[int] = []  # the first packet of each run that has arrived, and the one behind it
        self._file: BinaryIO | None = None
        self._has_places = False

    def _fits(self, packet: Packet, sequence: int, offset: int, data: bytes) -> bool:
        size = offset // sequence if sequence else None if packet.total == 1 else len(data)
        total = self.total or packet.total or math.inf
        if (size and self._packet_size not in (None, size)) or packet.total not in (None, total):
            return False
        if max([sequence + 1, *self._edges[-1:]]) > total:
            return False
        self._packet_size, self.total = size or self._packet_size, self.total or packet.total
        return True

    def _open(self) -> BinaryIO:
        if stream := destination.open_stream(self.path):
            return stream
        self._has_places = True
        if not self.path.exists() or self.path.stat().st_size == 0:
            return open(self.path, "w+b")
        for count in itertools.count(1):
            beside = Path(f"{os.path.realpath(self.path)}.partial{count if count > 1 else ''}")
            if not os.path.lexists(beside):
                break
        self.kept, mode = beside, self.path.stat().st_mode & 0o666 | 0o600
        return open(beside, "x+b", opener=lambda name, flags: os.open(name, flags, mode))

    def _write(self, offset: int, data: bytes) -> None:
        self._file = self._file or self._open()
        if self._has_places:
            self._file.seek(offset)
        self._file.write(data)
        self._file.flush()

    def _mark(self, sequence: int) -> None:
        for edge in (sequence, sequence + 1):
            place = bisect.bisect_left(self._edges, edge)
            if self._edges[place : place + 1] == [edge]:
                del self._edges[place]
            else:
                self._edges.insert(place, edge)

    def add(self, packet: Packet) -> None:
        """Takes any packet. A message that is sent again and again fills its own gaps."""
        data, sequence, offset = packet.data, packet.sequence or 0, packet.offset or 0
        if data is None or packet.message is None:
            return
        self.message = packet.message if self.message is None else self.message
        if packet.message != self.message:
            if packet.message not in self.others and len(self.others) < _MOST_OTHERS:
                self.others.append(packet.message)
        elif not self._fits(packet, sequence, offset, data):
            self.conflicts += 1
        elif bisect.bisect_right(self._edges, sequence) % 2:
            if self._file and self._has_places:
                self._file.seek(offset)
                self.conflicts += self._file.read(len(data)) != data
        elif self._has_places or sequence >= max(self._edges[-1:], default=0):
            try:
                self._write(offset, data)
            except OSError as error:
                if destination.is_closed_pipe(error):
                    raise
                raise FileError(f'cannot write "{self.kept}": {error.strerror}') from None
            self._mark(sequence)
            self.packets, self.bytes = self.packets + 1, self.bytes + len(data)

    def gaps(self) -> list[dict[str, Any]]:
        """Names the missing packets and their bytes. An end that is unknown is None."""
        if not self._edges:
            return []
        edges, size = [0, *self._edges, self.total], self._packet_size or 0
        return [
            {
                "first_packet": first,
                "last_packet": None if end is None else end - 1,
                "first_byte": (first or 0) * size,
                "last_byte": None if end is None or end == self.total else end * size - 1,
            }
            for first, end in zip(edges[::2], edges[1::2], strict=True)
            if first != end
        ]

    @property
    def lost(self) -> int:
        """The packets that are missing. Of a message whose end is unknown, at least one is."""
        return (self.total or self._edges[-1] + 1) - self.packets if self._edges else 0

    def close(self) -> None:
        """Closes the output, and puts a whole message in its place."""
        if self._file is not None:
            with contextlib.suppress(OSError):  # all was flushed, or its failure reported
                self._file.close()
        if self.kept != self.path and self.packets and not self.lost and not self.conflicts:
            replace(Path(os.path.realpath(self.path)), self.kept)
            self.kept = self.path
