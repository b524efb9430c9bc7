"""The command's options."""

import argparse
import math
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import _core
from .._base.options import ALGORITHMS, UNMATCHED
from .command_error import CommandError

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
_ADVICE_FOR_DASHES = "if A or B starts with a dash, put -- before them"
# These options name a file to write.
SAVING_OPTIONS = ("plot", "table", "html")
# This is the default of `compare_texts`. Single words repeat too often for a passage to grow from them.
_DEFAULT_NGRAM_OF_TEXT = 3


class Finished(Exception):
    """The options ask for a text and nothing else, as --help and --version do. The text is the message."""


class _Parser(argparse.ArgumentParser):
    """Raises where argparse would print and exit, so that all output takes one path."""

    def error(self, message: str) -> NoReturn:
        raise CommandError(f"{message} (see tauseq --help)")

    def _print_message(self, message: str, file: Any = None) -> NoReturn:
        raise Finished(message.rstrip())


def _parse_count(text: str, alternative: str = "") -> int:
    """Parses a whole number from 1 up. `alternative` tells, in the error, what else the option takes."""
    is_whole_number = text.isascii() and text.isdigit()
    if not is_whole_number or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 up{alternative}, not {text!r}")
    return int(text)


def _parse_workers(text: str) -> int:
    if text == "-1":
        return -1
    return _parse_count(text, alternative=", or -1 for every core")


def _parse_share(text: str) -> float:
    try:
        share = float(text)
    except ValueError:
        share = math.nan  # NaN fails the check below.
    if not 0 <= share <= 1:
        raise argparse.ArgumentTypeError(f"must be a share from 0 to 1, such as 0.95 for 95%, not {text!r}")
    return share


def _parse_encoding(name: str) -> str:
    """Checks `name` by encoding a letter, which also refuses the codecs that are not for text, such as base64."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(
            f"{name} is not a known text encoding; try utf-8, utf-16-le or cp1252"
        ) from None
    return name


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Returns the options, checked and with their defaults. Three more attributes are added to argparse's:

    | Attribute | Holds |
    |---|---|
    | `outputs` | The argument for A, or those for A1, A2 and so on |
    | `reference` | The argument for B |
    | `joined_to_their_files` | Those of the `SAVING_OPTIONS` that were written as in --table=FILE |
    """
    parser = _make_parser()
    options, paths = _options_and_paths(parser, argv)
    options.outputs = paths[:-1]
    options.reference = paths[-1]

    conflict = _conflict(options)
    if conflict is None and options.text:
        conflict = _conflict_with_text(options)
    if conflict is not None:
        parser.error(conflict)

    if options.by is None:
        options.by = _default_by(options)
    if options.ngram is None:
        options.ngram = default_ngram(options)
    return options


def _default_by(options: argparse.Namespace) -> str:
    if options.column is not None:
        return "cells"
    if options.each_line or options.text:
        return "words"
    if options.strings:
        return "chars"
    return "lines"


def default_ngram(options: argparse.Namespace) -> int:
    if options.text and options.by == "words":
        return _DEFAULT_NGRAM_OF_TEXT
    return 1


def _make_parser() -> _Parser:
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
    _add_what_to_compare(parser)
    _add_what_to_print(parser)
    return parser


def _add_what_to_compare(parser: _Parser) -> None:
    group = parser.add_argument_group("what to compare")
    group.add_argument("--strings", action="store_true", help="take A and B as the text itself")
    group.add_argument(
        "--by",
        choices=("lines", "words", "chars", "bytes"),
        help="the elements (default: lines; chars for --strings; words for --text and --each-line)",
    )
    group.add_argument(
        "--text", action="store_true", help="reading order and moved text, by passages; A and B may be folders"
    )
    group.add_argument(
        "--each-line", action="store_true", help="compare line i of A with line i of B, by words, and sum up"
    )
    group.add_argument(
        "--column", metavar="NAME", help="A and B are CSV or TSV files: compare the cells of this column"
    )
    group.add_argument(
        "--ngram",
        type=_parse_count,
        metavar="N",
        help="compare overlapping windows of N elements; with --text, passages grow from them (default: 3 for words)",
    )
    group.add_argument("--ignore-case", action="store_true", help="treat upper and lower case as the same")
    group.add_argument(
        "--exact", action="store_true", help="do not normalize accents (NFC) and spaces, strip lines or skip blank ones"
    )
    group.add_argument(
        "--encoding",
        type=_parse_encoding,
        metavar="NAME",
        help="for files with no byte-order mark, such as cp1252 (default: UTF-8)",
    )
    group.add_argument(
        "--encoding-a", type=_parse_encoding, metavar="NAME", help="the same for A alone; it overrules --encoding"
    )
    group.add_argument("--encoding-b", type=_parse_encoding, metavar="NAME", help="the same for B alone")
    group.add_argument(
        "--unmatched",
        choices=UNMATCHED,
        default="raise",
        help="if the contents differ: fail (the default), or drop the surplus copies: those that leave the least "
        "distance (drop), nearly the least at any length (drop-approx), or the last ones (drop-last)",
    )
    group.add_argument(
        "--algorithm", choices=ALGORITHMS, default="auto", help="how to find equal elements; the result is the same"
    )
    group.add_argument(
        "--workers", type=_parse_workers, default=1, metavar="N", help="the most threads to use; -1 is every core"
    )


