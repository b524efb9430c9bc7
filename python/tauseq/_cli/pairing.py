"""Pairing the files of outputs with those of their reference.

Files go together if their *stems* are equal, which are their paths without the suffix. The other rules apply only
where that finds no file, or several:

| Files | Rule |
|---|---|
| `a.c` and `a.h` in the reference | Each is a document, and goes with the file of the same full name. |
| `a.md` and `a.json` in an output | The one with the reference's suffix is taken, or else the one plain text. |
| `a.gt.txt`, `a/a.md` or `a/auto/a.md`, on either side | Each is the document `a`, unless that leaves a doubt. |
"""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from .._base.errors import warn
from . import folders, wording
from .folders import File
from .reading import CommandError, Source

_PLAIN_TEXT = ("", ".txt", ".text", ".md", ".markdown", ".mmd")  # Nougat and Mathpix write the last.


class Pairing(NamedTuple):
    """One document's file in each output, if it has one there, and its reference."""

    outputs: Sequence[Source | None]
    reference: Source


class _Reference(NamedTuple):
    file: File
    keeps_suffix: bool = False  # Whether only that tells it from another reference.

    @property
    def name(self) -> str:
        return self.file.path if self.keeps_suffix else self.file.stem

    @property
    def names(self) -> list[str]:
        return [self.name] if self.keeps_suffix else _names_of(self.file)


# For each reference, the files of one output that could go with it.
_Candidates = dict[_Reference, list[File]]


def pair(outputs: Sequence[Source], reference: Source) -> dict[str, Pairing]:
    """The documents, by their names."""
    for output in outputs:
        _check_both_or_neither_is_a_folder(output, reference)
    if not reference.is_folder:
        return {reference.name: Pairing(outputs, reference)}

    *output_files, reference_files = folders.text_files([*outputs, reference])
    if not reference_files:
        raise CommandError(f"{reference.name} has no files to compare with, hidden and binary ones aside")
    references = _references(reference_files, [file for files in output_files for file in files])
    with_same_name = [_by_name(files, references) for files in output_files]
    names = _document_names(references, with_same_name)

    chosen = []
    for output, files, candidates in zip(outputs, output_files, with_same_name, strict=True):
        unpaired = [each for each in references if each not in candidates]
        candidates = candidates | _by_short_name(_left_over(files, candidates), unpaired)
        chosen.append({each: _choose(candidates[each], each.file) for each in candidates})
        if lacking := [names[each] for each in references if each not in candidates]:
            warn(f"{output.name} has no output for {wording.listed(lacking)}, so that counts as empty")
        if extra := sorted({file.stem for file in _left_over(files, candidates)}):
            warn(f"{reference.name} has no reference for {wording.listed(extra)}, so that is skipped in {output.name}")
    return {names[each]: Pairing([files.get(each) for files in chosen], each.file.source) for each in references}


def _check_both_or_neither_is_a_folder(output: Source, reference: Source) -> None:
    if output.is_folder == reference.is_folder:
        return
    folder, other = (output, reference) if output.is_folder else (reference, output)
    if not os.path.lexists(other.argument) and other.argument != "-":
        raise CommandError(f"{other.name}: no such folder")
    raise CommandError(f"{folder.name} is a folder and {other.name} is not: name only folders, or only files")


