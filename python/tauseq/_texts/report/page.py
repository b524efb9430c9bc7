"""The frame of a report: one HTML page that loads nothing, and that runs no script but its own."""

import base64
import hashlib
import html
import os
import re
from collections.abc import Iterable, Sequence
from importlib import resources

from ... import _core
from ..._base.errors import printable

# The page shows these characters as escapes: control characters, the overrides that would reverse the letters after
# them, and lone surrogates, which cannot be saved. Other direction marks stay, and their effect ends with their line or
# block.
_UNSAFE_CHARACTER = re.compile("[\0-\b\v\f\x0e-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff]")
# This matches the place after each separator of a path, unless the separator is the path's first character.
_AFTER_SEPARATOR = re.compile(r"(?<=.[/\\])" if os.sep == "\\" else "(?<=./)")
# A longer name is cut in the middle, so that it cannot fill the page.
_MOST_NAME_CHARACTERS = 200
# A page's title holds two names.
_MOST_PAGE_TITLE_CHARACTERS = 2 * _MOST_NAME_CHARACTERS


def text(content: str) -> str:
    """Escapes a user's text, so that it is shown as it is.

    The result must stand in a block of its own, which ends the effect of its direction marks.
    """
    safe = _UNSAFE_CHARACTER.sub(lambda match: printable(match[0]), content)
    return html.escape(safe, quote=False)


def name(content: str) -> str:
    """Escapes a user's name for something. A name that does not fit its line may break after a folder."""
    parts = _AFTER_SEPARATOR.split(printable(content, _MOST_NAME_CHARACTERS))
    breakable = "<wbr>".join(map(html.escape, parts))
    return f"<bdi>{breakable}</bdi>"


def without_shared_folder(paths: Sequence[str]) -> list[str]:
    """Removes the folders that all `paths` start with: "run/a/x.txt" and "run/b.txt" become "a/x.txt" and "b.txt"."""
    split_paths = [_parts_of(path) for path in paths]
    folders_by_path = [parts[:-1] for parts in split_paths]
    shared_count = 0
    for folders_at_depth in zip(*folders_by_path, strict=False):
        if len(set(folders_at_depth)) > 1:
            break
        shared_count += 1
    return ["".join(parts[shared_count:]) for parts in split_paths]


def _parts_of(path: str) -> list[str]:
    """Splits "run/a/x.txt" into "run/", "a/" and "x.txt"."""
    return [part for part in _AFTER_SEPARATOR.split(path) if part]


def note(content: str) -> str:
    """Sets `content`, which is HTML already, as a paragraph of small print."""
    return f'<p class="note">{content}</p>'


def table_head(titles: Iterable[str]) -> str:
    """Returns the head of a table whose columns have these `titles`, which are HTML already."""
    cells = "".join(f'<th scope="col">{title}</th>' for title in titles)
    return f"<thead><tr>{cells}</tr></thead>"


def warnings(messages: Sequence[str]) -> str:
    """Lists what the command warned of, since whoever gets the page has not seen the terminal."""
    if not messages:
        return ""
    escaped_messages = [text(printable(message)) for message in messages]
    items = "".join(f"<li><strong>Warning:</strong> {message}</li>" for message in escaped_messages)
    return f'<ul class="warnings">{items}</ul>'


def whole(subject: str, body: str, paths: Sequence[str]) -> str:
    """Returns a complete page around `body`.

    `subject` is plain text that says what was compared. `paths` are those of the outputs and then of the reference.
    The footer gives the paths in full, since the rest of the page shortens them.
    """
    title = html.escape(printable(f"Reading order: {subject}", _MOST_PAGE_TITLE_CHARACTERS))
    *outputs, reference = map(name, paths)
    listed_outputs = ", ".join(outputs)
    footer = f"<footer>Made by tauseq {_core.VERSION}, which compared {listed_outputs} with {reference}.</footer>"
    return _document(head=f"<title>{title}</title>", body=f"<h1>{title}</h1>\n{body}\n{footer}")


def framed(body: str) -> str:
    """Returns a page around `body` in an iframe, for a notebook.

    The iframe keeps the styles and ids of the report apart from the notebook's. The `<base>` keeps links in the iframe.
    """
    document = _document(head='<base href="about:srcdoc">', body=body)
    escaped_document = html.escape(document)
    style = "width:100%;height:52rem;border:0"
    return f'<iframe title="tauseq report" srcdoc="{escaped_document}" style="{style}"></iframe>'


def _document(head: str, body: str) -> str:
    style = _resource("page.css")
    script = _resource("page.js")
    # The command knows a saved report by its first bytes, so `_cli/overwriting.py` has a copy of them.
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_security_policy(script)}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        head,
        "<style>",
        f"{style}</style></head>",
        "<body><main>",
        body,
        f"</main><script>{script}</script></body></html>\n",
    ]
    return "\n".join(lines)


def _security_policy(script: str) -> str:
    """Returns the policy under which a browser loads nothing, and runs no script except `script`."""
    digest = hashlib.sha256(script.encode()).digest()
    encoded_digest = base64.b64encode(digest).decode()
    return f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{encoded_digest}'"


def _resource(file: str) -> str:
    return resources.files(__package__).joinpath(file).read_text("utf-8")
