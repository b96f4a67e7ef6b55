"""Sorts the rows of results into curves, and checks their numbers."""

import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .._library import FilePath
from ..error_rates import ErrorRates
from ..errors import FormatError
from .description import Description, snr_over_ebn0_db
from .rows import Row, load

Result = FilePath | Iterable[ErrorRates]
_RATES = "ser", "ber", "bler"


@contextmanager
def _blaming(source: str) -> Iterator[None]:
    try:
        yield
    except FormatError as error:
        raise FormatError(f"cannot plot {source}: {error}") from None


def _number(row: Row, name: str) -> float:
    if row.get(name) is None:
        raise FormatError(f'a row lacks the field "{name}"')
    try:
        value = float(str(row[name]))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise FormatError(f'"{name}" is {row[name]!r:.40} in a row; it must be a finite number')
    return value


def _interval(row: Row, *names: str) -> list[float]:
    value, low, high = (_number(row, name) for name in names)
    if not low <= value <= high:
        raise FormatError(f'"{names[0]}" is {value:g} in a row, outside its interval of {low:g} to {high:g}')
    return [value, low, high]


@dataclass
class Curve:
    """The rows of one run. Those of a search for a target have an interval of Eb/N0, not of the rate."""

    source: str
    constellation: str
    description: Description
    is_search: bool
    rows: list[Row] = field(default_factory=list, compare=False)

    @property
    def rates(self) -> list[str]:
        """Those that it has."""
        return [rate for rate in _RATES if rate in self.rows[0]]

    def _shift_db(self, row: Row, against: str) -> float:
        if row.get(against) is not None:
            return _number(row, against) - _number(row, "ebn0_db")
        try:
            return snr_over_ebn0_db(self.description)
        except (LookupError, ValueError, ArithmeticError):
            raise FormatError("it has neither the SNR nor the settings that give it") from None

    def _point(self, row: Row, rate: str, against: str) -> list[float]:
        level, value = _number(row, "ebn0_db"), _number(row, rate)
        shift = self._shift_db(row, against)
        if value < 0:
            raise FormatError(f'"{rate}" is {value:g} in a row; it must be 0 or more')
        if self.is_search:
            level, low, high = (db + shift for db in _interval(row, "ebn0_db", "ebn0_low_db", "ebn0_high_db"))
            return [level, value, low, high]
        return [level + shift, *_interval(row, rate, f"{rate}_low", f"{rate}_high")]

    def points(self, rate: str, against: str) -> list[list[float]]:
        """Gives the level, the rate, and the two ends of the interval."""
        with _blaming(self.source):
            if rate not in self.rates:
                held = " and ".join(map(str.upper, self.rates))
                raise FormatError(f"it has no {rate.upper()}, only the {held}")
            return [self._point(row, rate, against) for row in self.rows]


def _settings(row: Row) -> Description:
    description = {name: str(value) for name, value in row.get("description", {}).items()}
    if "waveform_above_db" in description:  # each row then tells its own signal
        description["signal"] = "symbol_model"
    return description | ({"outdated": ""} if str(row.get("outdated")).lower() == "true" else {})


def curves_of(result: Result, number: int) -> list[Curve]:
    """Gives a curve for each run in a file, or among rates. The `number` names those that have no file."""
    source = os.fsdecode(result) if isinstance(result, str | bytes | os.PathLike) else f"result {number}"
    curves: list[Curve] = []
    with _blaming(source):
        if isinstance(result, str | bytes | os.PathLike):
            rows = load(source)
        elif not (rows := [rates.as_dict() for rates in result]):
            raise FormatError("it has no rates")
        for row in rows:
            if not any(rate in row for rate in _RATES):
                raise FormatError("it has no error rates, so it is no result of pskh simulate")
            curve = Curve(source, str(row.get("constellation") or ""), _settings(row), "ebn0_low_db" in row)
            if curve not in curves:
                curves.append(curve)
            curves[curves.index(curve)].rows.append(row)
    return curves
