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

printf '\nTwo versions of a document, with a paragraph moved and a few words changed:\n'
show tauseq --text --explain final.txt draft.txt

printf '\nA source file in which a function moved:\n'
show tauseq --text --by lines --explain new.py old.py

printf '\nTwo ways to extract the text of two-column PDFs, ranked by reading order:\n'
show tauseq --text gazette/layout gazette/raw gazette/truth

printf '\nA corpus of translations against their references, line by line:\n'
show tauseq --each-line --unmatched drop-approx --explain system-b.txt references.txt
