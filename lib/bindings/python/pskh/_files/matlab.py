"""A program, `matlab.py FILE [NAME...]`, that writes what a MATLAB file holds to standard output.

First comes a line of JSON: the shape of each array, the names of those that are matrices of numbers, and the
names of those that follow as .npy. These are the ones asked for or, if none is, the only matrix.

It runs as a process of its own, because one wrong byte in a file can crash SciPy's reader.
"""

import json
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
_LABEL_CLASSES = ("logical", "char", "cell")


def _unpacked(array: Any) -> Any:
    """Joins the cells of a cell array, in which MATLAB users keep strings. Unlike cells give no entries."""
    if not isinstance(array, np.ndarray):  # a sparse array of truth values has the class "logical"
        return np.empty(0)
    if array.dtype != object:
        return array
    cells = [np.squeeze(cell) for cell in array.flat]
    alike = len({cell.shape for cell in cells}) == 1 and not any(cell.dtype.hasobject for cell in cells)
    return np.array(cells if alike else [])


def _write(path: str, *wanted: str) -> None:
    """Exits with the end of a sentence about the file, if it will not do."""
    if scipy.io.matlab.matfile_version(path, appendmat=False)[0] > 1:
        sys.exit("has MATLAB's format 7.3; save it with the option -v7")
    shapes, numeric = {}, []
    for name, shape, kind in scipy.io.whosmat(path, appendmat=False):
        if kind.startswith(_NUMERIC_CLASSES + _LABEL_CLASSES):
            shapes[name] = [int(length) for length in shape]
        if kind.startswith(_NUMERIC_CLASSES) and math.prod(shape) > 1:
            numeric.append(name)
    sent = [name for name in wanted if name in shapes] if wanted or len(numeric) != 1 else numeric
    for name in sent:
        if (size := math.prod(shapes[name])) > _MOST_NUMBERS:
            sys.exit(f"has {size} numbers in {name}; at most {_MOST_NUMBERS} are read")
    arrays = scipy.io.loadmat(path, appendmat=False, variable_names=sent) if sent else {}
    print(json.dumps({"shapes": shapes, "numeric": numeric, "sent": sent}), flush=True)
    for name in sent:
        np.save(sys.stdout.buffer, _unpacked(arrays[name]), allow_pickle=False)


if __name__ == "__main__":
    try:
        _write(*sys.argv[1:])
    except Exception as error:  # SciPy raises a dozen kinds on damaged files
        sys.exit(f"is not a readable .mat file: {error}")
