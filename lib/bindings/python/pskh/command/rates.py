"""The options for a radio's sample rate, which need be no multiple of the symbol rate."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ..constellation import Constellation
from ..errors import ArgumentError
from ..modulator import Modulator
from . import link, values
from .values import section

_FEWEST_SAMPLES, _MOST_SAMPLES = 4, 8  # for a symbol, where the command is free to choose
_HIGHEST_RATE = 1e12  # in hertz, which is the most that SigMF takes


@dataclass(frozen=True)
class Rates:
    """The radio's samples for each symbol, and in each second if that is known."""

    samples_per_symbol: float
    sample_rate: float | None

    @property
    def symbol_rate(self) -> float | None:
        """The symbols in each second, if that is known."""
        return None if self.sample_rate is None else self.sample_rate / self.samples_per_symbol


def _hertz(word: str) -> float:
    if not 1 <= (value := values.number(word)) <= _HIGHEST_RATE:
        raise ArgumentTypeError(f"{word!r} is not 1 to 1e12")
    return value


def add_options(parser: ArgumentParser, usual_sample_rate: str) -> None:
    """Adds the two rates."""
    add = section(
        parser,
        "rates",
        "Each is 1 to 1e12. If both are known, the signal is resampled to their ratio, which need not be "
        "whole.",
    )
    add("--sample-rate HZ", f"the radio's samples per second ({usual_sample_rate})", type=_hertz)
    add("--symbol-rate HZ", "symbols per second (the sample rate over --samples-per-symbol)", type=_hertz)


def modulator_and_rates(
    options: Namespace, constellation: Constellation, recorded_rate: float | None = None
) -> tuple[Modulator, Rates]:
    """Makes the modulator. Where the rates decide the samples, it works with as few as it can."""
    sample_rate, symbol_rate = options.sample_rate or recorded_rate, options.symbol_rate
    if sample_rate is None or symbol_rate is None:
        modulator = link.modulator(options, constellation)
        period = modulator.samples_per_symbol
        if symbol_rate and symbol_rate * period > _HIGHEST_RATE:
            raise ArgumentError(
                f"--symbol-rate {symbol_rate:g} at {period} samples per symbol makes a sample rate above 1e12"
            )
        return modulator, Rates(period, sample_rate or (symbol_rate and symbol_rate * period))
    ratio = sample_rate / symbol_rate
    if options.samples_per_symbol is None and options.pulse is None:
        fewest = _MOST_SAMPLES if options.modulator == "t2" else _FEWEST_SAMPLES  # its band is twice as wide
        period = int(ratio) if ratio in range(fewest, _MOST_SAMPLES + 1) else fewest
        options = Namespace(**vars(options) | {"samples_per_symbol": period})
    return link.modulator(options, constellation), Rates(ratio, sample_rate)


@contextmanager
def worded_as_options() -> Iterator[None]:
    """The library knows only the ratio, which the user has not typed."""
    try:
        yield
    except ArgumentError as error:
        message = str(error).replace("samples_per_symbol is", "the sample rate over the symbol rate is")
        raise ArgumentError(message) from None
