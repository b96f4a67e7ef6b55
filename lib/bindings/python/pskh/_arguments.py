"""Checks the caller's values and brings them into the form that C takes. Nothing is ever truncated."""

import numbers
import reprlib
from collections.abc import Mapping
from typing import Any, TypeGuard, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import ArgumentError

Signal = NDArray[np.complex64]
Symbols = NDArray[np.uint32]
Reals = NDArray[np.float64]
_Choice = TypeVar("_Choice")


def refuse(name: str, value: object, rule: str) -> ArgumentError:
    """Words an error as the C library does."""
    shown = value.item() if isinstance(value, np.generic) else value
    return ArgumentError(f"{name} is {reprlib.repr(shown)}; it must be {rule}")


def real(name: str, value: Any) -> float:
    """Takes a real number. Its range is for C to judge."""
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise refuse(name, value, "a real number")
    try:
        return float(value)
    except OverflowError:
        raise refuse(name, value, "below 1e308 in magnitude") from None


def whole(name: str, value: Any, bits: int = 64) -> int:
    """Takes a whole number, such as 8 or 1e6, that fits an unsigned type."""
    if type(value) is not int and not real(name, value).is_integer():
        raise refuse(name, value, "a whole number")
    if not 0 <= int(value) < 2**bits:
        raise refuse(name, value, "0 or more" if value < 0 else f"below 2^{bits}")
    return int(value)


def optional(name: str, value: Any) -> int:
    """Takes a count for which C reads 0 as "the default". Python says None, so a 0 is a mistake."""
    if value is not None and whole(name, value) == 0:
        raise refuse(name, value, "1 or more, or left out for the default")
    return 0 if value is None else int(value)


def optionals(**values: Any) -> list[int]:
    """Takes several such counts by their names."""
    return [optional(name, value) for name, value in values.items()]


def optional_real(name: str, value: Any, rule: str) -> float:
    """Does what `optional` does for a real number."""
    if value is not None and real(name, value) == 0:
        raise refuse(name, value, f"{rule}, or left out for the default")
    return 0.0 if value is None else float(value)


def flag(name: str, value: Any) -> bool:
    """Takes True or False, but not a text such as "no"."""
    if not isinstance(value, (bool, np.bool_, numbers.Integral)) or value not in (0, 1):
        raise refuse(name, value, "True or False")
    return bool(value)


def word(name: str, value: Any) -> bytes:
    """Takes a text for C to judge, which would cut it short at a NUL."""
    if not isinstance(value, str) or "\0" in value:
        raise refuse(name, value, "a word")
    return value.encode(errors="backslashreplace")


def choice(name: str, value: str, choices: Mapping[str, _Choice]) -> _Choice:
    """Looks a word up."""
    if not isinstance(value, str) or value not in choices:
        raise refuse(name, value, "one of " + ", ".join(choices))
    return choices[value]


def _numbers(name: str, values: ArrayLike, kinds: str, rule: str) -> NDArray[Any]:
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise ArgumentError(f"{name} has masked entries; fill them in or leave them out")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ArgumentError(f"{name} has rows of different lengths") from None
    if array.dtype.kind not in kinds:
        raise ArgumentError(f"{name} holds {array.dtype}; it must hold {rule}")
    return array


def _is_ready(values: object, dtype: type[np.generic]) -> TypeGuard[NDArray[Any]]:
    return type(values) is np.ndarray and values.dtype == dtype and values.flags.carray


def _convert(array: NDArray[Any], dtype: type[np.generic]) -> NDArray[Any]:
    if _is_ready(array, dtype):
        return array
    if array.dtype != dtype and array.dtype.kind in "biu":
        return array.astype(dtype, "C")
    # What overflows becomes infinite, which C reports.
    with np.errstate(over="ignore"):
        return np.require(array, dtype, ["C", "A"])


