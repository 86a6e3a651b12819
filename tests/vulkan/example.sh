#!/usr/bin/env bash
# Installs the core alone, with no OpenGL, and uses the Vulkan example as its first lines say.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

root=$PWD
prefix="$SCRATCH/my tools"
examples=$prefix/share/doc/tesskit/examples
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
cd "$SCRATCH" || exit

the_example_builds_from_what_is_installed() {
    make -s -C "$root" install BUILD="${BUILD#"$root"/}" PREFIX="$prefix" TOOLS=0 VIEWER=0 LDCONFIG=:
    pkg-config --cflags --libs tesskit vulkan |
        xargs cc -Wall -Wextra -Wpedantic -Werror -o vulkan "$examples/vulkan.c" -lm
    "$BUILD/bin/tesskit" pack "$root/testdata/urn.obj" -o urn.tess
}

it_draws_the_urn_closed() {
    sh "$examples/vulkan_shaders.sh" "$1" "$1"
    ./vulkan "$1" urn.tess 2>&1 >"$1.ppm" | tee report
    grep -q ' 0 cracks' report
    grep -q ': 0 validation messages' report
    [ "$(tail -c +16 "$1.ppm" | tr -d '\0' | wc -c)" -gt 100000 ]
}

it_fails_without_the_dominant_heights() {
    refute ./vulkan "$1" urn.tess 4 >cracked.ppm 2>report
    grep -E ' [1-9][0-9]* cracks' report
}

check the_example_builds_from_what_is_installed
for language in glsl hlsl; do
    check it_draws_the_urn_closed $language
    check it_fails_without_the_dominant_heights $language
done
check cmp glsl.ppm hlsl.ppm
