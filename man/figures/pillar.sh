#!/usr/bin/env bash
# The brick pillar on the cage's own triangles, and with bands and splits.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

draw() {
    local name=$1
    shift
    "$BUILD/bin/tesskit" pack testdata/pillar.obj --scale 0.03 "$@" -o "$work/pillar.tess" --quiet
    "$BUILD/bin/tesskit-view" "$work/pillar.tess" --yaw 28 --pitch 14 --target 0.15,0.3,0.3 \
        --distance 2.2 --size 480x400 --screenshot "man/figures/pillar-$name.png" --quiet
}

draw unsplit --no-split
draw split
