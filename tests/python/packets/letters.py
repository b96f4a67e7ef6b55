"""Writes samples as other programs would, without the package's own writer."""

import hashlib
import json
from pathlib import Path

import numpy as np

LINK = "catalog:2x16 --samples-per-symbol 4"
RECEIVE = f"receive -o out {LINK}"
BURST = 4 * (96 + 502 + 502 // 31 + 2 * 16)  # the samples of a packet of 100 bytes


def encoded(samples, datatype):
    kind, bits = datatype[1], int(datatype[2:].partition("_")[0])
    values = np.ascontiguousarray(samples).view(np.float32).astype(np.float64)
    if kind != "f":
        values = np.round((values + (kind == "u")) * 2 ** (bits - 1))
    return values.astype(f"{'>' if datatype.endswith('_be') else '<'}{kind}{bits // 8}").tobytes()


def write_sigmf(name, samples, datatype="cf32_le", content=None, captures=(), **fields):
    content = encoded(samples, datatype) if content is None else content
    usual = {"datatype": datatype, "version": "1.2.0", "num_channels": samples.shape[1]}
    fields = usual | {"sha512": hashlib.sha512(content).hexdigest()} | fields
    document = {
        "global": {f"core:{key}": value for key, value in fields.items() if value is not None},
        "captures": list(captures),
        "annotations": [],
    }
    Path(f"{name}.sigmf-meta").write_text(json.dumps(document))
    Path(fields.get("dataset") or f"{name}.sigmf-data").write_bytes(content)
