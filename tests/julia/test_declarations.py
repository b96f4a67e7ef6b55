"""Checks the Julia package against the headers and for its syntax. None of this needs Julia."""

import re

import pytest
from julia_source import PACKAGE, SOURCES, nodes_of, parse, text

import generate_julia
from project import ROOT, public_functions, run

BINDING = re.compile(r"(?m)^ *@bind \w+ (\w+)\((.*)\)::(.*)$")
OPAQUE = re.findall(r"(?m)^@opaque (\w+)", PACKAGE)
C_TYPES = {"Cvoid": "void", "Cstring": "char *", "Csize_t": "size_t"}


def calls():
    """Yields each call with the text of its callee and its arguments."""
    for call in nodes_of("call_expression"):
        yield call, text(call.named_children[0]), call.named_children[1].named_children


def in_c(julia_type):
    if pointer := re.fullmatch(r"Ptr\{(.*)\}", julia_type):
        return f"{in_c(pointer[1])} *"
    if array := re.fullmatch(r"NTuple\{(\d+), (.*)\}", julia_type):
        return f"{in_c(array[2])}[{array[1]}]"
    if re.fullmatch(r"U?Int\d+", julia_type):
        return f"{julia_type.lower()}_t"
    return C_TYPES.get(julia_type, julia_type.removeprefix("C"))


def compile_beside_headers(lines, folder):
    """Julia has no const, so the headers are read without it."""
    prelude = ["#include <stddef.h>", "#include <stdint.h>", "#define const", "#include <pskh/pskh.h>"]
    (folder / "check.c").write_text("\n".join(prelude + lines), encoding="utf-8")
    run("cc", "-std=gnu11", "-Werror", "-fsyntax-only", f"-I{ROOT / 'include'}", folder / "check.c")


@pytest.mark.parametrize("name", SOURCES)
def test_source_parses(name):
    assert not parse(SOURCES[name]).has_error


def test_generated_files_are_current():
    for name, content in generate_julia.generate().items():
        assert SOURCES[f"src/generated/{name}"] == content, "run: python lib/bindings/generate_julia.py"


def test_every_binding_agrees_with_its_header(tmp_path):
    prototypes, bindings = {}, SOURCES["src/generated/functions.jl"]
    shared = re.sub(
        r"\$\(Symbol\(T, :(\w+)\)\)", r"$T\1", SOURCES["src/core/bind.jl"].partition("macro opaque")[2]
    )
    for kind in OPAQUE:
        bindings += shared.replace("$T", kind)
    for name, parameters, result in BINDING.findall(bindings):
        types = ", ".join(in_c(kind) for kind in re.findall(r"::([\w{}]+)", parameters)) or "void"
        prototypes[name] = f"{in_c(result)} {name}({types});"
    assert prototypes.keys() == public_functions().keys()
    compile_beside_headers(list(prototypes.values()), tmp_path)
    with pytest.raises(AssertionError, match="conflicting types"):
        compile_beside_headers(["uint32_t pskh_constellation_fingerprint(pskh_constellation *);"], tmp_path)


def test_structs_and_constants_agree_with_the_headers(tmp_path):
    lines, claims = [], []
    for name, body in re.findall(r"(?s)mutable struct (\w+)\n(.*?)\nend", SOURCES["src/generated/types.jl"]):
        fields = {field: in_c(kind) for field, kind in re.findall(r"(\w+)::(.*?) =", body)}
        lines += [
            "typedef struct {",
            *(f"typeof({kind}) {field};" for field, kind in fields.items()),
            f"}} our_{name};",
        ]
        claims.append(f"sizeof({name}) == sizeof(our_{name})")
        for field, kind in fields.items():
            claims.append(f"offsetof({name}, {field}) == offsetof(our_{name}, {field})")
            claims.append(f"__builtin_types_compatible_p(typeof((({name} *)0)->{field}), {kind})")
    for statement in map(text, nodes_of("const_statement")):
        if constant := re.fullmatch(r"const (PSKH_\w+) = (.*)", statement):
            claims.append(f"{constant[1]} == {re.sub(r'^pskh_[a-z_]+', '', constant[2])}")
        if enumeration := re.fullmatch(r"const (\w+) = Cint", statement):
            claims.append(f"sizeof({enumeration[1]}) == sizeof(int)")
    assert "PSKH_OK == (0)" in claims
    assert "sizeof(pskh_error_rates) == sizeof(our_pskh_error_rates)" in claims
    compile_beside_headers(lines + [f'_Static_assert({claim}, "");' for claim in claims], tmp_path)


def test_calls_of_the_c_api_have_its_arguments():
    functions, checked = public_functions(), 0
    for call, callee, arguments in calls():
        name = callee.removeprefix("PSKH.").removeprefix("C.")
        if name in functions:
            assert len(arguments) == sum(bool(each.name) for each in functions[name].args.params), text(call)
            checked += name != callee
    assert checked > 0


def test_qualified_names_are_defined():
    keywords = (
        "function|const|module|struct|mutable struct|abstract type|@getter|@opaque|Base.@kwdef mutable struct"
    )
    defined = {
        a or b for a, b in re.findall(rf"(?m)^(?:(?:{keywords}|@bind \w+) (\w+!?)|(\w+!?)\()", PACKAGE)
    }
    defined |= {kind.removeprefix("pskh_").title().replace("_", "") for kind in OPAQUE}
    defined |= {f"{kind}_{verb}" for kind in OPAQUE for verb in ("clone", "destroy")}
    used = {
        name for name in map(text, nodes_of("field_expression")) if re.fullmatch(r"((PSKH|C)\.)+\w+!?", name)
    }
    assert "PSKH.simulate" in used
    assert {name.rpartition(".")[2] for name in used} <= defined
