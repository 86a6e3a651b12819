#!/usr/bin/env bash
# A crowd of toadstools from its front row, and the factors that the budget leaves them.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$BUILD/bin/tesskit" pack testdata/toadstool.glb --height testdata/toadstool_height.png \
    --scale 0.1 -o "$work/toadstool.tess" --quiet
view() {
    "$BUILD/bin/tesskit-view" "$work/toadstool.tess" --quiet --crowd 3000 --clip all --time 0.3 \
        --target 0.2,0.62,-0.6 --distance 3.7 --yaw 12 --pitch 13 --size 760x340 "$@"
}

view --close-pixels 50 --screenshot man/figures/crowd.png
view --close-pixels 50 --budget 1200000 --lod uniform --level 64 --view factor \
    --screenshot man/figures/crowd-levels.png
