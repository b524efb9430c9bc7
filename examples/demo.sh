#!/bin/sh
# The command at work. `make demo` installs it and runs this.
set -eu
cd "$(dirname "$0")"

show() {
    printf '\n$ %s\n' "$*"
    "$@" 2>&1
}

show tauseq --strings listen silent
show tauseq --strings --json abcdaabb dcbababa

printf '\nA scanned page against its true reading order. The scan lost a line, so this stops with status 1:\n'
show tauseq scanned.txt reference.txt || [ $? -eq 1 ]
show tauseq --unmatched drop --explain scanned.txt reference.txt
