"""The names and arguments of the Python package, and what a later release may do to them."""

import dataclasses
import inspect

import pskh
from releases import stored

_OPERATORS = ("__len__", "__iter__", "__getitem__", "__eq__", "__hash__", "__copy__", "__deepcopy__")
_BY_PLACE = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")
_REQUIRED = "required"

# New defaults that give every earlier call its earlier meaning, or correct a wrong result.
_NEW_DEFAULTS = {
    # None is 1, except in a simulation, where it is the channel's own mean power.
    ("Estimator.mmse", "variance", "1.0"): "None",
}


def _parameters(function):
    """Lists the name, the kind and the default of each."""
    return [
        [each.name, each.kind.name, _REQUIRED if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def _member(cls, name):
    member = getattr(cls, name, None)
    if inspect.ismethod(member):
        return {"kind": "class method", "parameters": _parameters(member)}
    if inspect.isfunction(member):
        return {"kind": "method", "parameters": _parameters(member)}
    return {"kind": "attribute"}


def _class(title, cls):
    entry = {"kind": "class"}
    if issubclass(cls, BaseException):
        yield title, entry | {"bases": [base.__name__ for base in cls.__mro__[1:-1]]}
        return
    if issubclass(cls, tuple):
        # Programs unpack these, so they cannot grow.
        entry["fields"] = list(cls._fields)
    elif not dataclasses.is_dataclass(cls) and "__init__" in vars(cls):
        entry["parameters"] = _parameters(cls.__init__)
    yield title, entry
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    for name in sorted({*fields, *dir(cls)} - set(dir(tuple))):
        if not name.startswith("_"):
            yield f"{title}.{name}", _member(cls, name)
    for name in _OPERATORS:
        if getattr(cls, name, None) not in (None, getattr(object, name, None)):
            yield f"{title}.{name}", {"kind": "operator"}


def _module(prefix, module):
    for name in module.__all__:
        value = getattr(module, name, None)
        if inspect.ismodule(value):
            yield from _module(f"{prefix}{name}.", value)
        elif inspect.isclass(value):
            yield from _class(prefix + name, value)
        elif callable(value):
            yield prefix + name, {"kind": "function", "parameters": _parameters(value)}
        elif value is not None:
            yield prefix + name, {"kind": "constant", "value": value}


def describe():
    """Maps each public name of the package that is loaded to what it is."""
    return dict(_module("", pskh)) | {"__version__": {"kind": type(pskh.__version__).__name__}}


def record(folder):
    stored.write(folder / "python.json", describe())


def _broken_parameters(title, earlier, present):
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(present)}
    for place, (name, kind, default) in enumerate(earlier):
        if name not in now:
            yield f"{title} has lost the argument {name}"
            continue
        new_place, new_kind, new_default = now.pop(name)
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or (kind in _BY_PLACE and new_place != place):
            yield f"{title} has moved the argument {name}"
        if default != _REQUIRED and new_default not in (default, _NEW_DEFAULTS.get((title, name, default))):
            yield f"{title} has changed the default of {name}"
    for name, (_, kind, default) in now.items():
        if default == _REQUIRED and not kind.startswith("VAR_"):
            yield f"{title} needs the new argument {name}"


def broken(earlier, present):
    """Yields a sentence for each change that would break a program."""
    for title, entry in earlier.items():
        if title not in present:
            yield f"{title} is gone"
            continue
        now = present[title]
        for aspect in ("kind", "fields", "value"):
            if entry.get(aspect) != now.get(aspect):
                yield f"{title} has changed its {aspect}"
        for base in set(entry.get("bases", ())) - set(now.get("bases", ())):
            yield f"{title} is no longer a {base}"
        if "parameters" in entry:
            yield from _broken_parameters(title, entry["parameters"], now.get("parameters", []))
