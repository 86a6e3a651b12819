#!/usr/bin/env bash
# Runs the manual's GNU Parallel recipe, as written there, against an sshd of this test's own on
# 127.0.0.1. Two keys lead to two home folders, which stand for two machines.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

recipe=$(awk '/^## Several machines/ { found = 1 } found && /^```$/ { exit } inside; found && /^```sh/ { inside = 1 }' \
    man/tesskit-batch.1.md)
machines=(one two)
mkdir -p "$SCRATCH/local/art/maps"
cp testdata/urn* "$SCRATCH/local/art/maps"
cd "$SCRATCH" || exit
export PATH=$BUILD/bin:$PATH HOME=$SCRATCH/local PARALLEL_SSH="ssh -F $SCRATCH/ssh_config"

make_keys() {
    ssh-keygen -q -t ed25519 -N '' -f host_key
    echo "loopback $(cat host_key.pub)" >known_hosts
    cat >enter <<END
#!/bin/sh
cd "$SCRATCH/\$1" && HOME=\$PWD PATH="$PATH" exec bash -c "\$SSH_ORIGINAL_COMMAND"
END
    for machine in "${machines[@]}"; do
        mkdir "$machine"
        ssh-keygen -q -t ed25519 -N '' -f "$machine.key"
        echo "restrict,command=\"sh $SCRATCH/enter $machine\" $(cat "$machine.key.pub")" >>authorized_keys
    done
}

# Succeeds once our own sshd listens on port $1, and fails if it could not.
start_sshd() {
    cat >sshd_config <<END
ListenAddress 127.0.0.1:$1
HostKey $SCRATCH/host_key
AuthorizedKeysFile $SCRATCH/authorized_keys
AuthenticationMethods publickey
PidFile none
StrictModes no
END
    : >sshd.log
    "$(PATH=$PATH:/usr/sbin command -v sshd)" -D -e -f sshd_config 2>sshd.log &
    server=$!
    until grep -q 'Server listening' sshd.log; do
        kill -0 "$server" 2>/dev/null || return 1
        sleep 0.1
    done
}

make_keys
[ "$(id -u)" != 0 ] || mkdir -p /run/sshd # its service would make this, which only root's needs
for attempt in 1 2 3 4 5 none; do
    if [ $attempt = none ]; then
        cat sshd.log
        exit 1
    fi
    port=$((20000 + RANDOM % 10000))
    start_sshd $port && break
done
trap 'kill "$server"' EXIT
cat >ssh_config <<END
HostName 127.0.0.1
Port $port
HostKeyAlias loopback
UserKnownHostsFile $SCRATCH/known_hosts
IdentityFile $SCRATCH/%n.key
IdentitiesOnly yes
IdentityAgent none
BatchMode yes
END

the_recipe_gives_what_a_local_run_gives() {
    cd local
    printf '%s\n' "${machines[@]}" >hosts
    for i in 1 2 3 4 5 6; do
        mkdir "art/set $i"
        sed 's,urn_,../maps/urn_,' art/maps/urn.mtl >"art/set $i/urn.mtl"
        sed "0,/^v [^ ]*/s//v 0.00$i/" art/maps/urn.obj >"art/set $i/urn.obj"
    done
    bash -eo pipefail -c "$recipe"
    tesskit batch art -o expected --verify
    diff -r expected out
    [ "$(find out -name '*.tess' | wc -l)" = 7 ]
    for machine in "${machines[@]}"; do ls -d ../"$machine"/tesskit-work/shard-*; done
}

check the_recipe_gives_what_a_local_run_gives
