"""The options for a radio that is tuned off-centre."""

from argparse import ArgumentParser, Namespace

from .._recordings.opening import Recording
from ..errors import ArgumentError
from .rates import Rates
from .values import section


def add_options(parser: ArgumentParser) -> None:
    """Adds the two centre frequencies, and their difference."""
    add = section(
        parser, "tuning", "For a radio that is tuned off-centre. Give the offset or the frequencies."
    )
    add("--frequency-offset HZ", "the sender's centre frequency less the radio's, in hertz (0)")
    add("--frequency HZ", "the sender's centre frequency, in hertz (the radio's)")
    add(
        "--radio-frequency HZ",
        "the radio's centre frequency in hertz, for --frequency (SigMF's core:frequency, if all captures "
        "have the same)",
    )


def _hertz(options: Namespace, recording: Recording) -> float:
    if options.frequency is None:
        if options.radio_frequency is not None:
            raise ArgumentError("--radio-frequency needs --frequency, which is the sender's")
        return float(options.frequency_offset or 0)
    if options.frequency_offset is not None:
        raise ArgumentError("give --frequency or --frequency-offset, not both")
    centres = recording.frequencies if options.radio_frequency is None else [options.radio_frequency]
    if len(centres) != 1:
        told = f"has captures at {len(centres)} frequencies" if centres else "does not tell that"
        raise ArgumentError(f"--frequency needs --radio-frequency, since the recording {told}")
    return float(options.frequency - centres[0])


def frequency_offset(options: Namespace, recording: Recording, radio: Rates) -> float:
    """Gives where the signal lies in the recording, times the symbol period."""
    hertz = _hertz(options, recording)
    if hertz and radio.symbol_rate is None:
        raise ArgumentError(
            "a frequency in hertz needs --sample-rate, since the recording does not tell that"
        )
    return hertz / (radio.symbol_rate or 1)


def advice(options: Namespace, recording: Recording) -> str:
    """Adds to the hint where no header was read."""
    if len(recording.frequencies) != 1 or (options.frequency, options.frequency_offset) != (None, None):
        return ""
    tuned = recording.frequencies[0]
    return f"; the radio was tuned to {tuned:.12g} Hz, so give --frequency if the sender was not"
