# shellcheck shell=bash
# Part of ./dev: installs Debian packages, and Python packages into a virtual environment.

TOOLS=(gcc libc6-dev cmake ninja-build)
LIBRARIES=(libopenblas-dev liblapacke-dev liblbfgs-dev librandom123-dev)
# shellcheck disable=SC2034
CHECKERS=(libcmocka-dev pkg-config g++ clang libclang-rt-dev clang-format clang-tidy shellcheck doxygen
    abigail-tools libfec-dev libopenmpi-dev openmpi-bin git dpkg-dev file locales libopenblas64-0-pthread)
if [[ $(uname -m) == x86_64 ]]; then
    CHECKERS+=(qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross)
fi

UNPACKED=$BUILD/packages
VENV=$BUILD/venv
JULIA=$BUILD/julia

is_installed() {
    dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -x installed >/dev/null ||
        [[ -e $UNPACKED/done/$1 ]]
}

# Without dpkg, a package counts as installed if its command or its header is there.
is_usable() {
    local command=$1 header=
    case $1 in
    libopenblas-dev) header=cblas.h ;;
    liblapacke-dev) header=lapacke.h ;;
    liblbfgs-dev) header=lbfgs.h ;;
    librandom123-dev) header=Random123/philox.h ;;
    libcmocka-dev) header=cmocka.h ;;
    libsimde-dev) header=simde/x86/avx512.h ;;
    libfec-dev) header=fec.h ;;
    libc6-dev) header=stdio.h ;;
    gcc) command=cc ;;
    ninja-build) command=ninja ;;
    libclang-rt-dev) command=clang ;;
    abigail-tools) command=abidiff ;;
    libopenmpi-dev | openmpi-bin) command=mpicc ;;
    dpkg-dev) command=dpkg-shlibdeps ;;
    gnuradio) command=gnuradio-config-info ;;
    python3-cffi) command=python3 ;;
    gcc-mingw-w64-x86-64-win32) command=x86_64-w64-mingw32-gcc ;;
    wine64) command=wine ;;
    locales) command=localedef ;;
    qemu-user) command=qemu-aarch64 ;;
    gcc-aarch64-linux-gnu | libc6-dev-arm64-cross) command=aarch64-linux-gnu-gcc ;;
    python3-venv) command=python3 ;;
    libopenblas64-0-pthread) return 0 ;; # only a slow test of the wheel needs it
    esac
    if [[ $header ]]; then
        cc -E -I/usr/include/{openblas,lapacke} -include "$header" -x c /dev/null &>/dev/null
    else
        command -v "$command" >/dev/null
    fi
}

