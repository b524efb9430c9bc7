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


class _Format(NamedTuple):
    starts: tuple[bytes, ...]  # How the files that we save begin.
    suffixes: tuple[str, ...]  # These name a result, unless an input has the same suffix.


_REPORT = b'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n<meta http-equiv="Content-Security-Policy"'
_PICTURES = (".png", ".pdf", ".svg", ".svgz", ".eps", ".ps", ".pgf", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".gif")
_FORMATS = {
    "table": _Format((b"name\tdocument\t", b"name\tline\t", b"line\tdistance\t"), (".tsv", ".tab", ".csv")),
    "html": _Format((_REPORT,), ()),  # Extractors write HTML too, so that suffix tells nothing.
    "plot": _Format((b"\x89PNG",), _PICTURES),
}
_LONGEST_START = max(len(start) for each in _FORMATS.values() for start in each.starts)


def check(options: argparse.Namespace, inputs: Sequence[Source]) -> None:
    files = [source for source in inputs if source.is_file]
    for option, saved in _FORMATS.items():
        path = getattr(options, option)
        if not files or path is None or not os.path.isfile(path):
            continue
        for source in files:
            if _is_same_file(path, source):
                raise CommandError(f"--{option} would overwrite {source.name}: name another file")
        # A name such as /dev/stdout leads to a file if the shell has redirected that, and is no forgotten input.
        is_meant = option in options.joined_to_their_files or path.startswith(("/dev/std", "/dev/fd/"))
        if not is_meant and _looks_like_an_input(path, saved, files):
            raise CommandError(
                f"--{option} would overwrite {path}, which looks like an input: name the file to save after "
                f"--{option}, or write --{option}={path} to replace this one"
            )


def _is_same_file(path: str, source: Source) -> bool:
    # Standard input may be closed, and a mistyped name gets its error when it is read.
    with contextlib.suppress(OSError, ValueError, AttributeError):
        status = os.fstat(sys.stdin.fileno()) if source.argument == "-" else os.stat(source.argument)
        return os.path.samestat(os.stat(path), status)
    return False


def _looks_like_an_input(path: str, saved: _Format, inputs: Sequence[Source]) -> bool:
    suffix = Path(path).suffix.lower()
    if suffix in saved.suffixes and all(Path(source.argument).suffix.lower() != suffix for source in inputs):
        return False
    try:
        with open(path, "rb") as file:
            start = file.read(_LONGEST_START)
    except OSError:
        return False  # What cannot be read is no input.
    return start != b"" and not start.startswith(saved.starts)
