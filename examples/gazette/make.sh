#!/bin/sh
# Sets each text of truth/ in two columns, and reads it back in two ways. Needs groff and Poppler's pdftotext.
set -eu
cd "$(dirname "$0")"
mkdir -p pdf raw layout
for text in truth/*.txt; do
    name=$(basename "$text" .txt)
    {
        printf '.pl 9c\n.nr LL 12.5c\n.nr PO 1c\n.nr HM 1.5c\n.nr FM 1c\n.ds CH The Harbour Gazette\n.P1\n.2C\n.LP\n'
        sed 's/^$/.PP/' "$text"
    } | groff -ms -Tpdf -P-p9c,14.5c >"pdf/$name.pdf"
    pdftotext -raw "pdf/$name.pdf" "raw/$name.txt"
    pdftotext -layout "pdf/$name.pdf" "layout/$name.txt"
done
