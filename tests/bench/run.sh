#!/usr/bin/env bash
# Runs bench programs one after another, then prints their rows as one Markdown table, which is
# kept in $BUILD/bench.md. A missed target shows in the table; only a failed program fails the run.
set -uo pipefail

if [ $# = 0 ]; then
    echo 'bench: no program in tests/bench matches ONLY' >&2
    exit 1
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export BENCH_TABLE=$work/table SCRATCH=$work/scratch
export CMOCKA_TEST_ABORT=1 # outside a test, cmocka prints a failure only then
unset DISPLAY WAYLAND_DISPLAY MAKEFLAGS MFLAGS MAKELEVEL
printf 'work\tbaseline\tours\tratio\ttarget\tmet\n' >"$BENCH_TABLE"

status=0
for program in "$@"; do
    echo "bench ${program##*/}"
    mkdir "$SCRATCH"
    "$program" </dev/null || {
        echo "FAIL ${program##*/}" >&2
        status=1
    }
    rm -rf "$SCRATCH"
done

echo
awk -F '\t' '
    function show(rule,    i, cell) {
        for (i = 1; i <= NF; i++) {
            cell = sprintf("%-" width[i] "s", rule ? "" : $i)
            if (rule) gsub(/ /, "-", cell)
            printf "| %s ", cell
        }
        print "|"
    }
    NR == FNR { for (i = 1; i <= NF; i++) if (length($i) > width[i]) width[i] = length($i); next }
    { show(0); if (FNR == 1) show(1) }
' "$BENCH_TABLE" "$BENCH_TABLE" | tee "$BUILD/bench.md"
echo
echo "$(nproc) cores,$(grep -m1 'model name' /proc/cpuinfo | cut -d: -f2)"
echo "$(grep -c $'\tyes$' "$BENCH_TABLE") targets met, $(grep -c $'\tNO$' "$BENCH_TABLE") missed"
exit "$status"
