"""Saving the picture."""

import logging
import os
import warnings
from pathlib import Path

from .. import Alignment
from .._errors import missing_extra, shown, warn
from .._input.column import Column
from ..plot._diagram import Diagram
from .documents import Document
from .reading import CommandError


def save(a: Document, b: Document, alignment: Alignment, path: str) -> None:
    # Notes on font caches are no errors of this command's.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    # Saving needs no backend, and the one that a notebook names here may be missing.
    os.environ.pop("MPLBACKEND", None)
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise CommandError(str(missing_extra("--plot", "matplotlib", "plot"))) from None
    names = [Path(a.name).name, Path(b.name).name]
    sides = [Column.plain(a.elements), Column.plain(b.elements)]
    diagram = Diagram(alignment, sides, names if names[0] != names[1] else [a.name, b.name], a.ngram)
    figure = Figure(figsize=diagram.size(), layout="constrained")
    file_format = Path(path).suffix[1:].lower() or "png"
    if file_format not in figure.canvas.get_supported_filetypes():
        raise CommandError(f"--plot cannot write .{file_format} files: end the name in .png, .svg or .pdf")
    try:
        with warnings.catch_warnings(action="ignore"):
            diagram.draw(figure.add_subplot())
            figure.savefig(path, dpi=200, format=file_format)
    except (OSError, RuntimeError) as error:
        raise CommandError(f"cannot write {path}: {getattr(error, 'strerror', None) or error}") from None
    if diagram.lacking:
        warn(f"no installed font has {shown(''.join(sorted(diagram.lacking)))}, so {path} shows boxes: install one")
