"""The rule for words, written with no thought of speed, on the tables of the Python that runs it."""

import re
import unicodedata

# This invisible character replaces markup that does not part words, so that all positions stay as they are.
NOTHING = "\x7f"
INLINE_TAGS = "a abbr b bdi bdo big cite code del dfn em font i ins kbd mark s samp small span strike strong sub sup tt"
INLINE_TAGS += " u var wbr"
BARE_ATTRIBUTES = """
    allowfullscreen async autofocus autoplay checked contenteditable controls crossorigin defer disabled formnovalidate
    hidden inert ismap itemscope nohref nomodule noresize noshade novalidate nowrap open playsinline popover readonly
    required selected shadowrootclonable shadowrootcustomelementregistry shadowrootdelegatesfocus shadowrootserializable
"""
OWN_BARE_ATTRIBUTES = {
    **dict.fromkeys(("a", "area"), "download"),
    **dict.fromkeys(("audio", "video"), "loop muted"),
    **dict.fromkeys(("dir", "dl", "menu", "ul"), "compact"),
    "iframe": "sandbox",
    "input": "alpha multiple",
    "object": "declare",
    "ol": "compact reversed",
    "select": "multiple",
    "style": "scoped",
    "track": "default",
}
SPACELESS = (
    *("CJK ", "IDEOGRAPHIC ", "HIRAGANA", "KATAKANA", "HENTAIGANA", "BOPOMOFO", "YI ", "NUSHU ", "TANGUT "),
    *("CHINESE SMALL ", "YANGQIN ", "JURCHEN ", "SMALL SEAL "),
    *("THAI ", "LAO ", "KHMER ", "MYANMAR ", "TIBETAN ", "TAI ", "NEW TAI ", "BALINESE ", "JAVANESE "),
)
HYPHENS = "-\u00ad\u058a\u2010\u2011\u2e17\ufe63\uff0d"

TERMINAL_CODE = re.compile(r"\x1b(?:\[[0-?]*[@-~]|\(B)")
FLAGS = re.VERBOSE | re.IGNORECASE | re.DOTALL | re.ASCII
VALUE = r""" "[^">]*+ [^"<]*+" | '[^'>]*+ [^'<]*+' | [^\s"'<>]++ """
ATTRIBUTE = rf"\s++ ([\w:-]++) (\s*+ = \s*+ (?: {VALUE} ))?"
HTML = re.compile(
    rf"""
      < (?P<closing> /? ) (?P<name> [a-z][\w-]*+ (?: :[a-z][\w-]*+ )? )
        (?P<attributes> (?> (?: {ATTRIBUTE} )* ) ) \s*+ (?P<empty> /? ) >
    | <!-- (?> .*? (?= <!-- | --> ) ) -->
    | < (?: !doctype | \?xml ) [^<>]* >
    """,
    FLAGS,
)
BRACKET = re.compile(r"\\[!-/:-@\[-`{-~]|!\[|\[|\]")
ADDRESS = r"\([^()\r\n]*\)"
for _ in range(3):  # Parentheses may be nested three deep within the pair around an address.
    ADDRESS = rf"\((?:[^()\r\n]|{ADDRESS})*\)"


def words(text):
    """Returns each word as its folded form, its start and its stop."""
    text = TERMINAL_CODE.sub(ignored, text)
    text = without_html(text)
    text = without_addresses(text)
    text = without_hyphenation(text)
    decomposed = [without_carrier(unicodedata.normalize("NFKD", char)) for char in text]
    places = [place for place, parts in enumerate(decomposed) for _ in parts.casefold()]
    # Normalizing again puts the marks in Unicode's order. That moves the folded characters, and not their places.
    folded = unicodedata.normalize("NFKD", "".join(decomposed)).casefold()
    found = []
    base = "separator"  # This is the role of the last character that marks can attach to.
    for char, place in zip(folded, places, strict=True):
        role = role_of(char)
        if role == "whole word" or (role == "letter" and base != "letter"):
            found.append(["", place, None])
        if role in ("separator", "letter", "whole word"):
            base = role
        if base != "separator" and role != "invisible":
            word = found[-1]
            if role != "optional":
                word[0] += char
            word[2] = place + 1
    return [tuple(word) for word in found]


def role_of(char):
    category = unicodedata.category(char)
    # The only letters that Python may have no names for are Tangut's.
    name = unicodedata.name(char, "TANGUT " if category == "Lo" else "")
    if category == "Cf" or "VARIATION SELECTOR" in name or char in "\x02\x7f\u034f\ufffe":
        return "invisible"
    is_optional_in_arabic = char in "\u0640\u0670" or "\u064b" <= char <= "\u0652"
    is_hebrew_point = category == "Mn" and "\u0591" <= char <= "\u05c7"
    if is_optional_in_arabic or is_hebrew_point:
        return "optional"
    if category[0] in "LN":
        return "whole word" if name.startswith(SPACELESS) else "letter"
    return "mark" if category[0] == "M" else "separator"


def without_carrier(parts):
    """Removes the space that carries an optional mark in the decomposition of the mark's isolated form."""
    has_carrier = len(parts) > 1 and parts[0] == " " and role_of(parts[1]) == "optional"
    return parts[1:] if has_carrier else parts


def ignored(match):
    return NOTHING * len(match[0])


def has_only_known_bare_attributes(name, attributes):
    """Returns whether HTML allows each attribute that has no value. That tells a tag from text like "a<b and c>d"."""
    bare = {attribute.lower() for attribute, value in re.findall(ATTRIBUTE, attributes, FLAGS) if not value}
    known = {*BARE_ATTRIBUTES.split(), *OWN_BARE_ATTRIBUTES.get(name, "").split()}
    return bare <= known


def without_html(text):
    position = 0
    while markup := HTML.search(text, position):
        start, stop = markup.span()
        position = start + 1
        name = (markup["name"] or "").lower()
        if not has_only_known_bare_attributes(name, markup["attributes"] or ""):
            continue
        is_opening = not markup["closing"] and not markup["empty"]
        if name in ("script", "style") and is_opening and not text[:start].endswith("`"):
            contents = re.match(rf"(?: (?!<{name}) . )*? </{name} \s* >", text[stop:], FLAGS)
            if contents:
                stop += contents.end()
        blank = NOTHING if name in INLINE_TAGS.split() else " "
        text = text[:start] + blank * (stop - start) + text[stop:]
    return text


def without_addresses(text):
    """Blanks the address of each picture in Markdown, and of each link to the web."""
    opened = []
    position = 0
    while bracket := BRACKET.search(text, position):
        position = bracket.end()
        if bracket[0] in ("[", "!["):
            opened.append(bracket[0])
        elif bracket[0] == "]" and opened:
            is_picture = opened.pop() == "!["
            address = re.match(ADDRESS, text[position:])
            if address and (is_picture or re.match(r"(?ai)\(<?https?://", address[0])):
                text = text[:position] + " " * len(address[0]) + text[position + len(address[0]) :]
    return text


def without_hyphenation(text):
    invisible = "".join(char for char in set(text) if role_of(char) == "invisible")
    spaces = "".join(char for char in set(text) if unicodedata.category(char) == "Zs")
    return re.sub(rf"[{HYPHENS}][\t{spaces}{invisible}]*[\n\r\f\u2028][\s{invisible}]*", ignored, text)
