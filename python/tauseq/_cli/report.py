"""What the command prints and saves, beyond a bare number."""

import json
import logging
import math
import os
import warnings
from pathlib import Path

from .. import Alignment, MismatchError, align
from .._errors import missing_extra, printable
from .._explain import times
from .._input.column import Column
from ..plot._diagram import Diagram
from .documents import Document
from .reading import CommandError

_MOST_MOVED = 10


def mismatch(a: Document, b: Document, error: MismatchError) -> str:
    def located(side: Document, position: int) -> str:
        return f"{side.opening(position, position + 1)} ({side.name}, {side.place(position, position + 1)})"

    if surplus := error._surplus:
        facts = (
            f"{located(a, surplus.position)} occurs {times(surplus.in_first)} in {a.name} and "
            f"{times(surplus.in_second)} in {b.name}"
        )
    else:
        longer, shorter = (a, b) if len(a) > len(b) else (b, a)
        extra = int(align(longer.keys, shorter.keys, ngram=a.ngram, unmatched="drop-last").mapping.argmin())
        facts = (
            f"{a.name} has {a.counted(len(a))} and {b.name} has {len(b):,}, and {located(longer, extra)} has no partner"
        )
    return f"the contents differ: {facts}; --unmatched drop-approx compares what they share"


def as_json(a: Document, b: Document, alignment: Alignment) -> str:
    figures = {
        "distance": alignment.distance,
        "max_distance": alignment.max_distance,
        "normalized": None if math.isnan(alignment.normalized) else alignment.normalized,
        "matched": alignment.matched,
        "length_a": len(a),
        "length_b": len(b),
        "optimal": alignment.optimal,
    }
    return json.dumps(figures)


def explanation(a: Document, b: Document, alignment: Alignment) -> str:
    dropped = [f"{len(side) - alignment.matched:,} from {printable(side.name)}" for side in (a, b)]
    lines = [
        f"distance    {alignment.distance:,} of at most {alignment.max_distance:,} swaps",
        f"normalized  {'undefined' if math.isnan(alignment.normalized) else format(alignment.normalized, '.4g')}",
        f"matched     {a.counted(alignment.matched)}",
    ]
    if len(a) + len(b) > 2 * alignment.matched:
        lines.append(f"dropped     {', '.join(dropped)}")
    if not alignment.optimal:
        lines.append("optimal     not proven: dropping other copies may give less")
    if moves := alignment.moves():
        rows = [("swaps", f"from {printable(a.name, 30)}", f"to {printable(b.name, 30)}", "passage")]
        rows += [
            (f"{swaps:,}", a.place(start_a, stop_a), b.place(start_b, stop_b), a.opening(start_a, stop_a))
            for start_a, stop_a, start_b, stop_b, swaps in moves[:_MOST_MOVED]
        ]
        swaps, start, end = (max(len(row[column]) for row in rows) for column in range(3))
        lines += ["", "moved most:", *(f"  {r[0]:>{swaps}}  {r[1]:<{start}}  {r[2]:<{end}}  {r[3]}" for r in rows)]
        if len(moves) > _MOST_MOVED:
            lines.append(f"  and {len(moves) - _MOST_MOVED:,} more")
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
