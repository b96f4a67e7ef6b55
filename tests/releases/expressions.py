"""Samples are stored with the Python expression that made them, so that later releases can make others."""

import numpy as np

import pskh


def evaluate(expression, **more):
    """The expression may use the package's names, `code`, and a modulator of each kind, such as `si`."""
    code = pskh.Constellation.catalog(2, 16, revision=1)
    modulators = {kind: getattr(pskh.Modulator, kind)(code) for kind in ("rrc", "sinc2", "t2", "si")}
    public = {name: getattr(pskh, name) for name in pskh.__all__}
    return eval(expression, {**public, "np": np, "code": code, **modulators, **more})
