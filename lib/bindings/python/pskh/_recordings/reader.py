"""The samples of a recording, a block at a time. Its files' hashes are taken on the way."""

import hashlib
from collections.abc import Iterator, Sequence

import numpy as np

from .._arguments import Signal
from ..errors import FormatError
from .containers import Member
from .metadata import Description, check_channels

_BLOCK = 1 << 14  # samples


class Track:
    """One file of samples, with one channel or several."""

    def __init__(self, member: Member, description: Description) -> None:
        self.member, self.description = member, description
        self.sample_size = description.datatype.size * description.channels
        self.samples = 0  # so far
        self._hash = hashlib.sha512() if description.sha512 else None
        self._pieces, self._waiting = member.pieces(), bytearray()
        self._headers = list(reversed(description.headers))

    @property
    def expected_samples(self) -> int | None:
        """About how many it has, if its size shows that."""
        return None if self.member.size is None else self.member.size // self.sample_size

    def _gather(self, size: int) -> int:
        """Reads ahead, and gives how many of the next `size` bytes there are."""
        trailing = self.description.trailing_bytes
        while len(self._waiting) < size + trailing and (piece := next(self._pieces, None)):
            self._waiting += piece
            if self._hash:
                self._hash.update(piece)
        return min(max(len(self._waiting) - trailing, 0), size)

    def _skip(self, size: int) -> None:
        while size > 0 and (there := self._gather(min(size, _BLOCK))):
            del self._waiting[:there]
            size -= there

    def read(self, count: int) -> Signal:
        """Gives the next samples. Only at the end are they fewer."""
        content, end = bytearray(), self.samples + count
        while self.samples < end:
            while self._headers and self._headers[-1][0] <= self.samples:
                self._skip(self._headers.pop()[1])
            stop = min(end, self._headers[-1][0]) if self._headers else end
            whole = self._gather((stop - self.samples) * self.sample_size) // self.sample_size
            content += memoryview(self._waiting)[: whole * self.sample_size]
            del self._waiting[: whole * self.sample_size]
            self.samples += whole
            if self.samples < stop:
                break
        return self.description.datatype.decode(memoryview(content), self.description.channels)

    def judge(self) -> str | None:
        """After its last sample: raises an error if it is not what it says, and tells if it is cut off."""
        name, description = self.member.name, self.description
        is_ragged = len(self._waiting) > description.trailing_bytes
        if self._hash and self._hash.hexdigest() == str(description.sha512).lower():
            if is_ragged:
                raise FormatError(
                    f'"{name}" cannot have {description.channels} channels of {description.datatype.name}: '
                    "it is whole, and its size is no multiple of such a sample's"
                )
        elif self.samples < description.fewest_samples and (self._hash or is_ragged):
            return f'"{name}" is cut off after {self.samples} of {description.fewest_samples} samples'
        elif is_ragged:
            return f'"{name}" ends within a sample: it is cut off, or has another type or number of channels'
        elif self._hash:
            raise FormatError(
                f'"{name}" does not have the SHA-512 hash of its metadata: it is damaged or cut off'
            )
        return None


class Recording:
    """The tracks of all antennas, side by side."""

    def __init__(self, tracks: Sequence[Track], paths: Sequence[str] = ()) -> None:
        self.tracks, self.paths = tracks, paths
        self.channels = check_channels(sum(track.description.channels for track in tracks))
        rates = {track.description.sample_rate for track in tracks} - {None}
        if len(rates) > 1:
            raise FormatError("the antennas' recordings have different sample rates")
        self.sample_rate = rates.pop() if rates else None

    @property
    def samples(self) -> int:
        """Those that have been read."""
        return max(track.samples for track in self.tracks)

    @property
    def expected_samples(self) -> int | None:
        """About how many it has, unless it comes through a pipe."""
        return max(track.expected_samples or 0 for track in self.tracks) or None

    def blocks(self) -> Iterator[Signal]:
        """Gives all samples as (samples, channels). A track that ends early goes on with zeros."""
        while True:
            parts = [track.read(_BLOCK) for track in self.tracks]
            longest = max(map(len, parts))
            if longest == 0:
                return
            filled = [
                np.pad(part, ((0, longest - len(part)), (0, 0))) if len(part) < longest else part
                for part in parts
            ]
            yield np.hstack(filled) if len(filled) > 1 else filled[0]

    def judge(self) -> list[str]:
        """After the last block: raises an error for a wrong hash or layout, and gives lesser complaints."""
        complaints = [complaint for track in self.tracks if (complaint := track.judge())]
        shortest = min(self.tracks, key=lambda track: track.samples)
        if shortest.samples < self.samples and not complaints:
            complaints.append(
                f'"{shortest.member.name}" has only {shortest.samples} of {self.samples} samples'
            )
        return complaints
