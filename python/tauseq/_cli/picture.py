"""Saving the picture."""

import logging
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import Alignment
from .._base.errors import missing_extra, shown, warn
from .._input.column import Column
from ..plot._diagram import Diagram
from .command_error import CommandError


def check(path: str) -> None:
    """Fails unless matplotlib is there, and can write such a file. Call it before `save`."""
    # Notes on font caches are no errors of this command's.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    # Saving needs no backend, and the one that a notebook names here may be missing.
    os.environ.pop("MPLBACKEND", None)
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise CommandError(str(missing_extra("--plot", "matplotlib", "plot"))) from None
    if _format_of(path) not in Figure().canvas.get_supported_filetypes():
        raise CommandError(f"--plot cannot write .{_format_of(path)} files: end the name in .png, .svg or .pdf")


def save(
    path: str, alignment: Alignment, elements: Sequence[Sequence[Any]], names: Sequence[str], ngram: int = 1
) -> None:
    from matplotlib.figure import Figure

    short = [Path(name).name for name in names]
    diagram = Diagram(alignment, list(map(Column.plain, elements)), short if short[0] != short[1] else names, ngram)
    figure = Figure(figsize=diagram.size(), layout="constrained")
    try:
        with warnings.catch_warnings(action="ignore"):
            diagram.draw(figure.add_subplot())
            figure.savefig(path, dpi=200, format=_format_of(path))
    except (OSError, RuntimeError) as error:
        raise CommandError(f"cannot write {path}: {getattr(error, 'strerror', None) or error}") from None
    if diagram.lacking:
        warn(f"no installed font has {shown(''.join(sorted(diagram.lacking)))}, so {path} shows boxes: install one")


def _format_of(path: str) -> str:
    return Path(path).suffix[1:].lower() or "png"
