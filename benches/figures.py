"""The paper's figures, redrawn with both implementations. Time is per element, so that n log n looks nearly flat."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from .paper import Row

_LINES = {
    "jpt_sort": ("JPT, sorting", "#c8553d", "--"),
    "jpt_hash": ("JPT, hashing", "#c8553d", "-"),
    "sort": ("tauseq, sorting", "#1f5fa8", "--"),
    "hash": ("tauseq, hashing", "#1f5fa8", "-"),
    "floor": ("reading both inputs", "#888888", ":"),
}


def _draw(panels: dict[str, list[Row]], columns: int, path: Path) -> None:
    figure = Figure((3 * columns, 5.2), layout="constrained")
    axes = figure.subplots(2, columns, sharex=True, sharey=True)
    for ax, (title, rows) in zip(axes.flat, panels.items(), strict=True):
        for name, (caption, color, style) in _LINES.items():
            if name in rows[0]:
                times = [1e9 * row[name] / row["length"] for row in rows]
                lengths = [row["length"] for row in rows]
                ax.plot(lengths, times, label=caption, color=color, linestyle=style)
        ax.set_xscale("log", base=2)
        ax.set_yscale("log")
        ax.set_title(title, fontsize=10)
        ax.grid(color="#e8e8e8")
        ax.spines[["top", "right"]].set_visible(False)
    figure.supxlabel("length", fontsize=10)
    figure.supylabel("nanoseconds an element", fontsize=10)
    handles, captions = axes[0, 0].get_legend_handles_labels()
    figure.legend(handles, captions, loc="outside upper center", ncols=5, frameon=False, fontsize=8)
    figure.savefig(path, dpi=110)


def primitives(rows: Sequence[Row], path: Path) -> None:
    panels = {}
    for alphabet in (256, 65_536):
        for kind in ("str", "int32", "float64"):
            chosen = [row for row in rows if row["kind"] == kind and row["alphabet"] == alphabet]
            panels[f"{kind}, alphabet of {alphabet:,}"] = chosen
    _draw(panels, 3, path)


def strings(rows: Sequence[Row], path: Path) -> None:
    panels = {}
    for size in (32, 2048):
        for cost in ("high", "low"):
            chosen = [row for row in rows if row["size"] == size and row["cost"] == cost]
            panels[f"{size:,} characters, {cost}-cost"] = chosen
    _draw(panels, 2, path)
