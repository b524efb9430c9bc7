"""The command's options."""

import argparse
import math
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import _core
from .._base.options import ALGORITHMS, UNMATCHED
from .reading import CommandError

_EXAMPLES = """\
examples:
  tauseq before.txt after.txt                   compare the order of lines
  tauseq --strings listen silent                compare two words, by character
  tauseq --text --explain new.txt old.txt       find the passages that moved
  tauseq --text --html r.html one two truth     rank folders by reading order
  tauseq --text --fail-under 0.95 out truth     fail if under 95% is intact
  tauseq --column item monday.csv tuesday.csv   compare two rankings
  tauseq --each-line --unmatched drop-approx --json output.txt reference.txt
  sort names.txt | tauseq --normalized names.txt -

exit status: 0 done, 1 the contents differ or --fail-under is missed, 2 any other error"""
_DASH = "if A or B starts with a dash, put -- before them"
SAVED = ("plot", "table", "html")  # The options that name a file to write.


class Finished(Exception):
    """The options ask for this text and nothing else."""


class _Parser(argparse.ArgumentParser):
    """Raises where argparse would print and exit, so that all output takes one path."""

    def error(self, message: str) -> NoReturn:
        raise CommandError(f"{message} (see tauseq --help)")

    def _print_message(self, message: str, file: Any = None) -> NoReturn:
        raise Finished(message.rstrip())


def _at_least_one(text: str, otherwise: str = "") -> int:
    if not (text.isascii() and text.isdigit() and int(text) >= 1):
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 up{otherwise}, not {text!r}")
    return int(text)


def _workers(text: str) -> int:
    return -1 if text == "-1" else _at_least_one(text, ", or -1 for every core")


def _share(text: str) -> float:
    try:
        share = float(text)
    except ValueError:
        share = math.nan
    if not 0 <= share <= 1:
        raise argparse.ArgumentTypeError(f"must be a share from 0 to 1, such as 0.95 for 95%, not {text!r}")
    return share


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
        usage="%(prog)s [options] A B\n       %(prog)s [options] --text|--each-line A1 A2 ... B",
        description="Print the fewest swaps of adjacent elements that turn A into B.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        # An abbreviation would break as soon as another option began the same way.
        allow_abbrev=False,
    )
    parser.add_argument("paths", nargs="*", metavar="A B", help="files, or - for standard input; B is the reference")
    parser.add_argument("--version", action="version", version=f"tauseq {_core.VERSION}")

    add = parser.add_argument_group("what to compare").add_argument
    add("--strings", action="store_true", help="take A and B as the text itself")
    add(
        "--by",
        choices=("lines", "words", "chars", "bytes"),
        help="the elements (default: lines; chars for --strings; words for --text and --each-line)",
    )
    add("--text", action="store_true", help="reading order and moved text, by passages; A and B may be folders")
    add("--each-line", action="store_true", help="compare line i of A with line i of B, by words, and sum up")
    add("--column", metavar="NAME", help="A and B are CSV or TSV files: compare the cells of this column")
    add(
        "--ngram",
        type=_at_least_one,
        metavar="N",
        help="compare overlapping windows of N elements; with --text, passages grow from them (default: 3 for words)",
    )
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
    add("--explain", action="store_true", help="a short report: what moved most, or the worst lines or documents")
    output.add_argument("--plot", metavar="FILE", help="also save the picture, as .png, .svg or .pdf")
    output.add_argument("--table", metavar="FILE", help="also save each line's or document's figures, as TSV")
    output.add_argument("--html", metavar="FILE", help="with --text: also save the report, as one web page")
    output.add_argument(
        "--fail-under",
        type=_share,
        metavar="SHARE",
        help="with --text: then exit with status 1 if less than this share, such as 0.95, of B is intact in any A",
    )

    options, paths = _options_and_paths(parser, argv)
    *options.outputs, options.reference = paths
    if conflict := _conflict(options) or (options.text and _conflict_with_text(options)):
        parser.error(conflict)
    if options.column is not None:
        options.by = "cells"
    by_words = options.each_line or options.text
    options.by = options.by or ("words" if by_words else "chars" if options.strings else "lines")
    options.ngram = options.ngram or default_ngram(options)
    return options


def default_ngram(options: argparse.Namespace) -> int:
    return 3 if options.text and options.by == "words" else 1


def _options_and_paths(parser: _Parser, argv: Sequence[str] | None) -> tuple[argparse.Namespace, list[str]]:
    """Paths may stand between the options, where argparse takes only the first group of them."""
    words = list(sys.argv[1:] if argv is None else argv)
    end = words.index("--") if "--" in words else len(words)
    options, rest = parser.parse_known_args(words[:end])
    # A name that is joined to its option, as in --table=FILE, cannot have been meant as an input.
    options.joined = [name for name in SAVED if f"--{name}={getattr(options, name)}" in words[:end]]
    paths = options.paths
    while rest:
        more, unknown = parser.parse_known_args(rest)
        if unknown == rest:
            parser.error(f"unrecognized option {rest[0]}; {_DASH}")
        paths, rest = paths + more.paths, unknown
    paths += words[end + 1 :]
    if len(paths) < 2:
        taken = (f"--{name} took {file} as the file to save" for name in SAVED if (file := getattr(options, name)))
        parser.error(f"A and B are required; {next(taken, _DASH)}")
    return options, paths


def _conflict(options: argparse.Namespace) -> str | None:
    for name in SAVED:
        if getattr(options, name) in ("-", ""):
            return f"--{name} needs the name of a file"
    if len(options.outputs) > 1 and not (options.text or options.each_line):
        return f"{len(options.outputs) + 1} arguments, but only --text and --each-line take more than A and B"
    if options.column is not None and (options.by or options.each_line):
        return "--column compares whole cells, so it takes neither --by nor --each-line"
    if options.each_line and options.by in ("lines", "bytes"):
        return "--each-line compares --by words or --by chars"
    if options.each_line and options.plot is not None:
        return "--plot draws one pair, and not --each-line: pass the two lines with --strings"
    if options.table is not None and not (options.each_line or options.text):
        return "--table saves the figures of --each-line or --text; to read a table, pass --column"
    if options.html is not None and not options.text:
        return "--html saves the report of --text: add that"
    if options.fail_under is not None and not options.text:
        return "--fail-under judges how much is intact, which only --text measures: add that"
    return None


def _conflict_with_text(options: argparse.Namespace) -> str | None:
    if options.each_line or options.column is not None:
        return "--text compares whole texts, so it takes neither --each-line nor --column"
    if options.by in ("chars", "bytes"):
        return "--text compares --by words or --by lines; in scripts without spaces, each character is a word"
    if options.unmatched != "raise":
        return "--text leaves out what does not match by itself: remove --unmatched"
    if options.exact and options.by != "lines":
        return "--text always normalizes words: remove --exact, or compare --by lines"
    return None
