"""How the HTML report behaves in Chromium."""

import html
import re
import shutil
from pathlib import Path

import pytest

from reports import GAZETTE, HOSTILE, in_swapped_pairs, numbered, unreadable, write_folders
from tauseq import compare_texts

pytestmark = pytest.mark.slow

HEIGHT = 700
LEAST_CONTRAST = 4.5  # WCAG asks for this ratio between text and its background.
WORDS = numbered(6000)
HEBREW = ["Python היא שפת תכנות שרבים אוהבים ללמוד.", "המעבורת חזרה לקו הישן אחרי החורף!"]

# This function returns the luminance of an element's text divided by the luminance of its background.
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


# This function returns whether the start of an element is within both the window and the element's pane.
IS_IN_VIEW = """element => {
    const start = element.getClientRects()[0];
    const pane = element.closest(".text").getBoundingClientRect();
    const y = (start.top + start.bottom) / 2;
    return Math.max(pane.top, 0) < y && y < Math.min(pane.bottom, innerHeight) && start.left < pane.right;
}"""

# This function returns the box of the first character of `wanted` within an element.
PLACE = """(element, wanted) => {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const at = walker.currentNode.data.indexOf(wanted);
        if (at < 0) continue;
        const range = new Range();
        range.setStart(walker.currentNode, at);
        range.setEnd(walker.currentNode, at + 1);
        return range.getBoundingClientRect().toJSON();
    }
}"""


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("needs Chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens HTML from a file. The page must ask for nothing else, and must not complain."""
    file = tmp_path / "visited.html"
    events = []
    pages = []

    def run(content, width=1200, **options):
        file.write_text(content, "utf-8")
        page = browser.new_page(viewport={"width": width, "height": HEIGHT}, **options)
        pages.append(page)
        page.on("request", lambda request: events.append(request.url))
        for name in ("console", "dialog", "pageerror"):
            page.on(name, lambda event: events.append(str(event)))
        page.goto(file.as_uri())
        return page

    run.events = events
    yield run
    for page in pages:
        page.close()
    assert set(events) == {file.as_uri()}


@pytest.fixture
def overview(command):
    """Returns the report for two outputs of three documents, whose paths share a long folder."""
    folder = "results/of-the-third-run/without-pictures"
    documents = {"first": in_swapped_pairs(WORDS[:1200], 100), "second": in_swapped_pairs(WORDS[:1200], 600)}
    truth = dict.fromkeys(["first", "second", "third"], WORDS[:1200])
    folders = {f"{folder}/jumbling-parser": truth | documents, f"{folder}/careful-parser": truth, "truth": truth}
    write_folders(folders)
    command("--text", "--html", "r.html", *folders)
    return Path("r.html").read_text("utf-8")


def long_pair():
    """Returns a comparison whose output has 19 breaks, which lie about a screen apart."""
    return compare_texts(" ".join(in_swapped_pairs(WORDS, 300)), " ".join(WORDS))


def selected(page):
    """Returns the number of the selected passage, which must be in view in both texts."""
    pair = page.locator(".current").all()
    assert [passage.evaluate(IS_IN_VIEW) for passage in pair] == [True, True]
    (number,) = {passage.get_attribute("data-number") for passage in pair}
    return int(number)


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("width", [1200, 360])
def test_the_page_fits_the_window_and_has_enough_contrast(visit, command, scheme, width):
    command("--text", "--html", "r.html", *(str(GAZETTE / folder) for folder in ("layout", "raw", "truth")))
    with_faults = compare_texts(" ".join([*WORDS[50:90], *"abcde", *WORDS[90:120], *WORDS[:40]]), " ".join(WORDS[:120]))
    pages = [Path("r.html").read_text("utf-8"), unreadable().to_html((HOSTILE, "b" * 300)), with_faults.to_html()]
    for content in pages:
        page = visit(content, width, color_scheme=scheme)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        a, b = (pane.bounding_box() for pane in page.locator(".text:visible").all())
        if width > 1000:
            assert a["x"] + a["width"] < b["x"]
        else:
            assert a["y"] + a["height"] < b["y"]
        texts = page.locator(".passage, .text :is(i, s, u), td, td a, .note, small")
        ratios = texts.evaluate_all(f"all => all.map({CONTRAST})")
        if scheme == "dark":
            assert min(ratios) > LEAST_CONTRAST
        else:
            assert max(ratios) < 1 / LEAST_CONTRAST


def test_a_phone_shows_the_verdict_and_hides_no_column(visit, overview):
    page = visit(overview, width=390)
    chart = page.locator(".bars").bounding_box()
    assert page.locator(".verdict").first.bounding_box()["y"] < chart["y"] + chart["height"] < HEIGHT
    boxes = [cell.bounding_box() for cell in page.locator(".ranking td").all()]
    assert all(box["x"] + box["width"] <= 390 for box in boxes)
    assert page.locator(".ranking bdi").all_inner_texts() == ["careful-parser", "jumbling-parser"]
    assert page.locator(".ranking bdi").evaluate_all("all => all.map(node => node.getClientRects().length)") == [1, 1]


@pytest.mark.parametrize("has_script", [True, False])
def test_a_reader_gets_from_the_table_to_each_output_and_passage(visit, overview, has_script):
    page = visit(overview, java_script_enabled=has_script)
    view = page.locator(".view:visible")
    assert view.locator("h3").inner_text() == "first"
    page.locator(".grid tr", has_text="second").get_by_role("link", name="100.0%").click()
    view.get_by_role("link", name="jumbling-parser").click()
    view.locator(".list a").first.click()
    assert view.locator("h3").inner_text() == "second"
    assert view.locator(".text").first.inner_text().startswith("w600 ")
    assert view.locator(".moved.passage[id]").first.evaluate(IS_IN_VIEW)
    assert view.get_by_role("button").count() == (2 if has_script else 0)
    view.get_by_role("link", name="Next document").click()
    assert view.locator("h3").inner_text() == "third"


@pytest.mark.parametrize("width", [1200, 390])
def test_a_passage_and_its_partner_both_stay_in_view(visit, overview, width):
    page = visit(overview, width)
    page.locator(".grid a").nth(1).click()
    passage = page.locator(".text:visible").first.locator(".passage").nth(6)
    passage.evaluate("node => node.scrollIntoView({block: 'center'})")
    start = passage.evaluate("node => node.getClientRects()[0].toJSON()")
    scrolled = page.evaluate("scrollY")
    page.mouse.click(start["x"] + 30, start["y"] + 5)
    assert selected(page) == int(passage.get_attribute("data-number"))
    assert page.evaluate("scrollY") == scrolled or width < 1000


@pytest.mark.parametrize("in_notebook", [False, True])
@pytest.mark.parametrize("width", [1200, 390])
def test_keys_and_buttons_go_through_every_break(visit, in_notebook, width):
    found = long_pair()
    page = visit(f"<meta charset=utf-8>{found._repr_html_()}" if in_notebook else found.to_html(), width)
    frame = page.frames[-1]
    frame.get_by_role("button", name="Next break").click()
    numbers = [selected(frame)]
    for _ in range(found.breaks - 1):
        page.keyboard.press("n")
        numbers.append(selected(frame))
    assert numbers == in_swapped_pairs(range(1, 21), 1)[1:]
    page.keyboard.press("n")
    assert frame.locator("output").inner_text() == "No break after this"
    page.keyboard.press("p")
    frame.get_by_role("button", name="Previous break").click()
    assert selected(frame) == numbers[-3]
    assert frame.locator("output").inner_text() == "Break 17 of 19 in the output"


def test_the_key_in_the_place_of_n_serves_on_a_cyrillic_keyboard(visit):
    page = visit(long_pair().to_html())
    page.locator("body").dispatch_event("keydown", {"key": "т", "code": "KeyN"})
    assert page.locator("output").inner_text().startswith("Break 1 of")


@pytest.mark.parametrize(("side", "key", "expected"), [(0, "n", 11), (0, "p", 12), (1, "n", 13), (1, "p", 12)])
def test_the_next_break_is_found_from_where_one_has_scrolled_to(visit, side, key, expected):
    page = visit(long_pair().to_html())
    page.keyboard.press("n")
    pane = page.locator(".text").nth(side)
    pane.focus()
    start = pane.locator("[data-number='12']").evaluate("node => node.offsetTop")
    pane.evaluate("(node, top) => { node.scrollTop = top }", start + 100)
    page.keyboard.press(key)
    assert selected(page) == expected


def test_tab_does_not_lose_the_place(visit):
    page = visit(long_pair().to_html())
    pane = page.locator(".text").first
    pane.focus()
    pane.evaluate("node => { node.scrollTop = 3000 }")
    page.keyboard.press("Tab")
    assert pane.evaluate("node => node.scrollTop") == 3000


def test_tab_after_a_jump_stays_with_the_texts(visit):
    page = visit(long_pair().to_html())
    for key in ("n", "n", "n", "Tab"):
        page.keyboard.press(key)
    assert selected(page) == 3
    assert page.locator(":focus").get_attribute("aria-label") == "Reference"


@pytest.mark.parametrize("width", [1000, 390])
def test_long_names_leave_room_for_the_figures(visit, command, width):
    folders = {
        letter * 130: {"p": WORDS[:size], "q": WORDS[:90]} for letter, size in zip("xyz", (50, 70, 90), strict=True)
    }
    write_folders(folders)
    command("--text", "--html", "r.html", *folders, "z" * 130)
    page = visit(Path("r.html").read_text("utf-8"), width)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".axis").bounding_box()["width"] > 250
    assert page.locator(".grid td").nth(1).bounding_box()["x"] < width - 50


