"""What the tests of the HTML report share: a parser that also checks each page's safety, and sample texts."""

from html.parser import HTMLParser
from pathlib import Path

from support import write
from tauseq import compare_texts

GAZETTE = Path(__file__).parent.parent / "examples" / "gazette"
HOSTILE = "<img src=x onerror=alert(1)> </div></a><script>alert(2)</script> &amp; \"' <!-- "
OWN_TAGS = {
    *("html", "head", "meta", "title", "style", "script", "body", "main", "h1", "h2", "h3", "p", "div", "span"),
    *("a", "b", "i", "s", "u", "bdi", "wbr", "small", "strong", "code", "kbd", "button", "output", "ul", "li"),
    *("dl", "dt", "dd", "figure", "figcaption", "svg", "path", "section", "header", "footer", "nav"),
    *("table", "thead", "tbody", "tr", "th", "td", "details", "summary"),
}
EMPTY_TAGS = ("meta", "wbr")


class Element:
    def __init__(self, tag, attributes):
        self.tag = tag
        self.attributes = attributes
        self.children = []

    @property
    def text(self):
        return "".join(child if isinstance(child, str) else child.text for child in self.children)

    def descendants(self):
        for child in self.children:
            if isinstance(child, Element):
                yield child
                yield from child.descendants()

    def all(self, name):
        """The elements within this one that have a tag, or a class if the name starts with a dot."""
        if name.startswith("."):
            return [each for each in self.descendants() if name[1:] in each.attributes.get("class", "").split()]
        return [each for each in self.descendants() if each.tag == name]

    def texts(self, name):
        return [each.text for each in self.all(name)]


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, dict(attributes))
        self.open[-1].children.append(element)
        if tag not in EMPTY_TAGS:
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parse(html):
    """The page's `main`. It must have only our tags and our one script, and each link must have its one target."""
    parser = _Parser()
    parser.feed(html.encode().decode())
    (root,) = parser.open
    elements = list(root.descendants())
    ids = [each.attributes["id"] for each in elements if "id" in each.attributes]
    links = {each.attributes["href"] for each in elements if "href" in each.attributes}
    assert {each.tag for each in elements} <= OWN_TAGS
    assert len(root.all("script")) == 1
    assert len(ids) == len(set(ids))
    assert links <= {f"#{each}" for each in ids}
    return root.all("main")[0]


def unreadable():
    return compare_texts(*((GAZETTE / folder / "ferry.txt").read_text("utf-8") for folder in ("layout", "truth")))


def numbered(count, prefix="w"):
    return [f"{prefix}{number}" for number in range(count)]


def in_swapped_pairs(words, size):
    """Each second block of `size` words comes before the one that it should follow."""
    blocks = [words[start : start + size] for start in range(0, len(words), size)]
    pairs = zip(blocks[::2], blocks[1::2], strict=True)
    return [word for first, second in pairs for word in (*second, *first)]


def write_folders(texts):
    """`texts` has each folder's documents, as lists of words."""
    write({f"{folder}/{name}.txt": " ".join(words) for folder in texts for name, words in texts[folder].items()})
