"""Finds the programs among the samples of a manual, and runs them on the installed library."""

import sys

from project import JULIA_PACKAGE, run, run_julia, samples

TUTORIAL = "tutorial.md"
_SUFFIXES = {"c": "c", "python": "py", "julia": "jl", "sh": "sh"}


def programs(pages):
    """Yields the place, the language and the text of each. The tutorial's samples are one script."""
    for page in pages:
        if page.name == TUTORIAL:
            yield page.name, "python", joined(page, "python")
            continue
        for line, language, code in samples(page):
            if language in _SUFFIXES and (language != "sh" or code.startswith("pskh ")):
                yield f"{page.name}:{line}", language, code


def joined(page, wanted):
    return "".join(code for _, language, code in samples(page) if language == wanted)


def run_program(language, code, folder, installed):
    """Gives its output. A program in C must also compile without warnings."""
    source = folder / f"sample.{_SUFFIXES[language]}"
    source.write_text(code, encoding="utf-8")
    if language == "python":
        return run(sys.executable, source, cwd=folder, MPLBACKEND="Agg")
    if language == "sh":
        return run("bash", "-e", "-o", "pipefail", source, cwd=folder)
    if language == "julia":
        # Most of it runs once, so compiling would not pay. Its workers find the package by the variable.
        return run_julia("--compile=min", source, cwd=folder, JULIA_PROJECT=JULIA_PACKAGE, **installed)
    flags = run("pkg-config", "--cflags", "--libs", "pskh", **installed).split()
    run("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", source, *flags, "-lm", cwd=folder)
    return run("./a.out", cwd=folder, **installed)
