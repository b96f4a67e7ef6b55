"""SigMF's types of complex samples, which also name those of raw files."""

import re
import reprlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments import Signal
from ..errors import FormatError


@dataclass(frozen=True)
class Datatype:
    """How one complex value is stored."""

    name: str
    component: np.dtype[Any]

    @property
    def size(self) -> int:
        """Its bytes."""
        return 2 * self.component.itemsize

    def decode(self, content: bytes | memoryview, channels: int) -> Signal:
        """Gives whole samples as (samples, channels). The full scale of a whole number becomes 1."""
        values, half = np.frombuffer(content, self.component), 2 ** (8 * self.component.itemsize - 1)
        if self.component.kind == "u":
            values = values.astype(np.int64 if self.component.itemsize == 4 else np.int32) - half
        with np.errstate(over="ignore", invalid="ignore"):  # the receiver reports what is not finite
            floats = values.astype(np.float32, copy=False)
        if self.component.kind != "f":
            floats *= np.float32(1 / half)
        return floats.view(np.complex64).reshape(-1, channels)


def datatype(name: object, *, raw: bool = False) -> Datatype:
    """Looks a type up. That of a raw file may leave out its byte order, and is then little-endian."""
    match = (
        re.fullmatch(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?", name) if isinstance(name, str) else None
    )
    if match is None or not (raw or match[3] or match[2][1:] == "8"):
        raise FormatError(
            f"the data type is {reprlib.repr(name)}; it must be one such as cf32_le, ci16_le or cu8"
        )
    if match[1] == "r":
        raise FormatError(f"the samples are real-valued ({name}); a receiver needs complex ones, I and Q")
    order = ">" if match[3] == "_be" else "<"
    return Datatype(match[0], np.dtype(f"{order}{match[2][0]}{int(match[2][1:]) // 8}"))
