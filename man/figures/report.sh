#!/usr/bin/env bash
# A batch report, as Chromium shows it.
set -euo pipefail
# shellcheck source=tests/support/report.sh
. tests/support/report.sh

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
write_sample_report "$work"
browse --window-size=1120,1040 --screenshot="$PWD/man/figures/report.png" "file://$work/report.html" \
    2>"$work/log" || { cat "$work/log" && false; }
