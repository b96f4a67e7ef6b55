"""Makes a new wheel ready for auditwheel: hides the names of its OpenBLAS, and adds the bundled licences.

Usage: seal_wheel.py FOLDER. The folder holds the wheel, and in openblas/ the package that it was linked with.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import lief

# No C or Fortran program can spell a name with a full stop. So no host can call this OpenBLAS, or replace a
# part of it by its own.
PRIVATE = "pskh.private."
LICENCES = "MIT AND BSD-3-Clause AND BSD-3-Clause-Attribution AND GPL-3.0-or-later WITH GCC-exception-3.1"


def only(folder: Path, pattern: str) -> Path:
    """Gives the one file that matches."""
    (match,) = folder.glob(pattern)
    return match


def run(*command: str | Path) -> None:
    """Runs a tool of this environment."""
    subprocess.run(command, check=True)


def rename_blas_symbols(blas: Path, library: Path, names: Path) -> None:
    """Renames all that OpenBLAS exports, there and in the library that calls it."""
    binary = lief.ELF.parse(blas)
    assert binary is not None
    exported = sorted({str(symbol.name) for symbol in binary.exported_symbols})
    names.write_text("".join(f"{name} {PRIVATE}{name}\n" for name in exported), encoding="ascii")
    for file in (blas, library):
        run("patchelf", "--rename-dynamic-symbols", names, file)


def add_licences(information: Path, openblas_licence: Path) -> None:
    """Puts OpenBLAS's licence beside those that CMake has installed, and lists them all in the metadata."""
    shutil.copy(openblas_licence, information / "licenses" / "OpenBLAS.txt")
    metadata = information / "METADATA"
    head, description = metadata.read_text("utf-8").split("\n\n", 1)
    lines = [line for line in head.splitlines() if not line.startswith("License")]
    lines.append(f"License-Expression: {LICENCES}")
    lines += [f"License-File: {file.name}" for file in sorted((information / "licenses").iterdir())]
    metadata.write_text("\n".join([*lines, "", description]), encoding="utf-8")


def main(work: Path) -> None:
    """Writes the wheel anew, in sealed/."""
    run("wheel", "unpack", "--dest", work / "unpacked", only(work, "*.whl"))
    contents = only(work, "unpacked/*")
    blas = only(work, "openblas/*/lib/libscipy_openblas.so")
    rename_blas_symbols(blas, contents / "pskh" / "libpskh.so", work / "names.txt")
    add_licences(only(contents, "*.dist-info"), only(work, "openblas/*.dist-info/licenses/LICENSE.txt"))
    (work / "sealed").mkdir()
    run("wheel", "pack", "--dest-dir", work / "sealed", contents)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