def _add_what_to_print(parser: _Parser) -> None:
    group = parser.add_argument_group("what to print")
    group.add_argument("--normalized", action="store_true", help="the distance over its maximum, from 0 to 1")
    forms = group.add_mutually_exclusive_group()
    forms.add_argument("--json", action="store_true", help="all the figures, as one JSON object")
    forms.add_argument(
        "--explain", action="store_true", help="a short report: what moved most, or the worst lines or documents"
    )
    group.add_argument("--plot", metavar="FILE", help="also save the picture, as .png, .svg or .pdf")
    group.add_argument("--table", metavar="FILE", help="also save each line's or document's figures, as TSV")
    group.add_argument("--html", metavar="FILE", help="with --text: also save the report, as one web page")
    group.add_argument(
        "--fail-under",
        type=_parse_share,
        metavar="SHARE",
        help="with --text: then exit with status 1 if less than this share, such as 0.95, of B is intact in any A",
    )


def _options_and_paths(parser: _Parser, argv: Sequence[str] | None) -> tuple[argparse.Namespace, list[str]]:
    """Parses the options, and collects the paths wherever they stand. All that follows `--` is a path."""
    words = list(sys.argv[1:] if argv is None else argv)
    end_of_options = words.index("--") if "--" in words else len(words)
    before_dashes = words[:end_of_options]
    after_dashes = words[end_of_options + 1 :]

    options, unparsed = parser.parse_known_args(before_dashes)
    # A name that is joined to its option, as in --table=FILE, cannot have been meant as an input.
    options.joined_to_their_files = [
        name for name in SAVING_OPTIONS if f"--{name}={getattr(options, name)}" in before_dashes
    ]
    paths = [*options.paths, *_later_paths(parser, unparsed), *after_dashes]
    if len(paths) < 2:
        parser.error(f"A and B are required; {_advice_for_missing_paths(options)}")
    return options, paths


def _later_paths(parser: _Parser, unparsed: list[str]) -> list[str]:
    """Returns the paths that argparse left. It takes only the first group of them, so it leaves b in `a --json b`."""
    paths = []
    while unparsed:
        parsed, still_unparsed = parser.parse_known_args(unparsed)
        if still_unparsed == unparsed:
            parser.error(f"unrecognized option {unparsed[0]}; {_ADVICE_FOR_DASHES}")
        paths += parsed.paths
        unparsed = still_unparsed
    return paths


def _advice_for_missing_paths(options: argparse.Namespace) -> str:
    """Says where a path may have gone. In `--html a b`, for example, the option has taken a."""
    for name in SAVING_OPTIONS:
        file = getattr(options, name)
        if file:
            return f"--{name} took {file} as the file to save"
    return _ADVICE_FOR_DASHES


def _conflict(options: argparse.Namespace) -> str | None:
    """Returns the message for the first options that do not go together, or None if all do."""
    for name in SAVING_OPTIONS:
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
    """Returns the message for the first option that does not go with --text, or None if all do."""
    if options.each_line or options.column is not None:
        return "--text compares whole texts, so it takes neither --each-line nor --column"
    if options.by in ("chars", "bytes"):
        return "--text compares --by words or --by lines; in scripts without spaces, each character is a word"
    if options.unmatched != "raise":
        return "--text leaves out what does not match by itself: remove --unmatched"
    if options.exact and options.by != "lines":
        return "--text always normalizes words: remove --exact, or compare --by lines"
    return None
