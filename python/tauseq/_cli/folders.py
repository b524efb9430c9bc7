"""Pairing the files of outputs with those of their reference."""

import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from .._base.errors import warn
from . import wording
from .reading import CommandError, Source

# A suffix has a letter, so that GPL-2.0 and GPL-2.1 are two documents.
_SUFFIX = re.compile(r"\.(?=\d*[A-Za-z])[A-Za-z\d]+$")


def pair(outputs: Sequence[Source], reference: Source) -> dict[str, tuple[list[Source | None], Source]]:
    """For each document, its file in each output, if it has one, and its reference."""
    for output in outputs:
        if output.is_folder != reference.is_folder:
            folder, other = (output, reference) if output.is_folder else (reference, output)
            if not os.path.lexists(other.argument) and other.argument != "-":
                raise CommandError(f"{other.name}: no such folder")
            raise CommandError(f"{folder.name} is a folder and {other.name} is not: name only folders, or only files")
    if not reference.is_folder:
        return {reference.name: (list(outputs), reference)}

    references, found = _documents(reference), [_documents(output) for output in outputs]
    if not references:
        raise CommandError(f"{reference.name} has no files to compare with, hidden ones aside")
    for output, documents in zip(outputs, found, strict=True):
        if lacking := [name for name in references if name not in documents]:
            warn(f"{output.name} has no output for {wording.listed(lacking)}, so that counts as empty")
        if extra := [name for name in documents if name not in references]:
            warn(f"{reference.name} has no reference for {wording.listed(extra)}, so that is skipped in {output.name}")
    return {
        name: ([_only(documents[name]) if name in documents else None for documents in found], _only(files))
        for name, files in references.items()
    }


def _documents(folder: Source) -> dict[str, list[Source]]:
    """The files at any depth, by their path without the suffix, in order."""

    def fail(error: OSError) -> NoReturn:
        raise CommandError(f"cannot read {error.filename}: {error.strerror}")

    documents: dict[str, list[Source]] = {}
    for parent, folders, files in os.walk(folder.argument, onerror=fail, followlinks=True):
        # A link to a folder that the walk is already in would never end.
        within = {each.resolve() for each in (Path(parent), *Path(parent).parents)}
        folders[:] = [it for it in folders if not it.startswith(".") and Path(parent, it).resolve() not in within]
        for path in (Path(parent, name) for name in sorted(files) if not name.startswith(".")):
            # Systems differ in how they store the accents of a name.
            name = unicodedata.normalize("NFC", _SUFFIX.sub("", path.relative_to(folder.argument).as_posix()))
            documents.setdefault(name, []).append(replace(folder, argument=str(path)))
    return dict(sorted(documents.items()))


def _only(files: Sequence[Source]) -> Source:
    if len(files) > 1:
        raise CommandError(f"{files[0].name} and {files[1].name} differ only in their suffix: move one elsewhere")
    return files[0]
