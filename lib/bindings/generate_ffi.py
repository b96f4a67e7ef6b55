"""Writes the package's cffi declarations: generate_ffi.py INCLUDE_DIR OUTPUT."""

import sys
from pathlib import Path

import cffi

import headers

# The functions of python/relay.c.
RELAY = "void relay_set_listener(void *object); int relay_progress(void *context, double fraction);"


def main(include_dir: Path, output: str) -> None:
    """Uses cffi's ABI mode, so that one wheel serves every version of Python."""
    ffi = cffi.FFI()
    for name, value in headers.constants(include_dir).items():
        ffi.cdef(f"#define {name} {value}")
    ffi.cdef(headers.declarations(include_dir))
    ffi.cdef(RELAY)
    ffi.set_source("pskh._ffi", None)
    ffi.emit_python_code(output)
    Path(output).touch()  # cffi leaves an unchanged file alone, which the build would take as stale


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
