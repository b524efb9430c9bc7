"""The `tauseq` command: a thin layer that reads two texts, calls the library and prints."""

import argparse
import os
import sys
from collections.abc import Sequence

from .. import LimitError, MismatchError, align, distance, normalized_distance
from .._errors import printable
from . import arguments, report, waiting
from .documents import Document, read_both
from .reading import CommandError


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command and returns its exit status."""
    try:
        try:
            options = arguments.parse(argv)
        except arguments.Finished as finished:
            return _print(str(finished))
        try:
            with waiting.ticking():
                a, b = read_both(options)
                result = _compare(a, b, options)
        except MismatchError as error:
            return _fail(report.mismatch(a, b, error), 1)
        return _print(result)
    except CommandError as error:
        return _fail(str(error))
    except LimitError as error:
        if "drop-approx" not in str(error):
            return _fail(str(error))
        return _fail(
            "too many ways to drop the surplus for an exact search: --unmatched drop-approx always answers, "
            "and windows leave fewer ways (try --ngram 3 for words, or 12 for characters)"
        )
    except MemoryError:
        return _fail("not enough memory for these inputs")
    except KeyboardInterrupt:
        return 130
    except Exception as error:  # A traceback would exit with 1, which means that the contents differ.
        return _fail(f"unexpected {type(error).__name__}: {error}")


def _compare(a: Document, b: Document, options: argparse.Namespace) -> str:
    settings = {"algorithm": options.algorithm, "ngram": options.ngram, "unmatched": options.unmatched}
    if not (options.json or options.explain or options.plot is not None):
        return str((normalized_distance if options.normalized else distance)(a.keys, b.keys, **settings))
    alignment = align(a.keys, b.keys, **settings)
    if options.plot is not None:
        report.save_picture(a, b, alignment, options.plot)
    if options.json:
        return report.as_json(a, b, alignment)
    if options.explain:
        return report.explanation(a, b, alignment)
    return str(alignment.normalized if options.normalized else alignment.distance)


def _print(text: str) -> int:
    if sys.stdout is None:
        return _fail("cannot write the result: standard output is closed")
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        # Python flushes again at exit, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2 if isinstance(error, BrokenPipeError) else _fail(f"cannot write the result: {error.strerror}")
    return 0


def _fail(message: str, status: int = 2) -> int:
    if sys.stderr is not None:
        print(f"tauseq: {printable(message)}", file=sys.stderr)
    return status
