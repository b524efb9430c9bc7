"""The frame of a report: one HTML page that loads nothing, and that runs no script but its own."""

import base64
import hashlib
import html
import os
import re
from collections.abc import Sequence
from importlib import resources

from ... import _core
from ..._base.errors import printable

# These are spelt out: control characters, the overrides that would reverse the letters after them, and halves of
# characters, which cannot be saved. Other direction marks stay, and their effect ends with their line or block.
_UNSAFE = re.compile("[\0-\b\v\f\x0e-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff]")
_AFTER_SEPARATOR = re.compile(r"(?<=.[/\\])" if os.sep == "\\" else "(?<=./)")
_LONGEST_NAME = 200


def text(content: str) -> str:
    """A user's text, to be shown as it is. It must stand in a block of its own."""
    return html.escape(_UNSAFE.sub(lambda match: printable(match[0]), content), quote=False)


def name(content: str) -> str:
    """A user's name for something. If it does not fit its line, it breaks after a folder."""
    parts = _AFTER_SEPARATOR.split(printable(content, _LONGEST_NAME))
    return f"<bdi>{'<wbr>'.join(map(html.escape, parts))}</bdi>"


def without_shared_folder(paths: Sequence[str]) -> list[str]:
    """What is left of each path, after the folders that all of them start with."""
    split = [[part for part in _AFTER_SEPARATOR.split(path) if part] for path in paths]
    shared = 0
    for folders in zip(*(parts[:-1] for parts in split), strict=False):
        if len(set(folders)) > 1:
            break
        shared += 1
    return ["".join(parts[shared:]) for parts in split]


def note(content: str) -> str:
    return f'<p class="note">{content}</p>'


def warnings(messages: Sequence[str]) -> str:
    """Whoever gets the page has not seen the terminal, so it repeats what the command warned of."""
    lines = (f"<li><strong>Warning:</strong> {text(printable(message))}</li>" for message in messages)
    return f'<ul class="warnings">{"".join(lines)}</ul>' if messages else ""


def whole(subject: str, body: str, paths: Sequence[str]) -> str:
    """`subject` is plain text that says what was compared. The page shortens `paths`, and so ends with them in full."""
    title = html.escape(printable(f"Reading order: {subject}", 2 * _LONGEST_NAME))
    *outputs, reference = map(name, paths)
    footer = f"Made by tauseq {_core.VERSION}, which compared {', '.join(outputs)} with {reference}."
    return _document(f"<title>{title}</title>", f"<h1>{title}</h1>\n{body}\n<footer>{footer}</footer>")


def framed(body: str) -> str:
    """For a notebook. The frame keeps the two pages' styles and ids apart, and the base keeps links within it."""
    document = html.escape(_document('<base href="about:srcdoc">', body))
    return f'<iframe title="tauseq report" srcdoc="{document}" style="width:100%;height:52rem;border:0"></iframe>'


def _document(head: str, body: str) -> str:
    style = _resource("page.css")
    script = _resource("page.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">\n{head}\n'
        f"<style>\n{style}</style></head>\n<body><main>\n{body}\n</main><script>{script}</script></body></html>\n"
    )


def _resource(file: str) -> str:
    return resources.files(__package__).joinpath(file).read_text("utf-8")
