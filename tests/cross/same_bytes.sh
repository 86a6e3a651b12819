#!/usr/bin/env bash
# The core gives the same bytes here as in $CROSS_DIGESTS, which $CROSS_EMULATOR runs.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

inputs=testdata/frozen/1.0/inputs

# usage: the_bytes_are_the_same_for NAME COMMAND...
the_bytes_are_the_same_for() {
    "$BUILD/bin/tesskit" "${@:2}" -o "$SCRATCH/$1.tess"
    "$BUILD/tests/cross/digests" "$SCRATCH/$1.tess" >"$SCRATCH/here"
    [ "$(wc -l <"$SCRATCH/here")" -ge 4 ]
    "$CROSS_EMULATOR" "$CROSS_DIGESTS" "$SCRATCH/$1.tess" | tr -d '\r' | diff "$SCRATCH/here" -
}

check the_bytes_are_the_same_for box pack "$inputs/box.obj" --no-split
check the_bytes_are_the_same_for toadstool pack testdata/toadstool.glb --no-split \
    --height testdata/toadstool_height.png
check the_bytes_are_the_same_for garden terrain testdata/garden_height.png
