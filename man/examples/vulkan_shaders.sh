#!/bin/sh
# Compiles the reference shaders of one language to the SPIR-V that vulkan.c loads.
#
#     sh vulkan_shaders.sh glsl|hlsl OUTDIR [OPTION...]
#
# The options go to glslangValidator. $SHADERS names another folder than the installed one.
set -eu
case ${1:-}:${2:-} in
glsl:?* | hlsl:?*) ;;
*) echo "usage: sh $0 glsl|hlsl OUTDIR [OPTION...]" >&2 && exit 2 ;;
esac
language=$1 out=$2
shift 2
shaders=${SHADERS:-$(pkg-config --variable=shaderdir tesskit | xargs)}
mkdir -p "$out"

for pair in vert:vertex_main tesc:hull_main tese:domain_main frag:pixel_main; do
    stage=${pair%:*}
    if [ "$language" = glsl ]; then
        glslangValidator --quiet -V "$@" "$shaders/port.$stage" -o "$out/$stage.spv"
    else
        glslangValidator --quiet -V -D -S "$stage" --source-entrypoint "${pair#*:}" -e main "$@" \
            "$shaders/port.hlsl" -o "$out/$stage.spv"
    fi
done
glslangValidator --quiet -V "$(dirname "$0")/vulkan_capture.geom" -o "$out/geom.spv"
