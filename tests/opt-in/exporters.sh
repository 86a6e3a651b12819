#!/usr/bin/env bash
# Exports models from Blender, also through gltfpack, and compares what tesskit reads with what
# Blender shows. exporters.py does the work and prints its figures.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

# Blender takes its modules from the first Python on the path, which has to be its own.
PATH=$(dirname "$(command -v blender)"):$PATH

in_blender() {
    mkdir "$SCRATCH/$1"
    blender --background --factory-startup --python-exit-code 1 \
        --python tests/opt-in/exporters.py -- "$BUILD/bin/tesskit" "$SCRATCH/$1" "$1"
}

check in_blender formats_agree
check in_blender clips_match_blender
check in_blender creases_match_blender
