"""`--plot`: saving the crossing diagram of one pair."""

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

# This is twice matplotlib's default, so that small captions stay sharp in a bitmap.
_DOTS_PER_INCH = 200


def check(path: str) -> None:
    """Fails unless matplotlib is there, and can write the format that `path` names. Call this before `save`."""
    # matplotlib logs notes on its font cache, which would look like errors of this command.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    # Saving needs no backend, and the backend that a notebook names in this variable may be missing.
    os.environ.pop("MPLBACKEND", None)
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise CommandError(str(missing_extra("--plot", "matplotlib", "plot"))) from None
    file_format = _format_of(path)
    if file_format not in Figure().canvas.get_supported_filetypes():
        raise CommandError(f"--plot cannot write .{file_format} files: end the name in .png, .svg or .pdf")


def save(
    path: str, alignment: Alignment, elements: Sequence[Sequence[Any]], names: Sequence[str], ngram: int = 1
) -> None:
    """Draws `alignment` and saves it at `path`. `elements` and `names` each have an item for A, and then for B."""
    from matplotlib.figure import Figure

    columns = [Column.plain(side) for side in elements]
    diagram = Diagram(alignment, columns, _captions(names), ngram)
    figure = Figure(figsize=diagram.size(), layout="constrained")
    try:
        with warnings.catch_warnings(action="ignore"):
            diagram.draw(figure.add_subplot())
            figure.savefig(path, dpi=_DOTS_PER_INCH, format=_format_of(path))
    except (OSError, RuntimeError) as error:
        reason = str(error)
        if isinstance(error, OSError) and error.strerror:
            reason = error.strerror
        raise CommandError(f"cannot write {path}: {reason}") from None
    if diagram.lacking_characters:
        characters = "".join(sorted(diagram.lacking_characters))
        warn(f"no installed font has {shown(characters)}, so {path} shows boxes: install one")


def _captions(paths: Sequence[str]) -> Sequence[str]:
    """Returns the names of the two files without their folders, unless only the folders tell them apart."""
    name_a, name_b = (Path(path).name for path in paths)
    if name_a == name_b:
        return paths
    return [name_a, name_b]


def _format_of(path: str) -> str:
    """Returns the format that the suffix of `path` names. A path without a suffix gets PNG."""
    suffix = Path(path).suffix.removeprefix(".").lower()
    return suffix if suffix else "png"
