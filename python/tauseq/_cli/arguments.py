"""The command's options."""

import argparse
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import _core
from .._options import ALGORITHMS, UNMATCHED
from .reading import CommandError

_EXAMPLES = """\
examples:
  tauseq before.txt after.txt                  compare the order of lines
  tauseq --strings listen silent               compare two words, by character
  tauseq --by words --ngram 3 --unmatched drop-approx --explain output.txt reference.txt
  tauseq --each-line --unmatched drop-approx --json output.txt reference.txt
  tauseq --column item monday.csv tuesday.csv   compare two rankings
  sort names.txt | tauseq --normalized names.txt -

exit status: 0 done, 1 the contents differ, 2 any other error"""


class Finished(Exception):
    """The options ask for this text and nothing else."""


class _Parser(argparse.ArgumentParser):
    """Raises where argparse would print and exit, so that all output takes one path."""

    def error(self, message: str) -> NoReturn:
        if message.startswith(("the following", "unrecognized")):
            message += "; if A or B starts with a dash, put -- before them"
        raise CommandError(f"{message} (see tauseq --help)")

    def _print_message(self, message: str, file: Any = None) -> NoReturn:
        raise Finished(message.rstrip())


def _at_least_one(text: str, otherwise: str = "") -> int:
    if not (text.isascii() and text.isdigit() and int(text) >= 1):
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 up{otherwise}, not {text!r}")
    return int(text)


def _workers(text: str) -> int:
    return -1 if text == "-1" else _at_least_one(text, ", or -1 for every core")


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(
            f"{name} is not a known text encoding; try utf-8, utf-16-le or cp1252"
        ) from None
    return name


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="tauseq",
        usage="%(prog)s [options] A B",
        description="Print the fewest swaps of adjacent elements that turn A into B.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        # An abbreviation would break as soon as another option began the same way.
        allow_abbrev=False,
    )
    parser.add_argument("a", metavar="A", help="a file, or - for standard input")
    parser.add_argument("b", metavar="B", help="the file to compare it with")
    parser.add_argument("--version", action="version", version=f"tauseq {_core.VERSION}")

    add = parser.add_argument_group("what to compare").add_argument
    add("--strings", action="store_true", help="take A and B as the text itself")
    add(
        "--by",
        choices=("lines", "words", "chars", "bytes"),
        help="the elements (default: lines; chars for --strings; words for --each-line)",
    )
    add("--each-line", action="store_true", help="compare line i of A with line i of B, by words, and sum up")
    add("--column", metavar="NAME", help="A and B are CSV or TSV files: compare the cells of this column")
    add("--ngram", type=_at_least_one, default=1, metavar="N", help="compare overlapping windows of N elements")
    add("--ignore-case", action="store_true", help="treat upper and lower case as the same")
    add(
        "--exact", action="store_true", help="do not normalize accents (NFC) and spaces, strip lines or skip blank ones"
    )
    add(
        "--encoding",
        type=_encoding,
        metavar="NAME",
        help="for files with no byte-order mark, such as cp1252 (default: UTF-8)",
    )
    add("--encoding-a", type=_encoding, metavar="NAME", help="the same for A alone; it overrules --encoding")
    add("--encoding-b", type=_encoding, metavar="NAME", help="the same for B alone")
    add(
        "--unmatched",
        choices=UNMATCHED,
        default="raise",
        help="if the contents differ: fail (the default), or drop the surplus copies: those that leave the least "
        "distance (drop), nearly the least at any length (drop-approx), or the last ones (drop-last)",
    )
    add("--algorithm", choices=ALGORITHMS, default="auto", help="how to find equal elements; the result is the same")
    add("--workers", type=_workers, default=1, metavar="N", help="the most threads to use; -1 is every core")

    output = parser.add_argument_group("what to print")
    output.add_argument("--normalized", action="store_true", help="the distance over its maximum, from 0 to 1")
    add = output.add_mutually_exclusive_group().add_argument
    add("--json", action="store_true", help="all the figures, as one JSON object")
    add("--explain", action="store_true", help="a short report, with the passages that moved most, or the worst lines")
    output.add_argument("--plot", metavar="FILE", help="also save the picture, as .png, .svg or .pdf")
    output.add_argument("--table", metavar="FILE", help="with --each-line: also save each line's figures, as TSV")

    options = parser.parse_args(argv)
    if conflict := _conflict(options):
        parser.error(conflict)
    if options.column is not None:
        options.by = "cells"
    options.by = options.by or ("words" if options.each_line else "chars" if options.strings else "lines")
    return options


def _conflict(options: argparse.Namespace) -> str | None:
    if "-" in (options.plot, options.table):
        return f"--{'plot' if options.plot == '-' else 'table'} needs the name of a file"
    if options.column is not None and (options.by or options.each_line):
        return "--column compares whole cells, so it takes neither --by nor --each-line"
    if options.each_line and options.by in ("lines", "bytes"):
        return "--each-line compares --by words or --by chars"
    if options.each_line and options.plot is not None:
        return "--plot draws one pair, and not --each-line: pass the two lines with --strings"
    if options.table is not None and not options.each_line:
        return "--table saves the figures of --each-line; to read a table, pass --column"
    return None
