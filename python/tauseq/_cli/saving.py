"""Saving tables and reports, and finding out before the work whether they can be saved."""

import argparse
import contextlib
import csv
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, TextIO

from .._base.errors import printable
from . import overwriting, picture
from .arguments import SAVING_OPTIONS
from .command_error import CommandError
from .reading import Source

# A spreadsheet takes a cell for a formula if it starts with one of these.
_FORMULA_STARTS = ("=", "+", "-", "@")


def check(options: argparse.Namespace, inputs: Sequence[Source]) -> None:
    """Fails if a file cannot or must not be saved. Every mode calls this before its work, with all of its `inputs`."""
    overwriting.check(options, inputs)
    option_by_file: dict[str, str] = {}
    for option in SAVING_OPTIONS:
        path = getattr(options, option)
        if path is None or _is_stream(path):
            continue
        _check_is_writable(path)
        file = os.path.normcase(os.path.realpath(path))
        if file in option_by_file:
            raise CommandError(f"--{option_by_file[file]} and --{option} would both write {path}: name two files")
        option_by_file[file] = option
    if options.plot is not None:
        picture.check(options.plot)


def _is_stream(path: str) -> bool:
    """Whether `path` is a pipe or a device. Whoever reads from it would take a trial opening for an empty result."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _check_is_writable(path: str) -> None:
    """Opens the file, since nothing else tells whether it can be written, and leaves it as it was."""
    is_new = not os.path.exists(path)
    with opened(path, "a"):
        pass
    if is_new:
        # If `path` is a link, the new file is where the link leads.
        with contextlib.suppress(OSError):
            os.remove(os.path.realpath(path))


def table(path: str, titles: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Saves `rows` as TSV. Any name in them must have been through `as_cell`."""
    with opened(path) as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(titles)
        writer.writerows(rows)


def as_cell(name: str) -> str:
    """Writes `name` so that a spreadsheet will not take it for a formula."""
    if name.lstrip().startswith(_FORMULA_STARTS):
        return f"'{printable(name)}"
    return printable(name)


@contextlib.contextmanager
def opened(path: str, mode: Literal["w", "a"] = "w") -> Iterator[TextIO]:
    """Opens `path` to write UTF-8. A failure to open it, or later to write it, becomes a `CommandError`."""
    try:
        with open(path, mode, encoding="utf-8", newline="") as file:
            yield file
    except FileNotFoundError:
        raise CommandError(f"cannot write {path}: its folder does not exist, so make that first") from None
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from None
