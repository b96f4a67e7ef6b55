"""The bindings and the command take their defaults from <pskh/defaults.h>, and write none of their own."""

import ast
import re

import pytest
from julia_source import FILES, PUBLIC, methods

import headers
from project import ROOT
from pskh.command import main

PACKAGE = ROOT / "lib/bindings/python/pskh"
DEFAULTS = headers.defaults(ROOT / "include")
# These leave an effect out.
NEUTRAL = re.compile(r"\w+=0|oversampling=1")
LITERAL = re.compile(r"[-\d:'\"]")
# Neither settles anything of a link: where the command's tables start and end, and a mere order of magnitude.
OWN_HELP = {"--esn0", "--ebn0", "--span", "--preamble", "--max-frames"}


def literals(defaults):
    pairs = [f"{name}={value}" for name, value in defaults if value and LITERAL.match(value)]
    return [pair for pair in pairs if not NEUTRAL.fullmatch(pair)]


def python_defaults(function):
    arguments = function.args
    positional = zip(reversed(arguments.args), reversed(arguments.defaults), strict=False)
    pairs = [*positional, *zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)]
    return [(argument.arg, ast.unparse(value)) for argument, value in pairs if value]


def test_no_signature_in_python_has_a_literal_default():
    modules = [path for path in PACKAGE.glob("[a-z]*.py") if path.stem != "plot"]
    functions = [
        node
        for path in modules
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.FunctionDef) and not re.match(r"_[a-z]", node.name)
    ]
    defaults = [pair for function in functions for pair in python_defaults(function)]
    assert ("rolloff", "DEFAULT.rolloff") in defaults
    assert literals(defaults) == []


def test_no_signature_in_julia_has_a_literal_default():
    defaults = [pair for method in methods() if method.name in PUBLIC for pair in method.keywords.items()]
    assert ("rolloff", "DEFAULT.rolloff") in defaults
    assert literals(defaults) == []


def test_the_docstrings_of_julia_show_the_present_defaults():
    shown = 0
    for method in methods():
        docstring = re.search(rf"(?ms)^    {method.name}\(.*?\n\n", "".join(FILES.values()))
        for name, default in method.keywords.items():
            value = DEFAULTS.get(str(default).removeprefix("DEFAULT."))
            if value and docstring and (found := re.search(rf"\b{name} = :?([^,)]+)", docstring[0])):
                assert found[1] == value or eval(found[1]) == value, (method.name, name)
                shown += 1
    assert shown > 40


def test_no_option_has_a_literal_default():
    sources = (ast.parse(path.read_text("utf-8")) for path in PACKAGE.glob("command/*.py"))
    calls = [node for source in sources for node in ast.walk(source) if isinstance(node, ast.Call)]
    options = [call for call in calls if ast.unparse(call.func) in ("add", "goal")]
    assert len(options) > 100
    for call in options:
        usage, explanation = map(ast.unparse, call.args)
        if usage.strip("'").split()[0] not in OWN_HELP:
            words = {each.arg: ast.unparse(each.value) for each in call.keywords}
            assert literals([("default", words.get("default"))]) == [], usage
            assert not re.search(r"\((?!0\))\d[\d./e-]*[);,]", explanation), usage


@pytest.mark.parametrize("subcommand", ["design", "measure", "capacity", "simulate", "send", "receive"])
def test_the_help_shows_them(subcommand, capsys):
    with pytest.raises(SystemExit):
        main([subcommand, "--help"])
    shown = " ".join(capsys.readouterr().out.split())
    assert "(None" not in shown
    assert ("of a design (1)" if subcommand == "design" else "0 to 1 (0.25)") in shown
