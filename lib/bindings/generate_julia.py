"""Writes julia/src/generated from the public headers. Run it, without arguments, after any change to them."""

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
_KEYWORDS = {
    "begin",
    "end",
    "export",
    "function",
    "global",
    "import",
    "let",
    "local",
    "macro",
    "module",
    "quote",
}


def _type(node: c_ast.Node) -> str:
    if isinstance(node, c_ast.ArrayDecl):
        return f"NTuple{{{node.dim.value}, {_type(node.type)}}}"
    if isinstance(node, c_ast.PtrDecl):
        target = _type(node.type)
        return "Cstring" if target == "Cchar" and "const" in node.type.quals else f"Ptr{{{target}}}"
    name: str = node.type.names[0]
    return name if name.startswith("pskh_") else _SCALARS[name]


def _function(declaration: c_ast.Decl) -> str:
    parameters = [parameter for parameter in declaration.type.args.params if parameter.name]
    names = [parameter.name + "_" * (parameter.name in _KEYWORDS) for parameter in parameters]
    types = [_type(parameter.type) for parameter in parameters]
    for i in range(len(types) - 1):
        if (
            types[i] == "Cstring" and names[i + 1] == "size"
        ):  # such text may hold zeros, which Cstring refuses
            types[i] = "Ptr{Cchar}"
    signature = ", ".join(types) + "," * (len(types) == 1)
    call = [f"(:{declaration.name}, libpskh)", _type(declaration.type.type), f"({signature})", *names]
    return f"{declaration.name}({', '.join(names)}) = ccall({', '.join(call)})\n"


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
    elif target.decls:
        yield f"Base.@kwdef mutable struct {name}\n"
        yield from (_field(name, field) for field in target.decls)
        yield "end\n"
    else:
        yield f"abstract type {name} end\n"


def _handle(name: str) -> str:
    alias = "".join(word.capitalize() for word in name.split("_")[1:])
    return (
        f"const {alias} = Handle{{C.{name}}}\n"
        f"destroy(pointer::Ptr{{C.{name}}}) = C.{name}_destroy(pointer)\n"
        f"Base.copy(original::{alias}) = {alias}(out -> C.{name}_clone(out, original))\n"
    )


def generate() -> dict[str, str]:
    """Gives the text of each file by its name."""
    nodes = headers.parse(INCLUDE)
    typedefs = [node for node in nodes if isinstance(node, c_ast.Typedef)]
    functions = [node for node in nodes if isinstance(node, c_ast.Decl)]
    destructors = [function.name for function in functions if function.name.endswith("_destroy")]
    macros = "".join(f"const {name} = {value}\n" for name, value in headers.constants(INCLUDE).items())
    files = {
        "types.jl": "\n".join([macros, *("".join(_definition(typedef)) for typedef in typedefs)]),
        "functions.jl": "".join(map(_function, functions)),
        "handles.jl": "\n".join(_handle(name.removesuffix("_destroy")) for name in destructors),
    }
    return {name: _NOTICE + text for name, text in files.items()}


if __name__ == "__main__":
    for file, content in generate().items():
        (OUTPUT / file).write_text(content, encoding="utf-8")
