"""Names links in words: a title has what they share, and each label what sets one apart."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence

from .description import Description, part

# The stages, in the order in which they are named. {} stands for the kind.
_STAGES = {
    "modulator": "{}",
    "channel": "{}",
    "detector": "{} detector",
    "code": "{} code",
    "peak_reducer": "peak reducer",
    "load_modulator": "load modulator",
    "amplifier": "{} amplifier",
    "estimator": "{} estimator",
    "offsets": "{} offsets",
    "synchronizer": "synchroniser",
}
# These change how well a result is known rather than the link, so they are named only for want of others.
_CIRCUMSTANCES = (
    *("version", "seed", "frame_length", "sampling", "signal", "precision", "max_frames"),
    *("kernels", "waveform_above_db", "channel_acts_on"),
)
_CONSTELLATION = "constellation", "fingerprint", "layers"
_KINDS = {kind: kind.upper() for kind in ("rrc", "si", "awgn", "ml", "dfe", "va", "ddfse", "rsse", "ep")}
_KINDS |= {kind: kind.title() for kind in ("rayleigh", "rician", "rapp", "saleh")}
_KINDS |= {"sinc2": "sinc²", "t2": "T/2", "pulse": "own pulse", "nr_ldpc": "LDPC", "ls": "LS", "mmse": "MMSE"}
_KINDS |= {"sequence": "own matrices", "paths": "own paths"}
# These settings are named even if all links share them.
_HEADLINES = {
    "rolloff": "roll-off {}",
    "rx": "{} rx",
    "k_factor": "K-factor {}",
    "doppler": "Doppler {}",
    "paths": "{} paths",
    "k": "k={}",
    "n": "n={}",
    "evm_db": "EVM {} dB",
    "bits": "{} bits",
    "input_backoff_db": "backoff {} dB",
    "pilots": "{} pilots",
}
_UNSPOKEN = {"tx", "revision"}  # the constellation tells the one, and the version the other
_HASH = re.compile(r"\b([0-9a-f]{6})[0-9a-f]{10}\b")


def literal(text: str, width: int) -> str:
    """Wraps text, and keeps Matplotlib from reading it as a formula or hiding it for a leading _."""
    wrapped = textwrap.fill(text if text.isprintable() else repr(text), width, break_on_hyphens=False)
    return "\N{ZERO WIDTH SPACE}" * wrapped.startswith("_") + wrapped.replace("$", r"\$")


def _vary(values: Iterable[object]) -> bool:
    return len(set(values)) > 1


def _phrase(stage: str, kind: str, settings: dict[str, str]) -> str:
    if kind == "none":
        return ""
    words = [_HEADLINES.get(name, "{1}={0}").format(value, name) for name, value in settings.items()]
    details = _HASH.sub(r"\1", ", ".join(words))
    return _STAGES[stage].format(_KINDS.get(kind, kind)) + (f" ({details})" if details else "")


def _stage_phrases(stage: str, links: Sequence[Description]) -> tuple[str, list[str]]:
    """Gives what the title says of a stage, and what each label does."""
    parts = [part(link, stage) for link in links]
    shared, labels = "", []
    for kind, settings in parts:
        alike = [others for other, others in parts if other == kind]
        spoken = {name: value for name, value in settings.items() if name not in _UNSPOKEN}
        if kind == "awgn":
            spoken.pop("rx", None)
        own = {name for name in spoken if _vary(others.get(name) for others in alike)}
        headlines = {name: spoken[name] for name in spoken if name in _HEADLINES and name not in own}
        if len(alike) == len(parts):
            shared = _phrase(stage, kind, headlines)
        else:
            own |= {name for name in headlines if _vary(others.get(name) for _, others in parts)}
        labels.append(_phrase(stage, kind, {name: spoken[name] for name in spoken if name in own}))
    return shared, labels if _vary(labels) else [""] * len(links)


def _constellations(links: Sequence[Description], names: Sequence[str]) -> list[str]:
    """A checkpoint has no name for its points, so it borrows that of a result with the same fingerprint."""
    prints = [link.get("fingerprint", "") for link in links]
    known = {mark: name for mark, name in reversed(list(zip(prints, names, strict=True))) if mark and name}
    phrases = []
    for link, mark, given in zip(links, prints, names, strict=True):
        name, size = known.get(mark, given), link.get("constellation", "")
        if "layers" in link:
            phrases.append(
                f"{link['layers']} layers of {name}" if name else f"{size} ({link['layers']} layers)"
            )
        else:
            phrases.append(name if size in name else f"{name} ({size})" if name else size)
    namesakes = Counter(phrase for phrase, mark in set(zip(phrases, prints, strict=True)) if mark)
    return [
        f"{phrase} #{mark[:6]}" if mark and namesakes[phrase] > 1 else phrase
        for phrase, mark in zip(phrases, prints, strict=True)
    ]


def _setting_phrases(name: str, links: Sequence[Description]) -> list[str]:
    phrases = [f"{name.replace('_', ' ')} {part(link, name)[0]}".strip() * (name in link) for link in links]
    # A link without a code has no interleaver, which its label need not say.
    peers = [phrase for phrase, link in zip(phrases, links, strict=True) if "code" in link]
    is_of_code = name in ("interleaver", "demap_iterations")
    return phrases if _vary(peers if is_of_code else phrases) else [""] * len(links)


def _lacks(link: Description, links: Sequence[Description]) -> Iterable[str]:
    for stage, wording in _STAGES.items():
        if part(link, stage)[0] == "none" and any(part(other, stage)[0] != "none" for other in links):
            yield "no " + wording.format("").strip()


def _joined(phrases: Iterable[str]) -> str:
    return ", ".join(filter(None, phrases))


def set_apart(labels: Sequence[str], additions: Sequence[str]) -> list[str]:
    """Lengthens those labels that are equal, where that tells them apart."""
    pairs = list(zip(labels, additions, strict=True))
    return [
        _joined([label, addition]) if _vary(more for other, more in pairs if other == label) else label
        for label, addition in pairs
    ]


def title_and_labels(links: Sequence[Description], names: Sequence[str]) -> tuple[str, list[str]]:
    """Takes the links with the users' names for their constellations. Equal links get equal labels."""
    constellations = _constellations(links, names)
    shared, columns = ([], [constellations]) if _vary(constellations) else (constellations[:1], [])
    for stage in _STAGES:
        phrase, column = _stage_phrases(stage, links)
        shared.append(phrase)
        columns.append(column)
    others = dict.fromkeys(name for link in links for name in link)
    placed = *_CONSTELLATION, *_STAGES, *_CIRCUMSTANCES
    columns += [_setting_phrases(name, links) for name in others if name not in placed]
    labels = [
        _joined(phrases) or _joined(_lacks(link, links))
        for link, *phrases in zip(links, *columns, strict=True)
    ]
    for name in _CIRCUMSTANCES:
        labels = set_apart(labels, _setting_phrases(name, links))
    return _joined(shared), labels


def title(link: Description, name: str) -> str:
    """Names one link."""
    return title_and_labels([link], [name])[0]
