#!/usr/bin/env bash
# What depends on the process that a batch runs in: its code, its limits and its share of a build.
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

# With this library, a worker that has its blob ready leaves a mark in $HOLD, and waits for "go".
cc -shared -fPIC -x c -o hold.so - <<'END'
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
int fsync(int file) {
    char path[4096];
    snprintf(path, sizeof path, "%s/ready.%d", getenv("HOLD"), getpid());
    close(creat(path, 0666));
    snprintf(path, sizeof path, "%s/go", getenv("HOLD"));
    while (access(path, F_OK) != 0) usleep(10000);
    return 0;
}
END

# usage: enter_three_assets; in a new folder
enter_three_assets() {
    cd "$(mktemp -d -p "$SCRATCH")"
    cp -r ../art .
    rm art/junction.obj
    cp art/box.obj art/second.obj
    cp art/box.obj art/third.obj
}

# usage: workers_at_once COUNT COMMAND...
workers_at_once() {
    local ready
    HOLD=$PWD LD_PRELOAD=$SCRATCH/hold.so timeout 120 "${@:2}" 2>log &
    for _ in $(seq 1200); do
        ready=(ready.*)
        [ ! -e "${ready[$1 - 1]:-}" ] || break
        sleep 0.05
    done
    sleep 0.7
    ready=(ready.*)
    touch go
    wait $!
    [ "${#ready[@]}" = "$1" ]
}

# usage: two_batches_under_make_j3_run WORKERS RECIPE-PREFIX OPTION
two_batches_under_make_j3_run() {
    enter_three_assets
    printf 'all: one two\none two:\n\t%s tesskit batch art -o $@ %s\n' "$2" "$3" >Makefile
    workers_at_once "$1" make -j3
    refute grep -i token log
    [ "$(grep -c '^3 built' log)" = 2 ]
}

a_jobserver_in_a_named_pipe_gets_its_own_token_back() {
    enter_three_assets
    mkfifo tokens
    exec 3<>tokens
    printf x >&3
    MAKEFLAGS="-j2 --jobserver-auth=fifo:$PWD/tokens" workers_at_once 2 tesskit batch art -o out -j3
    printf . >&3
    [ "$(head -c2 <&3)" = x. ]
}

# usage: with_mib_and_map_side_there_run MIB SIDE WORKERS
with_mib_and_map_side_there_run() {
    enter_three_assets
    { echo "P5 $2 $2 255" && head -c $(($2 * $2)) /dev/zero; } >art/color.ppm
    workers_at_once "$3" tesskit batch art -o out -j3 --store --memory "$1"
    grep '^3 built' log
}

check other_code_rebuilds_though_its_version_is_the_same
check a_lack_of_memory_is_in_the_json
check two_batches_under_make_j3_run 3 + -j3
check two_batches_under_make_j3_run 2 '' ''
check two_batches_under_make_j3_run 6 MAKEFLAGS= -j3
check a_jobserver_in_a_named_pipe_gets_its_own_token_back
check with_mib_and_map_side_there_run 1 16 1
check with_mib_and_map_side_there_run 150 16 3
check with_mib_and_map_side_there_run 150 1024 1
