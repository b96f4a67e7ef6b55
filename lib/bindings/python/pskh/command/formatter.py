"""Lays out the help."""

import argparse
import shutil
import textwrap

from .._library import DEFAULT

_WIDEST = 110  # columns; longer lines are hard to read


class Formatter(argparse.HelpFormatter):
    """Keeps paragraphs apart and the names of options whole, and leaves indented lists as they are."""

    def __init__(self, prog: str) -> None:
        super().__init__(
            prog, max_help_position=28, width=min(shutil.get_terminal_size().columns - 2, _WIDEST)
        )

    def _get_help_string(self, action: argparse.Action) -> str:
        """Fills in the library's defaults: {} is the option's own, and {name} any other."""
        return (action.help or "").format(getattr(DEFAULT, action.dest, None), **vars(DEFAULT))

    def _split_lines(self, text: str, width: int) -> list[str]:
        return textwrap.wrap(" ".join(text.split()), width, break_on_hyphens=False, break_long_words=False)

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        paragraphs = (
            paragraph if "\n  " in paragraph else "\n".join(self._split_lines(paragraph, width - len(indent)))
            for paragraph in text.strip().split("\n\n")
        )
        return textwrap.indent("\n\n".join(paragraphs), indent)
