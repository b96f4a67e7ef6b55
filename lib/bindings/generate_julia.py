"""Writes julia/src/generated from the public headers. Run it, without arguments, after any change to them."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from pycparser import c_ast

import headers

BINDINGS = Path(__file__).resolve().parent
INCLUDE = BINDINGS.parents[1] / "include"
OUTPUT = BINDINGS / "julia" / "src" / "generated"

_NOTICE = "# Generated from the public headers by lib/bindings/generate_julia.py. Do not edit.\n\n"
_SCALARS = {
    "void": "Cvoid",
    "char": "Cchar",
    "int": "Cint",
    "float": "Cfloat",
    "double": "Cdouble",
    "size_t": "Csize_t",
    **{f"uint{bits}_t": f"UInt{bits}" for bits in (8, 16, 32, 64)},
    **{f"int{bits}_t": f"Int{bits}" for bits in (32, 64)},
}


def _type(node: c_ast.Node) -> str:
    if isinstance(node, c_ast.ArrayDecl):
        return f"NTuple{{{node.dim.value}, {_type(node.type)}}}"
    if isinstance(node, c_ast.PtrDecl):
        target = _type(node.type)
        return "Cstring" if target == "Cchar" and "const" in node.type.quals else f"Ptr{{{target}}}"
    name: str = node.type.names[0]
    return name if name.startswith("pskh_") else _SCALARS[name]


def _role(declaration: c_ast.Decl, streams: list[str]) -> str:
    """Tells what a function does to the handle that is its first argument. See core/recording.jl."""
    first = declaration.type.args.params[0].type
    handle = re.fullmatch(r"(Ptr\{)+(pskh_\w+)\}+", _type(first))
    if not handle:
        return "keeps"
    verb = declaration.name.removeprefix(f"{handle[2]}_")
    if isinstance(first.type, c_ast.PtrDecl):
        return "creates"
    if verb.startswith("set_"):
        return "sets"
    if "const" in first.type.quals or handle[2] not in streams:
        return "keeps"
    return {"reset": "resets", "flush": "flushes", "process": "advances"}.get(verb, "alters")


def _function(declaration: c_ast.Decl, streams: list[str]) -> str:
    parameters = [parameter for parameter in declaration.type.args.params if parameter.name]
    names = [parameter.name for parameter in parameters]
    types = [_type(parameter.type) for parameter in parameters]
    for i in range(len(types) - 1):
        # Text with a size may hold zeros, which Cstring refuses.
        if types[i] == "Cstring" and names[i + 1] == "size":
            types[i] = "Ptr{Cchar}"
    signature = ", ".join(f"{name}::{kind}" for name, kind in zip(names, types, strict=True))
    result = _type(declaration.type.type)
    return f"@bind {_role(declaration, streams)} {declaration.name}({signature})::{result}\n"


def _field(struct: str, field: c_ast.Decl) -> str:
    if isinstance(field.type, c_ast.ArrayDecl):
        default = f"ntuple(_ -> zero({_type(field.type.type)}), {field.type.dim.value})"
    else:
        default = f"sizeof({struct})" if field.name == "size" else "0"
    return f"    {field.name}::{_type(field.type)} = {default}\n"


def _definition(typedef: c_ast.Typedef) -> Iterator[str]:
    name, target = typedef.name, typedef.type.type
    if isinstance(target, c_ast.Enum):
        yield f"const {name} = Cint\n"
        for value in target.values.enumerators:
            yield f"const {value.name} = {name}({value.value.value})\n"
    elif isinstance(target, c_ast.FuncDecl):
        signature = ", ".join(_type(parameter.type) for parameter in target.args.params)
        yield f"const {name} = Ptr{{Cvoid}} # from @cfunction(f, {_type(target.type)}, ({signature}))\n"
    else:
        yield f"Base.@kwdef mutable struct {name}\n"
        yield from (_field(name, field) for field in target.decls)
        yield "end\n"


def generate() -> dict[str, str]:
    """Gives the text of each file by its name."""
    nodes = headers.parse(INCLUDE)
    typedefs = [node for node in nodes if isinstance(node, c_ast.Typedef)]
    opaque = [each.name for each in typedefs if getattr(each.type.type, "decls", ()) is None]
    shared = {f"{name}_{verb}" for name in opaque for verb in ("clone", "destroy")}  # see @opaque
    functions = [node for node in nodes if isinstance(node, c_ast.Decl) and node.name not in shared]
    types = ["".join(_definition(typedef)) for typedef in typedefs if typedef.name not in opaque]
    streams = [each.name.removesuffix("_reset") for each in functions if each.name.endswith("_reset")]
    macros = "".join(f"const {name} = {value}\n" for name, value in headers.constants(INCLUDE).items())
    defaults = ", ".join(f"{name} = {json.dumps(value)}" for name, value in headers.defaults(INCLUDE).items())
    macros += f"const DEFAULT = ({defaults})\n"
    files = {
        "types.jl": "\n".join([*types, "".join(f"@opaque {name}\n" for name in opaque), macros]),
        "functions.jl": "".join(_function(function, streams) for function in functions),
    }
    return {name: _NOTICE + text for name, text in files.items()}


if __name__ == "__main__":
    for file, content in generate().items():
        (OUTPUT / file).write_text(content, encoding="utf-8")
