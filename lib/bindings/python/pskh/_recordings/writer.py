"""Writes samples as SigMF, with the link's settings in the pskh extension, as a WAV file, or raw."""

import hashlib
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments import Signal
from .._files.replacing import replace
from .._library import version
from ..errors import ArgumentError, FileError
from . import formats
from .formats import DATA, META, WAV

Blocks = Iterable[NDArray[Any]]
_EXTENSION = {"name": "pskh", "version": "1.0.0", "optional": True}
_WAV_SUBTYPES = {"ci16_le": "PCM_16", "cf32_le": "FLOAT"}
_MOST_WAV_BYTES = 2**32 - 2**16  # of samples, which leaves room for the header; RF64 takes more


class Writer:
    """The recording of this name, or standard output for -. `kind` is the format that the user gave."""

    def __init__(self, name: str, kind: str | None) -> None:
        extension = formats.of_file(name)
        self.is_wav = WAV in (kind, extension)
        self.datatype = (kind or extension or "cf32_le").replace(WAV, "ci16_le")
        if extension not in (None, WAV, kind or extension):
            raise ArgumentError(f'--format is {kind}, but the name "{name}" stands for {extension}')
        if self.is_wav and self.datatype not in _WAV_SUBTYPES:
            raise ArgumentError(f"--format is {kind}; a WAV file is written with ci16 or cf32")
        self.is_scaled = self.is_wav or not self.datatype.startswith("cf")
        base = name.removesuffix(META).removesuffix(DATA)
        suffixes = [""] if extension else [".wav"] if self.is_wav else [DATA, META]
        self.paths = [] if name == "-" else [Path(base + suffix) for suffix in suffixes]

    def encode(self, samples: Signal, peak: float) -> NDArray[Any]:
        """Gives I and Q of each antenna as columns. If it scales them, `peak` becomes the largest value."""
        component, zero, full_scale = formats.component(self.datatype)
        values: NDArray[Any] = samples.view(np.float32)
        if self.is_scaled:
            values = values.astype(np.float64) / (peak or 1)
        if component.kind != "f":
            values = np.rint(values * (full_scale - 1)) + zero
        return values.astype(component, copy=False)

    @contextmanager
    def _drafts(self) -> Iterator[list[Path]]:
        """Gives other names to write to, so that a failure leaves an earlier recording whole."""
        paths = [Path(os.path.realpath(path)) for path in self.paths]
        drafts = [path.with_name(f".pskh-{secrets.token_hex(8)}") for path in paths]
        try:
            yield drafts
            for path, draft in zip(paths, drafts, strict=True):
                replace(path, draft)
        except OSError as error:
            if not paths:
                raise
            raise FileError(f'cannot write "{self.paths[0]}": {error.strerror or error}') from None
        finally:
            for draft in drafts:
                draft.unlink(missing_ok=True)

    def write_wav(self, blocks: Blocks, channels: int, sample_rate: int, samples: int) -> None:
        """Writes so many encoded samples as a WAV file."""
        import soundfile

        size = samples * channels * 2 * formats.component(self.datatype)[0].itemsize
        layout = {
            "subtype": _WAV_SUBTYPES[self.datatype],
            "format": "RF64" if size > _MOST_WAV_BYTES else "WAV",
        }
        # The header is written last, so a pipe gets a copy.
        with self._drafts() as drafts, open(drafts[0], "x+b") if drafts else tempfile.TemporaryFile() as file:
            try:
                with soundfile.SoundFile(
                    file.fileno(), "w", sample_rate, 2 * channels, closefd=False, **layout
                ) as wav:
                    for block in blocks:
                        wav.write(block)
            except soundfile.LibsndfileError as error:
                raise OSError(f"{error.error_string} The disk may be full.") from None
            if not drafts:
                file.seek(0)
                shutil.copyfileobj(file, sys.stdout.buffer)

    def write(
        self, blocks: Blocks, channels: int, sample_rate: float | None, link: Mapping[str, Any]
    ) -> None:
        """Writes encoded samples raw, and for SigMF then their metadata, with `link` as it is by then."""
        from sigmf import SigMFFile

        checksum = hashlib.sha512() if len(self.paths) > 1 else None
        with (
            self._drafts() as drafts,
            open(drafts[0], "xb") if drafts else nullcontext(sys.stdout.buffer) as file,
        ):
            for block in blocks:
                file.write(block.data)
                file.flush()
                if checksum:
                    checksum.update(block.data)
            if checksum:
                described = SigMFFile(
                    global_info={
                        "core:datatype": self.datatype,
                        "core:num_channels": channels,
                        "core:sha512": checksum.hexdigest(),
                        "core:recorder": f"pskh {version()}",
                        "core:extensions": [_EXTENSION],
                        **({} if sample_rate is None else {"core:sample_rate": sample_rate}),
                        **{f"pskh:{name}": value for name, value in link.items()},
                    }
                )
                described.add_capture(0)
                described.validate()
                drafts[1].write_text(described.dumps() + "\n", "utf-8")
