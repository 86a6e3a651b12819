#!/bin/sh
# usage: fetch-zlib.sh FOLDER
# Unpacks Debian's zlib1g-dev for arm64 into FOLDER, leaving the system's packages as they are.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/lists/partial" "$(dirname "$1")"
apt() {
    (cd "$work" && apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 \
        -o Dir::State::Lists="$work/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$work" \
        -o APT::Sandbox::User="$(id -un)" "$@")
}
apt update
apt download zlib1g-dev
dpkg-deb --extract "$work"/zlib1g-dev_*.deb "$work/unpacked"
mv "$work/unpacked" "$1"
