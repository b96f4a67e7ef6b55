"""Builds examples/link.c outside the checkout, with the very commands of docs/getting-started.md."""

import re
import shutil

import pytest

from project import BUILD, ROOT, public_functions, run, samples

COMPILERS = {"gcc": "g++", "clang": "clang++"}
STRICT = ("-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Wundef", "-Werror")


def recipe(words):
    """Gives the first sample of the page that has these words."""
    return next(code for _, _, code in samples(ROOT / "docs" / "getting-started.md") if words in code)


@pytest.fixture
def folder(tmp_path):
    shutil.copy(ROOT / "examples" / "link.c", tmp_path)
    return tmp_path


def check_program(program, *, shared=True, **environment):
    assert ("libpskh.so.1" in run("readelf", "--dynamic", program)) == shared
    ser = float(re.fullmatch(r"SER (\S+)\n", run(program, **environment))[1])
    # The run stops at a standard error of 5 %.
    assert ser == pytest.approx(0.0105, rel=0.2)


def build_with_shell(folder, words, compiler, **environment):
    run("bash", "-ec", re.sub(r"(?m)^cc ", f"{compiler} ", recipe(words)), cwd=folder, **environment)
    return folder / "link"


def build_with_cmake(folder, lists, **environment):
    (folder / "CMakeLists.txt").write_text(lists)
    run("cmake", "-S", folder, "-B", folder / "build", "-G", "Ninja", **environment)
    run("cmake", "--build", folder / "build", **environment)
    return folder / "build" / "link"


@pytest.mark.parametrize("compiler", COMPILERS)
def test_pkg_config_links_the_shared_library(folder, installed, compiler):
    check_program(build_with_shell(folder, "--cflags --libs pskh", compiler, **installed), **installed)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_pkg_config_links_the_static_library(folder, installed, compiler):
    check_program(build_with_shell(folder, "--static", compiler, **installed), shared=False)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_find_package_gives_the_shared_library(folder, prefix, compiler):
    check_program(build_with_cmake(folder, recipe("find_package"), CMAKE_PREFIX_PATH=prefix, CC=compiler))


def test_find_package_gives_the_static_library_to_a_cpp_project(folder, prefix):
    (folder / "link.c").rename(folder / "link.cpp")
    lists = recipe("find_package").replace("REQUIRED", "REQUIRED COMPONENTS static")
    lists = lists.replace("pskh::pskh", "pskh::static").replace("link.c", "link.cpp")
    lists = lists.replace("LANGUAGES C", "LANGUAGES CXX")
    check_program(build_with_cmake(folder, lists, CMAKE_PREFIX_PATH=prefix), shared=False)


def test_the_examples_build_on_their_own(tmp_path, prefix):
    run("cmake", "-S", ROOT / "examples", "-B", tmp_path, "-G", "Ninja", CMAKE_PREFIX_PATH=prefix)
    run("cmake", "--build", tmp_path)
    check_program(tmp_path / "link")


def test_no_installed_file_names_the_checkout_or_the_prefix(prefix):
    for path in [*prefix.rglob("*.pc"), *prefix.rglob("*.cmake")]:
        assert f"{ROOT}/" not in path.read_text(), path
        assert str(prefix.parent) not in path.read_text(), path


@pytest.mark.parametrize("compiler", COMPILERS.values())
@pytest.mark.parametrize("includes", [("complex", "pskh/pskh.h"), ("pskh/pskh.h", "complex")], ids="-".join)
def test_the_headers_compile_as_cpp_beside_complex(tmp_path, prefix, compiler, includes):
    source = tmp_path / "user.cpp"
    source.write_text("".join(f"#include <{name}>\n" for name in includes) + "std::complex<float> I;\n")
    for standard in ("c++11", "c++20"):
        run(compiler, f"-std={standard}", *STRICT, "-I", prefix / "include", "-fsyntax-only", source)


def test_every_function_links_from_cpp(tmp_path, installed):
    uses = "".join(f"    use = reinterpret_cast<void (*)()>({name});\n" for name in public_functions())
    source = tmp_path / "user.cpp"
    source.write_text(f"#include <pskh/pskh.h>\nvoid (*volatile use)();\nint main()\n{{\n{uses}}}\n")
    flags = run("pkg-config", "--cflags", "--libs", "pskh", **installed).split()
    run("clang++", source, *flags, "-o", tmp_path / "user")


@pytest.mark.parametrize("compiler", COMPILERS)
def test_each_header_compiles_on_its_own(prefix, compiler):
    headers = sorted((prefix / "include" / "pskh").glob("*.h"))
    run(compiler, "-std=c99", *STRICT, "-I", prefix / "include", "-fsyntax-only", "-x", "c", *headers)


def test_the_debian_package_has_all_that_a_program_needs(folder):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    (package,) = folder.glob("libpskh_*.deb")
    assert "liblapacke" in run("dpkg-deb", "--field", package, "Depends")
    run("dpkg-deb", "--extract", package, folder / "root")
    libraries = next((folder / "root" / "usr").rglob("libpskh.so")).parent
    environment = {"PKG_CONFIG_PATH": libraries / "pkgconfig", "LD_LIBRARY_PATH": libraries}
    check_program(build_with_shell(folder, "--cflags --libs pskh", "cc", **environment), **environment)


@pytest.mark.slow
@pytest.mark.parametrize("compiler", COMPILERS)
def test_fetch_content_builds_the_last_commit(folder, compiler):
    commit = run("git", "rev-parse", "HEAD", cwd=ROOT).strip()
    lists = recipe("FetchContent").replace("file:///path/to/libpskh", ROOT.as_uri())
    check_program(build_with_cmake(folder, lists.replace("GIT_TAG main", f"GIT_TAG {commit}"), CC=compiler))
