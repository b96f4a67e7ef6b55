"""Compares results with those that a release gave, perhaps on another machine."""

import contextlib
import io
import json
import math

from pskh.command import main

# They tell when and where a result was made.
_CIRCUMSTANCES = ("seconds", "version", "kernels")


def flattened(value, path=""):
    """Maps the path of each number or text in nested JSON, such as "0/description/seed", to its value."""
    if not isinstance(value, dict | list):
        return {path: value}
    entries = value.items() if isinstance(value, dict) else enumerate(value)
    return {
        leaf: content
        for key, entry in entries
        for leaf, content in flattened(entry, f"{path}/{key}" if path else str(key)).items()
    }


def of_command(line):
    """Runs a line in the working folder, and gives its flattened JSON."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([*line.split(), "--json"]) == 0, line
    return flattened(json.loads(output.getvalue()))


def _kind(value):
    return "number" if type(value) in (int, float) else type(value).__name__


def _agrees(earlier, present):
    if _kind(earlier) != "number":
        return earlier == present
    # Kernel sets round differently, which can turn a rare decision. The samples have a thousand errors or so.
    return math.isclose(earlier, present, rel_tol=0.01, abs_tol=1e-6)


def broken(earlier, present):
    """Yields a sentence for each field that is gone or has changed. New fields are welcome."""
    for path, value in earlier.items():
        if path not in present:
            yield f"{path} is gone"
        elif _kind(present[path]) != _kind(value):
            yield f"{path} is no longer a {_kind(value)}"
        elif path.rpartition("/")[2] not in _CIRCUMSTANCES and not _agrees(value, present[path]):
            yield f"{path} was {value} and is {present[path]}"
