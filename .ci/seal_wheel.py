"""Makes a new wheel self-contained: bundles its OpenBLAS where no other copy can meet it, with the licences.

Usage: seal_wheel.py WORK PLATFORM FOLDER. WORK holds the wheel, and in openblas/ the package that it was
linked with. The finished wheel goes to FOLDER.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import lief

# No C or Fortran program can spell a name with a full stop. So no host can call this OpenBLAS, or replace a
# part of it by its own. Only Linux needs that: elsewhere, each import names its library.
PRIVATE = "pskh.private."
LICENCES = "MIT AND BSD-3-Clause AND BSD-3-Clause-Attribution AND GPL-3.0-or-later WITH GCC-exception-3.1"
WINDOWS_LICENCES = " AND Apache-2.0 WITH LLVM-exception AND ZPL-2.1"  # of Flang's and MinGW-w64's run time
MINGW_LICENCE = Path("/usr/share/doc/mingw-w64-common/copyright")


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


def audit_for_macos(folder: Path) -> None:
    """Checks that each library is signed, and finds what it needs beside itself or in the system."""
    files = list(folder.glob("*.dylib"))
    present = {"/usr/lib/libSystem.B.dylib", *(f"@rpath/{file.name}" for file in files)}
    for file in files:
        binary = lief.parse(file)
        assert isinstance(binary, lief.MachO.Binary)
        needed = {each.name for each in binary.libraries if each.command != each.TYPE.ID_DYLIB}
        assert needed <= present, f"{file.name} needs {needed - present}"
        assert "@loader_path" in [each.path for each in binary.rpaths], f"{file.name} does not look beside it"
        assert binary.has_code_signature, f"{file.name} is not signed"


def list_licences(information: Path, expression: str) -> None:
    """Names in the metadata all that its folder of licences holds."""
    metadata = information / "METADATA"
    head, description = metadata.read_text("utf-8").split("\n\n", 1)
    lines = [line for line in head.splitlines() if not line.startswith("License")]
    lines.append(f"License-Expression: {expression}")
    lines += [f"License-File: {file.name}" for file in sorted((information / "licenses").iterdir())]
    metadata.write_text("\n".join([*lines, "", description]), encoding="utf-8")


def main(work: Path, platform: str, folder: Path) -> None:
    """Unpacks the wheel, completes it, and checks that it needs nothing else."""
    run("wheel", "tags", "--remove", "--platform-tag", platform, only(work, "*.whl"))
    run("wheel", "unpack", "--dest", work / "unpacked", only(work, "*.whl"))
    contents, blas = only(work, "unpacked/*"), only(work, "openblas/*/lib")
    information = only(contents, "*.dist-info")
    licences = information / "licenses"
    shutil.copy(only(work, "openblas/*.dist-info/licenses/LICENSE.txt"), licences / "OpenBLAS.txt")

    def pack(into: Path, expression: str = LICENCES) -> Path:
        list_licences(information, expression)
        into.mkdir(parents=True, exist_ok=True)
        run("wheel", "pack", "--dest-dir", into, contents)
        return only(into, "*.whl")

    if platform.startswith("macosx"):
        shutil.copy(blas / "libscipy_openblas.dylib", contents / "pskh")
        audit_for_macos(contents / "pskh")
        pack(folder)
    elif platform.startswith("win"):
        shutil.copy(MINGW_LICENCE, licences / "MinGW-w64.txt")
        sealed = pack(work / "sealed", LICENCES + WINDOWS_LICENCES)
        # Python brings the two that are excluded.
        options = "--analyze-existing", "--exclude", "python3.dll:vcruntime140.dll", "--add-path", blas
        run("delvewheel", "repair", *options, "--wheel-dir", folder, sealed)
    else:
        rename_blas_symbols(blas / "libscipy_openblas.so", contents / "pskh/libpskh.so", work / "names.txt")
        # It can be told only the platforms of its own CPU.
        target = ["--only-plat", "--plat", platform] if platform.endswith(os.uname().machine) else []
        run("auditwheel", "repair", *target, "--wheel-dir", folder, pack(work / "sealed"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3]))
