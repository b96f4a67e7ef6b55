"""Reads the public headers, for the generators of the language bindings.

The headers keep to a subset of C that needs no preprocessor: no macro but PSKH_API and
constants, and no condition but the guards.
"""

import re
from pathlib import Path

from pycparser import CParser, c_ast

_COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
_INCLUDE = re.compile(r"^#include <pskh/(\w+\.h)>", re.MULTILINE)
_CPLUSPLUS = re.compile(r"^#ifdef __cplusplus\n.*?^#endif", re.MULTILINE | re.DOTALL)
_DIRECTIVE = re.compile(r"^#(?:.*\\\n)*.*", re.MULTILINE)
_CONSTANT = re.compile(r"^#define (PSKH_(?!API)\w+) +(\S.*?)[uU]? *$", re.MULTILINE)
_STANDARD_TYPES = ("size_t", "uint8_t", "uint16_t", "uint32_t", "uint64_t", "int32_t", "int64_t")


def _source(include_dir: Path) -> str:
    """Joins pskh.h and all that it includes, each header after those that it needs."""
    seen: set[str] = set()

    def read(name: str) -> str:
        if name in seen:
            return ""
        seen.add(name)
        text = _COMMENT.sub("", (include_dir / "pskh" / name).read_text(encoding="utf-8"))
        return _INCLUDE.sub(lambda include: read(include[1]), text)

    return read("pskh.h")


def declarations(include_dir: Path) -> str:
    """Gives the types and functions of the API as plain C, without comments or directives."""
    text = _DIRECTIVE.sub("", _CPLUSPLUS.sub("", _source(include_dir)))
    return text.replace("PSKH_API ", "")


def constants(include_dir: Path) -> dict[str, str]:
    """Gives the macros of the API. Each is a number, a quotient or an enumerator."""
    return dict(_CONSTANT.findall(_source(include_dir)))


def defaults(include_dir: Path) -> dict[str, object]:
    """Gives those of defaults.h by their last words, and an enumerator by its own."""
    return {
        name.removeprefix("PSKH_DEFAULT_").lower(): (
            value.split("_", 2)[2].lower() if value.startswith("PSKH_") else eval(value, {})
        )
        for name, value in constants(include_dir).items()
        if name.startswith("PSKH_DEFAULT_")
    }


def parse(include_dir: Path) -> list[c_ast.Node]:
    """Gives the syntax tree of each declaration of the API."""
    prelude = "".join(f"typedef int {name};" for name in _STANDARD_TYPES)
    tree = CParser().parse(prelude + declarations(include_dir))
    return list(tree.ext[len(_STANDARD_TYPES) :])
