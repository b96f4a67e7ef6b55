"""Each public name, argument and default of Python has its counterpart in Julia, and Julia has no others."""

import dataclasses
import inspect
import re
from functools import cached_property

import pytest
from julia_source import PUBLIC, fields_of, kinds_in, methods

import pskh
from project import ROOT
from pskh._library import DEFAULT

# Julia has no plots, and one type of exception with a status.
LEFT_OUT = {"plot", *vars(pskh.errors)} - {"Error"}
# This one names an array in a file of NumPy or MATLAB, which only Python reads.
LEFT_OUT_KEYWORDS = {"variable"}

# Base has the word, or it would be ambiguous without its class.
RENAMED = {
    "clone": "Base.copy",
    "map": "Base.map",
    "merge": "Base.merge",
    "parse": "Base.parse",
    "reduce": "Base.reduce",
    "run": "Base.run",
    "default": "default_detector",
    "points": "coordinates",
}
CHANGE_THEIR_OBJECT = re.compile(r"process|flush|reset|set_\w+|receive")
WITHOUT_BANG = {"Amplifier.process", "Link.receive"}

# How many more arguments go by position: Base's parse takes the type, and every modulator takes its
# samples_per_symbol as a keyword.
MORE_POSITIONALS = {
    "Constellation.parse": 1,
    "Link.parse": 1,
    "Simulation.parse": 1,
    "Modulator.from_pulse": -1,
}

# The C API, other spellings, and Python's __version__.
ONLY_IN_JULIA = {"C", "Designer", "Handle", "check", "simulate", "simulation", "version"}

OBJECTS = {name: getattr(pskh, name) for name in pskh.__all__ if name not in LEFT_OUT}
CLASSES = {name: cls for name, cls in OBJECTS.items() if inspect.isclass(cls) and name != "Error"}
TUPLES = {name: cls for name, cls in CLASSES.items() if issubclass(cls, tuple)}


@dataclasses.dataclass
class Wanted:
    """A method that Julia must have. With an `owner`, its first argument is of that type."""

    name: str
    owner: str | None
    parameters: list[inspect.Parameter]


def parameters_of(function, skip=0):
    return list(inspect.signature(function).parameters.values())[skip:]


def members():
    """Yields the name in Python, and what it asks of Julia."""
    for name, function in OBJECTS.items():
        if inspect.isfunction(function):
            yield name, Wanted(name, None, parameters_of(function))
    for owner, cls in CLASSES.items():
        if "__init__" in vars(cls) and cls is not pskh.ErrorRates:
            yield owner, Wanted(owner, None, parameters_of(cls.__init__, 1))
        for name in dir(cls) if owner not in TUPLES else ():
            member, full_name = inspect.getattr_static(cls, name), f"{owner}.{name}"
            has_bang = CHANGE_THEIR_OBJECT.fullmatch(name) and full_name not in WITHOUT_BANG
            word = RENAMED.get(name, name + "!" * bool(has_bang))
            if name.startswith("_") or name == "clone":
                continue
            if isinstance(member, classmethod):
                yield full_name, Wanted(word, None, parameters_of(getattr(cls, name)))
            elif isinstance(member, property | cached_property):
                yield full_name, Wanted(word, owner, parameters_of(lambda self: None))
            elif inspect.isfunction(member):
                # As is usual in Julia, the path comes first.
                yield full_name, Wanted(word, None if name == "save" else owner, parameters_of(member))
            else:
                assert name in getattr(cls, "__dataclass_fields__", ()), full_name


WANTED = dict(members())


def in_python(default):
    """Gives the value of a default in Julia's source."""
    words = {None: inspect.Parameter.empty, "nothing": None, "false": False, "true": True}
    if default in words:
        return words[default]
    if default.startswith("DEFAULT."):
        return getattr(DEFAULT, default.removeprefix("DEFAULT."))
    return float(default) if default[0].isdigit() else default


def counterparts(wanted):
    """Gives how many arguments by position and which keywords each method of that name has."""
    return [
        (method.positionals, {name: in_python(default) for name, default in method.keywords.items()})
        for method in methods()
        if method.name == wanted.name and wanted.owner in (None, *kinds_in(method.first_type))
    ]


@pytest.mark.parametrize("name", WANTED)
def test_julia_has_it_with_the_same_keywords_and_defaults(name):
    parameters = [each for each in WANTED[name].parameters if each.name not in LEFT_OUT_KEYWORDS]
    positionals = sum(each.default is each.empty and each.kind != each.KEYWORD_ONLY for each in parameters)
    more = MORE_POSITIONALS.get(name, 0)
    keywords = {each.name: each.default for each in parameters[positionals + min(more, 0) :]}
    assert (positionals + more, keywords) in counterparts(WANTED[name])


@pytest.mark.parametrize("name", TUPLES)
def test_results_have_the_same_fields(name):
    assert fields_of(name) == [*TUPLES[name]._fields, *["snr_db"] * name.endswith("OperatingPoint")]


def test_error_rates_have_the_same_fields():
    wanted = {field.name for field in dataclasses.fields(pskh.ErrorRates) if not field.name.startswith("_")}
    assert wanted <= {*fields_of("pskh_error_rates"), *fields_of("ErrorRates")}


def test_the_public_names_are_those_of_python():
    wanted = {*OBJECTS, *(each.name for each in WANTED.values() if not each.name.startswith("Base."))}
    assert wanted | ONLY_IN_JULIA == PUBLIC


def test_the_manual_names_everything_public():
    manual = (ROOT / "docs" / "julia.md").read_text("utf-8")
    assert PUBLIC - set(re.findall(r"`(?:PSKH\.)?(\w+!?)", manual)) == set()