def _references(files: Sequence[File], output_files: Sequence[File]) -> list[_Reference]:
    """One for each document, in order."""
    output_paths = {file.path for file in output_files}
    output_names = {name for file in output_files for name in _names_of(file)}
    references, skipped = [], []
    for group in _grouped(files, attrgetter("stem")).values():
        plain = [file for file in group if file.suffix in _PLAIN_TEXT]
        others = [file for file in group if file.suffix not in _PLAIN_TEXT]
        if len(group) == 1:
            references.append(_Reference(group[0]))
        elif len(plain) == 1 and output_paths.isdisjoint(file.path for file in others):
            # No output has the other formats, so they are this text again.
            references.append(_Reference(plain[0]))
            skipped += [file.source.name for file in others]
        elif any(file.path in output_paths for file in group) or output_names.isdisjoint(_names_of(group[0])):
            references += [_Reference(file, keeps_suffix=True) for file in group]
        else:
            raise _doubt(group, f"the reference for {group[0].stem}")
    if skipped:
        warn(f"skipped {wording.listed(skipped)}, since a Markdown or text file of the same name is the reference")

    references.sort(key=attrgetter("name"))
    counts = Counter(each.name for each in references)
    if twice := next((name for name, count in counts.items() if count > 1), None):
        raise _doubt([each.file for each in references if each.name == twice], f"the reference for {twice}")
    return references


def _names_of(file: File) -> list[str]:
    """Its stem, and then the shorter names that it may stand for."""
    names = [file.stem]
    *parents, last = file.stem.split("/")
    if last.endswith(".gt"):
        last = last.removesuffix(".gt")
        names.append("/".join([*parents, last]))
    if parents[-1:] == [last]:
        names.append("/".join(parents))
    if parents[-2:-1] == [last]:
        names.append("/".join(parents[:-1]))
    return names


def _document_names(references: Sequence[_Reference], with_same_name: Sequence[_Candidates]) -> dict[_Reference, str]:
    """Each gets its shortest name, unless an output has its whole name, or another reference shares the short one."""
    counts = Counter(name for each in references for name in each.names)
    names = {}
    for each in references:
        shortest = each.names[-1]
        keeps_its_name = counts[shortest] > 1 or any(each in candidates for candidates in with_same_name)
        names[each] = each.name if keeps_its_name else shortest
    return names


def _by_name(files: Sequence[File], references: Sequence[_Reference]) -> _Candidates:
    by_path = _grouped(files, attrgetter("path"))
    by_stem = _grouped(files, attrgetter("stem"))
    candidates = {}
    for each in references:
        if found := (by_path if each.keeps_suffix else by_stem).get(each.name):
            candidates[each] = found
    return candidates


def _by_short_name(files: Sequence[File], references: Sequence[_Reference]) -> _Candidates:
    by_name = defaultdict(list)
    for each in references:
        if not each.keeps_suffix:
            for name in each.names:
                by_name[name].append(each)
    candidates = defaultdict(list)
    for file in files:
        fitting = sorted({each.file for name in _names_of(file) for each in by_name[name]}, key=attrgetter("path"))
        if len(fitting) > 1:
            raise _doubt(fitting, f"the reference for {file.source.name}")
        if fitting:
            candidates[_Reference(fitting[0])].append(file)
    return candidates


def _choose(candidates: Sequence[File], reference: File) -> Source:
    if len(candidates) == 1:
        return candidates[0].source
    texts = [file for file in candidates if file.suffix in (reference.suffix, *_PLAIN_TEXT)]
    with_same_suffix = [file for file in texts if file.suffix == reference.suffix]
    best = with_same_suffix or texts
    # Texts with different stems come from different runs, and their suffixes do not say which one is meant.
    are_one_result = len({file.stem for file in texts}) == 1
    if len(best) == 1 and are_one_result:
        return best[0].source
    raise _doubt(texts or candidates, f"the output for {reference.source.name}")


def _left_over(files: Sequence[File], candidates: _Candidates) -> list[File]:
    taken = {file for each in candidates.values() for file in each}
    return [file for file in files if file not in taken]


def _grouped(files: Iterable[File], key: Callable[[File], str]) -> Mapping[str, list[File]]:
    groups: dict[str, list[File]] = {}
    for file in files:
        groups.setdefault(key(file), []).append(file)
    return groups


def _doubt(files: Sequence[File], role: str) -> CommandError:
    names = wording.joined([file.source.name for file in files], "and")
    cause = ", which differ only in their suffix," if len({file.stem for file in files}) == 1 else ""
    return CommandError(f"{names}{cause} could each be {role}: keep one, and move the rest elsewhere")
