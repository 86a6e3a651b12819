#!/bin/sh
# The wireframes of tesskit-lod(7).
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$BUILD/bin/tesskit" pack testdata/urn.obj --quiet -o "$work/urn.tess"

# draw MODE FLAG...
draw() {
    "$BUILD/bin/tesskit-view" "$work/urn.tess" --quiet --screenshot "man/figures/lod-$1.png" \
        --size 400x480 --view clay --wireframe --target 0,0.72,0 --distance 1.1 --lod "$@"
}
draw uniform --level 10
draw screen --edge-pixels 12
draw density --level 12
draw error --pixel-error 10
