#!/usr/bin/env bash
# usage: dist.sh NAME OUT.tar.gz
# Packs the sources under NAME/. The bytes depend on the files and one date alone, so a tarball
# made from an unpacked tarball equals it.
set -euo pipefail
export LC_ALL=C

if [ -e .git ] && committed=$(git log -1 --format=%ct); then
    list_sources() { git ls-files -z; }
else
    committed=$(stat -c %Y Makefile)
    list_sources() {
        find .ci .clang-* .gitignore LICENSE Makefile README.md cli formats lib man testdata tests \
            ! -type d -print0
    }
fi

trap 'rm -f "$2.tmp"' EXIT
list_sources | sort -z |
    tar --create --null --files-from=- --format=ustar --transform="s,^,$1/,S" \
        --mtime="@${SOURCE_DATE_EPOCH:-$committed}" --owner=0 --group=0 --numeric-owner \
        --mode=u+rw,go=rX | gzip -9n >"$2.tmp"
mv "$2.tmp" "$2"
