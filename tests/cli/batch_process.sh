#!/usr/bin/env bash
# What depends on the process that a batch runs in: its code and its limits.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh
export PATH=$BUILD/bin:$PATH

cp -r testdata/frozen/1.0/inputs "$SCRATCH/art"
cd "$SCRATCH" || exit

# usage: built_by COMMAND...
built_by() {
    "$@" batch art -o out 2>&1 | sed -n 's/ built, .*//p'
}

other_code_rebuilds_though_its_version_is_the_same() {
    cp "$BUILD/bin/tesskit" copy
    LC_ALL=C sed 's/Pack many meshes/Pack MANY meshes/' copy >changed
    chmod +x changed
    [ "$(./changed --version)" = "$(tesskit --version)" ]
    [ "$(built_by tesskit) $(built_by ./copy) $(built_by ./changed) $(built_by ./changed)" = '2 0 2 0' ]
    echo 'int another_library;' | cc -shared -x c -o library.so -
    [ "$(built_by env LD_PRELOAD="$PWD/library.so" ./changed)" = 2 ]
}

a_lack_of_memory_is_in_the_json() {
    { printf '{"assets": [' && seq -f '"%.0f.obj",' 300000 && echo '"0.obj"]}'; } >many.json
    (ulimit -d 150000 && refute tesskit batch many.json -o many --json) >said
    grep '"ok": false, "error": "out of memory"' said
}

check other_code_rebuilds_though_its_version_is_the_same
check a_lack_of_memory_is_in_the_json
