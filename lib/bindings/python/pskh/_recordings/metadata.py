"""What a receiver takes from SigMF's metadata. Fields that it has no use for may be anything."""

import json
import math
import reprlib
from dataclasses import dataclass, field
from typing import Any

from .._library import lib
from ..errors import FormatError
from .containers import Member
from .datatypes import Datatype, datatype

_MOST_BYTES = 1 << 28  # of metadata


@dataclass(frozen=True)
class Description:
    """How a file holds its samples. Each of the `headers` has the sample that it precedes, and its bytes."""

    datatype: Datatype
    channels: int
    sample_rate: float | None = None
    sha512: str | None = None
    dataset: str | None = None
    headers: tuple[tuple[int, int], ...] = ()
    trailing_bytes: int = 0
    fewest_samples: int = 0
    link: dict[str, Any] = field(default_factory=dict)  # the pskh extension, without its prefix


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if fields.setdefault(key, value) is not value and fields[key] != value:
            raise ValueError(f"{reprlib.repr(key)} has two values")
    return fields


def read_json(member: Member, section: str) -> dict[str, Any]:
    """Reads a file that must have this section."""
    content = bytearray()
    for piece in member.pieces():
        content += piece
        if len(content) > _MOST_BYTES:
            raise FormatError(f'"{member.name}" is too large for metadata')
    try:
        document = json.loads(content, object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        raise FormatError(f'"{member.name}" is no valid JSON: {error}') from None
    if not isinstance(document, dict) or not isinstance(document.get(section), dict):
        raise FormatError(f'"{member.name}" is no SigMF: it lacks the object "{section}"')
    return document


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 2**64 and math.isfinite(value)


def _count(fields: dict[str, Any], key: str, default: int = 0) -> int:
    value = fields.get(key, default)
    if not _is_number(value) or value < 0 or value != int(value):
        raise FormatError(f"{key} is {reprlib.repr(value)}; it must be a whole number")
    return int(value)


def _text(fields: dict[str, Any], key: str) -> str | None:
    value = fields.get(key)
    if value is not None and (not isinstance(value, str) or not value.isprintable()):
        raise FormatError(f"{key} is {reprlib.repr(value)}; it must be a text")
    return value


def check_channels(count: int) -> int:
    """Refuses more antennas than a receiver can have."""
    if not 1 <= count <= lib.PSKH_MAX_ANTENNAS:
        raise FormatError(f"the number of channels is {count}; it must be 1 to {lib.PSKH_MAX_ANTENNAS}")
    return count


def _headers(captures: Any, offset: int) -> tuple[tuple[int, int], ...]:
    if not isinstance(captures, list):
        return ()
    return tuple(
        sorted(
            (max(_count(capture, "core:sample_start") - offset, 0), _count(capture, "core:header_bytes"))
            for capture in captures
            if isinstance(capture, dict) and capture.get("core:header_bytes")
        )
    )


def _describe(document: dict[str, Any]) -> Description:
    fields = document["global"]
    if fields.get("core:metadata_only") is True:
        raise FormatError("it says that it has no samples")
    link = {key.removeprefix("pskh:"): value for key, value in fields.items() if key.startswith("pskh:")}
    rate, samples = fields.get("core:sample_rate"), link.get("samples", 0)
    return Description(
        datatype(fields.get("core:datatype")),
        check_channels(_count(fields, "core:num_channels", 1)),
        float(rate) if _is_number(rate) and rate > 0 else None,
        _text(fields, "core:sha512"),
        _text(fields, "core:dataset"),
        _headers(document.get("captures"), _count(fields, "core:offset")),
        _count(fields, "core:trailing_bytes"),
        int(samples) if _is_number(samples) else 0,
        link,
    )


def describe(member: Member) -> Description:
    """Reads a .sigmf-meta file."""
    document = read_json(member, "global")
    try:
        return _describe(document)
    except FormatError as error:
        raise FormatError(f'"{member.name}": {error}') from None


def streams_of(member: Member) -> list[tuple[str, str | None]]:
    """Reads a .sigmf-collection file, and gives the name of each recording and the hash of its metadata."""
    streams, named = read_json(member, "collection")["collection"].get("core:streams"), []
    for stream in streams if isinstance(streams, list) else []:
        # Before SigMF 1.2 a stream was a pair.
        fields = dict(zip(("name", "hash"), stream, strict=False)) if isinstance(stream, list) else stream
        name = _text(fields, "name") if isinstance(fields, dict) else None
        if not name:
            raise FormatError(f'"{member.name}" has a stream without a name')
        named.append((name, _text(fields, "hash")))
    if not named:
        raise FormatError(f'"{member.name}" lists no recordings in core:streams')
    return named
