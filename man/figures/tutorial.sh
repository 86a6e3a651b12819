#!/bin/sh
# The pumpkin of tesskit-tutorial(7).
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
sculpt=testdata/pumpkin_sculpt.ply

"$BUILD/bin/tesskit" pack testdata/pumpkin_cage.obj --curvature 0 --quiet -o "$work/pumpkin_cage.tess"
"$BUILD/bin/tesskit" pack testdata/pumpkin_cage.obj --sculpt $sculpt --bake-normals --quiet \
    -o "$work/pumpkin.tess"

# draw FIGURE BLOB FLAG...
draw() {
    figure=$1 blob=$2
    shift 2
    "$BUILD/bin/tesskit-view" "$work/$blob.tess" --reference $sculpt --size 760x380 --yaw 18 \
        --pitch 14 --target 0,0.8,0 --distance 4.1 --quiet --screenshot "man/figures/$figure.png" "$@"
}
draw tutorial-cage pumpkin_cage --level 1 --view clay --wireframe --left wireframe=off
draw tutorial-result pumpkin --shadow
draw tutorial-distance pumpkin --view distance --target 0.05,1.5,0 --distance 1.3 --pitch 35 --yaw -25
