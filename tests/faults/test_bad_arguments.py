"""Every function of the C API gets each of its arguments wrong in turn."""

import math
import re
from pathlib import Path

import pytest
from arguments import PATH, ROOM, TABLE, call, ffi, last_error, lib, parameters
from capped import capped

from project import ROOT, public_functions

HEADERS = "".join(path.read_text("utf-8") for path in (ROOT / "include/pskh").glob("*.h"))
COMMENTS = {
    name: comment
    for comment, name in re.findall(r"(?s)/\*\*((?:(?!\*/).)*)\*/\nPSKH_API [^(]*?(\w+)\(", HEADERS)
}
SIZE_MAX = 2 ** (8 * ffi.sizeof("size_t")) - 1
ANY_NUMBER = {"seed", "frame", "hold", "message", "pskh_channel_set_hold.symbols"}


def may_be_null(function, name):
    description = re.search(rf"(?s)@param\S*\s+{name}\s(.*?)(@param|@ret|$)", COMMENTS[function])[1]
    return name == "context" or "NULL" in description.replace("NULL on failure", "")


def bad_values(function, name, type_):
    """Yields values that must be refused."""
    if type_.kind in {"pointer", "function"} and not may_be_null(function, name):
        yield ffi.NULL
    if type_.kind == "pointer" and type_.item.kind == "struct" and type_.item.fields:
        yield ffi.new(type_, {"size": 0})
    if type_.cname in {"float *", "double *"} and re.search(rf"@param\s+{name}\s", COMMENTS[function]):
        yield ffi.new(f"{type_.item.cname}[]", [math.nan] * ROOM)
    if type_.cname == "double":
        yield from (math.nan, math.inf, -math.inf)
    if type_.kind == "enum":
        yield 1000
    if type_.cname in {"uint32_t", "uint64_t"} and not {name, f"{function}.{name}"} & ANY_NUMBER:
        yield 2 ** (8 * ffi.sizeof(type_)) - 1


def odd_values(name, type_):
    """Yields values that may be refused or not."""
    if type_.kind in {"pointer", "function"}:
        yield ffi.NULL
    elif type_.cname == "double":
        yield from (0.0, -1.0, 1e300, -1e300, 5e-324)
    elif name != "samples":
        yield from (0, 1)


def attempt(function, name, value):
    print(f"{name} = {value}", flush=True)
    return call(function, **{name: value})[0]


@pytest.mark.parametrize("function", sorted(public_functions()))
@capped
def test_a_bad_argument_gets_a_status_and_a_message(function):
    Path(PATH.decode()).write_bytes(TABLE)
    has_status = ffi.typeof(getattr(lib, function)).result is ffi.typeof("pskh_status")
    if has_status:
        assert call(function)[0] == lib.PSKH_OK, last_error()
    for name, type_ in parameters(function).items():
        for value in odd_values(name, type_):
            attempt(function, name, value)
        for value in bad_values(function, name, type_) if has_status else ():
            status = attempt(function, name, value)
            assert status != lib.PSKH_OK
            assert name in last_error() or status == lib.PSKH_ERROR_NOT_FINITE, last_error()


@pytest.mark.parametrize("function", [name for name in public_functions() if name.endswith("output_size")])
@capped
def test_an_output_size_does_not_wrap_around(function):
    counts = [0, 1 << 20, *(SIZE_MAX // share + 1 for share in (8, 4, 2)), SIZE_MAX - 1, SIZE_MAX]
    sizes = [call(function, count=count)[0] for count in counts]
    assert sizes == sorted(sizes)
