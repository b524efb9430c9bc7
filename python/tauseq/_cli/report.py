"""What the command prints and saves, beyond a bare number."""

import json
import logging
import math
import os
import warnings
from pathlib import Path

import numpy as np

from .. import Alignment, MismatchError, align
from .._errors import missing_extra, printable, shown
from .._explain import times
from .._input.column import Column
from ..plot._diagram import Diagram
from .documents import Document
from .reading import CommandError

_MOST_MOVED = 10


def mismatch(a: Document, b: Document, error: MismatchError) -> str:
    if surplus := error._surplus:
        facts = (
            f"{shown(a.element(surplus.position))} ({a.name}, {a.place(surplus.position)}) occurs "
            f"{times(surplus.in_first)} in {a.name} and {times(surplus.in_second)} in {b.name}"
        )
    else:
        longer, shorter = (a, b) if len(a.keys) > len(b.keys) else (b, a)
        extra = int(align(longer.keys, shorter.keys, unmatched="drop-last").mapping.argmin())
        facts = (
            f"{a.name} has {a.counted(len(a.keys))} and {b.name} has {len(b.keys):,}, and "
            f"{shown(longer.element(extra))} ({longer.name}, {longer.place(extra)}) has no partner"
        )
    return f"the contents differ: {facts}; --unmatched drop compares what they share"


def as_json(a: Document, b: Document, alignment: Alignment) -> str:
    figures = {
        "distance": alignment.distance,
        "max_distance": alignment.max_distance,
        "normalized": None if math.isnan(alignment.normalized) else alignment.normalized,
        "matched": alignment.matched,
        "length_a": len(a.keys),
        "length_b": len(b.keys),
    }
    return json.dumps(figures)


def explanation(a: Document, b: Document, alignment: Alignment) -> str:
    dropped = [f"{len(side.keys) - alignment.matched:,} from {printable(side.name)}" for side in (a, b)]
    lines = [
        f"distance    {alignment.distance:,} of at most {alignment.max_distance:,} swaps",
        f"normalized  {'undefined' if math.isnan(alignment.normalized) else format(alignment.normalized, '.4g')}",
        f"matched     {a.counted(alignment.matched)}",
    ]
    if len(a.keys) + len(b.keys) > 2 * alignment.matched:
        lines.append(f"dropped     {', '.join(dropped)}")
    if alignment.distance:
        moved = np.argsort(-alignment.crossings, kind="stable")[
            : min(_MOST_MOVED, np.count_nonzero(alignment.crossings))
        ]
        rows = [("swaps", f"from {printable(a.name, 30)}", f"to {printable(b.name, 30)}", a.unit)]
        rows += [
            (f"{alignment.crossings[i]:,}", a.place(i), b.place(alignment.mapping[i]), shown(a.element(i)))
            for i in moved
        ]
        swaps, start, end = (max(len(row[column]) for row in rows) for column in range(3))
        lines += ["", "moved most:", *(f"  {r[0]:>{swaps}}  {r[1]:<{start}}  {r[2]:<{end}}  {r[3]}" for r in rows)]
    return "\n".join(lines)


def save_picture(a: Document, b: Document, alignment: Alignment, path: str) -> None:
    # Notes on font caches and missing glyphs are no errors of this command's.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    # Saving needs no backend, and the one that a notebook names here may be missing.
    os.environ.pop("MPLBACKEND", None)
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise CommandError(str(missing_extra("--plot", "matplotlib", "plot"))) from None
    names = [Path(a.name).name, Path(b.name).name]
    sides = [Column.plain(a.elements), Column.plain(b.elements)]
    diagram = Diagram(alignment, sides, names if names[0] != names[1] else [a.name, b.name])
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
