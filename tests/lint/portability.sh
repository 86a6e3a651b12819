#!/usr/bin/env bash
# usage: portability.sh 'COMPILER FLAGS' FILE.c...
# Holds the core and the runtime to the C that MSVC and macOS have too. The files are compiled as a
# compiler without GNU extensions sees them, so an extension passes only with a fallback.
# lib/base/system.c alone may call the operating system, and lib/base/pool.c alone malloc().
# shellcheck disable=SC2016 # an awk program
set -euo pipefail

read -ra flags <<<"$1"
flags+=(-std=c11 -fgnuc-version=0 -U__clang__ -U__SSE__ -U__SSE2__ -Wno-literal-range)
files=()
for file in "${@:2}"; do [ "$file" = lib/base/system.c ] || files+=("$file"); done

status=0
clang "${flags[@]}" -fsyntax-only -pedantic-errors -Werror=vla \
    -Werror=implicit-function-declaration "${files[@]}" || status=1

# The project's own files, as the compiler lists them, outside any #if that tests for a compiler.
clang "${flags[@]}" -MM "${files[@]}" | tr -s ' ' '\n' | grep '\.[ch]$' | sort -u | xargs awk '
    function fault(text) { print FILENAME ":" FNR ": " text ": " $0; status = 1 }
    FNR == 1 { depth = guard = 0 }
    /^# *if/ { depth++ }
    /^# *(el)?if.*(__GNUC__|__MINGW32__|__clang__|__SSE|__ARM_NEON)/ && !guard { guard = depth; next }
    /^# *(else|endif)/ && guard == depth { guard = 0 }
    /^# *endif/ { depth-- }
    guard || /^ *\/?\* / { next }
    /__attribute__|__builtin_|__typeof|__int128|__asm|__atomic_|_Atomic|_Thread_local|max_align_t/ &&
        FILENAME !~ /base\/compiler\.h$/ { fault("MSVC lacks this") }
    /^# *include *</ && !/<(tesskit|epoxy|cglm)\/|<(zlib|libdeflate)\.h/ &&
        !/<(assert|ctype|errno|float|inttypes|limits|math|std(align|arg|bool|def|int|io|lib)|string)\.h/ {
        fault("not every system has this; see lib/base/system.h")
    }
    /(^|[^_a-z.>])(malloc|calloc|realloc|free)\([^)]/ && FILENAME != "lib/base/pool.c" {
        fault("this passes the allocator hook by; see lib/base/pool.h")
    }
    END { exit status }' >&2 || status=1
exit $status
