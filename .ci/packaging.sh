# shellcheck shell=bash
# Part of ./dev: builds and checks for other systems than this one: Windows, macOS, AArch64 and conda-forge.

PACKAGING_TOOLS=$BUILD/tools
OPENBLAS=scipy-openblas32==0.3.34.481.6

install_packaging_tools() {
    [[ -x $PACKAGING_TOOLS/bin/pip ]] || python3 -m venv "$PACKAGING_TOOLS"
    "$PACKAGING_TOOLS/bin/pip" install --quiet --no-compile --requirement .ci/tools.txt
}

use_packaging_tools() {
    quietly "Installing Zig and the tools for wheels" install_packaging_tools
    PATH=$PACKAGING_TOOLS/bin:$PATH
    ZIG=$(python -c 'import ziglang; print(ziglang.__path__[0])')/zig
    export ZIG_GLOBAL_CACHE_DIR=$BUILD/zig-cache ZIG_LOCAL_CACHE_DIR=$BUILD/zig-cache
}

fetch_openblas() { # FOLDER PLATFORM
    rm -rf "$1"
    pip install --quiet --no-compile --no-deps --only-binary :all: --platform "$2" --target "$1" "$OPENBLAS"
}

cross_compile() { # CONFIGURATION PLATFORM [OPTION...]
    local blas=$BUILD/$1/openblas
    [[ -d $blas ]] || quietly "Fetching OpenBLAS for $1" fetch_openblas "$blas" "$2"
    quietly "Configuring for $1" configure "$1" "-DPSKH_BLAS=$blas/scipy_openblas32" -DPSKH_BUILD_TESTS=ON \
        -DPSKH_WERROR=ON "${@:3}"
    quietly "Building for $1" build "$1"
}

check_exports() { # LIBRARY
    PYTHONPATH=lib/bindings python tests/install/exports.py "$1"
}

cross_windows() {
    install_packages gcc-mingw-w64-x86-64-win32 wine wine64 clang-tidy
    cross_compile windows win_amd64 --toolchain "$PWD/cmake/toolchains/windows.cmake"
    cp "$BUILD"/windows/openblas/scipy_openblas32/lib/*.dll "$BUILD/windows/bin"
    check_exports "$BUILD/windows/bin/libpskh.dll"
    quietly "Running clang-tidy" clang-tidy --quiet -p "$BUILD/windows" lib/core/file.c lib/core/system/*.c
    start_wine
    run_ctest windows
    build_wheels windows
    test_wheel_under_wine
}

cross_macos() {
    local cpu
    for cpu in aarch64 x86_64; do
        cross_compile "macos-$cpu" "macosx_11_0_${cpu/aarch64/arm64}" --toolchain "$PWD/cmake/toolchains/zig.cmake" \
            "-DZIG=$ZIG" "-DZIG_TARGET=$cpu-macos.11.0"
        check_exports "$BUILD/macos-$cpu/lib/libpskh.dylib"
    done
    build_wheels macos
    echo "Nothing was run for macOS."
}

cross_linux-aarch64() {
    install_packages qemu-user libc6-arm64-cross libstdc++6-arm64-cross
    build_wheels linux-aarch64
    test_wheel_under_qemu
}

# Does what docs/getting-started.md says for a set-up without root.
test_with_conda() {
    local environment=$BUILD/conda/environment
    command -v micromamba >/dev/null || fail "this needs micromamba"
    [[ -d $environment ]] ||
        quietly "Creating $environment" micromamba create --yes --prefix "$environment" --file cmake/environment.yml
    # shellcheck disable=SC2016
    micromamba run --prefix "$environment" bash -euc '
        cmake -B "$1" -G Ninja -DPSKH_BUNDLE=ON -DPSKH_BUILD_TESTS=ON -DCMAKE_INSTALL_PREFIX="$CONDA_PREFIX"
        cmake --build "$1"
        ctest --test-dir "$1" --parallel "$(nproc)" --output-on-failure
        cmake --install "$1" >/dev/null
        cc examples/link.c $(pkg-config --cflags --libs pskh) -o "$1/link"
        "$1/link"
        pip install --quiet . --config-settings=cmake.define.PSKH_BUNDLE=ON
        pskh simulate catalog:3x64 --modulator si --channel rayleigh --ebn0 8' bash "$BUILD/conda/build"
}
