"""The HTML report: what it holds, and how it behaves in Chromium."""

import re
import shutil
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from tauseq import compare_texts

GAZETTE = Path(__file__).parent.parent / "examples" / "gazette"
HOSTILE = "<img src=x onerror=alert(1)> </div></a><script>alert(2)</script> &amp; \"' <!-- "
OWN_TAGS = {
    *("html", "head", "meta", "title", "style", "body", "main", "h1", "h2", "p", "div", "span", "a", "i", "bdi"),
    *("dl", "dt", "dd", "figure", "figcaption", "svg", "path", "section", "header", "strong", "code"),
    *("table", "thead", "tbody", "tr", "th", "td", "details", "summary"),
}


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)
        ids = [attributes["id"] for _, attributes in self.tags if "id" in attributes]
        links = {attributes["href"] for _, attributes in self.tags if "href" in attributes}
        assert {tag for tag, _ in self.tags} <= OWN_TAGS
        assert (len(ids), links - {f"#{each}" for each in ids}) == (len(set(ids)), set())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def unreadable():
    return compare_texts(*((GAZETTE / folder / "ferry.txt").read_text("utf-8") for folder in ("layout", "truth")))


@pytest.mark.parametrize("convert", [str, str.split], ids=["strings", "lists"])
def test_text_stays_text(convert):
    a, b = f"one two three {HOSTILE} four five six \x1b\u202e\ud800", f"four five six {HOSTILE} one two three"
    html = compare_texts(convert(a), convert(b)).to_html(names=(HOSTILE, "\ud800\n"))
    text = Parsed(html.encode().decode()).text
    assert (" ".join(b.split()) in " ".join(text.split()), r"\x1b\u202e\ud800" in text) == (True, True)


@pytest.mark.parametrize(("a", "b"), [("", ""), ("", "a b c"), ("a b c", "x y z"), ("a", "a"), ("½ ¼", "1 2 1 4")])
def test_little_or_nothing_matched(a, b):
    found = compare_texts(a, b, ngram=1)
    assert ("Nothing matched" in Parsed(found.to_html()).text) == (not found.matched)


def test_one_break_in_many_words_is_not_rounded_away():
    numbers = np.arange(100_000)
    text = Parsed(compare_texts(np.roll(numbers[1:], 50), numbers).to_html()).text
    assert ("0.001%" in text, "99.9%" in text) == (True, True)


@pytest.mark.slow
def test_long_texts_are_cut_around_their_breaks(rng):
    words = [f"w{number}" for number in range(200_000)]
    moved = compare_texts(" ".join(words[120_000:] + words[:120_000]), " ".join(words)).to_html()
    assert (len(moved) < 500_000, "w119999 w120000" in Parsed(moved).text, "left out" in moved) == (True, True, True)
    shuffled = compare_texts(rng.permutation(words), words, ngram=1).to_html()
    assert (len(shuffled) < 2_000_000, "passages are marked" in Parsed(shuffled).text) == (True, True)
    assert len(compare_texts("a b c " + "<" * 10**6, "x" * 10**6 + " a b c").to_html()) < 1_500_000


@pytest.mark.slow
def test_a_large_corpus(command, rng):
    words = [f"w{number}" for number in range(3000)]
    outputs = [f"out{number}" for number in range(22)]
    for folder in ("truth", *outputs):
        Path(folder).mkdir()
        for name in "vwxyz":
            Path(folder, f"{name}&lt;'").write_text(" ".join(words if folder == "truth" else rng.permutation(words)))
    command("--text", "--ngram", "1", "--html", "r.html", *outputs, "truth")
    html = Path("r.html").read_text("utf-8")
    text = Parsed(html).text
    assert (len(html) < 5_000_000, html.index("<table") < html.index("<details")) == (True, True)
    assert all(words in text for words in ("first 20 outputs", "3 worst of 5 documents", "&lt;':"))


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("needs Chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens HTML from a file. The page must ask for nothing else, and must not complain."""
    file, events = tmp_path / "visited.html", []

    def run(html, width=1200, scheme="light"):
        file.write_text(html, "utf-8")
        page = browser.new_page(viewport={"width": width, "height": 700}, color_scheme=scheme)
        page.on("request", lambda request: events.append(request.url))
        for name in ("console", "dialog", "pageerror"):
            page.on(name, lambda event: events.append(str(event)))
        page.goto(file.as_uri())
        return page

    yield run
    assert set(events) == {file.as_uri()}


CONTRAST = """element => {
    const luminance = color => {
        const context = document.createElement("canvas").getContext("2d");
        context.fillStyle = color;
        context.fillRect(0, 0, 1, 1);
        const [r, g, b] = [...context.getImageData(0, 0, 1, 1).data].map(value => (value / 255) ** 2.2);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    let behind = element;
    while (getComputedStyle(behind).backgroundColor === "rgba(0, 0, 0, 0)") behind = behind.parentElement;
    return luminance(getComputedStyle(element).color) / luminance(getComputedStyle(behind).backgroundColor);
}"""


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("width", [1200, 360])
@pytest.mark.slow
def test_it_can_be_read(visit, command, scheme, width):
    command("--text", "--html", "r.html", *(str(GAZETTE / folder) for folder in ("layout", "raw", "truth")))
    for html in (Path("r.html").read_text("utf-8"), unreadable().to_html(names=(HOSTILE, "b" * 300))):
        page = visit(html, width, scheme)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        a, b = (pane.bounding_box() for pane in page.locator(".text:visible").all())
        assert a["x"] + a["width"] < b["x"] if width > 1000 else a["y"] + a["height"] < b["y"]
        ratios = page.locator(".passage, .text i, td, .note").evaluate_all(f"all => all.map({CONTRAST})")
        assert min(ratios) > 4.5 if scheme == "dark" else max(ratios) < 1 / 4.5


@pytest.mark.parametrize("in_notebook", [False, True])
@pytest.mark.slow
def test_a_passage_leads_to_its_partner(visit, in_notebook):
    found = unreadable()
    page = visit(f"<meta charset=utf-8>{found._repr_html_()}" if in_notebook else found.to_html(), width=360)
    frame = page.frames[-1]
    passage = frame.locator(".text").first.locator(".moved").last
    passage.click()
    partner = frame.locator(".text").last.locator(":target")
    assert re.findall(r"\w+", partner.inner_text())[-1] == re.findall(r"\w+", passage.inner_text())[-1]
    looks = "element => [getComputedStyle(element).backgroundColor, getComputedStyle(element, '::before').content]"
    assert passage.evaluate(looks) == partner.evaluate(looks)
    assert partner.evaluate("it => it.getBoundingClientRect().top < it.parentElement.getBoundingClientRect().bottom")
    assert frame.locator(".text").first.locator(".break").count() == found.breaks
