#!/usr/bin/env bash
# Builds the project from its tarball and from a git clone, installs both, deletes the sources,
# and uses what is left as a user would.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

root=$PWD
version=$("$BUILD/bin/tesskit" --version | cut -d' ' -f2)
tarball=$SCRATCH/tesskit-$version.tar.gz
prefix="$SCRATCH/my tools"
stage="$SCRATCH/stage d"
staged="$stage/opt/it's here"
libraries=(tesskit tesskit-sculpt)
if has_viewer; then libraries+=(tesskit-gl); fi
unset BUILD
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
cp testdata/urn* "$SCRATCH"
cd "$SCRATCH" || exit

build() {
    make -s -j2 CFLAGS=-O0 LDCONFIG=: "$@"
}

# usage: compile COMPILER SOURCE PKG-CONFIG-ARGUMENT...; the result is ./program
compile() {
    pkg-config --cflags --libs "${@:3}" | xargs "$1" -Wall -Wextra -Wpedantic -Werror -o program "$2"
}

example() {
    echo "$prefix/share/doc/tesskit/examples/$1"
}

the_tarball_installs_and_reproduces_itself() {
    build -C "$root" dist BUILD="$SCRATCH"
    (umask 077 && tar -xzf "$tarball" --no-same-permissions)
    build -C "tesskit-$version" install dist PREFIX="$prefix"
    cmp "$tarball" "tesskit-$version/build/${tarball##*/}"
    rm -r "tesskit-$version"
}

# Sources that came from a tarball have no history, so one is made of them.
clone_sources() {
    local origin=$root
    if ! [ -e "$root/.git" ] || ! git -C "$root" rev-parse HEAD; then
        mkdir origin
        tar -xzf "$tarball" -C origin --strip-components=1
        origin=$PWD/origin
        git -C origin init -q
        git -C origin add .
        git -C origin -c user.name=test -c user.email=test@example.org commit -qm sources
    fi
    git clone -q "$origin" clone
    rm -rf origin
}

a_build_without_the_viewer_needs_no_gl_package() {
    clone_sources
    mkdir -p no-gl/{epoxy,GLFW,cglm,GL,EGL}
    for header in epoxy/{gl,egl}.h GLFW/glfw3.h cglm/{cglm,struct}.h GL/gl.h EGL/egl.h; do
        echo '#error no GL here' >"no-gl/$header"
    done
    printf '#!/bin/sh\ncase "$*" in *epoxy* | *glfw* | *cglm*) touch "%s"; esac\nexec pkg-config "$@"\n' \
        "$PWD/asked-for-gl" >no-gl/pkg-config
    chmod +x no-gl/pkg-config
    CPATH=$PWD/no-gl build -C clone install VIEWER=0 PKG_CONFIG="$PWD/no-gl/pkg-config" \
        PREFIX="$PWD/server"
    [ ! -e asked-for-gl ]
    [ "$(ls server/bin)" = tesskit ]
    refute grep -rE '^TESS_API.*tess_(draw|renderer|crowd)' server/include
    ldd server/bin/tesskit server/lib/*.so >needed
    refute grep -E 'libGL|libEGL|libOpenGL|epoxy|glfw|libX11' needed
}

uninstall_removes_what_install_staged_and_no_more() {
    local place=(DESTDIR="$stage" PREFIX="/opt/it's here")
    mkdir -p "$staged/bin"
    touch "$staged/bin/other"
    build -C clone install "${place[@]}"
    diff <(cd "$staged" && find . ! -name other | sort) <(cd "$prefix" && find . | sort)
    PKG_CONFIG_PATH=$staged/lib/pkgconfig pkg-config --cflags tesskit | xargs printf '%s\n' |
        grep -Fx -e "-I/opt/it's here/include"
    build -C clone uninstall "${place[@]}"
    [ "$(find "$stage" ! -type d -o -name '*tesskit*')" = "$staged/bin/other" ]
    build -C clone install PREFIX="$PWD/cloned"
    rm -rf clone
}

the_main_job_runs_without_the_sources() {
    local bin=$SCRATCH/$1/bin
    "$bin/tesskit" pack urn.obj -o urn.tess
    "$bin/tesskit" verify urn.tess
    if has_viewer; then
        rm -f urn.png
        "$bin/tesskit-view" urn.tess --screenshot urn.png
        "$bin/tesskit-view" urn.tess --verify
        [ -s urn.png ]
    fi
}

the_shared_libraries_export_the_headers_functions_and_no_more() {
    local name
    for name in "${libraries[@]}"; do
        objdump -p "$prefix/lib/lib$name.so" | grep "SONAME *lib$name.so.${version%%.*}$"
        nm -D --defined-only --format=just-symbols "$prefix/lib/lib$name.so" >>exported
    done
    cat "$prefix"/include/tesskit/*.h | sed -n '/^TESS_API [^(]*$/N; s/\n/ /; p' |
        sed -nE 's/^TESS_API [^(]*\b(tess_\w+)\(.*/\1/p' | sort >declared
    diff declared <(sort exported)
    grep -x tess_blob_load exported
}

