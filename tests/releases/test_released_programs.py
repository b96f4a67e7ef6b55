"""Programs of an earlier release run on today's library: its example binaries, its tests and its manual."""

import re
import sys

import pytest

from project import BUILD, JULIA_PACKAGE, run, run_julia, samples

pytestmark = pytest.mark.slow

LIBRARIES = BUILD / "lib"
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": 1,
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": 1,
    "OMPI_MCA_rmaps_base_oversubscribe": 1,
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}

COVERAGE = "python/test_api_coverage.py"
STRUCT_FIELDS = f"{COVERAGE}::test_results_have_the_fields_of_their_structs"
# A release's own tests that no later one can pass, each with its reason.
ABOUT_ITSELF = {
    f"{COVERAGE}::test_every_exported_function_is_used": "lists its own functions",
    f"{COVERAGE}::test_the_manual_names_everything_public": "reads its own manual",
    f"{COVERAGE}::test_the_version_is_that_of_the_package": "asks for its own version",
    f"{STRUCT_FIELDS}[pskh_error_rates": "reads the private declarations, which have gained fields",
    f"{STRUCT_FIELDS}[pskh_operating_point": "reads the private declarations, which have gained a field",
    "python/test_command.py::test_the_manual_has_every_option": "reads its own manual",
}
MENDED = {
    "python/packets/test_send_and_receive.py::test_messages_are_never_mixed": "lets a failure replace a file",
    "python/test_coded_links.py::test_workers_and_a_stored_checkpoint": "adds to outdated counts",
    "python/test_own_matrices.py::test_counts_that_release_1_0_made": "matches the words of a warning",
    "python/test_reduced_links.py::test_measure_reports_the_evm": "misses the peaks between samples",
}


@pytest.fixture
def on_new_library(tmp_path):
    """Gives a command's output, once the loader's log shows that it ran on today's library alone."""

    def launch(*command):
        log = tmp_path / "loader"
        loader = {"LD_LIBRARY_PATH": LIBRARIES, "LD_DEBUG": "libs", "LD_DEBUG_OUTPUT": log}
        output = run(*command, cwd=tmp_path, **loader, **OPEN_MPI)
        logs = "".join(path.read_text() for path in tmp_path.glob("loader.*"))
        assert set(re.findall(r"calling init: (.*libpskh.*)", logs)) == {str(LIBRARIES / "libpskh.so.1")}
        return output

    return launch


def example(release, name):
    return release.build / "examples" / name


def test_every_example_is_tried(release):
    names = {path.stem for path in release.source.glob("examples/*.c")}
    assert names <= {"link", "demo", "coded", "own_code", "transfer", "cluster"}


def test_link_gives_the_reference_ser(release, on_new_library):
    ser = float(on_new_library(example(release, "link")).removeprefix("SER "))
    # The run stops at a standard error of 5 %.
    assert ser == pytest.approx(0.0105, rel=0.2)


def test_demo_gives_the_table_that_it_gave(release, on_new_library):
    def rows(output):
        lines = [line for line in output.splitlines() if "/T " in line]
        return [[float(number) for number in re.findall(r"\d\.\d+(?:e-\d+)?", line)] for line in lines]

    earlier, present = rows(run(example(release, "demo"))), rows(on_new_library(example(release, "demo")))
    assert len(earlier) >= 4
    for before, now in zip(earlier, present, strict=True):
        assert now[:2] == pytest.approx(before[:2], abs=0.011)  # the PASPR and the bandwidth
        for ser, low, high in zip(now[2::3], before[3::3], before[4::3], strict=True):
            assert low <= ser <= high


def test_coded_needs_the_ebn0_that_it_needed(release, on_new_library):
    def levels(output):
        return [float(level) for level in re.findall(r"(\S+) dB with", output)]

    hard, soft = levels(run(example(release, "coded")))
    assert levels(on_new_library(example(release, "coded"))) == pytest.approx([hard, soft], abs=0.05)


def test_own_code_needs_the_ebn0_that_it_needed(release, on_new_library):
    def levels(output):
        return [float(level) for level in re.findall(r"(\S+) dB", output)]

    program = example(release, "own_code")
    if not program.exists():
        pytest.skip("the release has no such example")
    convolutional, ldpc = levels(run(program))
    assert levels(on_new_library(program)) == pytest.approx([convolutional, ldpc], abs=0.05)


def test_transfer_brings_files_back(release, on_new_library):
    on_new_library(release.source / "tests" / "examples" / "transfer.sh", example(release, "transfer"))


def test_cluster_gives_the_counts_that_it_gave(release, on_new_library):
    command = ("mpirun", "-n", 2, example(release, "cluster"))
    earlier = run(*command, **OPEN_MPI)
    assert earlier.count("SER") == 3
    assert on_new_library(*command) == earlier


def test_its_python_tests_and_its_manual_pass_on_the_new_package(release):
    today = {"cwd": release.source, "PYTHONPATH": BUILD / "python", "PSKH_BUILD": BUILD}
    assert run(sys.executable, "-c", "import pskh; print(pskh.__file__)", **today).startswith(str(BUILD))
    outdated = [f"--deselect=tests/{test}" for test in ABOUT_ITSELF | MENDED]
    suites = ("tests/python", "tests/paper", "tests/docs")
    run(sys.executable, "-m", "pytest", "-q", "-m", "not slow", *outdated, *suites, **today)


@pytest.mark.julia
@pytest.mark.parametrize("age", ["new", "released"])
def test_its_julia_tests_and_samples_pass_with_either_package(release, age, tmp_path):
    released = release.source / "lib" / "bindings" / "julia"
    package = JULIA_PACKAGE if age == "new" else released
    today = {"package": package, "cwd": tmp_path, "PSKH_LIBRARY": LIBRARIES / "libpskh.so"}
    run_julia(released / "test" / "runtests.jl", **today)
    programs = [code for _, kind, code in samples(release.source / "docs" / "julia.md") if kind == "julia"]
    assert programs
    for program in programs:
        run_julia("--eval", program, **today)
