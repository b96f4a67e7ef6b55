"""Includes point one way, down the layers of the library."""

import re
from functools import cache

import pytest
from dependencies import LIBRARY, cycles, includes

from project import ROOT

LAYERS = [
    {"core"},
    {"kernels", "table"},
    {"constellation"},
    {"coding", "modulator"},
    {"amplifier", "channel", "detector"},
    {"receiver"},
    {"link"},
    {"packet", "simulation"},
    {"analysis"},
]
HEIGHT = {module: height for height, layer in enumerate(LAYERS) for module in layer}
PUBLIC = [path for path in (ROOT / "include/pskh").glob("*.h") if path.name != "pskh.h"]


def sources(module):
    return sorted((ROOT / "lib" / module).rglob("*.[ch]"))


@cache
def module_of(include):
    """A public header belongs to the lowest module that defines one of its functions."""
    if not include.startswith("pskh/"):
        return include.split("/")[0]
    functions = re.findall(r"PSKH_API [^(;]*?(pskh_\w+)\(", (ROOT / "include" / include).read_text("utf-8"))
    definition = re.compile(rf"(?m)^(?:\w[^(;\n]*)?\b(?:{'|'.join(functions)})\(")
    return next(
        name for name in HEIGHT for path in sources(name) if definition.search(path.read_text("utf-8"))
    )


def test_every_folder_has_a_layer():
    assert {path.name for path in (ROOT / "lib").iterdir() if path.is_dir()} == {*HEIGHT, "bindings"}


@pytest.mark.parametrize("module", sorted(HEIGHT))
def test_a_module_includes_only_itself_and_lower_layers(module):
    for path in sources(module) + [path for path in PUBLIC if module_of(f"pskh/{path.name}") == module]:
        for include in includes(path):
            other = module_of(include)
            assert other == module or HEIGHT[other] < HEIGHT[module], f"{path.relative_to(ROOT)}: {include}"


@pytest.mark.parametrize("module", sorted(HEIGHT))
def test_includes_between_the_subfolders_of_a_module_point_one_way(module):
    graph = {
        f"{module}/{folder.name}": {
            "/".join(include.split("/")[:2]) for path in folder.rglob("*.[ch]") for include in includes(path)
        }
        for folder in (LIBRARY / module).iterdir()
        if folder.is_dir()
    }
    assert cycles(graph) == []


def test_only_the_channel_sees_its_struct():
    users = {module for module in HEIGHT for path in sources(module) if "channel/state.h" in includes(path)}
    assert users == {"channel"}


@pytest.mark.parametrize("module", ["packet", "simulation", "analysis"])
def test_only_the_link_runs_the_stages(module):
    stages = "modulator|symbol_model|peak_reducer|demodulator|equalizer|detector"
    runs = rf"pskh_(?:{stages})_process|modulate_burst|amplify\(|window_equalize|code_(?:en|de)code_block"
    for path in sources(module):
        assert not re.search(runs, path.read_text("utf-8")), path.name


def test_only_the_receiver_joins_its_steps():
    steps = {f"link/{step}.h" for step in ("front_end", "csi", "back_end")}
    for path in (
        path for module in HEIGHT for path in sources(module) if path != LIBRARY / "link/receiver.c"
    ):
        assert steps & set(includes(path)) <= {f"link/{path.stem}.h"}, path.name


def test_the_main_header_includes_all_others():
    assert set(includes(ROOT / "include/pskh/pskh.h")) == {f"pskh/{path.name}" for path in PUBLIC}
