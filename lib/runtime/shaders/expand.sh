#!/bin/sh
# Prints a shader with each #include "NAME" replaced by that file, because GLSL 4.10 has no
# includes. NAME is looked for beside the shader, then beside this script.
set -eu
while IFS= read -r line; do
    case $line in
    '#include "'*'"')
        name=${line#*\"}
        name=${name%\"}
        folder=$(dirname "$1")
        [ -f "$folder/$name" ] || folder=$(dirname "$0")
        "$0" "$folder/$name"
        ;;
    *) printf '%s\n' "$line" ;;
    esac
done <"$1"
