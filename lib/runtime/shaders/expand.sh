#!/bin/sh
# Prints a shader with each #include "NAME" replaced by that file, because GLSL 4.10 has no
# includes. NAME is looked for beside the shader, then beside this script.
set -eu
beside=$(dirname "$1")
while IFS= read -r line; do
    case $line in
    '#include "'*'"')
        name=${line#*\"}
        name=${name%\"}
        if [ -f "$beside/$name" ]; then "$0" "$beside/$name"; else "$0" "$(dirname "$0")/$name"; fi
        ;;
    *) printf '%s\n' "$line" ;;
    esac
done <"$1"
