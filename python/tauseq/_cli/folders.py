"""Finding the text files in a folder."""

import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, NoReturn

from .._base.errors import warn
from . import formats, wording
from .command_error import CommandError
from .reading import Source

# A suffix has a letter, so that GPL-2.0 and GPL-2.1 are two documents.
_SUFFIX = re.compile(r"\.(?=\d*[A-Za-z])[A-Za-z\d]+$")


class File(NamedTuple):
    source: Source
    path: str  # Within its folder, with forward slashes.

    @property
    def stem(self) -> str:
        """Its path without the suffix."""
        return _SUFFIX.sub("", self.path)

    @property
    def suffix(self) -> str:
        return self.path.removeprefix(self.stem).lower()


def text_files(folders: Sequence[Source]) -> list[list[File]]:
    """Each folder's files at any depth, except hidden and binary ones. One warning names all that are binary."""
    found, skipped = [], []
    for folder in folders:
        texts = []
        for file in _walk(folder):
            if _is_binary(file.source.argument):
                skipped.append(file.source.name)
            else:
                texts.append(file)
        found.append(texts)
    if skipped:
        names = sorted(set(skipped))
        warn(f"skipped {wording.counted(len(names), 'binary file')}, such as pictures or PDFs: {wording.listed(names)}")
    return found


def _walk(folder: Source) -> Iterator[File]:
    def fail(error: OSError) -> NoReturn:
        raise CommandError(f"cannot read {error.filename}: {error.strerror}")

    for parent, folders, names in os.walk(folder.argument, onerror=fail, followlinks=True):
        # A link to a folder that the walk is already in would never end.
        within = {each.resolve() for each in (Path(parent), *Path(parent).parents)}
        folders[:] = [name for name in _visible(folders) if Path(parent, name).resolve() not in within]
        for name in _visible(names):
            path = Path(parent, name)
            # Systems differ in how they store the accents of a name.
            relative = unicodedata.normalize("NFC", path.relative_to(folder.argument).as_posix())
            yield File(replace(folder, argument=str(path)), relative)


def _visible(names: Sequence[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith("."))


def _is_binary(path: str) -> bool:
    if not os.path.isfile(path):
        return False  # A look into a pipe would use up its text.
    try:
        with open(path, "rb") as file:
            return formats.is_binary(file.read(formats.SIGNATURE_BYTES))
    except OSError:
        return False  # It gets its error if it has to be read.
