"""What a recording says of its link: the defaults of `receive`, and why that may have got nothing."""

from argparse import Namespace
from typing import Any, TypeGuard

from .._recordings.opening import Recording
from ..modulator import Modulator
from . import rates

_SETTINGS = {"rolloff": float, "interpolation": int, "samples_per_symbol": int, "span": int}


def _link(recording: Recording) -> dict[str, Any]:
    fields = recording.tracks[0].fields
    return {key.removeprefix("pskh:"): value for key, value in fields.items() if key.startswith("pskh:")}


def _modulator(description: object) -> tuple[str | None, dict[str, Any]]:
    """Gives the kind and the settings, or none from a description that this version cannot follow."""
    kind, *words = str(description).split(" ")
    pairs = dict(word.partition("=")[::2] for word in words)
    try:
        settings = {name: read(pairs[name]) for name, read in _SETTINGS.items() if name in pairs}
    except ValueError:
        return None, {}
    return (kind, settings) if kind in ("rrc", "sinc2", "t2", "si", "pulse") else (None, {})


def _is_positive(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and 0 < value < 1e13


def defaults(options: Namespace, recording: Recording) -> dict[str, Any]:
    """Gives the sender's options, as far as the user has left them open and they go with the user's."""
    sent = _link(recording)
    kind, settings = _modulator(sent.get("modulator"))
    period, symbol_rate = settings.get("samples_per_symbol"), sent.get("symbol_rate")
    chosen = "pulse" if options.pulse is not None else options.modulator
    if kind != "pulse" and chosen is None:
        settings["modulator"] = kind
    elif kind != chosen:  # a pulse of the user's has samples of its own
        settings = {} if chosen == "pulse" else {"samples_per_symbol": period}
    # Other samples per symbol than the sender's stand for another symbol rate, unless they are a pulse's.
    keeps_rate = chosen == "pulse" or options.samples_per_symbol in (None, period)
    if keeps_rate and _is_positive(symbol_rate) and _is_positive(ratio := sent.get("samples_per_symbol")):
        settings |= {"symbol_rate": symbol_rate, "sample_rate": recording.sample_rate or symbol_rate * ratio}
    return {
        name: value
        for name, value in settings.items()
        if value is not None and getattr(options, name) is None
    }


def differences(recording: Recording, modulator: Modulator, radio: rates.Rates) -> str:
    """Names what the sender had otherwise than the receiver."""
    sent = _link(recording)
    ours = {
        "fingerprint": modulator.constellation.fingerprint,
        "modulator": modulator.description.partition(" samples_per_symbol")[0],
        "samples_per_symbol": radio.samples_per_symbol,
    }
    theirs = sent | {"modulator": str(sent.get("modulator")).partition(" samples_per_symbol")[0]}
    differing = [name for name in ours if name in sent and theirs[name] != ours[name]]
    if "fingerprint" in differing and sent.get("layers", 1) != modulator.layers:
        differing.insert(1, "layers")
        theirs.setdefault("layers", 1)
    shown = {"fingerprint": "constellation", "samples_per_symbol": "symbol_rate"}
    names = [shown[name] if shown.get(name) in sent else name for name in differing]
    said = ", ".join(f"{name.replace('_', ' ')} {theirs[name]!r:.80}" for name in names)
    return f"; the recording says that it was sent with {said}" if said else ""
