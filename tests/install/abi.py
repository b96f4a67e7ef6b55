"""Accepts the API of a build as the one to keep: renews the version script and the ABI baseline."""

import re
import sys
from pathlib import Path
from xml.etree import ElementTree

from project import ROOT, public_functions, run

VERSION_SCRIPT = ROOT / "cmake" / "pskh.map"
BASELINE = Path(__file__).with_name("libpskh.abi")
# A renamed field is "harmless" to a binary, but breaks its source.
ABIDIFF = ("abidiff", "--no-default-suppression", "--harmless")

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


def hide_private_structs(corpus):
    """abidw tells them by their header's name, and internal headers share names with public ones."""
    headers = "".join(path.read_text("utf-8") for path in (ROOT / "include/pskh").glob("*.h"))
    public = re.findall(r"struct (pskh_\w+) \{", headers)
    for struct in corpus.iter("class-decl"):
        if struct.get("name") not in public:
            del struct[:]
            struct.attrib.pop("size-in-bits", None)
            struct.set("is-declaration-only", "yes")


def drop_unreachable_types(corpus):
    types = {node.get("id"): node for node in corpus.iterfind(".//*[@id]")}
    pending = corpus.findall("abi-instr/function-decl[@elf-symbol-id]")
    reached = set()
    while pending:
        node = pending.pop()
        if node not in reached:
            reached.add(node)
            pending += [types[user.get("type-id")] for user in node.iter() if "type-id" in user.attrib]
    for unit in corpus.findall("abi-instr"):
        unit[:] = [node for node in unit if node in reached]
        if len(unit) == 0:
            corpus.remove(unit)


def dump(library, path):
    """Writes the public ABI, without what depends on the machine or on the library's insides."""
    omitted = ("architecture", "corpus-path", "comp-dir-path", "show-locs", "elf-needed", "parameter-names")
    stable = ("--short-locs", "--type-id-style", "hash", *(f"--no-{name}" for name in omitted))
    exported = ("--exported-interfaces-only", "--drop-undefined-syms")
    corpus = ElementTree.fromstring(run("abidw", *exported, *stable, library))
    hide_private_structs(corpus)
    drop_unreachable_types(corpus)
    ElementTree.indent(corpus)
    path.write_text(ElementTree.tostring(corpus, encoding="unicode") + "\n")


if __name__ == "__main__":
    build = Path(sys.argv[1])
    renew_version_script()
    run("cmake", "--build", build, "--target", "pskh")
    dump(build / "lib" / "libpskh.so", BASELINE)
    print(f"Wrote {VERSION_SCRIPT.relative_to(ROOT)} and {BASELINE.relative_to(ROOT)}; read their diff.")