apt_install() { # [sudo]; takes the packages from $missing
    local apt=("$@" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3
        -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0)
    # One source that is out of reach fails the update, yet the others may have all that is needed.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

# Libraries need no root: they also work when unpacked into the build folder.
apt_unpack() {
    local apt=(apt-get -qq -o Dir::State::lists="$UNPACKED/lists" -o Dir::Cache="$UNPACKED/cache"
        -o Debug::NoLocking=1) package
    mkdir -p "$UNPACKED"/{lists/partial,cache/archives/partial,done}
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends --download-only "${missing[@]}"
    for package in "$UNPACKED"/cache/archives/*.deb; do
        dpkg-deb --extract "$package" "$UNPACKED"
    done
    (cd "$UNPACKED/done" && touch "${missing[@]}")
}

use_unpacked() {
    [[ -d $UNPACKED/done ]] || return 0
    local triplet
    triplet=$(cc -print-multiarch)
    local lib=$UNPACKED/usr/lib/$triplet
    export PATH=$UNPACKED/usr/bin:$PATH CMAKE_PREFIX_PATH=$UNPACKED/usr
    export CMAKE_INCLUDE_PATH=$UNPACKED/usr/include/$triplet/openblas-pthread
    export CMAKE_LIBRARY_PATH=$lib/openblas-pthread
    export LD_LIBRARY_PATH=$lib:$lib/openblas-pthread${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
}

can_unpack() {
    local package
    for package in "${missing[@]}"; do
        [[ " ${LIBRARIES[*]} cmake ninja-build " == *" $package "* ]] || return 1
    done
}

can_sudo() {
    command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v; }; }
}

install_packages() {
    local package missing=() probe=is_usable
    if command -v apt-get dpkg-query >/dev/null && [[ -e /etc/debian_version ]]; then probe=is_installed; fi
    for package in "$@"; do
        $probe "$package" || missing+=("$package")
    done
    if ((${#missing[@]} == 0)); then
        :
    elif [[ $probe == is_usable ]]; then
        fail "install your system's counterparts of these Debian packages: ${missing[*]}"
    elif ((EUID == 0)); then
        quietly "Installing ${missing[*]}" apt_install
    elif can_sudo; then
        quietly "Installing ${missing[*]}" apt_install sudo
    elif can_unpack; then
        quietly "Unpacking ${missing[*]} into $UNPACKED" apt_unpack
    else
        fail "some packages are missing; as root, run: apt-get install ${missing[*]}"
    fi
    use_unpacked
}

# Installs what building the library takes, and the packages given.
need() {
    install_packages "${TOOLS[@]}" "${LIBRARIES[@]}" "$@"
}

# Installs the dependencies of the Python package, with its "dev" extra. The package itself
# is staged by CMake, so that the library is not compiled a second time.
make_venv() {
    [[ -x $VENV/bin/pip ]] || python3 -m venv "$VENV"
    "$VENV/bin/python" -c 'import tomllib' 2>/dev/null || fail "this needs Python 3.11 or later"
    "$VENV/bin/python" - >"$VENV/wanted.txt" <<'PYTHON'
import tomllib
with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
print(*project["dependencies"], *project["optional-dependencies"]["dev"], sep="\n")
PYTHON
    if ! cmp -s "$VENV/wanted.txt" "$VENV/installed.txt"; then
        "$VENV/bin/pip" install --quiet --no-compile --requirement "$VENV/wanted.txt"
        cp "$VENV/wanted.txt" "$VENV/installed.txt"
    fi
    cat >"$VENV/bin/pskh" <<'SHELL'
#!/bin/sh
exec "$(dirname "$0")/python" -c 'import sys, pskh.command; sys.exit(pskh.command.main())' "$@"
SHELL
    chmod +x "$VENV/bin/pskh"
}

use_python() { # CONFIGURATION
    export PATH=$VENV/bin:$PATH PSKH_BUILD=$BUILD/$1 PYTHONPATH=$BUILD/$1/python
    # Containers often set this; then every process would compile NumPy and Matplotlib anew.
    unset PYTHONDONTWRITEBYTECODE
}

install_julia() {
    rm -rf "$JULIA"
    micromamba create --yes --quiet --prefix "$JULIA" --override-channels --channel conda-forge 'julia=1.12' &&
        touch "$JULIA/installed"
}

# Puts a julia on the PATH, or says why there is none and fails.
use_julia() {
    # The compiled package stays in the build folder. The empty entry stands for Julia's own libraries.
    export JULIA_DEPOT_PATH=$BUILD/julia-depot:
    ! command -v julia >/dev/null || return 0
    if [[ ! -e $JULIA/installed ]]; then
        if ! command -v micromamba >/dev/null; then
            echo "Neither julia nor micromamba is on the PATH."
            return 1
        elif ! install_julia; then
            echo "There is no julia on the PATH, and micromamba could not install one from conda-forge."
            return 1
        fi
    fi
    # Only julia: the environment's other programs must not stand in for the system's.
    mkdir -p "$JULIA/path"
    ln -sf ../bin/julia "$JULIA/path/julia"
    export PATH=$JULIA/path:$PATH
}

# For one row of the benchmark, which goes on without its peer if this cannot be had.
install_coded_liquid() {
    [[ ! -e $BUILD/liquid-dsp/lib/libliquid.so ]] || return 0
    micromamba create --yes --quiet --prefix "$BUILD/liquid-dsp" --override-channels --channel conda-forge \
        liquid-dsp >/dev/null || echo "micromamba could not install liquid-dsp from conda-forge." >&2
}
