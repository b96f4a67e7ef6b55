# shellcheck shell=bash
# Part of ./dev: runs the wheels of other systems here, on conda-forge's Python for each, under Wine or QEMU.

FOREIGN_PYTHON=3.11 # later ones ask Windows about itself in a way that Wine 8 lacks
UNDER_WINE=(pytest 'jsonschema<4.18') # a later jsonschema needs a DLL that Wine 8 lacks

fetch_python() { # FOLDER PLATFORM
    [[ ! -d $1 ]] || return 0
    command -v micromamba >/dev/null || fail "this needs micromamba, for a Python for $2"
    quietly "Fetching Python for $2" micromamba create --yes --quiet --prefix "$1" --platform "$2" \
        --override-channels --channel conda-forge "python=$FOREIGN_PYTHON"
}

start_wine() {
    # Wine's own C library lacks complex numbers, which NumPy calls; Microsoft's comes with the Python.
    # Wine takes the encoding of file names from the locale.
    export WINEPREFIX=$BUILD/windows/wine WINEDEBUG=-all WINEDLLOVERRIDES='ucrtbase=n,b;winedbg.exe=d' LC_ALL=C.UTF-8
    quietly "Setting up Wine" wine winecfg -v win10
    wineserver --wait
    # A program that starts while Wine's server is leaving fails, so the server stays until the tests are over.
    wineserver --persistent
    trap 'wineserver --kill' EXIT
    wine wineboot &>/dev/null
}

# Under Wine, Python does not start if a standard stream is a file of Linux, so all three are pipes.
windows_python() { # ARGUMENT...
    local folder=$BUILD/windows/python
    : | WINEPATH="Z:$folder;Z:$folder/Scripts" wine "$folder/python.exe" "$@" 2>&1 | cat
}

# Windows's own pip installs, so that the command is the one that users get. This side's pip downloads, and does not
# see that Windows also needs colorama.
install_under_wine() {
    local wanted=("$BUILD"/wheel/windows/*.whl "${UNDER_WINE[@]}") downloads=$BUILD/windows/downloads
    pip download --quiet --only-binary :all: --platform win_amd64 --python-version "$FOREIGN_PYTHON" \
        --dest "$downloads" "${wanted[@]}" colorama
    local pip=(windows_python -m pip --isolated --disable-pip-version-check)
    "${pip[@]}" --version || windows_python -m ensurepip
    rm -rf "$BUILD"/windows/python/Lib/site-packages/pskh*
    "${pip[@]}" install --no-compile --no-index --find-links "Z:$downloads" "Z:${wanted[0]}" "${wanted[@]:1}"
}

test_wheel_under_wine() {
    fetch_python "$BUILD/windows/python" win-64
    unset PYTHONPATH PYTHONDONTWRITEBYTECODE
    quietly "Installing the wheel under Wine" install_under_wine
    # The long runs need POSIX's signals or Dask, which waits forever for Wine's clock to tick as coarsely as Windows's.
    OPENBLAS_NUM_THREADS=1 windows_python -m pytest -q -m "not slow" tests/python --ignore tests/python/test_long_runs.py
}

test_wheel_under_qemu() {
    local python=$BUILD/linux-aarch64/python packages=$BUILD/linux-aarch64/packages
    fetch_python "$python" linux-aarch64
    rm -rf "$packages"
    quietly "Installing the wheel for QEMU" pip install --no-compile --only-binary :all: --target "$packages" \
        --platform "$(wheel_platform linux-aarch64)" --platform manylinux2014_aarch64 \
        --python-version "$FOREIGN_PYTHON" "$BUILD"/wheel/linux-aarch64/*.whl
    PYTHONPATH=$packages qemu-aarch64 -L /usr/aarch64-linux-gnu "$python/bin/python" tests/install/smoke.py
}
