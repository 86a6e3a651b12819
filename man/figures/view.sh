#!/bin/sh
# The README's cracked and watertight urn, and the views of tesskit-view(1).
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$BUILD/bin/tesskit" pack testdata/urn.obj --quiet -o "$work/urn.tess"
"$BUILD/bin/tesskit" pack testdata/urn.obj --quiet --seams none -o "$work/unrepaired.tess"

# draw FIGURE BLOB FLAG...
draw() {
    figure=$1 blob=$2
    shift 2
    "$BUILD/bin/tesskit-view" "$work/$blob.tess" --quiet --screenshot "man/figures/$figure.png" "$@"
}

shoulder() {
    draw "$@" --size 440x420 --level 48 --scale 1.5 --yaw 40 --pitch 35 --target 0,0.77,0 \
        --distance 1.2 --light -35,20
}
shoulder cracked unrepaired --naive
shoulder watertight urn

pair() {
    figure=$1
    shift
    draw "$figure" urn --size 600x440 "$@"
}
draw view-panel urn --size 840x440 --panel --split --cracks --level 16
pair view-wireframe --level 4 --wireframe --left view=barycentric,wireframe=off
pair view-heat --pixel-error 2 --view density --left view=factor
pair view-normals --view checker --left view=normals
pair view-edges --view clay --left edges
pair view-relief --left relief=parallax --yaw 60 --pitch 5 --target 0.2,0.66,-0.12 --distance 0.9
pair view-freeze --lod screen --view factor --freeze 0,10,0.75 --yaw 80 --target 0,0.66,0.2
