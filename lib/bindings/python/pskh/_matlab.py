"""A program, `_matlab.py FILE [VARIABLE]`, that writes an array of a MATLAB file to standard output as .npy.

It runs as a process of its own, because one wrong byte in a file can crash SciPy's reader.
"""

import math
import sys
from typing import Any

# Python has put this folder first, where the package's modules would hide those of the standard library.
if not getattr(sys.flags, "safe_path", False):
    del sys.path[0]

import numpy as np
import scipy.io

_MOST_NUMBERS = 2**25
_NUMERIC_CLASSES = ("double", "single", "int", "uint")


def _read(path: str, variable: str | None = None) -> Any:
    """Exits with the end of a sentence about the file, if it will not do."""
    if scipy.io.matlab.matfile_version(path, appendmat=False)[0] > 1:
        sys.exit("has MATLAB's format 7.3; save it with the option -v7")
    sizes = {
        name: math.prod(shape)
        for name, shape, kind in scipy.io.whosmat(path, appendmat=False)
        if kind.startswith(_NUMERIC_CLASSES) and math.prod(shape) > 1
    }
    if not sizes:
        sys.exit("holds no full numeric array; structs, cells and sparse arrays are not read")
    name = next(iter(sizes)) if variable is None and len(sizes) == 1 else variable
    if name not in sizes:
        sys.exit(f"holds the arrays {', '.join(sizes)}; give variable to choose one of these")
    if sizes[name] > _MOST_NUMBERS:
        sys.exit(f"has {sizes[name]} numbers in {name}; at most {_MOST_NUMBERS} are read")
    return scipy.io.loadmat(path, appendmat=False, variable_names=[name])[name]


if __name__ == "__main__":
    try:
        np.save(sys.stdout.buffer, _read(*sys.argv[1:]), allow_pickle=False)
    except Exception as error:  # SciPy raises a dozen kinds on damaged files
        sys.exit(f"is not a readable .mat file: {error}")
