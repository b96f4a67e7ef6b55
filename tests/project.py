"""What the tests of the whole project share: its folders, its API, its manual, and running commands."""

import os
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

from pycparser import c_ast

import headers

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("PSKH_BUILD", ROOT / "build" / "checked"))
JULIA_PACKAGE = ROOT / "lib" / "bindings" / "julia"
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]

_SAMPLE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
# The peak is read from /proc, because a child's ru_maxrss starts at that of its parent.
_METERED = """
import re, sys, time, pskh.command
start = time.process_time()
assert pskh.command.main(sys.argv[1:]) == 0
print(time.process_time() - start, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def run(*command, cwd=None, **environment):
    """Gives the command's output, or fails with it."""
    words = [str(word) for word in command]
    variables = os.environ | {name: str(value) for name, value in environment.items()}
    result = subprocess.run(
        words, cwd=cwd, env=variables, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, f"{' '.join(words)}\n{result.stdout}{result.stderr}"
    return result.stdout


def command_cost(line, cwd=None):
    """Runs `pskh` in a new process. Gives its CPU seconds after the imports, and its peak in megabytes."""
    output = run(sys.executable, "-c", _METERED, *line.split(), cwd=cwd, OPENBLAS_NUM_THREADS=1)
    seconds, kilobytes = output.splitlines()[-1].split()
    return float(seconds), int(kilobytes) / 1024


def run_julia(*arguments, package=JULIA_PACKAGE, **options):
    """Compiling takes most of Julia's time here, so it does not optimise. A hung run is killed."""
    julia = ("julia", f"--project={package}", "--startup-file=no", "--optimize=0", "--threads=4")
    # Under `./dev test` it may get almost no CPU until the Python tests end, which can take 450 s.
    return run("timeout", "--signal=KILL", "800", *julia, *arguments, **options)


def samples(page):
    """Yields the line, the language and the text of each fenced block."""
    text = page.read_text(encoding="utf-8")
    for block in _SAMPLE.finditer(text):
        code = re.sub(f"(?m)^{block[1]}", "", block[3])
        yield text.count("\n", 0, block.start()) + 1, block[2], code


@cache
def public_functions():
    """Maps the name of each function in the public headers to its declaration."""
    nodes = headers.parse(ROOT / "include")
    return {
        node.name: node.type
        for node in nodes
        if isinstance(node, c_ast.Decl) and isinstance(node.type, c_ast.FuncDecl)
    }
