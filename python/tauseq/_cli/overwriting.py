"""Keeping the options that save a file from overwriting an input.

If the file's name is forgotten, as in `--table one.txt two.txt truth.txt`, an input takes its place and is no longer
among the inputs. So a file that exists is also judged by its suffix and by how it starts.
"""

import argparse
import contextlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .command_error import CommandError
from .reading import Source


class _SavedFormat(NamedTuple):
    """How to tell that a file is an earlier result of one option, which may be overwritten."""

    starts: tuple[bytes, ...]  # The bytes that such a result may begin with.
    suffixes: tuple[str, ...]  # The suffixes that mark a file as a result, unless an input has the same suffix.


_TABLE_STARTS = (b"name\tdocument\t", b"name\tline\t", b"line\tdistance\t")
_TABLE_SUFFIXES = (".tsv", ".tab", ".csv")
# `_texts/report/page.py` starts each report with these bytes.
_REPORT_START = (
    b'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n<meta http-equiv="Content-Security-Policy"'
)
_DRAWING_SUFFIXES = (".pdf", ".svg", ".svgz", ".eps", ".ps", ".pgf")
_BITMAP_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".gif")
_FORMAT_BY_OPTION = {
    "table": _SavedFormat(_TABLE_STARTS, _TABLE_SUFFIXES),
    # Extractors write HTML too, so the suffix .html tells nothing.
    "html": _SavedFormat(starts=(_REPORT_START,), suffixes=()),
    "plot": _SavedFormat(starts=(b"\x89PNG",), suffixes=_DRAWING_SUFFIXES + _BITMAP_SUFFIXES),
}


def check(options: argparse.Namespace, inputs: Sequence[Source]) -> None:
    """Fails if an option would overwrite one of `inputs`, or a file that looks like a forgotten input."""
    input_files = [source for source in inputs if source.is_file]
    if not input_files:
        return
    for option, saved in _FORMAT_BY_OPTION.items():
        path = getattr(options, option)
        if path is None or not os.path.isfile(path):
            continue
        for source in input_files:
            if _is_same_file(path, source):
                raise CommandError(f"--{option} would overwrite {source.name}: name another file")
        # A name such as /dev/stdout leads to a file if the shell has redirected the stream, and is no forgotten input.
        is_meant = option in options.joined_to_their_files or path.startswith(("/dev/std", "/dev/fd/"))
        if not is_meant and _looks_like_an_input(path, saved, input_files):
            raise CommandError(
                f"--{option} would overwrite {path}, which looks like an input: name the file to save after "
                f"--{option}, or write --{option}={path} to replace this one"
            )


def _is_same_file(path: str, source: Source) -> bool:
    # Standard input may be closed, and a mistyped name gets its error when it is read.
    with contextlib.suppress(OSError, ValueError, AttributeError):
        source_status = os.fstat(sys.stdin.fileno()) if source.argument == "-" else os.stat(source.argument)
        return os.path.samestat(os.stat(path), source_status)
    return False


def _looks_like_an_input(path: str, saved: _SavedFormat, inputs: Sequence[Source]) -> bool:
    """Whether the file at `path` has content, and neither its suffix nor its start marks it as an earlier result."""
    suffix = _suffix_of(path)
    input_suffixes = {_suffix_of(source.argument) for source in inputs}
    if suffix in saved.suffixes and suffix not in input_suffixes:
        return False
    try:
        with open(path, "rb") as file:
            start = file.read(max(map(len, saved.starts)))
    except OSError:
        return False  # A file that cannot be read is no input.
    return start != b"" and not start.startswith(saved.starts)


def _suffix_of(path: str) -> str:
    return Path(path).suffix.lower()
