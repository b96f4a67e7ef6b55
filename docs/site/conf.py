"""Sphinx's settings for the site. `./dev docs` runs it on the pages that pages.py writes."""

import pskh

project = "libpskh"
release = pskh.__version__
extensions = ["breathe", "myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_heading_anchors = 4
smartquotes = False  # they would turn the dashes of an option into one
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
html_copy_source = False
html_show_copyright = False
