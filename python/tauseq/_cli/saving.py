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


def check(options: argparse.Namespace, inputs: Sequence[Source]) -> None:
    """Every mode calls this before its work, with all the files that it is going to read."""
    overwriting.check(options, inputs)
    options_by_file: dict[str, str] = {}
    for option in SAVING_OPTIONS:
        path = getattr(options, option)
        if path is None or _is_stream(path):
            continue
        _check_is_writable(path)
        first = options_by_file.setdefault(os.path.normcase(os.path.realpath(path)), option)
        if first != option:
            raise CommandError(f"--{first} and --{option} would both write {path}: name two files")
    if options.plot is not None:
        picture.check(options.plot)


def _is_stream(path: str) -> bool:
    """Whether it is a pipe or a device. Whoever reads from one would take a trial for the result."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _check_is_writable(path: str) -> None:
    """Only opening a file tells whether it can be written. This leaves it as it was."""
    is_new = not os.path.exists(path)
    with opened(path, "a"):
        pass
    if is_new:
        with contextlib.suppress(OSError):
            os.remove(os.path.realpath(path))  # If the path is a link, the new file is where that leads.


def table(path: str, titles: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """As TSV. Names must have been through `as_cell`."""
    with opened(path) as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(titles)
        writer.writerows(rows)


def as_cell(name: str) -> str:
    """A name that a spreadsheet will not take for a formula."""
    return f"'{printable(name)}" if name.lstrip().startswith(("=", "+", "-", "@")) else printable(name)


@contextlib.contextmanager
def opened(path: str, mode: Literal["w", "a"] = "w") -> Iterator[TextIO]:
    try:
        with open(path, mode, encoding="utf-8", newline="") as file:
            yield file
    except FileNotFoundError:
        raise CommandError(f"cannot write {path}: its folder does not exist, so make that first") from None
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from None
