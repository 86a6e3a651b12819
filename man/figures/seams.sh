#!/usr/bin/env bash
# The urn without dominant UVs, before and after its height map is repaired.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

draw() {
    "$BUILD/bin/tesskit" pack testdata/urn.obj --seams "$1" -o "$work/urn.tess" --quiet
    "$BUILD/bin/tesskit-view" "$work/urn.tess" --no-dominant --level 32 --view clay \
        --yaw 32 --pitch 36 --zoom 2.2 --size 440x440 --screenshot "man/figures/seams-$2.png" --quiet
}

draw none before
draw solve after
