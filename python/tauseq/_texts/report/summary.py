"""One comparison in a few words and figures, and what each figure means."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..figures import Counts, counted, extra, headline, percent
from ..sides import Fate
from . import page
from .pane import in_look


def meanings(unit: str) -> dict[str, str]:
    """What each figure tells, under its title."""
    return {
        "intact": "share of the reference that is whole and in order, typos aside",
        "extra": "share of the output that matches nothing",
        "breaks": "places where a reader must jump to follow the reference",
        "break rate": f"breaks for each step from one matched {unit} to the next",
        "normalized": f"how far {unit}s moved: 0 is in order, and 1 reversed",
        "coverage": "share of the reference that is matched exactly, in any order",
    }


def verdict(counts: Counts, fates: NDArray[np.uint8], names: Sequence[str], unit: str) -> str:
    output, reference = map(page.name, names)
    if not counts.length_b:
        sentence = f"The reference, {reference}, has no {unit}s, so there is no order to judge."
    elif not counts.length_a:
        sentence = f"The output, {output}, has no {unit}s, so all of {reference} is lost."
    else:
        sentence = (
            f"<b>{percent(counts.figures()['intact'])}</b> of the reference, {reference}, comes through whole and in "
            f"order in {output}: {counts.intact:,} of {counted(counts.length_b, unit)}."
        )
        if typos := int(np.count_nonzero(fates == Fate.TYPO)):
            sentence += (
                f" That includes {typos:,} that the output has changed, since up to two in a row pass for a typo."
            )
        if not counts.matched:
            sentence += " Nothing matched, so there is no order to judge."
    return f'<p class="verdict">{sentence}</p>'


def tiles(counts: Counts, unit: str) -> str:
    figures = counts.figures()
    values = headline(figures) | {"extra": extra(figures)}
    parts = (
        f"<div><dt>{title}</dt><dd>{values[title]}</dd><dd>{meaning}</dd></div>"
        for title, meaning in meanings(unit).items()
    )
    return f'<dl class="figures">{"".join(parts)}</dl>'


def legend(fates: NDArray[np.uint8], unit: str) -> str:
    """How the texts are marked, and how many words each kind of fault costs."""
    totals = np.bincount(fates, minlength=len(Fate))
    reasons = {
        Fate.LOST: ("lost", "the output lacks them, or has them scrambled"),
        Fate.AFTER_BREAK: ("after a break", f"the 30 {unit}s that follow each jump"),
        Fate.AFTER_INTERRUPTION: ("after an interruption", "as many as the output has put in before them, up to 30"),
    }
    faults = [
        f"<span>{counted(totals[fate], unit)} {in_look(fate, name)} ({reason})</span>"
        for fate, (name, reason) in reasons.items()
        if totals[fate]
    ]
    lines = [
        '<span><span class="passage" data-number="1">a passage</span>, numbered as in the reference: '
        "click it to find its partner</span> "
        '<span><span class="passage moved" data-number="2">one that moved</span></span> '
        f"<span>{in_look(Fate.TYPO, 'not matched')}: extra text, or a change that passes for a typo</span>"
    ]
    if faults:
        lines.append(f"<span>Not intact in the reference:</span> {' '.join(faults)}")
    return "".join(f'<p class="legend">{line}</p>' for line in lines)
