"""Pairing the files of outputs with those of their reference.

Files go together if their *stems* are equal, which are their paths without the suffix. The other rules apply only
where that finds no file, or several:

| Files | Rule |
|---|---|
| `a.md` and `a.json` in the reference | They are one document in two formats, unless the outputs have the JSON too. |
| `a.c` and `a.h` in the reference | Each is a document, and goes with the file of the same full name. |
| `a.md` and `a.json` in an output | The one with the reference's suffix is taken, or else the one plain text. |
| `a.gt.txt`, `a/a.md` or `a/auto/a.md`, on either side | Each is the document `a`, unless that leaves a doubt. |
"""

import itertools
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from operator import attrgetter, or_
from typing import NamedTuple

from .._base.errors import warn
from . import folders, wording
from .command_error import CommandError
from .folders import File
from .reading import Source

_PLAIN_TEXT = ("", ".txt", ".text", ".md", ".markdown", ".mmd")  # Nougat and Mathpix write the last.
# Tools write these beside a text, to hold the same text with its layout.
_COMPANIONS = (".json", ".jsonl", ".xml", ".html", ".hocr", ".box")


class Pairing(NamedTuple):
    """One document's file in each output, if it has one there, and its reference."""

    outputs: Sequence[Source | None]
    reference: Source


class _Reference(NamedTuple):
    file: File
    keeps_suffix: bool  # Whether only that tells it from another reference.

    @property
    def name(self) -> str:
        return self.file.path if self.keeps_suffix else self.file.stem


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
    references = _references(_without_companions(reference_files, output_files))
    by_name = [_by_name(files, references) for files in output_files]
    by_alias = [_by_alias(files, references, found) for files, found in zip(output_files, by_name, strict=True)]
    names = _document_names(references, set().union(*by_name), set().union(*by_alias))

    chosen = []
    for output, files, candidates in zip(outputs, output_files, map(or_, by_name, by_alias), strict=True):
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


def _without_companions(files: Sequence[File], output_files: Sequence[Sequence[File]]) -> list[File]:
    """Leaves out the reference's `a.json` beside its `a.md`, and Tesseract's `a.box` beside `a.gt.txt`."""
    outputs_by_stem = [_grouped(each, attrgetter("stem")) for each in output_files]

    def is_in_the_outputs(file: File) -> bool:
        """Whether each output that has this document at all has it in this format too."""
        groups = [by_stem[file.stem] for by_stem in outputs_by_stem if file.stem in by_stem]
        return bool(groups) and all(file.path in (each.path for each in group) for group in groups)

    with_text = {file.stem.removesuffix(".gt") for file in files if file.suffix in _PLAIN_TEXT}
    companions = [file for file in files if file.suffix in _COMPANIONS and file.stem in with_text]
    skipped = {file for file in companions if not is_in_the_outputs(file)}
    if skipped:
        names = wording.listed(sorted(file.source.name for file in skipped))
        warn(f"skipped {names}, since a Markdown or text file of the same name is the reference")
    return [file for file in files if file not in skipped]


def _references(files: Sequence[File]) -> list[_Reference]:
    """One for each file, in the order of their names."""
    files_with_stem = Counter(file.stem for file in files)
    references = [_Reference(file, keeps_suffix=files_with_stem[file.stem] > 1) for file in files]
    references.sort(key=attrgetter("name"))
    for first, second in itertools.pairwise(references):
        if first.name == second.name:
            raise _doubt([first.file, second.file], f"the reference for {first.name}")
    return references


def _aliases(file: File) -> list[str]:
    """The documents that a file may stand for: its stem, and then ever shorter names."""
    aliases = [file.stem]
    *parents, last = file.stem.split("/")
    if last.endswith(".gt"):
        last = last.removesuffix(".gt")
        aliases.append("/".join([*parents, last]))
    if parents[-1:] == [last]:
        aliases.append("/".join(parents))
    if parents[-2:-1] == [last]:
        aliases.append("/".join(parents[:-1]))
    return aliases


def _document_names(
    references: Sequence[_Reference], paired_by_name: Set[_Reference], paired_by_alias: Set[_Reference]
) -> dict[_Reference, str]:
    """A document goes by its shortest alias, unless an output has its whole name or another document shares that."""
    claims = Counter(name for each in references for name in {each.name, *_aliases(each.file)})
    # A document that no output has is named in the manner of the others.
    outputs_have_long_names = any(len(_aliases(each.file)) > 1 for each in paired_by_name)
    names = {}
    for each in references:
        shortest = _aliases(each.file)[-1]
        if each in paired_by_name or claims[shortest] > 1:
            names[each] = each.name
        elif each in paired_by_alias or not outputs_have_long_names:
            names[each] = shortest
        else:
            names[each] = each.name
    return names


def _by_name(files: Sequence[File], references: Sequence[_Reference]) -> _Candidates:
    by_path = _grouped(files, attrgetter("path"))
    by_stem = _grouped(files, attrgetter("stem"))
    candidates = {}
    for each in references:
        if found := (by_path if each.keeps_suffix else by_stem).get(each.name):
            candidates[each] = found
    return candidates


def _by_alias(files: Sequence[File], references: Sequence[_Reference], by_name: _Candidates) -> _Candidates:
    """Pairs the files and references that `by_name` has left over."""
    unpaired = defaultdict(set)
    for each in references:
        if each not in by_name:
            for alias in _aliases(each.file):
                unpaired[alias].add(each)
    candidates = defaultdict(list)
    for file in _left_over(files, by_name):
        fitting = {each for alias in _aliases(file) for each in unpaired[alias]}
        # Where suffixes tell the references apart, the file goes with the one that has its own.
        fitting = {each for each in fitting if each.keeps_suffix and each.file.suffix == file.suffix} or fitting
        if len(fitting) > 1:
            raise _doubt([each.file for each in fitting], f"the reference for {file.source.name}")
        for each in fitting:
            if not each.keeps_suffix or _are_of_one_kind(each.file, file):
                candidates[each].append(file)
    return candidates


def _are_of_one_kind(first: File, second: File) -> bool:
    return first.suffix == second.suffix or (first.suffix in _PLAIN_TEXT and second.suffix in _PLAIN_TEXT)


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
    names = wording.joined(sorted(file.source.name for file in files), "and")
    cause = ", which differ only in their suffix," if len({file.stem for file in files}) == 1 else ""
    return CommandError(f"{names}{cause} could each be {role}: keep one, and move the rest elsewhere")
