"""Declares options, and reads their values."""

import math
from argparse import ArgumentParser, ArgumentTypeError, _ActionsContainer
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any

_MOST_VALUES = 4096


def _decimal(word: str) -> Decimal:
    try:
        value = Decimal(word)
    except InvalidOperation:
        raise ArgumentTypeError(f"{word!r} is not a number") from None
    if not value.is_finite() or not math.isfinite(value):
        raise ArgumentTypeError(f"{word!r} is not a finite number")
    return value


def number(word: str) -> float:
    """Reads a finite number."""
    return float(_decimal(word))


def whole(word: str) -> int:
    """Reads a whole number, such as 0, 100 or 1e6."""
    value = _decimal(word)
    if value != value.to_integral_value() or value < 0:
        raise ArgumentTypeError(f"{word!r} is not a whole number of 0 or more")
    return int(value)


def wholes(word: str) -> list[int]:
    """Reads whole numbers with commas between them."""
    return [whole(part) for part in word.split(",")]


def _range(word: str) -> list[float]:
    # Decimals, so that 0:0.1:1 has exactly the 0.3 that a user types, and a checkpoint finds it again.
    parts = [_decimal(part) for part in word.split(":")]
    if len(parts) == 1:
        return [float(parts[0])]
    if len(parts) != 3:
        raise ArgumentTypeError(f"{word!r} is no range; write START:STEP:END, such as 4:2:16")
    start, step, end = parts
    if not float(step) or (end - start) * step < 0:
        raise ArgumentTypeError(
            f"{word!r} never gets from {start} to {end} in steps of {step}; write START:STEP:END"
        )
    if (end - start) / step >= _MOST_VALUES:
        raise ArgumentTypeError(f"{word!r} has more than {_MOST_VALUES} values")
    return [float(start + index * step) for index in range(int((end - start) / step) + 1)]


def numbers(word: str) -> list[float]:
    """Reads numbers and ranges, such as 4,8 or 4:2:16."""
    return [value for part in word.split(",") for value in _range(part)]


_READERS: dict[str, Callable[[str], object]] = {"N": whole, "N,N": wholes, "X,X": numbers, "DB,DB": numbers}
_READERS |= dict.fromkeys(("X", "DB", "HZ", "PPM"), number)


def adder(group: _ActionsContainer) -> Callable[..., None]:
    """Gives a function that adds an option as the help shows it, such as "--span N", with its explanation.

    The placeholder tells how the value is read, unless a `type` does. Without one or `choices` it is a flag.
    """

    def add(usage: str, explanation: str, **settings: Any) -> None:
        names = usage.split()
        if not names[-1].startswith("-"):
            settings = {"type": _READERS.get(names[-1]), "metavar": names.pop(), **settings}
        elif "choices" not in settings:
            settings |= {"action": "store_true", "default": None}
        group.add_argument(*names, help=explanation, **settings)

    return add


def section(parser: ArgumentParser, title: str, description: str | None = None) -> Callable[..., None]:
    """Gives the `adder` of a new section of the help."""
    return adder(parser.add_argument_group(title, description))
