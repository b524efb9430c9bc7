"""Saving tables and reports."""

import contextlib
import csv
from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from .._base.errors import printable
from .reading import CommandError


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
def opened(path: str) -> Iterator[TextIO]:
    try:
        with open(path, "w", encoding="utf-8", newline="") as file:
            yield file
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from None
