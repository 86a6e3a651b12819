#!/usr/bin/env bash
# A long command checks its outputs first, shows that it lives, and leaves nothing when interrupted.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh
export PATH=$BUILD/bin:$PATH

cp testdata/frozen/1.0/inputs/* "$SCRATCH"
cd "$SCRATCH" || exit
mkfifo never

# Reading the input `never` would wait for good.
the_output_is_checked_before_the_input_is_read() {
    refute timeout 20 tesskit "$@" --json >said
    grep '"error":.*absent/out.*cannot write' said
}

a_folder_that_a_batch_makes_may_hold_its_report() {
    tesskit batch . -o "$PWD/new/blobs" --report new/report.html --stamp ./new/blobs/stamp
    [ -s new/report.html ]
}

# The blob's reader comes only once the line has been seen.
a_terminal_sees_the_stage_and_a_log_does_not() {
    mkfifo slow.tess
    touch screen
    TERM=xterm script -qefc 'tesskit pack box.obj -o slow.tess' screen >/dev/null &
    timeout 60 sh -c 'until grep -q " s\] [a-z]" screen; do sleep 0.05; done'
    cat slow.tess >/dev/null
    wait $!
    grep -F $'\r\e[Kslow.tess: ' screen
    { sleep 0.6 && cat slow.tess >/dev/null; } &
    tesskit pack box.obj -o slow.tess 2>log
    refute grep $'[\r\e]' log
}

# Runs `pack` with a library that sends it the signal $1 when it syncs its blob.
pack_until_signal() {
    printf '#include <signal.h>\nint fsync(int file) { return raise(SIG%s); }\n' "$1" |
        cc -shared -fPIC -x c -o signal.so -
    mkdir "$1"
    echo old >"$1/box.tess"
    refute env --default-signal LD_PRELOAD="$PWD/signal.so" tesskit pack box.obj -o "$1/box.tess"
    [ "$(cat "$1/box.tess")" = old ]
}

an_interrupted_pack_leaves_no_temporary_file() {
    pack_until_signal "$1"
    [ "$(ls -A "$1")" = box.tess ]
}

the_next_pack_removes_what_a_killed_one_left() {
    pack_until_signal KILL
    [ "$(ls -A KILL)" != box.tess ]
    tesskit pack box.obj -o KILL/box.tess
    [ "$(ls -A KILL)" = box.tess ]
}

a_lack_of_memory_names_the_file_the_stage_and_the_way_out() {
    tesskit terrain height.pgm --lattice 64 -o land.tess
    (ulimit -d 100000 && refute tesskit bake land.tess --level 64 -o land.ply --threads 1) 2>said
    cat said
    grep -E 'land.tess: out of memory while [a-z ]+; raise the memory limit' said
}

check a_lack_of_memory_names_the_file_the_stage_and_the_way_out
check the_output_is_checked_before_the_input_is_read pack never -o absent/out.tess
check the_output_is_checked_before_the_input_is_read pack never -o out.tess --depfile absent/out.d
check the_output_is_checked_before_the_input_is_read bake never --level 2 -o absent/out.ply
check the_output_is_checked_before_the_input_is_read batch never -o out --report absent/out.html
check a_folder_that_a_batch_makes_may_hold_its_report
check a_terminal_sees_the_stage_and_a_log_does_not
for signal in INT TERM HUP; do check an_interrupted_pack_leaves_no_temporary_file "$signal"; done
check the_next_pack_removes_what_a_killed_one_left
