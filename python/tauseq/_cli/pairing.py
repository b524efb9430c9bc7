"""Pairing the files of outputs with those of their reference.

Files go together if their *stems* are equal, which are their paths without the suffix. So the output `ch1/a.md` goes
with the reference `ch1/a.txt`. The other rules apply only where that finds no file, or several:

| Files | Rule |
|---|---|
| `a.md` and `a.json` in the reference | They are one document in two formats, unless the outputs have the JSON too. |
| `a.c` and `a.h` in the reference | Each is a document, and goes with the file of the same full name. |
| `a.md` and `a.json` in an output | The file with the reference's suffix is taken, or else the only plain text. |
| `a.gt.txt`, `a/a.md` or `a/auto/a.md`, on either side | Each goes by the *alias* `a`, unless that leaves a doubt. |
"""

import itertools
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from operator import attrgetter
from typing import NamedTuple

from .._base.errors import warn
from . import folders, wording
from .command_error import CommandError
from .folders import File
from .reading import Source

# Files with these suffixes hold plain text. Nougat and Mathpix write .mmd.
_PLAIN_TEXT_SUFFIXES = ("", ".txt", ".text", ".md", ".markdown", ".mmd")
# A *companion* has one of these suffixes. Tools write it beside a text, to hold the same text with its layout.
_COMPANION_SUFFIXES = (".json", ".jsonl", ".xml", ".html", ".hocr", ".box")
# Tesseract's ground truth for the document `a` is in `a.gt.txt`.
_GROUND_TRUTH_ENDING = ".gt"


class Pairing(NamedTuple):
    """The files of one document."""

    outputs: Sequence[Source | None]  # For each output, its file, or None if it lacks the document.
    reference: Source

    def sources(self) -> list[Source]:
        """Returns all the files that there are, with the reference last."""
        return [source for source in (*self.outputs, self.reference) if source is not None]


class _Reference(NamedTuple):
    """One file in the reference's folder, which makes one document."""

    file: File
    keeps_suffix: bool  # Whether only its suffix tells the file from another reference, as with `a.c` and `a.h`.

    @property
    def name(self) -> str:
        return self.file.path if self.keeps_suffix else self.file.stem


# For each reference, this has the files of one output that could go with it.
_Candidates = dict[_Reference, list[File]]


def pair(outputs: Sequence[Source], reference: Source) -> dict[str, Pairing]:
    """Returns the documents by their names. If the arguments are files and not folders, there is one document."""
    for output in outputs:
        _check_both_or_neither_is_a_folder(output, reference)
    if reference.is_folder:
        return _pair_folders(outputs, reference)
    return {reference.name: Pairing(outputs, reference)}


def _check_both_or_neither_is_a_folder(output: Source, reference: Source) -> None:
    if output.is_folder == reference.is_folder:
        return
    folder, other = (output, reference) if output.is_folder else (reference, output)
    if not os.path.lexists(other.argument) and other.argument != "-":
        raise CommandError(f"{other.name}: no such folder")
    raise CommandError(f"{folder.name} is a folder and {other.name} is not: name only folders, or only files")


def _pair_folders(output_folders: Sequence[Source], reference_folder: Source) -> dict[str, Pairing]:
    *files_by_output, reference_files = folders.text_files([*output_folders, reference_folder])
    if not reference_files:
        raise CommandError(f"{reference_folder.name} has no files to compare with, hidden and binary ones aside")
    reference_files = _without_companions(reference_files, files_by_output)
    references = _references(reference_files)

    candidates_by_output = []
    paired_by_name: set[_Reference] = set()
    paired_by_alias: set[_Reference] = set()
    for files in files_by_output:
        by_name = _candidates_by_name(files, references)
        by_alias = _candidates_by_alias(files, references, by_name)
        candidates_by_output.append(by_name | by_alias)
        paired_by_name.update(by_name)
        paired_by_alias.update(by_alias)
    names = _document_names(references, paired_by_name, paired_by_alias)

    chosen_by_output = []
    for output_folder, files, candidates in zip(output_folders, files_by_output, candidates_by_output, strict=True):
        chosen = {reference: _choose(candidates[reference], reference.file) for reference in candidates}
        chosen_by_output.append(chosen)
        lacking = [names[reference] for reference in references if reference not in candidates]
        _warn_of_unpaired(output_folder, reference_folder, lacking, _left_over(files, candidates))

    documents = {}
    for reference in references:
        sources = [chosen.get(reference) for chosen in chosen_by_output]
        documents[names[reference]] = Pairing(sources, reference.file.source)
    return documents


