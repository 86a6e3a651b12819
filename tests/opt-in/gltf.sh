#!/usr/bin/env bash
# Baked GLBs get no error and no warning from the Khronos glTF validator.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

tesskit=$BUILD/bin/tesskit

validate() {
    NODE_PATH=$BUILD/npm/node_modules node tests/opt-in/validate-gltf.js "$@"
}

# Bakes a blob in each way that gives another kind of GLB, and validates those.
bakes_validate() {
    "$tesskit" bake "$1" --level 2 -o "$SCRATCH/whole.glb"
    "$tesskit" bake "$1" --level 1 --positions-only -o "$SCRATCH/bare.glb"
    validate "$SCRATCH/whole.glb" "$SCRATCH/bare.glb"
}

a_sample_validates() {
    "$tesskit" "$@" -o "$SCRATCH/sample.tess"
    bakes_validate "$SCRATCH/sample.tess"
}

a_broken_file_does_not() {
    "$tesskit" bake testdata/frozen/v1-stored.tess --level 1 -o "$SCRATCH/broken.glb"
    LC_ALL=C sed -i 's/"TANGENT"/"_UNUSED"/' "$SCRATCH/broken.glb"
    refute validate "$SCRATCH/broken.glb"
}

# Some inputs are there to be refused.
the_meshes_under() {
    local mesh count=0
    mkdir -p "$SCRATCH/many"
    while IFS= read -r -d '' mesh; do
        "$tesskit" pack "$mesh" --seams none -q -o "$SCRATCH/many.tess" || continue
        "$tesskit" bake "$SCRATCH/many.tess" --level 2 -q \
            -o "$SCRATCH/many/$count-$(basename "$mesh").glb"
        count=$((count + 1))
    done < <(find "$1" -size -4M \( -iname '*.obj' -o -iname '*.gltf' -o -iname '*.glb' -o \
        -iname '*.fbx' -o -iname '*.ply' \) -print0)
    validate "$SCRATCH"/many/*.glb
    rm -r "$SCRATCH/many"
}

check a_sample_validates pack testdata/urn.obj
check a_sample_validates pack testdata/urn.obj --normal-map testdata/urn_color.png
check a_sample_validates pack testdata/toadstool.glb --height testdata/toadstool_height.png
check a_sample_validates terrain testdata/garden_height.png --mask testdata/garden_mask.png
for blob in testdata/frozen/*.tess; do check bakes_validate "$blob"; done
check a_broken_file_does_not
for folder in "${CORPUS:-}" "${CASES:-}"; do
    [ -z "$folder" ] || check the_meshes_under "$folder"
done
