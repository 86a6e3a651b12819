#!/usr/bin/env bash
# A software renderer fuses nothing, so it shows no crack when `precise` is lost. This reads the
# SPIR-V instead: all arithmetic of the tessellation stages must be decorated NoContraction.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

# usage: compile LANGUAGE SED-SCRIPT [OPTION...]
# Culling is taken out of the copy: within its margin either answer is right, so it is not precise.
compile() {
    rm -rf "$SCRATCH/shaders"
    cp -r lib/ports/shaders "$SCRATCH"
    sed -i -e 's/if (tess_is_culled([^)]*))/if (false)/' -e "$2" "$SCRATCH"/shaders/*
    SHADERS=$SCRATCH/shaders sh man/examples/vulkan_shaders.sh "$1" "$SCRATCH/spirv" \
        -Ilib/runtime/shaders "${@:3}"
}

# Prints a stage's sums, products and quotients, and how many operations a compiler may still fuse
# or reorder: those without the decoration, and built-ins that hide several in one.
count() {
    spirv-dis "$SCRATCH/spirv/$1.spv" | awk '
        $1 == "OpDecorate" && $3 == "NoContraction" { decorated[$2] }
        $3 ~ /^Op(F(Add|Sub|Mul|Div|Rem|Mod)|VectorTimesScalar)$/ { all++; free += !($1 in decorated) }
        $3 ~ /^Op(Dot|OuterProduct|.*Matrix.*)$/ && $3 != "OpTypeMatrix" { free++ }
        $3 == "OpExtInst" && $6 !~ /^([FSU](Min|Max|Clamp|Abs)|Floor|Fract|(Inverse)?Sqrt|Exp2|Log2)$/ { free++ }
        END { print all + 0, free + 0 }'
}

nothing_may_be_fused() {
    local stage all free
    compile "$1" '' "${@:2}"
    for stage in tesc tese; do
        spirv-val --target-env vulkan1.0 "$SCRATCH/spirv/$stage.spv"
        read -r all free < <(count $stage)
        echo "$stage: $free of $all operations may be fused"
        [ "$all" -ge 50 ]
        [ "$free" = 0 ]
    done
}

without_precise_everything_may_be() {
    local stage all free
    compile "$1" '' -Dprecise=
    for stage in tesc tese; do
        read -r all free < <(count $stage)
        [ "$free" -ge "$all" ]
    done
}

one_lost_precise_is_noticed() {
    local all free
    compile "$1" 's/precise vec3 position =/vec3 position =/'
    read -r all free < <(count tese)
    [ "$free" -gt 0 ]
}

for language in glsl hlsl; do
    check nothing_may_be_fused $language
    check nothing_may_be_fused $language -DTESS_DEFAULT_SHAPE -DTESS_SPACING=TESS_SPACING_EQUAL
    check without_precise_everything_may_be $language
    check one_lost_precise_is_noticed $language
done
