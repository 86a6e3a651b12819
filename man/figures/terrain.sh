#!/usr/bin/env bash
# The garden as a gardener sees it, and the same factors frozen and seen from above.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$BUILD/bin/tesskit" terrain testdata/garden_height.png --layers testdata/garden_layers.png \
    --mask testdata/garden_mask.png -o "$work/garden.tess" --quiet
view() { "$BUILD/bin/tesskit-view" "$work/garden.tess" --quiet --fov 50 "$@"; }

view --size 720x400 --yaw -25 --pitch 27 --distance 11.5 --target -0.6,-1.3,1.8 \
    --edit dig:-0.9,4.6,0.9,0.6 --edit sow:4.9,4.6,1 \
    --screenshot man/figures/terrain.png
view --size 480x420 --yaw 0 --pitch 90 --distance 19 --freeze -25,22,3,-1,-0.3,4 \
    --edge-pixels 12 --view factor --wireframe --screenshot man/figures/terrain-frozen.png