def test_the_list_of_moves_shows_both_places(visit):
    page = visit(long_pair().to_html())
    row = page.locator(".moves tr").last
    row.get_by_role("link").last.press("Enter")
    assert selected(page) == int(row.locator(".badge").inner_text())
    assert page.locator(":focus").get_attribute("aria-label") == "Reference"


def test_a_phone_shows_how_each_moved_passage_begins(visit):
    page = visit(long_pair().to_html(), width=390)
    assert page.locator(".list bdi").first.bounding_box()["width"] > 250
    assert page.locator(".list").evaluate("node => node.scrollWidth <= node.clientWidth")


def test_without_the_script_a_passage_still_leads_to_its_partner(visit):
    page = visit(unreadable().to_html(), width=360, java_script_enabled=False)
    passage = page.locator(".text").last.locator(".moved").last
    passage.click()
    partner = page.locator(".text").first.locator(":target")
    assert re.findall(r"\w+", partner.inner_text())[-1] == re.findall(r"\w+", passage.inner_text())[-1]


def test_no_other_script_runs(visit):
    page = visit(unreadable().to_html().replace("<main>", "<main><script>document.title = 'ran'</script>"))
    assert page.title() == "Reading order: a against b"
    (complaint,) = (event for event in visit.events if "Content Security Policy" in event)
    visit.events.remove(complaint)


