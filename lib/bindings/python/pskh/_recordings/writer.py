"""Writes a SigMF recording of interleaved cf32_le samples, with the link's settings in the pskh extension."""

import hashlib
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from .._arguments import Signal
from .._files.replacing import replace
from .._library import version
from ..errors import FileError
from .opening import DATA, META

EXTENSION = {"name": "pskh", "version": "1.0.0", "optional": True}


def file_names(name: str) -> tuple[Path, Path]:
    """Gives the metadata's file and the samples'."""
    base = name.removesuffix(META).removesuffix(DATA)
    return Path(base + META), Path(base + DATA)


def raw_bytes(samples: Signal) -> memoryview:
    """Gives samples as cf32_le."""
    return samples.astype("<c8", copy=False).reshape(-1).view("u1").data


def _metadata(fields: Mapping[str, Any], link: Mapping[str, Any]) -> bytes:
    from sigmf import SigMFFile

    recording = SigMFFile(
        global_info={
            "core:datatype": "cf32_le",
            "core:recorder": f"pskh {version()}",
            "core:extensions": [EXTENSION],
            **fields,
            **{f"pskh:{name}": value for name, value in link.items()},
        }
    )
    recording.add_capture(0)
    recording.validate()
    return str(recording.dumps()).encode() + b"\n"


def write_recording(
    name: str, blocks: Iterable[Signal], channels: int, sample_rate: float | None, link: Mapping[str, Any]
) -> None:
    """Writes both files under other names first, so that a failure leaves an earlier recording whole.

    It reads `link` after the last block.
    """
    meta, data = (Path(os.path.realpath(path)) for path in file_names(name))
    drafts = {path: path.with_name(f".pskh-{secrets.token_hex(8)}") for path in (data, meta)}
    fields: dict[str, Any] = {"core:num_channels": channels}
    if sample_rate is not None:
        fields["core:sample_rate"] = sample_rate
    try:
        checksum = hashlib.sha512()
        with open(drafts[data], "xb") as file:
            for content in map(raw_bytes, blocks):
                checksum.update(content)
                file.write(content)
        drafts[meta].write_bytes(_metadata(fields | {"core:sha512": checksum.hexdigest()}, link))
        for path, draft in drafts.items():
            replace(path, draft)
    except OSError as error:
        raise FileError(f'cannot write "{data}" and its metadata: {error.strerror or error}') from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
