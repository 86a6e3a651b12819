#!/usr/bin/env bash
# Keeps --help, the manual and the shell completion in step.
# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh
export LC_ALL=C PATH=$BUILD/bin:$PATH

common_options() {
    printf '%s\n' --help --json --quiet
}

help_options() {
    "$@" --help | sed -nE 's/^  (-.,|   ) (--[^ ]+).*/\2/p' | sort
}

# The options that begin a code span in the page's OPTIONS section.
page_options() {
    awk '/^# / { inside = $2 == "OPTIONS" } inside' "$1" |
        grep -oE '`(-[a-z],? )?--[a-z][-a-z0-9]*' | sed 's/^.*--/--/' | sort -u
}

# Prints each line of its input as a fault, and fails if there is any.
no_faults() {
    awk -v text="$1" '{ print text, $0 } END { exit NR > 0 }'
}

# usage: the_page_has_the_options_of_the_help PAGE COMMAND...
the_page_has_the_options_of_the_help() {
    local page=$1 status=0
    shift
    help_options "$@" | grep -vxFf <(common_options) >"$SCRATCH/help"
    page_options "$page" | grep -vxFf <(common_options) >"$SCRATCH/page"
    comm -23 "$SCRATCH/help" "$SCRATCH/page" | no_faults "OPTIONS in $page lacks" || status=1
    comm -13 "$SCRATCH/help" "$SCRATCH/page" | no_faults "'$* --help' lacks" || status=1
    return $status
}

commands() {
    tesskit --help | sed -n 's/^  \([a-z]\+\) .*/\1/p'
}

every_command_page_has_its_command() {
    printf '%s\n' man/tesskit-*.1.md | sed 's/^man.tesskit-//; s/.1.md$//; /^view$/d' | sort |
        comm -23 - <(commands | sort) | no_faults 'tesskit has no command'
}

the_overview_has_the_common_options_and_every_page() {
    local page
    common_options | comm -23 - <(page_options man/tesskit.1.md) | no_faults 'tesskit.1.md lacks'
    for page in man/*.md; do
        [ "$page" = man/tesskit.1.md ] || grep -qF "(${page#man/})" man/tesskit.1.md || echo "$page"
    done | no_faults 'tesskit.1.md has no link to'
}

every_link_and_picture_exists() {
    local page target
    for page in README.md man/*.md; do
        awk '/^```/ { fenced = !fenced } !fenced && !/^    / { gsub(/\]\(/, "\n]("); print }' "$page" |
            sed -nE 's/^\]\(([^):# ]+)[)#].*/\1/p' | while read -r target; do
            [ -e "$(dirname "$page")/$target" ] || echo "$target in $page"
        done
    done | no_faults 'dead link:'
}

# Prints what completes the last word of the command line given as arguments.
offers() {
    # shellcheck source=cli/completion/tesskit
    . cli/completion/tesskit
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _tesskit "$1" "${COMP_WORDS[-1]/#=/}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}

completion_offers_commands_options_and_choices() {
    [ "$(offers tesskit ba)" = 'batch bake' ]
    [ "$(offers tesskit batch --sh)" = --shard ]
    [ "$(offers tesskit pack a.obj --layout aen1)" = 'aen18 aen12' ]
    [ "$(offers tesskit pack --layout = d)" = dominant12 ]
    [ "$(offers tesskit pack --green =)" = 'up down' ]
    [ "$(offers tesskit pack --store --lay)" = --layout ]
    [ -z "$(offers tesskit pack -o -)" ]
    [ -z "$(offers tesskit pack ur)" ]
    if has_viewer; then [ "$(offers tesskit-view --surface ph)" = phong ]; fi
}

for command in $(commands); do
    check the_page_has_the_options_of_the_help "man/tesskit-$command.1.md" tesskit "$command"
done
if has_viewer; then check the_page_has_the_options_of_the_help man/tesskit-view.1.md tesskit-view; fi
check every_command_page_has_its_command
check the_overview_has_the_common_options_and_every_page
check every_link_and_picture_exists
check completion_offers_commands_options_and_choices
