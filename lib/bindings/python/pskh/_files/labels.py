"""Reads the labels of points from an array beside them, or from a second file."""

import math
import os
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._handle import call
from .._library import FilePath, lib, warn
from ..errors import FormatError
from .arrays import ArrayFile, split_name
from .text import table_text


def _may_fit(shape: list[int], points: int) -> bool:
    return points in shape and math.prod(shape) in (points, points * (points - 1).bit_length())


def _rows(file: ArrayFile, points: int) -> NDArray[Any]:
    array = file.array(
        [name for name, shape in file.shapes.items() if _may_fit(shape, points)] or list(file.shapes)
    )
    if (
        array.dtype.kind not in "biufSU"
        or array.squeeze().ndim > 2
        or not _may_fit(list(array.shape), points)
    ):
        raise FormatError(
            f"{file.title} holds {array.dtype} in the shape {array.shape}; the labels of {points} points are "
            f"{points} whole numbers, or {points} rows, columns or strings of bits"
        )
    return np.atleast_2d(array.squeeze().T).T.astype(str if array.dtype.kind in "SU" else float)


def _read(file: ArrayFile, points: int) -> NDArray[np.uint32]:
    labels = np.empty(points, np.uint32)
    with table_text(file, lambda file: _rows(file, points)) as text:
        call(lib.pskh_labels_parse, text, len(text), points, labels)
    return labels


def read(source: FilePath, beside: ArrayFile, points: int) -> NDArray[np.uint32]:
    """Reads the array of that name in the file of the points, or else a file."""
    if isinstance(source, str) and source in beside.shapes:
        return _read(ArrayFile(beside.path, source), points)
    if beside.shapes and not os.path.exists(split_name(source)[0]):
        raise FormatError(
            f"labels is {os.fspath(source)!r}, which is no file and no array of {beside.path}; "
            f"that holds {', '.join(beside.shapes)}"
        )
    return _read(ArrayFile(source), points)


def warn_of_unused(file: ArrayFile, bits_in_use: NDArray[Any]) -> None:
    """Warns of each array beside the points that would give them other labels."""
    points, in_use = len(bits_in_use), bits_in_use @ 2 ** np.arange(bits_in_use.shape[1])[::-1]
    taken = file.numeric if file.variable is None else [file.variable]
    for name, shape in file.shapes.items():
        with suppress(FormatError):
            if name not in taken and _may_fit(shape, points) and (read(name, file, points) != in_use).any():
                advice = f'give labels="{name}" to use it'
                warn(UserWarning(f"{file.path}:{name} would fit as labels, but is not used; {advice}"))
