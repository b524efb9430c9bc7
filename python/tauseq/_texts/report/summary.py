"""One comparison in a few words and figures, and what each figure means."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..figures import Counts, counted, extra, headline, percent
from ..sides import Fate
from . import looks, page

# A break or an interruption spoils at most this many words. The rule is in the crate's `questions/texts/intact.rs`.
_MOST_SPOILT_WORDS = 30


def meanings(unit: str) -> dict[str, str]:
    """Returns what each figure tells, under its title."""
    return {
        "intact": "share of the reference that is whole and in order, typos aside",
        "extra": "share of the output that matches nothing",
        "breaks": "places where a reader must jump to follow the reference",
        "break rate": f"breaks for each step from one matched {unit} to the next",
        "normalized": f"how far {unit}s moved: 0 is in order, and 1 reversed",
        "coverage": "share of the reference that is matched exactly, in any order",
    }


def verdict(counts: Counts, fates: NDArray[np.uint8], names: Sequence[str], unit: str) -> str:
    """Says how much is intact. `fates` has the `Fate` of each word of the reference."""
    output, reference = map(page.name, names)
    if counts.length_b == 0:
        sentences = f"The reference, {reference}, has no {unit}s, so there is no order to judge."
    elif counts.length_a == 0:
        sentences = f"The output, {output}, has no {unit}s, so all of {reference} is lost."
    else:
        share = percent(counts.figures()["intact"])
        amount = f"{counts.intact:,} of {counted(counts.length_b, unit)}"
        sentences = (
            f"<b>{share}</b> of the reference, {reference}, comes through whole and in order in {output}: {amount}."
        )
        typos = int(np.count_nonzero(fates == Fate.TYPO))
        if typos > 0:
            sentences += (
                f" That includes {typos:,} that the output has changed, since up to two in a row pass for a typo."
            )
        if counts.matched == 0:
            sentences += " Nothing matched, so there is no order to judge."
    return f'<p class="verdict">{sentences}</p>'


def tiles(counts: Counts, unit: str) -> str:
    """Shows each figure in a tile, with its title and its meaning."""
    figures = counts.figures()
    values = headline(figures)
    values["extra"] = extra(figures)
    content = ""
    for title, meaning in meanings(unit).items():
        content += f"<div><dt>{title}</dt><dd>{values[title]}</dd><dd>{meaning}</dd></div>"
    return f'<dl class="figures">{content}</dl>'


def legend(fates: NDArray[np.uint8], unit: str) -> str:
    """Explains how the texts are marked, and says how many words each kind of fault costs."""
    lines = [_legend_of_marks()]
    faults = _costs_of_faults(fates, unit)
    if faults:
        lines.append(" ".join(["<span>Not intact in the reference:</span>", *faults]))
    return "".join(f'<p class="legend">{line}</p>' for line in lines)


def _legend_of_marks() -> str:
    passage = '<span class="passage" data-number="1">a passage</span>'
    moved_passage = '<span class="passage moved" data-number="2">one that moved</span>'
    unmatched = looks.tagged(Fate.TYPO, "not matched")
    entries = [
        f"{passage}, numbered as in the reference: click it to find its partner",
        moved_passage,
        f"{unmatched}: extra text, or a change that passes for a typo",
    ]
    return " ".join(f"<span>{entry}</span>" for entry in entries)


def _costs_of_faults(fates: NDArray[np.uint8], unit: str) -> list[str]:
    """Returns an entry of the legend for each kind of fault that occurs."""
    totals = np.bincount(fates, minlength=len(Fate))
    faults = [
        (Fate.LOST, "lost", "the output lacks them, or has them scrambled"),
        (Fate.AFTER_BREAK, "after a break", f"the {_MOST_SPOILT_WORDS} {unit}s that follow each jump"),
        (
            Fate.AFTER_INTERRUPTION,
            "after an interruption",
            f"as many as the output has put in before them, up to {_MOST_SPOILT_WORDS}",
        ),
    ]
    entries = []
    for fate, name, reason in faults:
        if totals[fate] > 0:
            amount = counted(totals[fate], unit)
            entries.append(f"<span>{amount} {looks.tagged(fate, name)} ({reason})</span>")
    return entries
