"""Sphinx's settings for the site. `./dev docs` runs it on the pages that pages.py writes."""

import re
from pathlib import Path

from numpy.typing import ArrayLike
from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

import pskh

project = "libpskh"
release = pskh.__version__
extensions = ["breathe", "myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_heading_anchors = 4
smartquotes_action = "D"  # dashes only, so that quoted values can be copied
highlight_language = "text"

breathe_default_project = "pskh"
breathe_domain_by_extension = {"h": "c"}
breathe_show_include = False

default_role = "code"  # docstrings mark code as Markdown does
autodoc_member_order = "bysource"
autodoc_typehints = "signature"
python_use_unqualified_type_names = True
maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"libpskh {release}"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_search_scorer = str(Path(__file__).with_name("scorer.js"))
html_show_search_summary = False  # a browser cannot fetch the excerpts from a folder
html_copy_source = False
html_show_copyright = False


def drop_field_numbers(
    app: Sphinx, kind: str, name: str, value: object, options: object, lines: list[str]
) -> None:
    """Removes the docstring that Python makes up for a field of a named tuple."""
    lines[:] = [line for line in lines if not line.startswith("Alias for field number")]


def short_types(text: str) -> str:
    """Writes the types of arrays as the source does, where Sphinx has expanded them."""
    text = text.replace(stringify_annotation(ArrayLike, "smart"), "ArrayLike")
    return re.sub(r"ndarray\[tuple\[[^]]*\], ~?(?:numpy\.)?dtype\[([^]]*)\]\]", r"NDArray[\1]", text)


def shorten_signature(
    app: Sphinx,
    kind: str,
    name: str,
    value: object,
    options: object,
    arguments: str | None,
    result: str | None,
) -> tuple[str, str] | None:
    """Hides the constructors that users do not call, and shortens the types of arrays."""
    if arguments is None:
        return None
    if kind == "class" and re.search(r"\*args|\b_internal", arguments):
        return "", ""
    return short_types(arguments), short_types(result or "")


def setup(app: Sphinx) -> None:
    """Connects the hooks above to Sphinx."""
    app.connect("autodoc-process-docstring", drop_field_numbers)
    app.connect("autodoc-process-signature", shorten_signature)
