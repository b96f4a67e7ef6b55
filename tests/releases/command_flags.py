"""The subcommands and flags of the command, and what a later release may do to them."""

import argparse
from contextlib import suppress
from unittest import mock

from pskh.command import main
from releases import stored


def parser():
    """Catches the parser on its way to parsing, because the name that makes it is no release's promise."""
    patch = mock.patch.object(
        argparse.ArgumentParser, "parse_known_args", autospec=True, side_effect=SystemExit
    )
    with patch as parse, suppress(SystemExit):
        main(["--help"])
    return parse.call_args.args[0]


def _flags(title, parser):
    for action in parser._actions:
        if isinstance(action.choices, dict):
            for name, subparser in action.choices.items():
                yield from _flags(name, subparser)
            continue
        entry = {"takes": "nothing" if action.nargs == 0 else "a value"}
        if action.required:
            entry["required"] = True
        if action.choices:
            entry["choices"] = list(action.choices)
        if action.default not in (None, argparse.SUPPRESS) and action.nargs != 0:
            entry["default"] = str(action.default)
        for spelling in action.option_strings or [action.metavar]:
            yield f"{title} {spelling}", entry


def describe(parser):
    """Maps each flag, such as "simulate --seed", to what it takes."""
    return dict(_flags("pskh", parser))


def record(folder):
    stored.write(folder / "flags.json", describe(parser()))


def broken(earlier, present):
    """Yields a sentence for each change that would break a script."""
    for flag, entry in earlier.items():
        if flag not in present:
            yield f"{flag} is gone"
            continue
        now = present[flag]
        if now["takes"] != entry["takes"]:
            yield f"{flag} now takes {now['takes']}"
        if "default" in entry and now.get("default") != entry["default"]:
            yield f"{flag} has changed its default"
        for choice in entry.get("choices", ()):
            if choice not in now.get("choices", [choice]):
                yield f"{flag} has lost the choice {choice}"
    subcommands = {flag.split()[0] for flag in earlier}
    for flag, now in present.items():
        if (
            now.get("required")
            and flag.split()[0] in subcommands
            and not earlier.get(flag, {}).get("required")
        ):
            yield f"{flag} is now required"
