"""Writes the cffi declarations, parameter names and defaults: generate_ffi.py INCLUDE_DIR OUTPUT."""

import sys
from pathlib import Path

import cffi
from pycparser import c_ast

import headers

# The functions of python/relay.c.
RELAY = """void relay_set_listener(void *object); int relay_progress(void *context, double fraction);
           int relay_jobs(void *context, const pskh_job *jobs, size_t count);"""


def _parameters(function: c_ast.Decl) -> list[str]:
    """Names a function's parameters as Python does: a setter's only value has the name of the setting."""
    names = ["peak_reducer" if each.name == "reducer" else each.name for each in function.type.args.params]
    setting = function.name.partition("_set_")[2]
    return [names[0], setting] if setting and len(names) == 2 else names


def main(include_dir: Path, output: str) -> None:
    """Uses cffi's ABI mode, so that one wheel serves every version of Python."""
    ffi = cffi.FFI()
    for name, value in headers.constants(include_dir).items():
        if value.isdigit():  # cffi takes no others
            ffi.cdef(f"#define {name} {value}")
    ffi.cdef(headers.declarations(include_dir))
    ffi.cdef(RELAY)
    ffi.set_source("pskh._ffi", None)
    ffi.emit_python_code(output)
    functions = [node for node in headers.parse(include_dir) if isinstance(node.type, c_ast.FuncDecl)]
    with open(output, "a", encoding="utf-8") as file:
        print("PARAMETERS =", {function.name: _parameters(function) for function in functions}, file=file)
        print("DEFAULTS =", headers.defaults(include_dir), file=file)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
