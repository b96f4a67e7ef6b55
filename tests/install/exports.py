"""Checks that a library for Windows or macOS exports the functions of the headers, and nothing else."""

import re
import sys
from pathlib import Path

import lief

import headers

LINKERS_OWN = {"__dso_handle", "_mh_dylib_header"}


def exported(library):
    lief.logging.disable()
    binary = lief.parse(library)
    if isinstance(binary, lief.MachO.Binary):
        return {symbol.name.removeprefix("_") for symbol in binary.exported_symbols} - LINKERS_OWN
    return {entry.name for entry in binary.get_export().entries}


if __name__ == "__main__":
    declarations = headers.declarations(Path(__file__).parents[2] / "include")
    declared, found = set(re.findall(r"\b(pskh_\w+)\(", declarations)), exported(sys.argv[1])
    if declared != found:
        sys.exit(f"{sys.argv[1]} lacks {sorted(declared - found)}, and exports {sorted(found - declared)}")
    print(f"{sys.argv[1]} exports the {len(found)} functions of the headers, and nothing else.")
