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
    """One file that was found in a folder."""

    source: Source
    path: str  # The file's path within the folder, with forward slashes.

    @property
    def stem(self) -> str:
        """The path without the suffix."""
        return _SUFFIX.sub("", self.path)

    @property
    def suffix(self) -> str:
        """The suffix with its dot, in lower case. It is empty if the path has none."""
        return self.path.removeprefix(self.stem).lower()


def text_files(folders: Sequence[Source]) -> list[list[File]]:
    """Returns each folder's files at any depth, except hidden and binary files. One warning names the binary files."""
    texts_by_folder = []
    binary_names = set()
    for folder in folders:
        texts = []
        for file in _walk(folder):
            if _is_binary(file.source.argument):
                binary_names.add(file.source.name)
            else:
                texts.append(file)
        texts_by_folder.append(texts)
    if binary_names:
        amount = wording.counted(len(binary_names), "binary file")
        warn(f"skipped {amount}, such as pictures or PDFs: {wording.listed(sorted(binary_names))}")
    return texts_by_folder


def _walk(folder: Source) -> Iterator[File]:
    """Yields the files under `folder` that are not hidden, in the same order on every system. It follows links."""
    for parent_name, subfolders, file_names in os.walk(folder.argument, onerror=_fail_to_read, followlinks=True):
        parent = Path(parent_name)
        # A link to a folder that the walk is already in would never end.
        entered = {ancestor.resolve() for ancestor in (parent, *parent.parents)}
        # `os.walk` goes on with the names that are left in its list.
        subfolders[:] = [name for name in _visible_in_order(subfolders) if (parent / name).resolve() not in entered]
        for name in _visible_in_order(file_names):
            path = parent / name
            relative_path = path.relative_to(folder.argument).as_posix()
            # Systems differ in how they store the accents of a name.
            relative_path = unicodedata.normalize("NFC", relative_path)
            yield File(replace(folder, argument=str(path)), relative_path)


def _fail_to_read(error: OSError) -> NoReturn:
    raise CommandError(f"cannot read {error.filename}: {error.strerror}")


def _visible_in_order(names: Sequence[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith("."))


def _is_binary(path: str) -> bool:
    if not os.path.isfile(path):
        return False  # A look into a pipe would use up its text.
    try:
        with open(path, "rb") as file:
            start = file.read(formats.SIGNATURE_BYTES)
    except OSError:
        return False  # The file gets its error later, if it has to be read.
    return formats.is_binary(start)
