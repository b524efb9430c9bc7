"""From the command's arguments to their bytes and their text."""

import argparse
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from . import decoding, formats, normalizing
from .command_error import CommandError


@dataclass(frozen=True)
class Source:
    """One input: a file, a folder, standard input, or with --strings the text itself."""

    argument: str  # The path, "-" for standard input, or the text itself.
    letter: str  # What --help calls this input: "A", "A1", "A2" and so on, or "B".
    is_file: bool  # Whether `argument` says where the text is. It is false only with --strings.
    encoding: str | None  # The encoding that the options name for this input, if any.
    is_prose: bool = False  # Whether the input is for --text, which has no use for a PDF's or an RTF file's own bytes.

    @property
    def name(self) -> str:
        """What messages and reports call this input."""
        if not self.is_file:
            return self.letter
        return "standard input" if self.argument == "-" else self.argument

    @property
    def is_folder(self) -> bool:
        return self.is_file and self.argument != "-" and os.path.isdir(self.argument)

    def read(self) -> bytes:
        if not self.is_file:
            return os.fsencode(self.argument)
        if self.is_folder:
            raise CommandError(f"{self.name} is a folder (a directory): name a file in it, or pass --text")
        try:
            if self.argument == "-":
                return _read_standard_input()
            with open(self.argument, "rb") as file:
                return file.read()
        except FileNotFoundError:
            visible_name = self.name if self.name else "''"
            raise CommandError(f"{visible_name}: no such file") from None
        except OSError as error:
            raise CommandError(f"cannot read {self.name}: {error.strerror}") from None

    def text(self, data: bytes, *, exact: bool) -> str:
        """Decodes the `data` that `read` gave, and normalizes the text unless `exact`."""
        text = self._decode(data) if self.is_file else self.argument
        return text if exact else normalizing.normalized(text)

    def read_text(self, *, exact: bool) -> str:
        """Reads and decodes the input, and gives it plain line ends. The text is normalized unless `exact`."""
        text = self.text(self.read(), exact=exact)
        return normalizing.with_plain_line_ends(text)

    def _decode(self, data: bytes) -> str:
        # Whoever names an encoding wants the bytes read as text, whatever they look like. Only --text still checks.
        if self.encoding is None or self.is_prose:
            self._check_is_text(data)
        # Advice names this file's own option, since --encoding would change how the other file is read too.
        option = "--encoding-b" if self.letter == "B" else "--encoding-a"
        return decoding.decode(
            data, self.encoding, name=self.name, option=option, advice_if_binary=self._advice_if_binary
        )

    def _check_is_text(self, data: bytes) -> None:
        if formats.is_pdf(data):
            raise CommandError(f"{self.name} is a PDF: extract its text first, as with pdftotext, and compare that")
        if formats.is_word_document(data) or (self.is_prose and formats.is_rtf(data)):
            raise CommandError(f"{self.name} is a Word document, or the like: extract its text first, as with pandoc")
        if formats.is_archive(data):
            raise CommandError(f"{self.name} is a workbook or an archive: unpack it, or save it as text or CSV")
        if formats.is_binary(data):
            raise CommandError(f"{self.name} is a picture or another binary file: {self._advice_if_binary}")

    @property
    def _advice_if_binary(self) -> str:
        return "leave it out, since --text compares only text" if self.is_prose else "pass --by bytes"


def _read_standard_input() -> bytes:
    if sys.stdin is None:
        raise CommandError("cannot read standard input: it is closed")
    return sys.stdin.buffer.read()


def sources(options: argparse.Namespace) -> list[Source]:
    """Returns the source of each A, and then that of B."""
    if not options.strings:
        _check_paths([*options.outputs, options.reference])

    def source(argument: str, letter: str, own_encoding: str | None) -> Source:
        encoding = options.encoding if own_encoding is None else own_encoding
        return Source(argument, letter, is_file=not options.strings, encoding=encoding, is_prose=options.text)

    found = []
    for number, argument in enumerate(options.outputs, 1):
        letter = "A" if len(options.outputs) == 1 else f"A{number}"
        found.append(source(argument, letter, options.encoding_a))
    found.append(source(options.reference, "B", options.encoding_b))
    return found


def _check_paths(paths: Sequence[str]) -> None:
    if paths.count("-") > 1:
        raise CommandError("only one of A and B can be - (standard input)")
    # `tauseq listen silent` lacks --strings. But if any argument is a file, a missing file is just a mistyped name,
    # and --strings would compare the names. That case gets its error when the file is read.
    is_any_a_file = any(path in ("-", "") or os.path.lexists(path) for path in paths)
    if not is_any_a_file:
        raise CommandError(f"{paths[0]}: no such file (to compare the text itself, add --strings)")