def _warn_of_unpaired(output: Source, reference: Source, lacking: Sequence[str], left_over: Sequence[File]) -> None:
    """Warns of the documents that the folder `output` is `lacking`, and of its files that are `left_over`."""
    if lacking:
        warn(f"{output.name} has no output for {wording.listed(lacking)}, so that counts as empty")
    if left_over:
        stems = sorted({file.stem for file in left_over})
        warn(f"{reference.name} has no reference for {wording.listed(stems)}, so that is skipped in {output.name}")


def _without_companions(reference_files: Sequence[File], files_by_output: Sequence[Sequence[File]]) -> list[File]:
    """Leaves out the reference's `a.json` beside its `a.md`, and Tesseract's `a.box` beside `a.gt.txt`.

    A companion stays if the outputs have it too, since it is then meant to be compared.
    """
    outputs_by_stem = [_grouped(files, attrgetter("stem")) for files in files_by_output]
    texts = [file for file in reference_files if file.suffix in _PLAIN_TEXT_SUFFIXES]
    stems_with_text = {file.stem.removesuffix(_GROUND_TRUTH_ENDING) for file in texts}
    skipped = set()
    for file in reference_files:
        is_companion = file.suffix in _COMPANION_SUFFIXES and file.stem in stems_with_text
        if is_companion and not _is_in_the_outputs(file, outputs_by_stem):
            skipped.add(file)
    if skipped:
        names = sorted(file.source.name for file in skipped)
        warn(f"skipped {wording.listed(names)}, since a Markdown or text file of the same name is the reference")
    return [file for file in reference_files if file not in skipped]


def _is_in_the_outputs(companion: File, outputs_by_stem: Sequence[Mapping[str, list[File]]]) -> bool:
    """Whether some output has the document of `companion`, and every such output has it in the same format too."""
    groups = [by_stem[companion.stem] for by_stem in outputs_by_stem if companion.stem in by_stem]
    for group in groups:
        if not any(file.path == companion.path for file in group):
            return False
    return len(groups) > 0


def _references(files: Sequence[File]) -> list[_Reference]:
    """Returns a reference for each of `files`, in the order of their names."""
    count_by_stem = Counter(file.stem for file in files)
    references = [_Reference(file, keeps_suffix=count_by_stem[file.stem] > 1) for file in files]
    references.sort(key=attrgetter("name"))
    # Names can still clash: beside `a.c` and `a.h`, the file `a.c.txt` has the name `a.c` too.
    for first, second in itertools.pairwise(references):
        if first.name == second.name:
            raise _doubt([first.file, second.file], f"the reference for {first.name}")
    return references


def _aliases(file: File) -> list[str]:
    """Returns the documents that `file` may stand for: its stem, and then ever shorter names.

    | The file | Its aliases |
    |---|---|
    | `a.gt.txt` | `a.gt` and `a` |
    | `a/a.md` | `a/a` and `a` |
    | `a/auto/a.md` | `a/auto/a` and `a` |
    """
    aliases = [file.stem]
    *parents, name = file.stem.split("/")
    if name.endswith(_GROUND_TRUTH_ENDING):
        name = name.removesuffix(_GROUND_TRUTH_ENDING)
        aliases.append("/".join([*parents, name]))
    is_named_as_its_folder = len(parents) >= 1 and parents[-1] == name
    if is_named_as_its_folder:
        aliases.append("/".join(parents))
    is_named_as_folder_above = len(parents) >= 2 and parents[-2] == name
    if is_named_as_folder_above:
        aliases.append("/".join(parents[:-1]))
    return aliases


def _document_names(
    references: Sequence[_Reference], paired_by_name: Set[_Reference], paired_by_alias: Set[_Reference]
) -> dict[_Reference, str]:
    """Names each document by its shortest alias, unless an output has its whole name or the alias is ambiguous.

    The reference `a.gt.txt` is called `a` if the output is `a.txt`, and `a.gt` if the output is `a.gt.txt` too.
    """
    claims: Counter[str] = Counter()
    for reference in references:
        claims.update({reference.name, *_aliases(reference.file)})
    outputs_have_long_names = any(len(_aliases(reference.file)) > 1 for reference in paired_by_name)

    names = {}
    for reference in references:
        shortest = _aliases(reference.file)[-1]
        is_ambiguous = claims[shortest] > 1
        if reference in paired_by_name or is_ambiguous:
            names[reference] = reference.name
        elif reference in paired_by_alias:
            names[reference] = shortest
        else:
            # A document that no output has is named in the manner of the other documents.
            names[reference] = reference.name if outputs_have_long_names else shortest
    return names


