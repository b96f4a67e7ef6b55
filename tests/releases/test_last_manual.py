"""Programs that follow the manual of the last release keep working."""

import shutil

import pytest

import manual
from project import ROOT, run

LAST_RELEASE = "2f896008909ba3bb7f8c5d16b5e5bbae80581943"


@pytest.mark.slow
@pytest.mark.julia
def test_its_samples_run_on_this_library(tmp_path_factory, installed):
    source = tmp_path_factory.mktemp("release")
    run("git", "archive", "--output", source / "manual.tar", LAST_RELEASE, "README.md", "docs", cwd=ROOT)
    shutil.unpack_archive(source / "manual.tar", source)
    programs = list(manual.programs(sorted(source.rglob("*.md"))))
    assert {language for _, language, _ in programs} == {"c", "python", "julia", "sh"}

    failures = []
    for place, language, code in programs:
        try:
            manual.run_program(language, code, tmp_path_factory.mktemp("sample"), installed)
        except AssertionError as failure:
            failures.append(f"{place}: {failure}")
    assert not failures, "\n".join(failures)
