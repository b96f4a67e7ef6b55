# shellcheck shell=bash
# Part of ./dev: tells how far a long step has come.

# A terminal has one line that is written over. A log gets a new line now and then.
PROGRESS_SECONDS=20

clear_progress() {
    [[ ! -t 2 ]] || printf '\r\033[K' >&2
}

# The last count in a log, as Ninja, CTest and pytest write it.
last_count() { # LOG
    tail -c 4000 "$1" | grep -aoE '^ *\[?[1-9][0-9]*/[0-9]+(\]| Test)|\[ *[0-9]+%\]' | tail -n 1 | tr -cd '0-9/%' || true
}

# Until the job has ended, shows the time and what the command prints.
show_progress() { # JOB COMMAND...
    local start=$SECONDS every=$PROGRESS_SECONDS due line
    [[ ! -t 2 ]] || every=1
    due=$((start + every))
    while kill -0 "$1" 2>/dev/null; do
        sleep 0.2
        ((SECONDS >= due)) || continue
        line="    $((SECONDS - start)) s  $("${@:2}")"
        due=$((SECONDS + every))
        # Without wrapping, so that the next one can take its place.
        if [[ -t 2 ]]; then printf '\r\033[K\033[?7l%s\033[?7h' "$line"; else echo "$line"; fi >&2
    done
    clear_progress
}

# Shows the command's output only if it fails.
quietly() { # TITLE COMMAND...
    local log=$BUILD/logs/setup-$$.log
    echo "$1" >&2
    mkdir -p "$BUILD/logs"
    : >"$log"
    # A job, because `set -e` does not reach into a function that is called as a condition.
    ("${@:2}") &>"$log" &
    local job=$!
    show_progress $job last_count "$log"
    wait $job || fail "$(cat "$log")"$'\n'"That failed: $1"
    rm "$log"
}
