"""Builds earlier releases from git, beside the working tree. They are the baseline for promises and speed.

    release = builds.build("1.0")
    release.python("-m", "pskh", "--version")
    run("cc", "program.c", f"-I{release.include}", release.library)

`./dev baseline 1.0` does the same, and prints the folder.
"""

import argparse
import fcntl
import os
import shutil
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from project import ROOT, run

# A release joins with its commit here, and with `./dev record RELEASE`.
COMMITS = {
    "1.0": "8848b287a0676a27e039e76247e6670d3dae77fd",
    "1.1": "2f896008909ba3bb7f8c5d16b5e5bbae80581943",
}

# A user's build, with the debug information that abidw reads.
_OPTIONS = ("-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_C_FLAGS=-g", "-DPSKH_BUILD_TESTS=OFF", "-DPSKH_PYTHON=ON")


@dataclass(frozen=True)
class Release:
    name: str
    source: Path
    build: Path

    @property
    def include(self):
        return self.source / "include"

    @property
    def library(self):
        return self.build / "lib" / "libpskh.so"

    @property
    def python_path(self):
        """The release's package, and the modules that today's tests share."""
        return os.pathsep.join(map(str, [self.build / "python", ROOT / "tests", ROOT / "lib" / "bindings"]))

    def python(self, *arguments, **options):
        """Gives the output of a Python in which `import pskh` is this release."""
        return run(sys.executable, *arguments, PYTHONPATH=self.python_path, **options)


def _unpack(commit, source):
    archive = source.with_suffix(".tar")
    try:
        run("git", "archive", "--output", archive, commit, cwd=ROOT)
    except AssertionError as error:
        raise RuntimeError(f"commit {commit} is not here; this needs a clone with its history") from error
    shutil.unpack_archive(archive, source)
    archive.unlink()


def build(name):
    """Gives a release with its library, its examples and its Python package. Only the first call compiles."""
    folder = ROOT / "build" / "releases" / name
    release, stamp = Release(name, folder / "source", folder / "build"), folder / "built"
    recipe = " ".join([COMMITS[name], *_OPTIONS])
    folder.parent.mkdir(parents=True, exist_ok=True)
    with (folder.parent / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not stamp.exists() or stamp.read_text() != recipe:
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            _unpack(COMMITS[name], release.source)
            python = f"-DPython_EXECUTABLE={sys.executable}"
            run("cmake", "-S", release.source, "-B", release.build, "-G", "Ninja", *_OPTIONS, python)
            run("cmake", "--build", release.build)
            stamp.write_text(recipe)
    return release


@cache
def benchmark(name):
    """Gives a release's own benchmark program, built as its `./dev bench` builds it."""
    source = build(name).source
    folder = source.parent / "bench"
    run("cmake", "-S", source, "-B", folder, "-G", "Ninja", "-DPSKH_BUILD_TESTS=OFF", "-DPSKH_BENCH=ON")
    run("cmake", "--build", folder, "--target", "bench_pskh")
    return folder / "tests" / "bench" / "bench_pskh"


def from_command_line(command, description):
    parser = argparse.ArgumentParser(prog=f"./dev {command}", description=description)
    parser.add_argument("release", choices=COMMITS)
    return build(parser.parse_args().release)


if __name__ == "__main__":
    print(from_command_line("baseline", "Builds a release from git, and prints its folder.").build.parent)
