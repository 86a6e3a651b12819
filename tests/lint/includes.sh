#!/usr/bin/env bash
# usage: includes.sh ORDER, in the root of a source tree
# Holds the includes of lib, formats and cli to the order of folders in the file ORDER, and refuses
# circles between modules. A module is NAME.c with NAME.h.
# shellcheck disable=SC2016 # awk programs
set -euo pipefail
export LC_ALL=C

# Prints "FILE INCLUDED-FILE" for each include of the project's own, and "FILE FILE" for each file.
includes() {
    find lib formats cli -name '*.[ch]' -print0 | sort -z | xargs -0 awk '
        FNR == 1 { print FILENAME, FILENAME; folder = FILENAME; sub(/[^\/]*$/, "", folder) }
        /^# *include *<tesskit\// { split($0, part, /[<>]/); print FILENAME, "lib/include/" part[2] }
        /^# *include *"/ {
            split($0, part, "\"")
            root = part[2] !~ /\// ? folder : part[2] ~ /^(formats|cli|tests)\// ? "" : "lib/"
            print FILENAME, root part[2]
        }'
}

status=0
includes | awk -v order="$1" '
    function folder(path) { sub(/\/[^\/]*$/, "", path); return path }
    function fault(text) { if (!said[text]++) print text; status = 1 }
    FILENAME == order { rank[$1] = NR; next }
    !(folder($2) in rank) { fault(folder($2) ": this folder has no place in " order); next }
    folder($1) in rank && rank[folder($2)] > rank[folder($1)] {
        fault($1 " includes " $2 ", whose folder comes later in " order)
    }
    END { exit status }' "$1" - >&2 || status=1

includes | sed -E 's/\.[ch]( |$)/\1/g' | tsort 2>&1 >/dev/null |
    sed 's/^tsort: -: .*/these modules include each other:/; s/^tsort:/   /' >&2 || status=1
exit $status
