#!/usr/bin/env bash
# Holds the shared libraries in $BUILD, which have debug information, to the released ABI.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh
# shellcheck source=tests/support/release.sh
. tests/support/release.sh

frozen=testdata/frozen/1.0
libraries=(tesskit)
if has_viewer; then libraries+=(tesskit-gl); fi

# Reserved words may become an extension pointer, so both are left out. The struct's size and every
# other member still count. Structs that the released headers do not spell out are private.
public_part() {
    awk -F"'" '
        FILENAME != "-" { if (match($0, /struct tess_[a-z_]+ \{/)) public[substr($0, RSTART + 7, RLENGTH - 9)]; next }
        /<class-decl/ && !/\/>$/ { private = !($2 in public); if (private) sub(/size-in-bits=[^ ]*/, "") }
        /<data-member/ { member = $0; next }
        member && /<var-decl/ { hidden = private || $2 ~ /^(reserved.*|extension)$/; if (!hidden) print member; member = "" }
        !hidden
        /<\/data-member/ { hidden = 0 }' "$frozen"/include/tesskit/*.h -
}

# usage: compare NAME; today's description comes on standard input
compare() {
    public_part >"$SCRATCH/today.abi"
    public_part <"$frozen/lib$1.abi" >"$SCRATCH/released.abi"
    abidiff --no-default-suppression --no-added-syms "$SCRATCH/released.abi" "$SCRATCH/today.abi"
}

the_released_abi_holds() {
    describe_abi "$(shared_library "$1")" lib/include/tesskit >"$SCRATCH/$1.abi"
    grep -q "<class-decl name='tess_asset' size-in-bits" "$SCRATCH/$1.abi"
    compare "$1" <"$SCRATCH/$1.abi"
}

a_lost_function_is_found() {
    echo '{ local: tess_bake; };' >"$SCRATCH/hide"
    cc -shared -o "$SCRATCH/less.so" -Wl,-soname,libtesskit.so.1 \
        -Wl,--version-script="$SCRATCH/hide" -Wl,--whole-archive "$BUILD/lib/libtesskit.a" \
        -Wl,--no-whole-archive
    describe_abi "$SCRATCH/less.so" lib/include/tesskit | refute compare tesskit >"$SCRATCH/report"
    grep "\[D\].*tess_bake(" "$SCRATCH/report"
}

# usage: a_change_is_found WORDS-OF-THE-REPORT SED-SCRIPT
a_change_is_found() {
    sed -E "$2" "$SCRATCH/tesskit.abi" | refute compare tesskit >"$SCRATCH/report"
    grep "$1" "$SCRATCH/report"
}

if [ "$(uname -m)" != x86_64 ]; then
    echo 'ok 1 - the baseline is of x86-64, which this machine is not'
    exit
fi
for name in "${libraries[@]}"; do check the_released_abi_holds "$name"; done
check a_lost_function_is_found
check a_change_is_found 'type size changed' "s/(name='tess_cook_options' size-in-bits=')/\11/"
check a_change_is_found 'offset changed' "/name='tess_vertex'/,/class-decl>/s/bits='96'/bits='64'/"
check a_change_is_found 'from value' "s/(name='TESS_SEAMS_NONE' value=')3/\14/"