def complexes(name: str, values: ArrayLike, dtype: type[np.generic] = np.complex64) -> NDArray[Any]:
    """Takes an array of any numbers."""
    return values if _is_ready(values, dtype) else _convert(_numbers(name, values, "iufc", "numbers"), dtype)


def reals(name: str, values: ArrayLike, dtype: type[np.generic] = np.float64) -> NDArray[Any]:
    """Takes an array of real numbers."""
    return _convert(_numbers(name, values, "iuf", "real numbers"), dtype)


def indices(name: str, values: ArrayLike, end: int, dtype: type[np.generic] = np.uint32) -> NDArray[Any]:
    """Takes an array of whole numbers from 0 to end − 1."""
    array = _numbers(name, values, "biuf", "whole numbers")
    if array.dtype.kind != "f" and array.size:
        # As unsigned numbers, negative ones are the largest. argmax() has less overhead than max().
        unsigned = array.view(array.dtype.str.replace("i", "u"))
        if unsigned.item(unsigned.argmax()) < min(end, 2 ** (8 * array.itemsize - 1)):
            return _convert(array, dtype)
    valid = (array >= 0) & (array < np.int64(end))
    if array.dtype.kind == "f":
        valid &= array == np.floor(array)
    if not valid.all():
        place = np.unravel_index(np.argmin(valid), array.shape)
        entry = f"{name}[{', '.join(map(str, place))}]" if place else name
        raise refuse(entry, array[place], f"a whole number from 0 to {end - 1}")
    return _convert(array, dtype)


def shaped(name: str, array: NDArray[Any], *shape: int | str) -> NDArray[Any]:
    """Insists on a shape, in which a word stands for any length."""
    if array.ndim == len(shape):
        for place, length in enumerate(array.shape):
            if shape[place] != length and not isinstance(shape[place], str):
                break
        else:
            return array
    wanted = ", ".join(map(str, shape)) + "," * (len(shape) == 1)
    raise ArgumentError(f"{name} has shape {array.shape}; it must have shape ({wanted})")


def signal(name: str, values: ArrayLike, antennas: int | None = None) -> Signal:
    """Takes samples as (samples, antennas). Those of one antenna may come as a vector."""
    array = complexes(name, values)
    if array.ndim == 1 and (antennas in (1, None) or array.size == 0):
        array = array.reshape(len(array), antennas or 1)
    return shaped(name, array, name, antennas or "antennas")


def priors(values: ArrayLike | None, symbols: int | str, bits: int) -> NDArray[np.float32]:
    """Takes a decoder's LLRs as (symbols, bits). None has no rows."""
    if values is None:
        return np.empty((0, bits), np.float32)
    array = shaped("priors", reals("priors", values, np.float32), symbols, bits)
    if np.isnan(array).any():
        raise ArgumentError("priors holds NaN; use 0 for a bit of which nothing is known")
    return array


def taps(name: str, values: ArrayLike) -> Reals:
    """Copies a real vector, which may come as a row, as a column, or with a complex type."""
    array = complexes(name, values, np.complex128)
    if array.ndim == 0 or sum(length != 1 for length in array.shape) > 1:
        raise ArgumentError(f"{name} has shape {array.shape}; it must be a vector, one row or one column")
    vector = array.ravel()
    # An inverse FFT leaves imaginary parts, too small for the library's floats to hold beside the peak.
    rounding = np.finfo(np.float32).eps * np.abs(vector.real[np.isfinite(vector.real)]).max(initial=0)
    is_real = np.abs(vector.imag) <= rounding
    if not is_real.all():
        place = np.argmin(is_real)
        raise ArgumentError(f"{name}[{place}] is {vector[place]:.6g}; the taps of a pulse must be real")
    return vector.real.copy()


def matrices(name: str, values: ArrayLike, *shape: int | str) -> Signal:
    """Takes a channel matrix, or several."""
    array = shaped(name, complexes(name, values), *shape)
    if array is not values and not array.any() and np.any(values):
        raise ArgumentError(f"{name} is too small for single precision; scale it up")
    return array
