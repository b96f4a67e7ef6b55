"""From the names on a command line to a recording."""

import hashlib
import os
import posixpath
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ..errors import ArgumentError, FileError, FormatError
from .containers import ARCHIVE_SUFFIXES, Member, archive_members, pieces_of, plain_file
from .datatypes import datatype
from .metadata import Description, check_channels, describe, streams_of
from .reader import Recording, Track

META, DATA, COLLECTION = ".sigmf-meta", ".sigmf-data", ".sigmf-collection"
_RAW_SUFFIXES = {
    **dict.fromkeys((".cf32", ".fc32", ".cfile"), "cf32"),
    **dict.fromkeys((".ci16", ".cs16", ".sc16"), "ci16"),
    **dict.fromkeys((".ci8", ".cs8", ".sc8"), "ci8"),
    ".cu8": "cu8",
}
_Lookup = Callable[[str], Member]


def _beside(name: str, other: str) -> str:
    """SigMF keeps the files of a recording together, so its metadata cannot send a reader elsewhere."""
    if posixpath.isabs(other) or ".." in other.split("/"):
        raise FormatError(f'"{name}" names "{other}", which lies outside its folder')
    return posixpath.join(posixpath.dirname(name), other)


def _track(find: _Lookup, base: str) -> Track:
    description = describe(find(base + META))
    return Track(
        find(_beside(base, description.dataset) if description.dataset else base + DATA), description
    )


def _collection(find: _Lookup, name: str) -> list[Track]:
    tracks = []
    for stream, wanted in streams_of(find(name)):
        base = _beside(name, stream.removesuffix(META))
        inner = posixpath.join(base, posixpath.basename(base))  # an archive has a folder for each recording
        base = inner if _exists(find, inner + META) and not _exists(find, base + META) else base
        meta = find(base + META)
        tracks.append(_track(find, base))
        if wanted and hashlib.sha512(b"".join(meta.pieces())).hexdigest() != wanted.lower():
            raise FormatError(f'"{meta.name}" does not have the SHA-512 hash that "{name}" gives for it')
    return tracks


def _exists(find: _Lookup, name: str) -> bool:
    try:
        find(name)
    except FileError:
        return False
    return True


def _archive(path: Path) -> list[Track]:
    members = archive_members(path)

    def find(name: str) -> Member:
        if (member := members.get(posixpath.normpath(name))) is None:
            raise FileError(f'"{path}" lacks "{name}"')
        return member

    collections = [name for name in members if name.endswith(COLLECTION)]
    recordings = [name for name in members if name.endswith(META)]
    if len(collections) == 1:
        return _collection(find, collections[0])
    if len(recordings) == 1:
        return [_track(find, recordings[0].removesuffix(META))]
    if not recordings:
        raise FormatError(f'"{path}" has no {META} file; if it is cut off, --format reads its samples as raw')
    raise FormatError(
        f'"{path}" has {len(recordings)} recordings, and not one collection that orders them; '
        "unpack it, and name one recording for each antenna"
    )


def _sigmf_name(word: str, *, is_raw: bool) -> str | None:
    """Gives the file that describes a recording, or None for a raw one."""
    if word.endswith((META, COLLECTION)):
        return word
    if word.lower().endswith(ARCHIVE_SUFFIXES):
        return None if is_raw else word
    if word.endswith(DATA):
        return None if is_raw else word.removesuffix(DATA) + META
    if word == "-" or (os.path.exists(word) and not os.path.isdir(word)):
        return None
    names = (word + suffix for suffix in (META, COLLECTION, *ARCHIVE_SUFFIXES))
    return next(filter(os.path.exists, names), None)


def _raw_member(word: str) -> Member:
    if word == "-":
        return Member("-", None, partial(pieces_of, sys.stdin.buffer))
    if not word.lower().endswith(ARCHIVE_SUFFIXES):
        return plain_file(Path(word))
    # An archive often has its metadata last, and loses that first when it is cut off.
    members = [member for name, member in archive_members(Path(word)).items() if name.endswith(DATA)]
    if len(members) != 1:
        raise FormatError(f'"{word}" has {len(members)} {DATA} files; --format needs one')
    return members[0]


def _raw(word: str, kind: str | None, channels: int) -> Track:
    member = _raw_member(word)
    kind = kind or ("cf32" if word == "-" else _RAW_SUFFIXES.get(Path(word).suffix.lower()))
    if kind is None:
        raise ArgumentError(
            f'"{word}" is no SigMF, and its name does not tell its type; give --format, such as cf32'
        )
    return Track(member, Description(datatype(kind, raw=True), check_channels(channels)))


def open_recording(words: Sequence[str], kind: str | None, rx: int | None, tx: int) -> Recording:
    """Opens one recording of all antennas, or one of each.

    `kind` is the type of raw samples. One raw file has `rx` channels, or else `tx`.
    """
    tracks, paths = [], []

    def find(name: str) -> Member:
        paths.append(name)
        return plain_file(Path(name))

    if words.count("-") > 1:
        raise ArgumentError("- can stand for only one recording")
    for word in words:
        name = _sigmf_name(word, is_raw=kind is not None)
        paths.append(name or word)
        if name is None:
            tracks.append(_raw(word, kind, 1 if len(words) > 1 else tx if rx is None else rx))
        elif kind is not None:
            raise ArgumentError(f'--format is for raw files, and "{name}" tells its own')
        elif name.endswith(META):
            tracks.append(_track(find, name.removesuffix(META)))
        else:
            tracks += _collection(find, name) if name.endswith(COLLECTION) else _archive(Path(name))
    recording = Recording(tracks, paths)
    if rx not in (None, recording.channels):
        raise ArgumentError(f"--rx is {rx}, but the number of channels is {recording.channels}")
    return recording
