"""Writes the sources of the site into a folder: python docs/site/pages.py FOLDER.

The manual is plain Markdown, so that it reads well in the repository too. This adds what only the site needs:
the navigation, the pages of the two references, and a page for each file that the manual links to.
"""

import inspect
import re
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

import pskh

DOCS = Path(__file__).resolve().parent.parent
ROOT = DOCS.parent
HEADERS = ROOT / "include" / "pskh"

# Sphinx fails the build for a page of the manual that is missing here.
NAVIGATION = {
    "Start": ["getting-started", "tutorial", "choosing", "wide", "does-it-pay", "glossary"],
    "The parts of a link": [
        "constellations",
        "modulators",
        "peaks",
        "amplifiers",
        "channels",
        "detectors",
        "coding",
        "multipath",
        "simulation",
        "packets",
    ],
    "Ways to use it": ["link", "python", "command", "julia", "embedding"],
    "Reference": [
        "conventions",
        "formats",
        "burst-format",
        "pskh.sigmf-ext",
        "limits",
        "c/index",
        "python/index",
    ],
    "The project": ["changelog", "paper", "performance", "architecture", "contributing"],
}
LANGUAGES = {".c": "c", ".h": "c", ".py": "python", ".jl": "julia", ".sh": "sh", ".yml": "yaml"}

# Code is matched first, so that a link inside it stays as it is.
CODE_OR_LINK = re.compile(r"(?s:```.*?```)|`[^`\n]*`|(?<=\]\()(?P<target>(?!\w+:)[^)#\s]+)")


def write(path: Path, *paragraphs: str) -> None:
    """Writes a page, and makes its folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")


def directive(name: str, argument: str = "", *lines: str) -> str:
    """Gives a directive in reStructuredText."""
    return "\n   ".join([f".. {name}:: {argument}", *lines])


def title(text: str) -> str:
    """Gives a page's title in reStructuredText."""
    return f"{text}\n{'=' * len(text)}"


def navigation() -> str:
    """Gives the side bar, as Markdown for the end of the first page."""
    return "\n\n".join(
        "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"])
        for caption, pages in NAVIGATION.items()
    )


def page_for(path: Path, folder: Path) -> str:
    """Gives the page that stands for a file or a folder of the repository, and writes it if need be."""
    if path == HEADERS:
        return "c/index.rst"
    if path.parent == HEADERS:
        return f"c/{path.stem}.rst"
    name = path.relative_to(ROOT).as_posix()
    if path.is_dir():
        entries = (entry for entry in path.iterdir() if entry.name != "__pycache__")
        names = sorted(f"- ``{entry.name}{'/' * entry.is_dir()}``" for entry in entries)
        content = "This folder of the repository holds:\n\n" + "\n".join(names)
    else:
        lines = path.read_text(encoding="utf-8").splitlines()
        content = directive("code-block", LANGUAGES.get(path.suffix, "text"), "", *lines)
    page = f"source/{name.lstrip('.')}.rst"
    write(folder / page, ":orphan:\n:nosearch:", title(name), content)
    return page


def write_manual(folder: Path) -> None:
    """Copies the manual. A link that leads nowhere is left for Sphinx to report."""

    def redirect(match: re.Match[str]) -> str:
        if match["target"] is None:
            return match[0]
        path = (DOCS / match["target"]).resolve()
        is_copied = path.suffix == ".png" or (path.parent == DOCS and path.suffix == ".md")
        return match[0] if is_copied or not path.exists() else page_for(path, folder)

    shutil.copytree(DOCS / "images", folder / "images", dirs_exist_ok=True)
    for page in DOCS.glob("*.md"):
        text = CODE_OR_LINK.sub(redirect, page.read_text(encoding="utf-8"))
        write(folder / page.name, text, navigation() if page.stem == "index" else "")


def write_index(path: Path, name: str, introduction: str, summaries: dict[str, str]) -> None:
    """Writes the first page of a reference, with a row for each of its pages."""
    rows = [line for page, text in summaries.items() for line in (f"* - :doc:`{page}`", f"  - {text}")]
    contents = directive("toctree", "", ":hidden:", "", *summaries)
    write(path, title(name), introduction, directive("list-table", "", "", *rows), contents)


def first_sentence(text: str) -> str:
    """Gives the first sentence of a comment, on one line."""
    return re.split(r"(?<=\.) ", " ".join(text.split()))[0]


def write_c_reference(folder: Path) -> None:
    """Writes a page for each public header."""
    summaries = {}
    for header in sorted(HEADERS.glob("*.h")):
        comment = header.read_text(encoding="utf-8").partition("@file")[2].partition("*/")[0]
        summaries[header.stem] = first_sentence(comment.replace("\n *", " "))
        write(folder / f"{header.stem}.rst", title(header.name), directive("doxygenfile", header.name))
    introduction = (
        "Each page documents one header, and ``#include <pskh/pskh.h>`` includes them all. "
        ":doc:`/getting-started` has the rules that hold for every function."
    )
    write_index(folder / "index.rst", "C reference", introduction, summaries)


def documented(kind: str, names: Iterable[str], *options: str) -> list[str]:
    """Gives the directives that document public names of the package."""
    return [directive(f"auto{kind}", f"pskh.{name}", *options) for name in names]


def write_python_reference(folder: Path) -> None:
    """Writes a page for each class that wraps a C handle, and one for each other kind of public name."""
    public = {name: getattr(pskh, name) for name in pskh.__all__}
    classes = {name: value for name, value in public.items() if inspect.isclass(value)}
    handles = [name for name, value in classes.items() if hasattr(value, "_kind")]
    errors = [name for name, value in classes.items() if issubclass(value, Exception)]
    results = [name for name in classes if name not in handles + errors]
    functions = [name for name, value in public.items() if inspect.isfunction(value)]
    constants = [
        directive("py:data", f"pskh.{name}", f":value: {value}")
        for name, value in public.items()
        if isinstance(value, int)
    ]

    summaries = {}
    for name in handles:
        summaries[name] = first_sentence(classes[name].__doc__ or "")
        members = documented("class", [name], ":members:", ":inherited-members:")
        write(folder / f"{name}.rst", title(name), *members)
    for name, summary, content in [
        (
            "Functions",
            "Measurements, capacities, bounds and constants.",
            documented("function", functions) + constants,
        ),
        (
            "Results",
            "The records that calls return.",
            documented("class", results, ":members:", ":undoc-members:"),
        ),
        ("Plots", "The functions of `pskh.plot`.", documented("module", ["plot"], ":members:")),
        ("Errors", "Exceptions and warnings.", documented("exception", errors, ":show-inheritance:")),
    ]:
        summaries[name] = summary
        write(folder / f"{name}.rst", title(name), *content)
    introduction = (
        "These pages document every public name of the package. :doc:`/python` shows how they work together."
        f"\n\n{directive('automodule', 'pskh')}"
    )
    write_index(folder / "index.rst", "Python reference", introduction, summaries)


if __name__ == "__main__":
    destination = Path(sys.argv[1])
    write_manual(destination)
    write_c_reference(destination / "c")
    write_python_reference(destination / "python")
