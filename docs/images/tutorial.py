"""Runs the tutorial's code, and keeps its two plots: python docs/images/tutorial.py."""

import contextlib
import re
import tempfile
from pathlib import Path

import matplotlib
from idea import shrink

IMAGES = Path(__file__).resolve().parent
page = (IMAGES.parent / "tutorial.md").read_text(encoding="utf-8")
matplotlib.rcParams.update({"backend": "Agg", "figure.figsize": (7, 3.4)})
with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page)), {})
    for plot in Path().glob("*.png"):
        shrink(plot, f"tutorial-{plot.name}")
