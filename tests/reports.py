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
        """Returns the descendants that have the tag `name`, or that class if `name` starts with a dot."""
        if name.startswith("."):
            return [element for element in self.descendants() if element._has_class(name[1:])]
        return [element for element in self.descendants() if element.tag == name]

    def texts(self, name):
        return [element.text for element in self.all(name)]

    def _has_class(self, name):
        return name in self.attributes.get("class", "").split()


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
        closed = self.open.pop()
        assert closed.tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parse(html):
    """Returns the page's `main`. The page must have only our tags and our one script, and one target for each link."""
    parser = _Parser()
    parser.feed(html.encode().decode())  # Encoding fails if the page has a lone surrogate.
    (root,) = parser.open
    elements = list(root.descendants())
    ids = [element.attributes["id"] for element in elements if "id" in element.attributes]
    links = {element.attributes["href"] for element in elements if "href" in element.attributes}
    assert {element.tag for element in elements} <= OWN_TAGS
    assert len(root.all("script")) == 1
    assert len(ids) == len(set(ids))
    assert links <= {f"#{target}" for target in ids}
    return root.all("main")[0]


def unreadable():
    output = (GAZETTE / "layout" / "ferry.txt").read_text("utf-8")
    reference = (GAZETTE / "truth" / "ferry.txt").read_text("utf-8")
    return compare_texts(output, reference)


def numbered(count, prefix="w"):
    return [f"{prefix}{number}" for number in range(count)]


def in_swapped_pairs(words, size):
    """Returns `words` with each second block of `size` words before the block that it should follow."""
    blocks = [words[start : start + size] for start in range(0, len(words), size)]
    pairs = zip(blocks[::2], blocks[1::2], strict=True)
    return [word for first, second in pairs for word in (*second, *first)]


def write_folders(texts):
    """Writes a file for each document. `texts` has each folder's documents, as lists of words."""
    for folder, documents in texts.items():
        write({f"{folder}/{name}.txt": " ".join(words) for name, words in documents.items()})
