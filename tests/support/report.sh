# A batch report of our own assets, and a browser to look at it. CHROMIUM names the browser.
# shellcheck shell=bash

# Writes $1/report.html, with a failed asset, one with a warning, and a clean one.
write_sample_report() {
    local tool
    tool=$(realpath "$BUILD/bin/tesskit")
    mkdir -p "$1"/art/{props,ruins}
    cp testdata/urn{.obj,.mtl,_height.png,_color.png} "$1/art/props"
    cp testdata/urn{.obj,.mtl,_height.png} "$1/art/ruins"
    head -c 30000 testdata/urn.obj | sed '$s/.*/f 1 2 99999/' >"$1/art/ruins/shard.obj"
    cat >"$1/art/art.json" <<'END'
{"assets": ["props/urn.obj", {"mesh": "ruins/urn.obj", "seams": "none"}, "ruins/shard.obj"]}
END
    (cd "$1" && "$tool" batch art/art.json -o build/art --report report.html) || [ -s "$1/report.html" ]
}

browse() {
    local profile options=()
    profile=$(mktemp -d)
    [ "$(id -u)" != 0 ] || options+=(--no-sandbox)
    "${CHROMIUM:-chromium}" --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --hide-scrollbars \
        --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir="$profile" "${options[@]}" "$@"
    local status=$?
    rm -rf "$profile"
    return $status
}
