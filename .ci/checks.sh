# shellcheck shell=bash
# Part of ./dev: the checks of `./dev test`. Each is a function check_NAME.

QUICK_CHECKS=(c python julia style types docs sanitizers tidy)
RELEASE_CHECKS=(paper threads) # with them, `./dev test` would take too long
CHECKS=("${QUICK_CHECKS[@]}" "${RELEASE_CHECKS[@]}")
SKIPPED=77 # the exit status of a check that cannot run here, as in Automake

c_sources() {
    find include lib tests examples -name '*.[ch]' -o -name '*.cpp'
}

run_ctest() { # CONFIGURATION [OPTION...]
    # The sanitizers of Clang 14 crash at random under the wide address randomisation of recent kernels.
    local launcher=(setarch --addr-no-randomize)
    "${launcher[@]}" true 2>/dev/null || launcher=()
    "${launcher[@]}" ctest --test-dir "$BUILD/$1" --parallel "$JOBS" --output-on-failure --no-tests=error "${@:2}"
}

prepare_checks() {
    need "${CHECKERS[@]}" python3-venv
    quietly "Installing the Python packages" make_venv
    use_python checked
    quietly "Configuring" configure checked -DCMAKE_C_COMPILER=gcc -DPSKH_WERROR=ON "-DCMAKE_C_FLAGS=-g -fno-var-tracking" \
        -DPSKH_BUILD_STATIC=ON -DPSKH_PYTHON=ON -DPython_EXECUTABLE="$VENV/bin/python"
}

configure_sanitized() { # CONFIGURATION SANITIZERS [OPTION...]
    configure "$1" -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=None "-DCMAKE_C_FLAGS=-O2 -gline-tables-only" \
        -DPSKH_WERROR=ON -DPSKH_BUILD_EXAMPLES=OFF -DPSKH_SANITIZE="$2" "${@:3}"
}

check_c() {
    build checked
    # As a user has it: the test that forks needs OpenBLAS's own threads.
    unset OPENBLAS_NUM_THREADS
    run_ctest checked --label-exclude slow
}

check_python() {
    build checked pskh_python pskh_static
    pytest -q --durations=5 -m "not slow and not julia" tests
}

check_julia() {
    if ! use_julia; then
        echo "NO JULIA CODE WAS RUN: neither the package's tests nor the manual's samples."
        return $SKIPPED
    fi
    build checked pskh_python pskh_static
    pytest -q -m "julia and not slow" tests
}

check_paper() {
    build checked pskh_python
    pskh paper --quick -o "$BUILD/paper-quick"
}

check_style() {
    c_sources | xargs clang-format --dry-run --Werror
    shellcheck --external-sources dev .ci/run tests/install/clean-root
    ruff check
    ruff format --check
}

check_types() {
    mypy
}

check_docs() {
    build checked pskh_python
    build_site
}

check_sanitizers() {
    configure_sanitized asan address,undefined -DPSKH_FUZZ=ON -DPSKH_FUZZ_SECONDS=3
    build asan
    run_ctest asan
}

check_threads() {
    local programs
    mapfile -t programs < <(grep -l '^TEST(.*thread' tests/*/*.c | cut -d/ -f2 | sort -u)
    # These tests are short, so the time goes into compiling.
    configure_sanitized tsan thread "-DCMAKE_C_FLAGS=-O1 -gline-tables-only"
    build tsan "${programs[@]/#/test_}"
    PSKH_TESTS='*thread*' run_ctest tsan --tests-regex "^($(IFS='|' && echo "${programs[*]}"))\$"
}

check_tidy() {
    sed -n 's/^ *"file": "\(.*\.c\)",\?$/\1/p' "$BUILD/checked/compile_commands.json" | sort -u |
        xargs -d '\n' -n 4 -P "$JOBS" clang-tidy --quiet -p "$BUILD/checked"
}

# The CPU time of this shell's finished children. Unlike the clock, it does not count the checks that run beside.
cpu_seconds() { # PID
    awk -v hertz="$(getconf CLK_TCK)" '{ printf "%.0f", ($16 + $17) / hertz }' "/proc/$1/stat"
}

# Prints the verdict. The output of a check that passed is cut down to the results of its tests.
run_check() {
    local log=$BUILD/logs/$1.log start=$SECONDS shell=$BASHPID verdict=passed
    ("check_$1") &>"$log" &
    wait $! || if (($? == SKIPPED)); then verdict=SKIPPED; else verdict=FAILED; fi
    touch "$BUILD/logs/$1.$verdict"
    clear_progress
    echo "$verdict: $1, after $((SECONDS - start)) s, with $(cpu_seconds "$shell") s of CPU"
    if [[ $verdict == passed ]]; then
        sed -En '/Test +#[0-9]+:|tests passed|^[0-9]+ passed/s/^/    /p' "$log"
    else
        sed -E '/^\[[0-9]+\/[0-9]+\] /d; s/^/    /' "$log"
    fi
}

unfinished_checks() { # CHECK...
    local name count list=
    for name; do
        ! compgen -G "$BUILD/logs/$name.[pSF]*" >/dev/null || continue
        count=$(last_count "$BUILD/logs/$name.log")
        list+=", $name${count:+ $count}"
    done
    echo "${list#, }"
}

run_side_by_side() { # CHECK...
    local name
    for name; do
        (
            # pytest is the longest chain that cannot be split, so it goes first.
            [[ $name == python ]] || renice -n 10 -p $BASHPID >/dev/null
            run_check "$name"
        ) &
    done
    wait
}

run_checks() {
    local name failed=() skipped=()
    for name; do must_be_among check "$name" "${CHECKS[@]}"; done
    prepare_checks
    export OPENBLAS_NUM_THREADS=1

    echo "Checking side by side: $*"
    for name in "$@"; do rm -f "$BUILD/logs/$name".{passed,SKIPPED,FAILED}; done
    run_side_by_side "$@" &
    show_progress $! unfinished_checks "$@"
    wait
    for name in "$@"; do
        if [[ -e $BUILD/logs/$name.SKIPPED ]]; then
            skipped+=("$name")
        elif [[ ! -e $BUILD/logs/$name.passed ]]; then
            failed+=("$name")
        fi
    done
    echo "checks: $(($# - ${#failed[@]} - ${#skipped[@]})) passed, ${#failed[@]} failed"
    ((${#skipped[@]} == 0)) || echo "*** SKIPPED, SO NOT CHECKED: ${skipped[*]}. The reason is above. ***"
    ((${#failed[@]} == 0)) || fail "failed: ${failed[*]}; the logs are in $BUILD/logs"
}
