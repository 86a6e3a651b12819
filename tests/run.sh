#!/usr/bin/env bash
# Runs test programs side by side from the project's root, shows what failed, and counts.
# Each prints TAP and gets an empty folder of its own in $SCRATCH. $EMULATOR, if set, runs them.
set -uo pipefail

logs=$BUILD/${GOAL:-test}-logs
rm -rf "$logs"
mkdir -p "$logs"
export CMOCKA_MESSAGE_OUTPUT=TAP
export LSAN_OPTIONS="suppressions=$PWD/tests/leaks.supp:print_suppressions=0"
export ASAN_OPTIONS=allocator_may_return_null=1:intercept_tls_get_addr=0
unset DISPLAY WAYLAND_DISPLAY MAKEFLAGS MFLAGS MAKELEVEL

run_one() {
    local name=${1##*tests/} started=$SECONDS
    local log=$logs/${name//\//-}.log
    SCRATCH=$(mktemp -d)
    SCRATCH=$SCRATCH timeout 1800 ${EMULATOR:+"$EMULATOR"} "$1" >"$log" 2>&1 </dev/null
    local status=$?
    chmod -R u+rwx "$SCRATCH"
    rm -rf "$SCRATCH"
    sed -i 's/^not ok \([0-9]* # SKIP\)/ok \1/' "$log" # cmocka 1.1 reports a skip as "not ok"
    if ! grep -qa '^not ok [0-9]' "$log"; then
        if [ "$status" != 0 ]; then
            printf '\nnot ok 0 - %s ended with status %s\n' "$name" "$status" >>"$log"
        elif ! grep -qa '^ok [0-9]' "$log"; then
            printf '\nnot ok 0 - %s ran no test\n' "$name" >>"$log"
        fi
    fi
    if grep -qa '^not ok [0-9]' "$log"; then
        printf 'FAIL %s\n%s\n' "$name" "$(grep -av '^ok ' "$log" | tail -n 60 | sed 's/^/    /')"
    else
        printf 'ok   %s (%s s)\n' "$name" $((SECONDS - started))
    fi
}

for program in "$@"; do
    while [ "$(jobs -rp | wc -l)" -ge "$(nproc)" ]; do wait -n; done
    run_one "$program" &
done
wait

results=$(cat "$logs"/*.log | grep -aE '^(not )?ok [0-9]')
skipped=$(grep -c '# SKIP' <<<"$results")
passed=$(grep -v '# SKIP' <<<"$results" | grep -c '^ok')
failed=$(grep -v '# SKIP' <<<"$results" | grep -c '^not ok')
[ "$skipped" = 0 ] || echo "skipped for want of CORPUS=DIR: $skipped"
echo "$passed passed, $failed failed"
[ "$failed" = 0 ] && [ "$passed" != 0 ]