each_header_stands_alone_in_c_and_in_cpp() {
    local header
    for header in "$prefix"/include/tesskit/*.h; do
        printf '#include <tesskit/%s>\n#include <tesskit/base.h>\nint main(void) { return !tess_version(); }\n' \
            "${header##*/}" | tee alone.c >alone.cpp
        compile cc alone.c tesskit
        compile c++ alone.cpp tesskit
    done
    ./program
}

a_loader_links_no_importer_image_library_or_gl() {
    compile cc "$(example load.c)" tesskit
    ./program urn.tess | grep -E '^urn: [0-9]+ patches from 0, displaced$'
    ldd program >needed
    grep -F "$prefix/lib/libtesskit.so" needed
    refute grep -E 'assimp|stb|tiff|EXR|png|jpeg|cjson|GL|epoxy|embree' needed
}

the_archives_link_whole_with_the_flags_of_pkg_config() {
    pkg-config --cflags --libs --static "$1" |
        sed -E 's/ -l(tesskit[-a-z]*)/ -Wl,--whole-archive -l:lib\1.a -Wl,--no-whole-archive/g' |
        xargs cc -o program "$(example load.c)"
    LD_LIBRARY_PATH='' ./program urn.tess | grep displaced
    ldd program >needed
    refute grep -E 'tesskit|assimp|stb' needed
}

the_runtime_example_draws_the_urn() {
    compile cc "$(example draw.c)" tesskit-gl epoxy
    ./program urn.tess >urn.ppm
    tail -c +16 urn.ppm | od -An -v -tu1 -w3 | awk '
        $1 + $2 + $3 { lit++; shades += !seen[$1]++ }
        END { print lit / NR, shades; exit !(lit > 0.2 * NR && lit < 0.8 * NR && shades > 100) }'
    ldd program >needed
    refute grep -E 'assimp|stb|embree|sculpt' needed
}

# Runs the example with its shaders edited by the sed script $1. Prints the sides without a twin.
open_edges_with() {
    cp "$(example '')"/own.*.glsl .
    sed -i "$1" own.*.glsl
    ./program urn.tess | awk '
        {
            for (i = 1; i <= 9; i++) if ($i == "-0") $i = "0"
            for (i = 0; i < 3; i++) at[i] = $(3 * i + 1) " " $(3 * i + 2) " " $(3 * i + 3)
            for (i = 0; i < 3; i++) sides[at[i], at[(i + 1) % 3]]
        }
        END {
            for (side in sides) { split(side, end, SUBSEP); open += !((end[2], end[1]) in sides) }
            print (NR > 5000 ? open : "too few triangles")
        }'
}

the_own_shaders_example_has_no_crack_until_a_remedy_is_removed() {
    compile cc "$(example own.c)" tesskit epoxy
    [ "$(open_edges_with '')" = 0 ]
    [ "$(open_edges_with 's/dominant = DOMINANT_EDGES + 2 \* i/dominant = NEIGHBOURS + 2 * i/')" -gt 0 ]
    [ "$(open_edges_with 's/vertex\[i\].direction/vertex[i].normal/')" -gt 0 ]
    [ "$(open_edges_with 's/bend(across, across + 1)/bend(i, next)/')" -gt 0 ]
}

