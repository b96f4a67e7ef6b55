#!/bin/sh
# Usage: cluster.sh PROGRAM MPIRUN RANKS_FLAG. Two ranks count what one does.
set -eu
one=$("$2" "$3" 1 "$1")
two=$("$2" "$3" 2 "$1")
echo "$two"
test "$(echo "$two" | grep -c 'SER')" -eq 3
test "$one" = "$two"
