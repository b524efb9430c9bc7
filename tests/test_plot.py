"""What the crossing diagram draws, and that the text of its elements stays text."""

import io
import itertools

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_rgb

import tauseq
from support import has_font, in_child

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def test_each_crossing_is_a_swap():
    ax = tauseq.plot.alignment(iter("abcdaabb"), "dcbababa")
    paths = [path[:, 0] for path in ax.collections[0].get_segments()]
    crossings = sum(np.count_nonzero(np.diff(x < y)) for x, y in itertools.combinations(paths, 2))
    assert crossings == 9


def test_dropped_elements_are_grey_and_captions_precede_the_key():
    ax = pyplot.figure().add_subplot()
    assert tauseq.plot.alignment("Abx", "Ba", key=str.lower, unmatched="drop", ax=ax) is ax
    colors = {text.get_text(): text.get_color() for text in ax.texts}
    assert colors["A"] == colors["b"] == colors["B"] == colors["a"] != colors["x"]


def test_captions_are_plain_text():
    words = ["$x$", r"$\broken{$", "a\nb", "\x1b[1m", "\ud800", " "]
    ax = tauseq.plot.alignment(words, words[::-1])
    ax.figure.savefig(io.BytesIO())
    assert [text.get_text() for text in ax.texts[:6]] == ["$x$", r"$\broken{$", r"a\nb", r"\x1b[1m", r"\ud800", "␣"]


@pytest.mark.parametrize(("count", "length"), [(8, 1), (12, 5), (40, 1), (30, 8), (6, 500)])
@pytest.mark.slow
def test_captions_stay_apart_and_in_the_figure(count, length):
    words = [f"{index % 10}" + "n" * (length - 1) for index in range(count)]
    ax = tauseq.plot.alignment(words, words[::-1])
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == 2 * count
    assert not any(x.overlaps(y) for x, y in itertools.combinations(boxes, 2))
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize(("length", "drawn"), [(10_000, 10_000), (50_000, 20_000)])
def test_long_sequences(length, drawn):
    ax = tauseq.plot.alignment(range(length), np.roll(np.arange(length), 5))
    assert len(ax.texts) == 0
    assert len(ax.collections[0].get_segments()) == drawn
    assert ("lines drawn" in ax.get_title()) == (drawn < length)


@pytest.mark.parametrize("b", ["", "xy", "x" * 500])
def test_nothing_matched(b):
    ax = tauseq.plot.alignment("", b, unmatched="drop")
    ax.figure.savefig(io.BytesIO())
    assert ax.get_title().startswith("0 swaps")


def test_without_matplotlib():
    code = """
        sys.modules["matplotlib"] = None
        try:
            tauseq.plot.alignment("a", "a")
        except ImportError as error:
            print(error)
    """
    assert "tauseq[plot]" in in_child(code)[0]


def test_names_and_windows():
    ax = tauseq.plot.alignment(
        ["we", "met", "here"], ["met", "here"], ngram=2, unmatched="drop", names=("$old$", "new")
    )
    assert [text.get_text() for text in ax.texts] == ["we met", "met here", "met here"]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["$old$", "new"]
    with pytest.raises(ValueError, match="two names"):
        tauseq.plot.alignment("a", "a", names="ab")


@pytest.mark.parametrize("style", ["default", "dark_background", "ggplot", "Solarize_Light2"])
def test_captions_stand_out_in_any_style(style):
    with pyplot.style.context(style):
        ax = tauseq.plot.alignment("abx", "ba", unmatched="drop")
        ink = to_rgb(matplotlib.rcParams["text.color"])

    def contrast(caption):
        background = ax.get_facecolor()[:3]
        difference = np.subtract(to_rgb(caption.get_color()), background)
        return np.abs(difference).mean()

    kept = contrast(ax.texts[0])
    dropped = contrast(ax.texts[2])
    assert to_rgb(ax.texts[0].get_color()) == ink
    assert kept > dropped > 0.15


@pytest.mark.skipif(not has_font("語"), reason="needs a Chinese or Japanese font")
@pytest.mark.filterwarnings("error:Glyph")
def test_captions_fall_back_on_an_installed_font():
    ax = tauseq.plot.alignment("日本語", "語日本", names=("前", "後"))
    ax.figure.savefig(io.BytesIO())
    assert len(ax.texts[0].get_fontfamily()) > 1