def test_code_keeps_its_indentation(visit):
    first = ["def one():", "    alpha = 1", "    beta = 2"]
    second = ["def two():", "\tgamma = 3", "    delta = 4"]
    comparison = compare_texts([*second, *first[1:], first[0]], first + second, ngram=1)
    pane = visit(comparison.to_html()).locator(".text").first
    left = {word: pane.evaluate(PLACE, word)["left"] for word in ("def one", "def two", "alpha", "beta", "gamma")}
    width = pane.evaluate(PLACE, "alpha")["width"]
    assert left["def one"] == left["def two"]
    indents = [left[word] - left["def one"] for word in ("alpha", "beta", "gamma")]
    assert indents == pytest.approx([4 * width] * 3, abs=1)


def test_columns_stay_in_line(visit):
    pane = visit(unreadable().to_html()).locator(".text").first
    starts = [pane.evaluate(PLACE, words)["left"] for words in ("the last train", "body need", "landing stage")]
    assert starts == pytest.approx([starts[0]] * 3, abs=1)


@pytest.mark.parametrize("wrapping", ["{}", "\u202b{}\u202c", "\u202b{}\u2067"])
@pytest.mark.parametrize("by_lines", [False, True])
def test_hebrew_reads_from_the_right(visit, wrapping, by_lines):
    lines = [wrapping.format(line) for line in HEBREW]
    a, b = lines[::-1], lines
    if not by_lines:
        a = "\n".join(a)
        b = "\n".join(b)
    page = visit(compare_texts(a, b, ngram=1).to_html(("first.txt", "second.txt")))
    for pane in page.locator(".text").all():
        box = pane.bounding_box()
        start, middle, end = (pane.evaluate(PLACE, part)["left"] for part in ("Python", "שפת", "."))
        assert end < middle < start
        assert start > box["x"] + 0.7 * box["width"]
        assert "\\u" not in pane.inner_text()
    for outside in page.locator(".moves tbody tr, footer").all():
        first, second = ("line 1", "line 2") if outside.locator("td").count() else ("first", "second")
        lefts = {outside.evaluate(PLACE, part)["left"]: part for part in (first, second)}
        in_text_order = sorted(lefts.values(), key=outside.inner_text().index)
        from_left_to_right = [lefts[left] for left in sorted(lefts)]
        assert in_text_order == from_left_to_right


def test_an_english_line_that_starts_in_hebrew_reads_from_the_left(visit):
    text = "שלום is how they greet each other.\nThe ferry is back."
    pane = visit(compare_texts(text, text).to_html()).locator(".text").first
    assert pane.evaluate(PLACE, "שלום")["left"] < pane.evaluate(PLACE, "greet")["left"]


def test_print_clips_nothing_and_is_dark_on_white(visit, overview):
    page = visit(overview, width=700, color_scheme="dark")
    page.emulate_media(media="print")
    boxes = page.locator(".text:visible, .grid, .list:visible, html")
    is_clipped = """box => {
        const is_too_wide = box.scrollWidth > box.clientWidth + 1;
        const is_too_tall = box.localName == "div" && box.scrollHeight > box.clientHeight + 1;
        return is_too_wide || is_too_tall;
    }"""
    assert not any(boxes.evaluate_all(f"all => all.map({is_clipped})"))
    assert page.locator(".verdict").first.evaluate(CONTRAST) < 1 / LEAST_CONTRAST
    assert page.get_by_role("button").count() == 0


def test_a_notebook_keeps_its_own_style(visit):
    page = visit(f"<meta charset=utf-8><i>{html.escape(HOSTILE)}</i>{unreadable()._repr_html_()}")
    assert page.locator("i").evaluate("node => getComputedStyle(node).color") == "rgb(0, 0, 0)"
    assert "13.4%" in page.frames[-1].locator(".verdict").inner_text()
