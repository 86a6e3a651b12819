#!/usr/bin/env bash
# What release 1.0 offered is still there: its flags, constants and shader files, its API for a
# program that was built then, and blobs for a loader that was written then.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh
# shellcheck source=tests/support/release.sh
. tests/support/release.sh
export LC_ALL=C PATH=$BUILD/bin:$PATH

frozen=testdata/frozen/1.0

# Fails with the lines of the file $1 that standard input lacks.
none_lost() {
    sort | comm -23 <(sort "$1") - | awk '{ print "lost:", $0 } END { exit NR > 0 }'
}

every_command_and_flag_remains() {
    grep -v "^$(has_viewer || echo view) " "$frozen/flags.txt" >"$SCRATCH/released"
    describe_commands "$BUILD/bin" >"$SCRATCH/today"
    none_lost "$SCRATCH/released" <"$SCRATCH/today"
    grep -v '^pack --store' "$SCRATCH/today" | refute none_lost "$SCRATCH/released"
}

every_shader_file_remains() {
    find lib/runtime -name '*.glsl' -printf '%f\n' | none_lost "$frozen/shaders.txt"
}

# Macros and unnamed enums leave no trace in a library's ABI.
print_constants() {
    {
        printf '#include <%s>\n' stdio.h tesskit/{blob,cook,crowd,terrain_render}.h
        echo 'int main(void) {'
        cat "$frozen"/include/tesskit/*.h | grep -oE '\bTESS_[A-Z0-9_]*[A-Z0-9]\b' | sort -u |
            grep -vxE 'TESS_(API|LINKAGE|VERSION)' | sed 's/.*/printf("& %lld\\n", (long long)&);/'
        echo '}'
    } | cc -I"$1" -o "$SCRATCH/constants" -x c -
    "$SCRATCH/constants"
}

every_constant_keeps_its_value() {
    print_constants "$frozen/include" >"$SCRATCH/released"
    grep -x 'TESS_EDGE_SEAM 64' "$SCRATCH/released"
    print_constants lib/include | none_lost "$SCRATCH/released"
}

# The box has every kind of map, and vertex colours.
the_samples_are_packed_with_default_options() {
    tesskit pack "$frozen/inputs/box.obj" -o "$SCRATCH/box.tess"
    tesskit pack testdata/urn.obj -o "$SCRATCH/urn.tess"
    tesskit pack testdata/toadstool.glb --height "$frozen/inputs/height.pgm" \
        -o "$SCRATCH/toadstool.tess"
    tesskit terrain "$frozen/inputs/height.pgm" -o "$SCRATCH/land.tess"
}

a_version_1_loader_opens_them() {
    local blob counts
    pkg-config --cflags --libs zlib | xargs cc -o "$SCRATCH/loader" "$frozen/loader.c"
    for blob in "$SCRATCH"/{box,urn,toadstool}.tess; do
        counts=$(tesskit inspect "$blob" --json |
            sed -nE 's/^\t"(patches|vertices)":\t([0-9]+),/\2 \1/p' | paste -sd,)
        [ "$("$SCRATCH/loader" "$blob")" = "${counts/,/, }" ]
    done
    "$SCRATCH/loader" "$SCRATCH/land.tess"
    cp "$SCRATCH/box.tess" "$SCRATCH/later.tess"
    printf '\2' | dd of="$SCRATCH/later.tess" bs=1 seek=8 conv=notrunc
    refute "$SCRATCH/loader" "$SCRATCH/later.tess"
}

# With the released headers it stands for a binary of that time; with today's, for its sources.
a_program_of_the_release_runs_with_headers() {
    local library flags=()
    if has_viewer; then read -ra flags <<<"-DDRAW $(pkg-config --cflags --libs epoxy)"; fi
    for library in tesskit ${flags:+tesskit-gl}; do
        ln -sf "$(shared_library "$library")" "$SCRATCH/lib$library.so.1"
        flags+=("$SCRATCH/lib$library.so.1")
    done
    cc -std=c11 -Wall -Wextra -Werror -I"$1" -o "$SCRATCH/host" "$frozen/host.c" "${flags[@]}"
    [ "$(LD_LIBRARY_PATH=$SCRATCH "$SCRATCH/host" "$SCRATCH"/{box,toadstool}.tess | wc -l)" = 4 ]
}

check every_command_and_flag_remains
check every_shader_file_remains
check every_constant_keeps_its_value
check the_samples_are_packed_with_default_options
check a_version_1_loader_opens_them
check a_program_of_the_release_runs_with_headers "$frozen/include"
check a_program_of_the_release_runs_with_headers lib/include
