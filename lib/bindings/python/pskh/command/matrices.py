"""The options that hold a channel's matrices: a file, FILE:NAME, or for a correlation a number."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._files.arrays import ArrayFile, split_name
from .._library import lib
from ..errors import ArgumentError, FormatError


def _long_axes(*shape: int) -> tuple[int, ...]:
    return tuple(length for length in shape if length != 1)


def single(word: str, rows: int, columns: int) -> NDArray[Any]:
    """Reads one matrix. Axes of length 1 do not count."""
    file = ArrayFile(word)
    array = file.numbers()
    if _long_axes(*array.shape) != _long_axes(rows, columns):
        raise FormatError(f"{file.title} has shape {array.shape}; it must be ({rows}, {columns})")
    return array.reshape(rows, columns)


def _coefficient(word: str) -> complex | None:
    """Reads 0.5, 0.5+0.3j or 0.5+0.3i, and gives None for a file."""
    try:
        return float(word)
    except ValueError:
        if os.path.exists(split_name(word)[0]):
            return None
    return complex(word.replace(" ", "").replace("i", "j"))


def correlation(option: str, word: str, antennas: int) -> NDArray[Any]:
    """Reads a matrix, or makes the exponential one: X^(j−i) above the diagonal, and its conjugate below."""
    try:
        coefficient = _coefficient(word)
    except ValueError:
        raise ArgumentError(
            f"{option} is {word}, which is no number such as 0.5 or 0.5+0.3j, and does not exist as a file"
        ) from None
    if coefficient is None:
        return single(word, antennas, antennas)
    if not abs(coefficient) <= 1:
        raise ArgumentError(
            f"{option} is {word}; it must be -1 to 1, complex within the unit circle, or a file"
        )
    index = np.arange(min(antennas, lib.PSKH_MAX_ANTENNAS))
    lag = index - index[:, None]
    powers = np.asarray(coefficient ** np.abs(lag))
    return np.asarray(np.where(lag < 0, powers.conj(), powers))


def _stacked(array: NDArray[Any], rx: int, tx: int, *, matlab: bool) -> NDArray[Any] | None:
    """Gives (count, rx, tx) if the array fits but for axes of length 1."""
    squeezed, matrix = array.squeeze(), _long_axes(rx, tx)
    if matlab and squeezed.ndim > len(matrix):
        squeezed = np.moveaxis(squeezed, -1, 0)
    fits = array.size > 0 and matrix in (squeezed.shape, squeezed.shape[1:])
    return squeezed.reshape(-1, rx, tx) if fits else None


def _evident_rx(shape: tuple[int, ...], tx: int, *, matlab: bool) -> int | None:
    """Gives rx if the shape leaves no doubt. The other format's order of axes would be a likely mix-up."""
    if len(shape) != 3:
        return tx if shape == (tx, tx) else None
    as_matlab, as_numpy = shape[:2], shape[1:]
    own, other = (as_matlab, as_numpy) if matlab else (as_numpy, as_matlab)
    return own[0] if own[1] == tx and (own[0] == tx or other[1] != tx) else None


def sequence(word: str, tx: int, rx: int | None) -> NDArray[Any]:
    """Reads matrices in their format's own order of axes, and gives them as (count, rx, tx)."""
    file = ArrayFile(word)
    array, matlab = file.numbers(), file.format == "mat"
    receivers = _evident_rx(array.shape, tx, matlab=matlab) if rx is None else rx
    if receivers and (stack := _stacked(array, receivers, tx, matlab=matlab)) is not None:
        return stack
    shown = tx if rx is None else rx
    wanted = f"({shown}, {tx}, count)" if matlab else f"(count, {shown}, {tx})"
    fitting = [
        f"--rx {count}"
        for count in sorted({1, *array.shape})
        if count <= lib.PSKH_MAX_ANTENNAS and _stacked(array, count, tx, matlab=matlab) is not None
    ]
    advice = f", unless you mean {' or '.join(fitting)}" if fitting else ""
    raise FormatError(
        f"{file.title} has shape {array.shape}; for {tx} antennas and {shown} receive antennas "
        f"it must be {wanted}{advice}"
    )
