"""From SigMF's metadata, collections and archives to tracks."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from operator import itemgetter
from pathlib import Path
from typing import Any

from ..errors import Error, FileError, FormatError
from . import formats
from .formats import COLLECTION, DATA, META
from .members import Member, in_archive, pieces_of
from .tracks import RawTrack

Finder = Callable[[Sequence[Path]], Member]  # gives the first of these files that is there
# Only these must pass the schema. Recorders often break it in fields that a receiver has no use for.
_USED = "datatype", "num_channels", "sha512", "dataset", "offset", "trailing_bytes"


def _content(member: Member) -> bytes:
    with member.open() as file:
        return b"".join(pieces_of(file, member.size))


@contextmanager
def _section(member: Member, name: str) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Gives a file's JSON and this object of it. A fault that shows while they are used is the file's."""
    from jsonschema import ValidationError  # type: ignore[import-untyped, unused-ignore]

    try:
        document = json.loads(_content(member))
        if not isinstance(document, dict) or name not in document:
            raise ValueError(f'it lacks the object "{name}"')
        for extension in document[name].get("core:extensions") or ():
            if (
                isinstance(extension, dict)
                and extension.get("optional") is False
                and extension["name"] != "pskh"
            ):
                raise FormatError(
                    f'"{member.name}" requires the extension {extension["name"]!r}, which pskh lacks; '
                    f"if the samples can do without it, give the {DATA} file with --format"
                )
        yield document, document[name]
    except Error:
        raise
    except ValidationError as error:
        raise FormatError(
            f'"{member.name}" is no valid SigMF: {error.path[-1]}: {error.message:.200}'
        ) from None
    except json.JSONDecodeError as error:
        raise FormatError(f'"{member.name}" is no valid JSON: {error}') from None
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise FormatError(f'"{member.name}" is no valid SigMF: {error}') from None


def recording(find: Finder, meta: Member) -> RawTrack:
    """Reads a .sigmf-meta file."""
    from sigmf import SigMFFile

    with _section(meta, "global") as (document, given):
        if given.get("core:metadata_only") is True and not given.get("core:dataset"):
            raise FormatError(f'"{meta.name}" says that it has no samples')
        fields = {key: given[key] for name in _USED if given.get(key := f"core:{name}") not in (None, "")}
        rate = given.get("core:sample_rate")
        if isinstance(rate, int | float) and rate > 0:  # recorders write an unknown one as 0, NaN or a word
            fields["core:sample_rate"] = rate
        captures = [
            {key: capture.get(key) or 0 for key in ("core:sample_start", "core:header_bytes")}
            for capture in document.get("captures") or ()
        ]
        captures.sort(key=itemgetter("core:sample_start"))
        described = SigMFFile({"global": fields, "captures": captures, "annotations": []})
        described.validate()
        if formats.named(datatype := fields["core:datatype"]) not in (datatype, datatype[:3]):
            raise FormatError(
                f'"{meta.name}" has the data type {datatype!r}; a receiver needs I and Q, not real-valued '
                "samples, in a type such as cf32_le, ci16_le or cu8"
            )
        path = Path(meta.name)
        dataset = Path(fields.get("core:dataset", path.stem + DATA))
        if dataset.drive:  # the schema refuses only the absolute paths of POSIX
            raise FormatError(f'"{meta.name}" has a drive in its core:dataset, which must be a file name')
        data = find([path.parent / dataset])
        link = {key: value for key, value in given.items() if key.startswith("pskh:")}
        tuning = {"frequencies": _frequencies(document.get("captures") or ())}
        return RawTrack(data, described.get_global_info() | link | tuning, _edges(described, data.size))


def _frequencies(captures: Sequence[dict[str, Any]]) -> list[float]:
    """Recorders write an unknown one as 0, NaN or a word."""
    given = (capture.get("core:frequency") for capture in captures)
    return [value for value in given if isinstance(value, int | float) and 0 < abs(value) <= 1e12]


def _edges(described: Any, size: float) -> list[float]:
    """Gives where each capture's header begins and ends in the file, and then the trailing bytes."""
    fields, captures = described.get_global_info(), described.get_captures()
    # SigMF counts a capture's start from core:offset in one place, and from the file's start in another.
    offset = fields.get("core:offset", 0)
    first = offset if all(capture["core:sample_start"] >= offset for capture in captures) else 0
    sample_size = described.get_sample_size() * fields["core:num_channels"]
    end, edges, skipped = max(size - int(fields.get("core:trailing_bytes", 0)), 0), [], 0
    for capture in captures:
        start = (capture["core:sample_start"] - first) * sample_size + skipped
        edges += [int(start), int(start + capture["core:header_bytes"])]
        skipped += capture["core:header_bytes"]
    return [*(min(edge, end) for edge in edges), end]


def collection(find: Finder, listing: Member) -> list[RawTrack]:
    """Reads a .sigmf-collection file."""
    tracks, folder = [], Path(listing.name).parent
    with _section(listing, "collection") as (_, fields):
        for stream in fields.get("core:streams", ()):
            name, wanted = (stream["name"], stream.get("hash")) if isinstance(stream, dict) else stream
            path = Path(name.removesuffix(META) + META)
            # The sigmf package writes a name with the folders that it was given,
            # while SigMF keeps a recording beside its collection, or from an archive in a folder of its own.
            meta = find([folder / path, folder / path.name, folder / path.stem / path.name])
            if wanted and hashlib.sha512(_content(meta)).hexdigest() != wanted.lower():
                raise FormatError(f'"{meta.name}" does not have the SHA-512 hash that "{listing.name}" gives')
            tracks.append(recording(find, meta))
    if not tracks:
        raise FormatError(f'"{listing.name}" lists no recordings in core:streams')
    return tracks


def archive(name: str) -> list[RawTrack]:
    """Reads an archive of one collection or one recording."""
    members = in_archive(name)

    def find(paths: Sequence[Path]) -> Member:
        # SigMF allows any folders in an archive.
        anywhere = [path for path in members if path.name == paths[0].name]
        if found := [path for path in paths if path in members] or (len(anywhere) == 1 and anywhere):
            return members[found[0]]
        raise FileError(f'"{name}" lacks "{paths[0]}"')

    collections, recordings = (
        [members[path] for path in members if path.suffix == suffix] for suffix in (COLLECTION, META)
    )
    if len(collections) == 1:
        return collection(find, collections[0])
    if len(recordings) == 1:
        return [recording(find, recordings[0])]
    if not recordings:
        raise FormatError(f'"{name}" has no {META} file; if it is cut off, --format reads its samples as raw')
    raise FormatError(
        f'"{name}" has {len(recordings)} recordings, and not one collection that orders them; '
        "unpack it, and name one recording for each antenna"
    )
