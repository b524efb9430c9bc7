"""The chart of each output's intact share, with its own interval and its interval against the best.

It is made of boxes and not drawn, so that its text keeps its size on a narrow screen.
"""

import math
from typing import NamedTuple

from ..._texts.figures import percent
from ..._texts.report import page
from .. import intervals
from ..intervals import Interval
from .study import Study

# The axis takes the first of these steps, in thousandths, that gives it few enough labels for a phone.
_STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 250)
_MOST_STEPS = 4


class _Bar(NamedTuple):
    intact: float
    spread: Interval | None
    # This is the table's interval, laid off to the left of the best output's share.
    against_best: Interval | None
    # This says in words whether that interval reaches the best, since it may miss by less than a pixel.
    standing: str


class _Axis(NamedTuple):
    ticks: range  # They count thousandths.

    def mark(self, kind: str, low: float, high: float | None = None, content: str = "") -> str:
        style = f"--from:{self._offset(low):.1%}"
        if high is not None:
            style += f";--to:{self._offset(high):.1%}"
        return f'<span class="{kind}" style="{style}">{content}</span>'

    def _offset(self, share: float) -> float:
        return (1000 * share - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])


def html(study: Study) -> str:
    bars = _bars(study)
    best = bars[0].intact
    if math.isnan(best):
        return ""
    axis = _axis(bars)
    rows = []
    for name, bar in zip(study.names, bars, strict=True):
        marks = [axis.mark("best", best)] if len(bars) > 1 else []
        if bar.spread is not None:
            marks.append(axis.mark("spread", *bar.spread))
        if bar.against_best is not None:
            marks.append(axis.mark("against-best", *bar.against_best))
        marks.append(axis.mark("dot", bar.intact))
        track = f'<div class="track">{"".join(marks)}</div>'
        rows.append(f"{page.name(name)}<b>{percent(bar.intact)}</b>{track}<small>{bar.standing}</small>\n")
    labels = "".join(axis.mark("tick", tick / 1000, content=f"{tick / 10:g}%") for tick in axis.ticks)
    return (
        f'<figure class="chart"><div class="bars">{"".join(rows)}<div class="track axis">{labels}</div></div>'
        f"<figcaption>{_caption(bars)}</figcaption></figure>"
    )


def _bars(study: Study) -> list[_Bar]:
    best = study.rows[0].entry.figures["intact"]
    spreads = intervals.of_each([output.intact() for output in study.outputs])
    winners = study.winners()
    bars = []
    for index, (row, spread) in enumerate(zip(study.rows, spreads, strict=True)):
        against_best = None
        standing = ""
        if index > 0 and row.interval is not None:
            least_worse, most_worse = row.interval
            against_best = (max(best - most_worse, 0), min(best - least_worse, 1))
            standing = "may be best" if row.may_be_the_best else "worse"
        if len(study.rows) > 1 and index in winners:
            standing = "best"
        bars.append(_Bar(row.entry.figures["intact"], spread, against_best, standing))
    return bars


def _axis(bars: list[_Bar]) -> _Axis:
    shares = [share for bar in bars for share in (bar.intact, *(bar.spread or ()), *(bar.against_best or ()))]
    for step in _STEPS:
        first = step * math.floor(1000 * min(shares) / step)
        last = step * math.ceil(1000 * max(shares) / step)
        if first < last <= first + _MOST_STEPS * step:
            return _Axis(range(first, last + 1, step))
    # All shares are the same round number, so any axis will do.
    return _Axis(range(0, 1001, _STEPS[-1]))


def _caption(bars: list[_Bar]) -> str:
    sentences = [
        "A dot shows how much of the reference is <b>intact</b>: it comes through whole and in order, apart from "
        "changes as small as a typo."
    ]
    if any(bar.spread for bar in bars):
        sentences.append("The band is its 95% interval, for other documents of this kind.")
    if any(bar.against_best for bar in bars):
        sentences.append(
            "The solid line is the 95% interval against the best, on the same documents. If it reaches the dashed "
            "line of the best, these data cannot tell the two apart."
        )
    return " ".join(sentences)
