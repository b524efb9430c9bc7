"""From two sequences to their diagram."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._base.errors import missing_extra
from .._base.options import Elements, Key, Unmatched, two_names, window_width
from .._input import Input
from .._input.lazy import computed
from .._sequences.pair import align
from ._diagram import Diagram

if TYPE_CHECKING:
    import matplotlib.axes


def alignment(
    a: Elements,
    b: Elements,
    *,
    key: Key = None,
    ngram: int = 1,
    unmatched: Unmatched = "raise",
    names: tuple[str, str] = ("a", "b"),
    ax: matplotlib.axes.Axes | None = None,
) -> matplotlib.axes.Axes:
    """Draw the sequences facing each other, with matched elements joined, so that each crossing is one swap.

    Dropped elements are faint. Each element has a caption. Short captions stand in two rows, and long captions in two
    columns. If there are too many captions to read, an axis of positions takes their place.

    Parameters
    ----------
    a, b, key, ngram, unmatched
        As in `tauseq.distance`. The captions show the elements as they are before `key`.
    names : (str, str)
        What to call the two sides.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure of a size that suits the sequences.

    Examples
    --------
    >>> import tauseq
    >>> ax = tauseq.plot.alignment("abcdaabb", "dcbababa")
    >>> ax.get_title()
    '9 swaps'
    """
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise missing_extra("tauseq.plot", "matplotlib", "plot") from error
    two_names(names)
    # The elements are needed for the captions too, but an iterator or a lazy collection gives them only once.
    a, b = computed([a, b])
    if isinstance(a, Iterator):
        a = list(a)
    if isinstance(b, Iterator):
        b = list(b)

    result = align(a, b, key=key, ngram=ngram, unmatched=unmatched)
    sides = Input((a, b), ("a", "b").__getitem__).columns
    diagram = Diagram(result, sides, names, window_width(ngram))
    if ax is None:
        figure = pyplot.figure(figsize=diagram.size(), layout="constrained")
        ax = figure.add_subplot()
    diagram.draw(ax)
    return ax
