#!/usr/bin/env bash
# The project's own lint checks find what they are for.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

checks=$PWD/tests/lint

# usage: tree_with FILE LINE; enters a small, clean source tree with that line added
tree_with() {
    cd "$(mktemp -d -p "$SCRATCH")"
    mkdir -p lib/{base,mesh} formats cli "${1%/*}"
    echo '/* */' | tee lib/base/pool.{c,h} lib/mesh/{cage,weld}.h
    echo '#include "base/pool.h"' >lib/mesh/weld.c
    echo '#include "mesh/weld.h"' >lib/mesh/cage.c
    "$checks/includes.sh" "$checks/folders.txt"
    echo "$2" >>"$1"
}

# usage: an_include_is_refused FILE HEADER WORDS-OF-THE-MESSAGE
an_include_is_refused() {
    tree_with "$1" "#include \"$2\""
    refute "$checks/includes.sh" "$checks/folders.txt" 2>said
    grep "$3" said
}

# usage: code_is portable|unportable LINE...
code_is() {
    cd "$SCRATCH"
    printf '%s\n' '#include <math.h>' '#include <stdlib.h>' '#include <string.h>' "${@:2}" >code.c
    if [ "$1" = portable ]; then "$checks/portability.sh" '' code.c; fi
    if [ "$1" = unportable ]; then refute "$checks/portability.sh" '' code.c; fi
}

if command -v clang >/dev/null; then
    check code_is portable '#ifdef __GNUC__' '__attribute__((unused))' '#endif' 'int a;'
    check code_is unportable '__attribute__((unused)) int a;'
    check code_is unportable 'int f(int a) { return __builtin_ctz(a); }'
    check code_is unportable 'int f(int a) { return a ?: 1; }'
    check code_is unportable 'int f(int a) { int b[a]; return sizeof b; }'
    check code_is unportable 'double pi = M_PI;'
    check code_is unportable 'void *f(void *a) { return mempcpy(a, "", 1); }'
    check code_is unportable '#include <unistd.h>'
    check code_is unportable 'void *f(void) { return malloc(1); }'
fi
check an_include_is_refused lib/base/pool.c mesh/cage.h 'comes later'
check an_include_is_refused lib/mesh/weld.c mesh/cage.h 'include each other'
check an_include_is_refused lib/new/thing.c base/pool.h 'has no place'
