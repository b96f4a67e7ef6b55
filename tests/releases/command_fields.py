"""Command lines that use every flag, and the JSON that they give."""

import contextlib
import io
import json
import tempfile
from pathlib import Path

import numpy as np
import scipy.io

from pskh.command import main
from releases import outputs, stored

_FILE = "two.mat --variable X --antennas 2"
_PULSE = "--modulator si --rolloff 0.3 --interpolation 2 --samples-per-symbol 6 --span 8"
_RAPP = "--amplifier rapp --input-backoff 2 --smoothness 2 --arrangement per_antenna"
_SALEH = "--amplifier saleh --input-backoff 6 --phase-alpha 1 --phase-beta 2"
_RICIAN = "--channel rician --k-factor 2 --line-of-sight h.npy --tx-correlation 0.3 --rx-correlation 0.5"
_ITERATIVE = f"{_PULSE} --detector iterative --memory 2 --neighbors 3 --fixed-neighbors"
_RSSE = "--modulator si --detector rsse --subsets 16,2"
_LIST = "--modulator si --detector list --candidates 4 --passes 2"
_CAPACITY = "--esn0 4 --samples 2000"
_RUN = "--ebn0 0 --frames 100"

# Their values are a promise too.
_REPEATABLE = [
    "inspect catalog:2x16 --revision 1 --ebn0 8 --rayleigh-rx 2",
    f"inspect {_FILE} --ebn0 8",
    f"design {_FILE} --product papsk:1x4 --output product.pskh",
    "measure papsk:2x16",
    f"measure catalog:2x16 --revision 1 --symbols 4000 --seed 2 {_PULSE} {_RAPP} --width 1.2 --spacing 1.5",
    f"measure {_FILE} --symbols 4000 {_SALEH}",
    "capacity papsk:1x4 --samples 1000",
    f"capacity catalog:2x16 --revision 1 {_CAPACITY} --seed 2 {_RICIAN} --llr-rate --max-log",
    f"capacity {_FILE} {_CAPACITY} --channel rayleigh --rx 3 --doppler 0.01",
    "simulate papsk:1x4 --frames 4000 --ebn0 -2:2:2",
    f"simulate catalog:2x16 --revision 1 {_RUN} --seed 2 --frame-length 50 --threads 2 "
    f"{_RICIAN} --doppler 0.01",
    f"simulate {_FILE} {_RUN} --waveform {_ITERATIVE} --checkpoint counts.txt",
    f"simulate {_FILE} {_RUN} {_RSSE} {_RAPP} --channel unitary --rx 3",
    f"simulate {_FILE} {_RUN} {_SALEH} --pilots 4 --estimator mmse --variance 2",
    f"simulate {_FILE} --ebn0 0 --channel rayleigh --importance-sampling --precision 0.001 --max-frames 200",
    f"simulate {_FILE} {_RUN} --matrices h.npy",
]
# Designs differ between machines, searches and soft output may improve, and runs on lists were corrected.
_FIELDS_ONLY = [
    "inspect pm:2x8 --seed 2 --effort 0.01 --plot inspect.svg",
    "design catalog:2x16 --revision 1 --prune --points 8 --refine 8 --rayleigh-rx 2 --relabel 8 --ebn0 8 "
    "--seed 2 --effort 0.01 -o pruned.pskh --plot design.svg",
    "measure papsk:1x4 --symbols 1000 --plot measure.svg",
    *(f"capacity {_FILE} {_CAPACITY} --llr-rate {detector}" for detector in (_ITERATIVE, _RSSE, _LIST)),
    f"capacity {_FILE} {_CAPACITY} --matrices list.npy --hold 10 --plot capacity.svg",
    f"simulate {_FILE} {_RUN} {_LIST} --matrices list.npy --hold 10 --plot simulate.svg",
    "simulate papsk:1x4 --ser 0.01",
    "paper --output report --quick --figure 1 --threads 1",
]


def write_inputs(folder):
    phases = np.exp(0.5j * np.pi * np.arange(4))
    points = np.array([[first, second * first] for first in phases for second in phases])
    scipy.io.savemat(folder / "two.mat", {"X": points, "other": np.ones((4, 2))})
    matrix = np.array([[1, 0.5j], [0.2, -1]])
    np.save(folder / "h.npy", matrix)
    np.save(folder / "list.npy", [matrix, matrix.T, 0.5 * matrix])


def fields(line):
    """Runs a line in the working folder, and gives its flattened JSON."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([*line.split(), "--json"]) == 0, line
    return outputs.flattened(json.loads(output.getvalue()))


def record(folder):
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        write_inputs(Path(scratch))
        lines = {
            line: {"repeatable": line in _REPEATABLE, "fields": fields(line)}
            for line in _REPEATABLE + _FIELDS_ONLY
        }
    stored.write(folder / "fields.json", lines)
