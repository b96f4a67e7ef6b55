"""What the tests of the structure share: reading includes, and finding cycles."""

import re

from project import ROOT

LIBRARY = ROOT / "lib"


def c_files(pattern):
    """Gives the paths under lib/ of the files that go into the library."""
    names = (path.relative_to(LIBRARY).as_posix() for path in LIBRARY.rglob(pattern))
    return [name for name in names if not name.startswith(("bindings/", "constellation/catalog/"))]


def includes(path):
    """Gives the project's own headers that a file includes."""
    return re.findall(r'(?m)^#include (?:"|<(?=pskh/))([^">]+)', path.read_text("utf-8"))


def _reachable(graph, start):
    found, pending = set(), [start]
    while pending:
        new = graph.get(pending.pop(), set()) - found
        found |= new
        pending.extend(new)
    return found


def cycles(graph):
    """Gives the groups of two or more nodes that reach each other. `graph` maps a node to those it needs."""
    reach = {node: _reachable(graph, node) for node in graph}
    groups = {frozenset(other for other in reach[node] if node in reach.get(other, ())) for node in graph}
    return sorted(sorted(group) for group in groups if len(group) > 1)
