# Sourced by the test scripts, which run from the project's root with $BUILD and $SCRATCH set.
# shellcheck shell=bash

: "${BUILD:?run this through make test}" "${SCRATCH:?run this through make test}"
tap_count=0

# Runs a function as one test, in a subshell that stops at the first command that fails.
check() {
    local log=$SCRATCH/check.log
    (
        set -eEo pipefail
        trap 'echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR
        "$@"
    ) >"$log" 2>&1
    # shellcheck disable=SC2181 # as a condition, the subshell would ignore `set -e`
    if [ $? = 0 ]; then
        echo "ok $((++tap_count)) - $*"
    else
        echo "not ok $((++tap_count)) - $*"
        tail -n 25 "$log" | sed 's/^/# /'
    fi
}

# Succeeds if the command fails. Unlike `! command`, this stops a test otherwise.
refute() {
    if "$@"; then
        echo "should have failed: $*"
        return 1
    fi
}

has_viewer() {
    [ "${VIEWER:-1}" = 1 ]
}
