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

# The axis counts in thousandths, so that its ticks are whole numbers.
_THOUSANDTHS = 1000
# The axis takes the first of these steps, in thousandths, that covers all marks in `_MOST_AXIS_STEPS` steps.
_AXIS_STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 250)
# More steps would have more captions than fit side by side on a phone.
_MOST_AXIS_STEPS = 4


class _Bar(NamedTuple):
    """What the chart shows of one output. All of its numbers are intact shares."""

    intact: float
    # This is the 95% interval of `intact` itself.
    spread: Interval | None
    # This is the interval of how much worse the output is than the best, laid off to the left of the best's share.
    against_best: Interval | None
    # This says in words whether `against_best` reaches the best, since it may miss by less than a pixel.
    standing: str


class _Axis(NamedTuple):
    ticks: range  # The shares that get a caption, in thousandths. The first and the last are the ends of the axis.

    def point(self, kind: str, share: float, caption: str = "") -> str:
        """Returns a mark of the CSS class `kind` at `share`."""
        return f'<span class="{kind}" style="--from:{self._offset(share)}">{caption}</span>'

    def band(self, kind: str, interval: Interval) -> str:
        """Returns a mark of the CSS class `kind` that covers `interval`."""
        low, high = interval
        return f'<span class="{kind}" style="--from:{self._offset(low)};--to:{self._offset(high)}"></span>'

    def html(self) -> str:
        captions = ""
        for tick in self.ticks:
            in_percent = tick / 10
            captions += self.point("tick", tick / _THOUSANDTHS, caption=f"{in_percent:g}%")
        return f'<div class="track axis">{captions}</div>'

    def _offset(self, share: float) -> str:
        """Writes how far along the axis `share` lies, as a percentage."""
        first = self.ticks[0]
        last = self.ticks[-1]
        fraction = (_THOUSANDTHS * share - first) / (last - first)
        return f"{fraction:.1%}"


def html(study: Study) -> str:
    """Returns the chart, or nothing if the reference is empty."""
    bars = _bars(study)
    best_share = bars[0].intact
    if math.isnan(best_share):
        return ""
    axis = _axis(bars)
    line_of_best = axis.point("best", best_share) if len(bars) > 1 else ""
    rows = "".join(_row(name, bar, axis, line_of_best) for name, bar in zip(study.names, bars, strict=True))
    drawing = f'<div class="bars">{rows}{axis.html()}</div>'
    return f'<figure class="chart">{drawing}<figcaption>{_caption(bars)}</figcaption></figure>'


def _row(name: str, bar: _Bar, axis: _Axis, line_of_best: str) -> str:
    marks = line_of_best
    if bar.spread is not None:
        marks += axis.band("spread", bar.spread)
    if bar.against_best is not None:
        marks += axis.band("against-best", bar.against_best)
    marks += axis.point("dot", bar.intact)

    figure = f"<b>{percent(bar.intact)}</b>"
    track = f'<div class="track">{marks}</div>'
    standing = f"<small>{bar.standing}</small>"
    return f"{page.name(name)}{figure}{track}{standing}\n"


def _bars(study: Study) -> list[_Bar]:
    best_share = study.rows[0].entry.figures["intact"]
    spreads = intervals.of_each([output.intact() for output in study.outputs])
    winners = study.winners()
    bars = []
    for index, (row, spread) in enumerate(zip(study.rows, spreads, strict=True)):
        against_best = None
        standing = ""
        if index > 0 and row.interval is not None:
            least_worse, most_worse = row.interval
            low = max(best_share - most_worse, 0)
            high = min(best_share - least_worse, 1)
            against_best = (low, high)
            standing = "may be best" if row.may_be_the_best else "worse"
        if len(study.rows) > 1 and index in winners:
            standing = "best"
        bars.append(_Bar(row.entry.figures["intact"], spread, against_best, standing))
    return bars


def _axis(bars: list[_Bar]) -> _Axis:
    """Returns the axis with the finest steps that covers all marks. Shares from 0.91 to 0.97 get 90%, 92%, ... 98%."""
    shares = []
    for bar in bars:
        shares.append(bar.intact)
        if bar.spread is not None:
            shares.extend(bar.spread)
        if bar.against_best is not None:
            shares.extend(bar.against_best)
    lowest = _THOUSANDTHS * min(shares)
    highest = _THOUSANDTHS * max(shares)
    for step in _AXIS_STEPS:
        first = step * math.floor(lowest / step)
        last = step * math.ceil(highest / step)
        if first < last <= first + _MOST_AXIS_STEPS * step:
            return _Axis(range(first, last + 1, step))
    # All shares are the same round number, so any axis will do.
    return _Axis(range(0, _THOUSANDTHS + 1, _AXIS_STEPS[-1]))


def _caption(bars: list[_Bar]) -> str:
    sentences = [
        "A dot shows how much of the reference is <b>intact</b>: it comes through whole and in order, apart from "
        "changes as small as a typo."
    ]
    if any(bar.spread is not None for bar in bars):
        sentences.append("The band is its 95% interval, for other documents of this kind.")
    if any(bar.against_best is not None for bar in bars):
        sentences.append(
            "The solid line is the 95% interval against the best, on the same documents. If it reaches the dashed "
            "line of the best, these data cannot tell the two apart."
        )
    return " ".join(sentences)
