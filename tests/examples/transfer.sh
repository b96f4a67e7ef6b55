#!/bin/sh
# Usage: transfer.sh PROGRAM. Files come back whole at the default Eb/N0, and spoilt at a low one.
set -eu
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

for size in 0 1 1024 10000; do
    head -c $size "$1" >"$folder/sent"
    "$1" "$folder/sent" "$folder/$size"
    cmp "$folder/sent" "$folder/$size"
done

"$1" "$folder/sent" "$folder/noisy" 3
test "$(wc -c <"$folder/noisy")" -eq 10000
test "$(cmp -l "$folder/sent" "$folder/noisy" | wc -l)" -gt 100
