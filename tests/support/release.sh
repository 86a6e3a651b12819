# How the interface of a build is written down: for the frozen files of a release, and for the tests
# that compare today's build with them.
# shellcheck shell=bash

# usage: describe_abi LIBRARY HEADER-FOLDER
describe_abi() {
    abidw --headers-dir "$2" --drop-private-types --exported-interfaces-only \
        --drop-undefined-syms --no-show-locs --no-comp-dir-path --no-corpus-path --no-elf-needed \
        --no-parameter-names --short-locs "$1"
}

# usage: describe_flags NAME COMMAND...; one line for each flag, letter and choice
describe_flags() {
    "${@:2}" --help | sed -nE 's/^  (-(.),|   ) (--[^ ]+)( ([^ ]+))?.*/\3 \2: \5/p' |
        awk -v name="$1" '{
            print name, $1 ($3 == "" ? "" : " VALUE")
            if ($2 != ":") print name, $1, "-" substr($2, 1, 1)
            if ($3 ~ /^[-a-z0-9|]+$/)
                for (i = split($3, choices, "|"); i > 0; i--) print name, $1 "=" choices[i]
        }'
}

# usage: describe_commands PROGRAM-FOLDER
describe_commands() {
    local command
    for command in $("$1/tesskit" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p'); do
        describe_flags "$command" "$1/tesskit" "$command"
    done
    [ ! -x "$1/tesskit-view" ] || describe_flags view "$1/tesskit-view"
}

# The shared library of today's version. The build folder may still hold earlier ones.
shared_library() {
    echo "$BUILD/lib/lib$1.so.$(sed -n 's/^#define TESS_VERSION "\(.*\)"/\1/p' lib/include/tesskit/base.h)"
}