def _candidates_by_name(files: Sequence[File], references: Sequence[_Reference]) -> _Candidates:
    """Gives each reference the `files` with its stem, or with its whole path if it keeps its suffix."""
    by_path = _grouped(files, attrgetter("path"))
    by_stem = _grouped(files, attrgetter("stem"))
    candidates = {}
    for reference in references:
        groups = by_path if reference.keeps_suffix else by_stem
        if reference.name in groups:
            candidates[reference] = groups[reference.name]
    return candidates


def _candidates_by_alias(files: Sequence[File], references: Sequence[_Reference], by_name: _Candidates) -> _Candidates:
    """Pairs the `files` and `references` that `by_name` has left over, if they have an alias in common."""
    unpaired_by_alias = defaultdict(set)
    for reference in references:
        if reference not in by_name:
            for alias in _aliases(reference.file):
                unpaired_by_alias[alias].add(reference)

    candidates = defaultdict(list)
    for file in _left_over(files, by_name):
        fitting = set()
        for alias in _aliases(file):
            fitting |= unpaired_by_alias[alias]
        partner = _only_reference_for(file, fitting)
        if partner is not None:
            candidates[partner].append(file)
    return candidates


def _only_reference_for(file: File, fitting: Set[_Reference]) -> _Reference | None:
    """Returns which of the `fitting` references `file` goes with, if any. It fails if that is in doubt."""
    # Where suffixes tell the references apart, as with `a.c` and `a.h`, the file `a/a.c` goes with `a.c`.
    with_same_suffix = {
        reference for reference in fitting if reference.keeps_suffix and reference.file.suffix == file.suffix
    }
    if with_same_suffix:
        fitting = with_same_suffix
    if not fitting:
        return None
    if len(fitting) > 1:
        raise _doubt([reference.file for reference in fitting], f"the reference for {file.source.name}")
    (reference,) = fitting
    # If `a.c` has its partner already and only `a.h` is left, the file `a/a.json` still does not go with `a.h`.
    if reference.keeps_suffix and not _are_of_one_kind(reference.file, file):
        return None
    return reference


def _are_of_one_kind(first: File, second: File) -> bool:
    are_both_plain_text = first.suffix in _PLAIN_TEXT_SUFFIXES and second.suffix in _PLAIN_TEXT_SUFFIXES
    return first.suffix == second.suffix or are_both_plain_text


def _choose(candidates: Sequence[File], reference: File) -> Source:
    """Returns the candidate that is the output for `reference`. It fails if that is in doubt.

    | For the reference `a.txt`, of the candidates | The choice is |
    |---|---|
    | `a.txt` and `a.md` | `a.txt`, which has the reference's suffix |
    | `a.md` and `a.json` | `a.md`, which is the only plain text |
    | `a/auto/a.txt` and `a/ocr/a.md` | In doubt |
    """
    if len(candidates) == 1:
        return candidates[0].source
    texts = [file for file in candidates if file.suffix in (reference.suffix, *_PLAIN_TEXT_SUFFIXES)]
    with_same_suffix = [file for file in texts if file.suffix == reference.suffix]
    best = with_same_suffix if with_same_suffix else texts
    # Texts with different stems come from different runs, and their suffixes do not say which run is meant.
    if len(best) == 1 and _have_one_stem(texts):
        return best[0].source
    rivals = texts if texts else candidates
    raise _doubt(rivals, f"the output for {reference.source.name}")


def _have_one_stem(files: Sequence[File]) -> bool:
    return len({file.stem for file in files}) == 1


def _left_over(files: Sequence[File], candidates: _Candidates) -> list[File]:
    """Returns the `files` that are candidates for no reference."""
    taken = set(itertools.chain.from_iterable(candidates.values()))
    return [file for file in files if file not in taken]


def _grouped(files: Iterable[File], key: Callable[[File], str]) -> Mapping[str, list[File]]:
    groups: dict[str, list[File]] = {}
    for file in files:
        groups.setdefault(key(file), []).append(file)
    return groups


def _doubt(files: Sequence[File], role: str) -> CommandError:
    """Returns the error for several `files` that could each play `role`."""
    names = sorted(file.source.name for file in files)
    subject = wording.joined(names, "and")
    if _have_one_stem(files):
        subject += ", which differ only in their suffix,"
    return CommandError(f"{subject} could each be {role}: keep one, and move the rest elsewhere")
