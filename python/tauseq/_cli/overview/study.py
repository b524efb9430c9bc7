"""What the parts of the report share: the ranked outputs, their short names, and the way to a document's texts."""

import argparse
import os
import shlex
import subprocess
from collections.abc import Sequence

from ..._texts.figures import Counts
from ..._texts.report import page
from .. import wording
from ..arguments import default_ngram
from ..corpus import Corpus, Output
from ..ranking import Ranking
from ..reading import Source

# Each view links to all others of its document, so the links grow with the square of this number.
MOST_OUTPUTS_WITH_TEXTS = 20


class Study:
    """The results that the report shows.

    `outputs`, `rows` and `names` are in the same order, with the best first, and an output's *index* is its place in
    them. `names` and `reference_name` are shortened, while `paths` has all of them in full, with the reference last.
    """

    def __init__(self, corpus: Corpus, ranked: Ranking, reference: Source, options: argparse.Namespace) -> None:
        self.corpus = corpus
        self.outputs = corpus.in_order(ranked)
        self.rows = ranked.rows
        self.unit = wording.UNITS[options.by]
        self.has_folders = reference.is_folder
        self._options = options
        self._document_numbers = {document: number for number, document in enumerate(corpus.documents, 1)}

        output_paths = [output.name for output in self.outputs]
        self.paths = [*output_paths, reference.name]
        *self.names, self.reference_name = page.without_shared_folder(self.paths)
        if len(self.outputs) > 1:
            # The reference often lies elsewhere, and the outputs then still share a folder.
            self.names = page.without_shared_folder(output_paths)

    def winners(self) -> list[int]:
        """Returns the indexes of the outputs that have the most intact. There are none if nothing is intact."""
        shares = [row.entry.figures["intact"] for row in self.rows]
        return [index for index, share in enumerate(shares) if share == shares[0] and share > 0]

    def counts(self, document: str) -> list[Counts]:
        """Returns each output's counts for `document`."""
        return [output.counts[document] for output in self.outputs]

    def anchor(self, document: str, index: int) -> str:
        """Returns the id of the view of `document` under the output at `index`."""
        return f"d{self._document_numbers[document]}o{index + 1}"

    def command(self, document: str, outputs: Sequence[Output]) -> str | None:
        """Returns, as HTML, the command that makes a report of `document` alone for these `outputs`.

        It is None if there are no files to name: if the outputs lack the document, or a text is not from a file.
        """
        sources, reference = self.corpus.documents[document]
        source_of = dict(zip(self.corpus.outputs, sources, strict=True))
        wanted_sources = [source_of[output] for output in outputs]
        files = [source for source in wanted_sources if source is not None]
        paths = [source.argument for source in (*files, reference)]
        if not files or not reference.is_file or "-" in paths:
            return None
        if any(path.startswith("-") for path in paths):
            paths.insert(0, "--")
        words = ["tauseq", "--text", *_reading_options(self._options), "--html", "document.html", *paths]
        # Windows quotes a command's words by other rules than a POSIX shell does.
        line = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
        return f'<code class="command">{page.text(line)}</code>'


def _reading_options(options: argparse.Namespace) -> list[str]:
    """Returns the words for the options that change the figures, except those that have their defaults."""
    words = []
    if options.by != "words":
        words += ["--by", options.by]
    if options.ngram != default_ngram(options):
        words += ["--ngram", str(options.ngram)]
    if options.ignore_case:
        words.append("--ignore-case")
    if options.exact:
        words.append("--exact")
    encodings = {"--encoding": options.encoding, "--encoding-a": options.encoding_a, "--encoding-b": options.encoding_b}
    for option, encoding in encodings.items():
        if encoding is not None:
            words += [option, encoding]
    return words
