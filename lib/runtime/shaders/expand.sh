#!/bin/sh
# Prints a shader with each #include "NAME" replaced by that file, because GLSL 4.10 has no
# includes. NAME is looked for beside the shader, then among all shaders of the runtime.
set -eu
beside=${1%/*}
runtime=${0%/*}/..
while IFS= read -r line; do
    case $line in
    '#include "'*'"')
        name=${line#*\"}
        name=${name%\"}
        for folder in "$beside" "$runtime/shaders" "$runtime"/*/shaders; do
            [ ! -f "$folder/$name" ] || break
        done
        "$0" "$folder/$name"
        ;;
    *) printf '%s\n' "$line" ;;
    esac
done <"$1"
