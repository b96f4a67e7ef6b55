"""The names of the kinds of recording and of their samples, for --format and for extensions alike."""

import re
from pathlib import Path
from typing import Any

import numpy as np

META, DATA, COLLECTION = ".sigmf-meta", ".sigmf-data", ".sigmf-collection"
ARCHIVES = ".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.bz2", ".sigmf.zip"
WAV = "wav"
# What GNU Radio, UHD and SoapySDR call SigMF's types.
_ALIASES = {"cfile": "cf32", "fc": "cf", "sc": "ci", "cs": "ci"}


def named(word: str) -> str | None:
    """Gives WAV, or SigMF's name for a complex type. That is little-endian unless the word says otherwise."""
    if word.lower() in (WAV, "rf64"):
        return WAV
    name = re.sub(f"^({'|'.join(_ALIASES)})", lambda alias: _ALIASES[alias[0]], word.lower())
    if match := re.fullmatch(r"(?:(c[iu]8)|(cf32|cf64|c[iu]16|c[iu]32))(_le|_be)?", name):
        return match[1] or match[2] + (match[3] or "_le")
    return None


def of_file(name: str) -> str | None:
    """Gives the format that a file's extension names."""
    return named(Path(name).suffix[1:])


def component(datatype: str) -> tuple[np.dtype[Any], int, int]:
    """Gives the type of I and of Q, with the values of its zero and of its full scale above that."""
    from sigmf.sigmffile import dtype_info

    kind = dtype_info(datatype)["component_dtype"]
    full_scale = 1 if kind.kind == "f" else 2 ** (8 * kind.itemsize - 1)
    return kind, full_scale if kind.kind == "u" else 0, full_scale
