"""What no machine here can show of macOS, against a stand-in that follows its reference."""

import errno
import os

from project import ROOT, run

MOCKS = ROOT / "tests" / "hosts" / "other_systems"
CORE = ROOT / "lib" / "core"
F_FULLFSYNC = 51


def build(program, *arguments):
    includes = (f"-I{folder}" for folder in (ROOT / "lib", ROOT / "include"))
    run("cc", "-D_XOPEN_SOURCE=700", *includes, *arguments, "-o", program)
    return program


def test_macos_flushes_the_cache_of_the_drive(tmp_path):
    files = build(
        tmp_path / "files.o", "-c", f"-DF_FULLFSYNC={F_FULLFSYNC}", CORE / "system" / "posix_paths.c"
    )
    run("objcopy", "--redefine-sym=fcntl=mock_fcntl", "--redefine-sym=fsync=mock_fsync", files)
    names = "error", "file", "memory", "text", "system/locale", "system/system"
    others = (CORE / f"{name}.c" for name in names)
    program = build(tmp_path / "full_sync", MOCKS / "full_sync.c", files, *others, "-lm")
    path, full = tmp_path / "saved", f"fcntl({F_FULLFSYNC}) "
    assert run(program, path, errno.EIO) == f'{full}cannot write "{path}": {os.strerror(errno.EIO)}\n'
    assert not path.exists()
    assert run(program, path, 0) == f"{full}{full}saved\n"  # the file, and its folder
    assert run(program, path, errno.ENOTSUP) == f"{full}fsync {full}fsync saved\n"
