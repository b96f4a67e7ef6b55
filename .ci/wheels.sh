# shellcheck shell=bash
# Part of ./dev: the self-contained wheels. That of this machine goes to build/wheel, and each other one to a folder
# below, so that `pip install build/wheel/*.whl` finds only what it can install.

OTHER_SYSTEMS=(windows macos linux-aarch64)
WHEEL_SYSTEMS=(linux "${OTHER_SYSTEMS[@]}")
OLDEST_GLIBC=2.28 # that of the bundled OpenBLAS, and of NumPy's wheels
OLDEST_MACOS=11.0

# The Debian package that a system's wheel needs beside Zig.
compiler_package() { # SYSTEM
    case $1 in
    linux) echo gcc ;;
    linux-aarch64) echo gcc-aarch64-linux-gnu ;;
    windows) echo gcc-mingw-w64-x86-64-win32 ;;
    esac
}

wheel_platform() { # SYSTEM
    case $1 in
    linux) echo "manylinux_${OLDEST_GLIBC/./_}_$(uname -m)" ;;
    linux-aarch64) echo "manylinux_${OLDEST_GLIBC/./_}_aarch64" ;;
    windows) echo win_amd64 ;;
    macos) echo "macosx_${OLDEST_MACOS/./_}_arm64" ;;
    esac
}

# Zig's own runtime would replace the system's memcpy(), sin() and others, so GCC's or Apple's takes its place.
wheel_definitions() { # SYSTEM
    local zig=("CMAKE_TOOLCHAIN_FILE=$PWD/cmake/toolchains/zig.cmake" "ZIG=$ZIG")
    case $1 in
    linux)
        printf '%s\n' "${zig[@]}" "ZIG_TARGET=$(uname -m)-linux-gnu.$OLDEST_GLIBC" \
            "CMAKE_C_STANDARD_LIBRARIES=-rtlib=none $(gcc -print-libgcc-file-name)"
        ;;
    linux-aarch64)
        printf '%s\n' "${zig[@]}" "ZIG_TARGET=aarch64-linux-gnu.$OLDEST_GLIBC" \
            "CMAKE_C_STANDARD_LIBRARIES=-rtlib=none $(aarch64-linux-gnu-gcc -print-libgcc-file-name)"
        ;;
    windows) echo "CMAKE_TOOLCHAIN_FILE=$PWD/cmake/toolchains/windows.cmake" ;;
    macos)
        # A later change of the search path would break the signature, without which macOS loads nothing.
        printf '%s\n' "${zig[@]}" "ZIG_TARGET=aarch64-macos.$OLDEST_MACOS" CMAKE_C_STANDARD_LIBRARIES=-rtlib=none \
            CMAKE_SKIP_RPATH=ON CMAKE_SHARED_LINKER_FLAGS=-Wl,-rpath,@loader_path
        ;;
    esac
}

build_wheel() { # SYSTEM
    local work=$BUILD/wheel-work/$1 folder=$BUILD/wheel/$1 platform definitions
    [[ $1 != linux ]] || folder=$BUILD/wheel
    platform=$(wheel_platform "$1")
    mapfile -t definitions < <(wheel_definitions "$1")
    definitions+=("PSKH_BLAS=$work/openblas/scipy_openblas32" CMAKE_C_FLAGS=-g0)
    # Only the compiled objects stay, so that the next wheel needs no more than what has changed.
    rm -rf "$folder"/*.whl "$work"/{*.whl,unpacked,sealed}
    quietly "Fetching OpenBLAS for $platform" fetch_openblas "$work/openblas" "$platform"
    quietly "Building for $platform" pip wheel --verbose --no-deps --wheel-dir "$work" \
        "--config-settings=build-dir=$work/build" "${definitions[@]/#/--config-settings=cmake.define.}" .
    quietly "Bundling OpenBLAS and the licences" python .ci/seal_wheel.py "$work" "$platform" "$folder"
    echo "$folder"/*.whl
}

build_wheels() { # [SYSTEM...]
    local system package
    for system; do must_be_among system "$system" "${WHEEL_SYSTEMS[@]}"; done
    # A Python from pyenv or conda needs no package of Debian's, and so no root.
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
    [[ $PATH == "$PACKAGING_TOOLS"/* ]] || use_packaging_tools
    for system in "${@:-${WHEEL_SYSTEMS[@]}}"; do
        package=$(compiler_package "$system")
        if [[ -z $package ]] || (install_packages "$package"); then
            build_wheel "$system"
        elif (($#)) || [[ $system == linux ]]; then
            exit 1
        else
            echo "dev: so there is no wheel for $system" >&2
        fi
    done
}
