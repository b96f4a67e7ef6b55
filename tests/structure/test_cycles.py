"""No file needs, directly or through others, a file that needs it."""

import ast
from importlib.util import resolve_name

import pytest
from dependencies import LIBRARY, c_files, cycles, includes

from project import BUILD, run

PYTHON = LIBRARY / "bindings" / "python"


def symbols(sources, selection):
    """Yields each source with each of its symbols."""
    folder = BUILD / "lib" / "CMakeFiles" / "pskh_objects.dir"
    objects = (f"{source}.o" for source in sources)
    for line in run("nm", "--extern-only", "--print-file-name", selection, *objects, cwd=folder).splitlines():
        yield line.partition(".o:")[0], line.split()[-1]


def imports(text, package, modules):
    """Yields the modules that the text imports anywhere, also in functions and for type checkers."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            members = (f"{base}.{alias.name}" for alias in node.names)
            yield from (member if member in modules else base for member in members)


def test_no_c_files_call_each_other():
    sources = c_files("*.c")
    owners = {symbol: source for source, symbol in symbols(sources, "--defined-only")}
    calls = {source: set() for source in sources}
    for source, symbol in symbols(sources, "--undefined-only"):
        if symbol in owners:
            calls[source].add(owners[symbol])
    assert "simulation/trial/source.c" in calls["simulation/trial/trial.c"]
    assert cycles(calls) == []


def test_no_headers_include_each_other():
    graph = {header: set(includes(LIBRARY / header)) for header in c_files("*.h")}
    assert "core/error.h" in graph["core/memory.h"]
    assert cycles(graph) == []


def test_no_python_modules_import_each_other():
    paths = {
        ".".join(path.relative_to(PYTHON).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (PYTHON / "pskh").rglob("*.py")
    }
    graph = {
        name: set(imports(path.read_text("utf-8"), ".".join(path.parent.relative_to(PYTHON).parts), paths))
        for name, path in paths.items()
    }
    assert "pskh._jobs" in graph["pskh.simulation"]
    assert cycles(graph) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("if TYPE_CHECKING:\n    from .other import Name", "top.inner.other"),
        ("def late():\n    from . import other", "top.inner.other"),
        ("from .. import Name", "top"),
        ("import top.inner.other", "top.inner.other"),
    ],
)
def test_every_form_of_import_is_seen(text, expected):
    assert list(imports(text, "top.inner", {"top", "top.inner", "top.inner.other"})) == [expected]


def test_cycles_of_any_length_are_found():
    graph = {"a": {"b"}, "b": {"c"}, "c": {"a", "d"}, "d": {"e"}, "e": {"d", "outside"}, "f": {"a", "f"}}
    assert cycles(graph) == [["a", "b", "c"], ["d", "e"]]
