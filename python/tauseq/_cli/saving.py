"""Saving tables and reports."""

import contextlib
import csv
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TextIO

from .._base.errors import printable
from .reading import CommandError, Source


def check_not_input(option: str, path: str | None, sources: Iterable[Source]) -> None:
    if path is None or not os.path.isfile(path):
        return
    for source in sources:
        if source.is_file and os.path.isfile(source.argument) and os.path.samefile(path, source.argument):
            raise CommandError(f"{option} would overwrite {source.name}: name another file")


def check_not_forgotten(option: str, path: str | None, output: Source, start: bytes) -> None:
    """If the option's file name is forgotten, the first output takes its place. Our own files begin with `start`."""
    if path is not None and os.path.isfile(path) and Path(path).suffix == Path(output.argument).suffix:
        with contextlib.suppress(OSError), open(path, "rb") as file:
            if file.read(len(start)) not in (start, b""):
                raise CommandError(f"{option} would overwrite {path}, which looks like an input: name another file")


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
