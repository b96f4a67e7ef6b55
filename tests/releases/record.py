"""Stores the names and sample files of a release, as its own build gives them."""

import shutil
from pathlib import Path

from install import abi
from project import run_julia
from releases import builds, stored

JULIA_NAMES = Path(__file__).with_name("julia_names.jl")
_FILES = ("constellations", "pickles", "checkpoints")
_PARTS = {
    "1.0": ("python_names", "command_flags", "command_fields", *_FILES),
    "1.1": (*_FILES, "recordings"),
}


def record(release, folder):
    for part in _PARTS[release.name]:
        program = f"import pathlib, releases.{part} as part; part.record(pathlib.Path({str(folder)!r}))"
        release.python("-c", program, cwd=folder, OPENBLAS_NUM_THREADS=1)
    if "python_names" in _PARTS[release.name]:
        package = release.source / "lib" / "bindings" / "julia"
        claims = run_julia(JULIA_NAMES, package=package, PSKH_LIBRARY=release.library)
        (folder / "julia.txt").write_text(claims, encoding="utf-8")
    abi.dump(release.library, folder / "libpskh.abi")


if __name__ == "__main__":
    chosen = builds.from_command_line("record", __doc__)
    target = stored.folder_of(chosen.name)
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir()
    record(chosen, target)
    print(f"Wrote {target}")
