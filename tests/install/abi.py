"""Accepts the API of a build as the one to keep: renews the version script and the ABI baseline."""

import re
import sys
from pathlib import Path

from project import ROOT, public_functions, run

VERSION_SCRIPT = ROOT / "cmake" / "pskh.map"
BASELINE = Path(__file__).with_name("libpskh.abi")

_NODE = re.compile(r"^(PSKH_[\d.]+) \{\n(.*?)^\};\n\n", re.MULTILINE | re.DOTALL)


def released_symbols():
    """Maps each symbol that the version script names to its release."""
    nodes = _NODE.findall(VERSION_SCRIPT.read_text())
    return {name: release for release, body in nodes for name in re.findall(r"pskh_\w+", body)}


def renew_version_script():
    """Gives every function that no earlier release has to the present one."""
    version = re.search(r"project\(pskh VERSION (\d+\.\d+)", (ROOT / "CMakeLists.txt").read_text())[1]
    release = f"PSKH_{version}"
    earlier = {name for name, since in released_symbols().items() if since != release}
    lines = "".join(f"    {name};\n" for name in sorted(public_functions().keys() - earlier))
    script = _NODE.sub(lambda node: "" if node[1] == release else node[0], VERSION_SCRIPT.read_text())
    end = script.rindex("/*")
    node = f"{release} {{\nglobal:\n{lines}}};\n\n" if lines else ""
    VERSION_SCRIPT.write_text(script[:end] + node + script[end:])


def dump(library, path):
    """Writes the public ABI, without what depends on the machine or on the library's insides."""
    public = ("--headers-dir", ROOT / "include/pskh", "--drop-private-types", "--exported-interfaces-only")
    omitted = ("architecture", "corpus-path", "comp-dir-path", "show-locs", "elf-needed", "parameter-names")
    stable = ("--short-locs", "--type-id-style", "hash", *(f"--no-{name}" for name in omitted))
    run("abidw", *public, *stable, "--drop-undefined-syms", "--out-file", path, library)


if __name__ == "__main__":
    build = Path(sys.argv[1])
    renew_version_script()
    run("cmake", "--build", build, "--target", "pskh")
    dump(build / "lib" / "libpskh.so", BASELINE)
    print(f"Wrote {VERSION_SCRIPT.relative_to(ROOT)} and {BASELINE.relative_to(ROOT)}; read their diff.")