the_shaders_and_the_manual_are_installed() {
    local shaders page
    shaders=$(pkg-config --variable=shaderdir tesskit | xargs)
    [ -s "$shaders/surface_point.glsl" ]
    refute grep '^#include' --exclude='port_*' "$shaders"/*.glsl
    grep -q gl_TessLevelOuter "$shaders/patch.tesc.glsl"
    for page in "$root"/man/*.[1-8].md; do
        page=$(basename "$page" .md)
        grep -q '^\.TH' "$prefix/share/man/man${page##*.}/$page"
    done
    refute grep -r '\.md\b' "$prefix/share/man"
    [ -s "$prefix/share/bash-completion/completions/tesskit" ]
}

# The prefix has been moved, and the map's name is relative to the project.
a_cmake_project_links_and_cooks_with() {
    local project="$SCRATCH/game $1" parts=sculpt
    if has_viewer; then parts+=' gl'; fi
    mkdir "$project"
    cp -a cloned "$project/moved"
    cd "$project"
    cp -r "$root/testdata/frozen/1.0/inputs" art
    cp art/height.pgm 'own map.pgm'
    cp "$(example '')"/{load.c,draw.c,context.h} .
    printf '#include <tesskit/sculpt.h>\nint main(void) { tess_sculpt_bake_free(0); }\n' >bake.c
    cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.20)
project(game C)
find_package(tesskit 1.0 REQUIRED COMPONENTS $parts)
add_executable(load load.c)
target_link_libraries(load tesskit::tesskit)
add_executable(bake bake.c)
target_link_libraries(bake tesskit::sculpt)
if(TARGET tesskit::gl)
  add_executable(draw draw.c)
  target_link_libraries(draw tesskit::gl epoxy)
endif()
tesskit_add_asset(box MESH art/box.obj OUTPUT data/box.tess OPTIONS --height "own map.pgm")
END
    unset LD_LIBRARY_PATH
    cmake -G "$1" -B out -DCMAKE_PREFIX_PATH="$PWD/moved" -Dtesskit_USE_STATIC_LIBS="$([ "$1" = Ninja ] && echo ON)"
    cmake --build out
    out/bake
    out/load out/data/box.tess | grep '^stone: .* displaced$'
    [ "$(ldd out/load | grep -c libtesskit)" = "$([ "$1" = Ninja ] && echo 0 || echo 1)" ]
    cmake --build out >said
    refute grep Packing said
    for map in art/color.ppm 'own map.pgm'; do
        sleep 0.02
        touch "$map"
        cmake --build out | grep Packing
    done
    sed -i 's/tesskit 1.0/tesskit 2.0/' CMakeLists.txt
    refute cmake out
}

cmake_knows_every_option_that_takes_a_path() {
    local option
    "$prefix/bin/tesskit" pack --help |
        sed -nE 's/^      --([^ ]+) (NAME=)?(IMG|MESH|HIGH|DIR|OUTDIR|FILE)\b.*/\1/p' >paths
    grep -x height paths
    while read -r option; do
        grep -E "[(|]${option}[|)]" "$prefix/lib/cmake/tesskit/tesskitAssets.cmake"
    done <paths
}

check the_tarball_installs_and_reproduces_itself
check a_build_without_the_viewer_needs_no_gl_package
check uninstall_removes_what_install_staged_and_no_more
check the_main_job_runs_without_the_sources cloned
check the_main_job_runs_without_the_sources 'my tools'
check the_shared_libraries_export_the_headers_functions_and_no_more
check each_header_stands_alone_in_c_and_in_cpp
check a_loader_links_no_importer_image_library_or_gl
for name in "${libraries[@]}"; do check the_archives_link_whole_with_the_flags_of_pkg_config "$name"; done
check a_cmake_project_links_and_cooks_with Ninja
check a_cmake_project_links_and_cooks_with 'Unix Makefiles'
check cmake_knows_every_option_that_takes_a_path
check the_shaders_and_the_manual_are_installed
if has_viewer; then
    check the_runtime_example_draws_the_urn
    check the_own_shaders_example_has_no_crack_until_a_remedy_is_removed
fi
