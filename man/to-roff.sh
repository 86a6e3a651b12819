#!/usr/bin/env bash
# usage: to-roff.sh NAME.SECTION.md VERSION
# Prints a page of the manual as a man page, adapting what a terminal cannot show.
set -euo pipefail
export LC_ALL=C
page=$(basename "$1" .md)

# A picture becomes its caption and installed name, and a link to another file its text.
plain_references() {
    sed -E -e '/^\x60{3}/,/^\x60{3}/b' \
        -e 's,!\[([^]]*)\]\(([^)]*)\),[Picture: \1; *share/doc/tesskit/\2*],g' \
        -e 's,\[([^]]*)\]\([^):]*\),**\1**,g'
}

# A two-column table reads better as tagged paragraphs, which use the terminal's whole width.
tag_paragraphs() {
    awk '
    /^```/ { fenced = !fenced }
    fenced || !/^\|/ { row = 0; print; next }
    {
        gsub(/\\\|/, "\\&#124;")
        cells = split($0, cell, / *\| */)
        if (cells != 4) print
        else if (++row > 2) printf "%s\n: %s\n\n", cell[2], cell[3]
    }'
}

echo "'\\\" t"
plain_references <"$1" | tag_paragraphs |
    lowdown -s -Tman --out-no-smarty --parse-no-super --parse-no-metadata --nroff-no-skiphtml \
        -M title="$(tr '[:lower:]' '[:upper:]' <<<"${page%.*}")" -M section="${page##*.}" \
        -M date=" " -M source="tesskit $2" -M volume="tesskit manual" |
    sed -e 's/&#124;/\\(ba/g' -e 's/\\fC/\\fB/g' -e '/^\./!s/-/\\-/g' -e '/^\.TH/a .ad l\n.nr HY 0\n.nh' \
        -e '/^\.EX$/i .in +4n' -e '/^\.EE$/a .in' \
        -e '/^\.if [nt] \\$/,+1d' -e 's/^\.IP "" 5n$/.br\n.in +5n/'
