"""Checks that a library for Windows or macOS exports the functions of the headers alone, and can be moved."""

import re
import sys
from pathlib import Path

import lief

import headers

LINKERS_OWN = {"__dso_handle", "_mh_dylib_header"}


def exported(binary):
    if isinstance(binary, lief.MachO.Binary):
        return {symbol.name.removeprefix("_") for symbol in binary.exported_symbols} - LINKERS_OWN
    return {entry.name for entry in binary.get_export().entries}


def fixed_paths(binary):
    """On macOS, programs look for a library under the name that it gives itself."""
    if not isinstance(binary, lief.MachO.Binary):
        return []
    names = (library.name for library in binary.libraries)
    return [name for name in names if not name.startswith(("@rpath/", "/usr/lib/"))]


if __name__ == "__main__":
    lief.logging.disable()
    binary = lief.parse(sys.argv[1])
    if paths := fixed_paths(binary):
        sys.exit(f"{sys.argv[1]} works only where it was built, because it names {paths}")
    declarations = headers.declarations(Path(__file__).parents[2] / "include")
    declared, found = set(re.findall(r"\b(pskh_\w+)\(", declarations)), exported(binary)
    if declared != found:
        sys.exit(f"{sys.argv[1]} lacks {sorted(declared - found)}, and exports {sorted(found - declared)}")
    print(f"{sys.argv[1]} exports the {len(found)} functions of the headers, and nothing else.")
