"""The benchmark is seldom built, and its programs call internal functions, which change."""

from project import ROOT, run


def test_the_benchmark_compiles():
    folder = ROOT / "tests/bench"
    includes = [f"-I{path}" for path in (folder, ROOT / "include", ROOT / "lib")]
    sources = [*folder.glob("*.c"), *folder.glob("pskh/*.c")]
    assert len(sources) > 5
    run("cc", "-std=c11", "-D_XOPEN_SOURCE=700", "-Wall", "-Werror", "-fsyntax-only", *includes, *sources)
