"""What a JSON result of `simulate` holds so that its run can be repeated, and the reading of it."""

import json
import os
import re
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._files.arrays import split_name
from ..channel import Channel
from ..errors import ArgumentError, Error, FormatError, UnsupportedError
from ..simulation import Simulation
from . import link, matrices, multipath, output, overlaps, progress

_ALLOWED = "replay", "run", "json", "csv", "plot", "threads", "checkpoint", "scheduler"
_NUMBER = int, float
_PARTS = {"pulse": (str,), "arrangement": (str,), "evm_db": _NUMBER, "gain": _NUMBER, "fit_error_db": _NUMBER}


def fields(options: Namespace, simulation: Simulation, **more: str) -> dict[str, Any]:
    """Gives the fields that a replay reads. They are too long for a table or CSV."""
    if not options.json:
        return {}
    text = simulation.link.text()
    files = link.given(options, ["matrices", "paths", "symbol_rate"])
    return {"link": text, "run": simulation.text().removeprefix(text), "files": files, **more}


def _field(row: dict[str, Any], name: str, kind: type | tuple[type, ...]) -> Any:
    if not isinstance(row.get(name), kind) or isinstance(row[name], bool):
        raise FormatError(f'the field "{name}" is missing or damaged')
    return row[name]


def _rows(path: str) -> list[dict[str, Any]]:
    try:
        result = json.loads(Path(path).read_bytes())
    except (ValueError, RecursionError) as error:
        raise FormatError(f"it is cut off, damaged or no result of pskh simulate --json: {error}") from None
    rows = result if isinstance(result, list) else [result]
    if not rows or not all(isinstance(row, dict) and "description" in row for row in rows):
        raise FormatError("it is no result of pskh simulate --json")
    if "link" not in rows[0]:
        raise FormatError('it has no field "link", so it is from an older release or another subcommand')
    if any(row.get(name) != rows[0].get(name) for row in rows for name in ("link", "run")):
        raise FormatError("its rows are from different runs; give each run a file of its own")
    return rows


def _places(word: str, result: str) -> Iterator[str]:
    """Gives the files that a name may mean: itself, or one beside the result."""
    folder = os.path.dirname(result)
    places = word, os.path.join(folder, word), os.path.join(folder, re.split(r"[/\\]", word)[-1])
    return (place for place in dict.fromkeys(places) if os.path.isfile(split_name(place)[0]))


@progress.waiting("preparing the simulation")
def _simulation(options: Namespace, row: dict[str, Any]) -> Simulation:
    text = _field(row, "link", str) + "\n" * (not row["link"].endswith("\n")) + _field(row, "run", str)
    settings = link.given(options, ["threads", "checkpoint"])
    own = re.search(r"channel (sequence|paths) tx=(\d{1,9}) rx=(\d{1,9})", row["run"])
    if not own:
        return Simulation.parse(text, **settings)
    files, name = _field(row, "files", dict), "paths" if own[1] == "paths" else "matrices"
    word = _field(files, name, str)
    setattr(options, name, word)  # for the new result
    options.symbol_rate = _field(files, "symbol_rate", _NUMBER) if "symbol_rate" in files else None
    problem = f"it needs {word}, which is neither at that path nor beside the result"
    for place in _places(word, options.replay):
        overlaps.refuse(options, inputs=[split_name(place)[0]])
        try:
            if name == "paths":
                paths = multipath.read_paths(place)
                channel = Channel.from_paths(*paths, symbol_rate=options.symbol_rate, hold=1)
            else:
                channel = Channel.sequence(matrices.sequence(place, int(own[2]), int(own[3])))
        except Error as error:
            problem = f"{place} does not hold the {name} of the run: {error}"
            continue
        try:
            return Simulation.parse(text, channel=channel, **settings)
        except UnsupportedError:
            problem = f"{place} does not hold the {name} of the run: their fingerprint differs"
    raise FormatError(problem)


def _take_goal(options: Namespace, rows: list[dict[str, Any]]) -> None:
    if "ebn0_low_db" in rows[0]:
        target = "bler" if "bler" in rows[0] else "ser"
        if len(rows) > 1:
            raise FormatError("it has several targets; give each a file of its own")
        setattr(options, target, _field(rows[0], target, _NUMBER))
        options.arrangement = _field(rows[0], "arrangement", str)
    else:
        axis = "snr_db" if rows[0].get("axis") == "snr_db" else "ebn0_db"
        setattr(options, axis.removesuffix("_db"), [_field(row, axis, _NUMBER) for row in rows])


def _note_changes(stored: dict[str, Any], present: dict[str, str]) -> None:
    # Above that Eb/N0, each row tells its own signal.
    names = (stored | present).keys() - {"signal"} if "waveform_above_db" in present else stored | present
    for name in sorted(name for name in names if stored.get(name) != present.get(name)):
        output.note(
            f"the result has {name!r} as {stored.get(name)!r} and this run as {present.get(name)!r}, "
            "so the counts may differ"
        )


def load(options: Namespace) -> tuple[Simulation, dict[str, Any]]:
    """Gives the simulation of a result and what that says of its parts, and sets the options of its runs."""
    for name, value in vars(options).items():
        if name not in _ALLOWED and value is not None:
            word = "the constellation" if name == "constellation" else link.flag(name)
            raise ArgumentError(f"--replay takes the whole run from its file; leave out {word}")
    overlaps.refuse(options, inputs=[options.replay])
    try:
        rows = _rows(options.replay)
        simulation = _simulation(options, rows[0])
        _take_goal(options, rows)
        options.constellation = _field(rows[0], "constellation", str)
        parts = {name: _field(rows[0], name, kind) for name, kind in _PARTS.items() if name in rows[0]}
        _note_changes(_field(rows[0], "description", dict), simulation.description)
    except (FormatError, UnsupportedError) as error:
        raise FormatError(f"cannot replay {options.replay}: {error}") from None
    options.seed = int(simulation.description["seed"])
    return simulation, parts
