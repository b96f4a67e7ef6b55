"""Reads the Julia package and the manual's Julia samples, without Julia."""

import re
from dataclasses import dataclass
from functools import cache

import tree_sitter_julia
from tree_sitter import Language, Parser

from project import JULIA_PACKAGE, PAGES, samples

SAMPLES = {
    f"{page.name}:{line}": code
    for page in PAGES
    for line, language, code in samples(page)
    if language == "julia"
}
FILES = {
    str(path.relative_to(JULIA_PACKAGE)): path.read_text("utf-8")
    for path in sorted(JULIA_PACKAGE.rglob("*.jl"))
}
SOURCES = FILES | SAMPLES
PACKAGE = "\n".join(code for name, code in FILES.items() if name.startswith("src/"))
PUBLIC = set(FILES["src/public.jl"].split('"""')[1].split())
# A method that takes such keywords hands them to this function.
HANDED_ON = {"stages...": "Link", "design...": "designed"}


@dataclass
class Method:
    """A definition. `first_type` is that of its first argument, and a keyword without a default has None."""

    name: str
    first_type: str
    positionals: int
    keywords: dict[str, str | None]


def parse(code):
    return Parser(Language(tree_sitter_julia.language())).parse(code.encode()).root_node


def text(node):
    return node.text.decode()


def nodes_of(kind):
    pending = [parse(code) for code in SOURCES.values()]
    while pending:
        node = pending.pop()
        pending += node.named_children
        if node.type == kind:
            yield node


def _method(call):
    """An optional argument by position only stands in for a keyword, whose default it gives."""
    positionals, optional, keywords, is_keyword = [], {}, {}, False
    for node in call.named_children[1].children:
        is_keyword |= node.type == ";"
        declaration, _, default = text(node).partition(" = ")
        if node.is_named and is_keyword:
            keywords[declaration.partition("::")[0]] = optional.get(default, default) or None
        elif node.is_named and default:
            optional[declaration.partition("::")[0]] = default
        elif node.is_named:
            positionals.append(text(node))
    first_type = positionals[0].partition("::")[2] if positionals else ""
    return Method(text(call.named_children[0]), first_type, len(positionals), keywords)


@cache
def methods():
    """Gives the definitions at the top level of the package's files."""
    found = []
    for name, code in FILES.items():
        nodes = parse(code).named_children if re.fullmatch(r"src/\w+\.jl", name) else []
        for module in [node for node in nodes if node.type == "module_definition"]:
            nodes += module.named_children
        for node in nodes:
            if node.type in ("function_definition", "assignment"):
                head = node.named_children[0]
                head = head.named_children[0] if head.type == "signature" else head
                found += [_method(head)] if head.type == "call_expression" else []
    for method in found:
        for name in method.keywords.keys() & HANDED_ON.keys():
            del method.keywords[name]
            method.keywords |= next(each for each in found if each.name == HANDED_ON[name]).keywords
            method.keywords.pop("behind", None)
    return found + [Method(*each, 1, {}) for each in re.findall(r"(?m)^@getter (\w+)\((\w+)\)", PACKAGE)]


def kinds_in(annotation):
    """Gives the words of a type, with the members of the package's own unions."""
    words = set(re.findall(r"\w+", annotation))
    for alias, members in re.findall(r"(?m)^const (\w+) =\s+Union\{(.*)\}", PACKAGE):
        words |= set(re.findall(r"\w+", members)) if alias in words else set()
    return words


def fields_of(struct):
    body = re.search(rf"(?s)\b(?:struct) {struct}\b[^\n]*\n(.*?)\nend", PACKAGE)[1]
    return re.findall(r"(?m)^ +(\w+)::", body)
