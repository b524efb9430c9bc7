"""The frame of a report: one HTML page that runs no script and loads nothing."""

import html
import re
from collections.abc import Mapping, Sequence
from importlib import resources

from .._base.errors import printable

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
# Control characters, those that would reverse the text after them, and halves of characters, which cannot be saved.
_UNSAFE = re.compile("[\0-\b\v\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LONGEST_NAME = 200


def text(content: str) -> str:
    """A user's text, to be shown as it is."""
    return html.escape(_UNSAFE.sub(lambda match: printable(match[0]), content.replace("\f", "\n")), quote=False)


def name(content: str) -> str:
    """A user's name for something, on one line."""
    return f"<bdi>{html.escape(printable(content, _LONGEST_NAME))}</bdi>"


def note(content: str) -> str:
    return f'<p class="note">{content}</p>'


def table(rows: Sequence[Mapping[str, str]]) -> str:
    """Each row has its cells, as HTML, under their titles."""
    head = "".join(f'<th scope="col">{title}</th>' for title in rows[0])
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row.values())}</tr>\n" for row in rows)
    return f'<div class="table" tabindex="0"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'


def whole(title: str, body: str) -> str:
    title = html.escape(printable(title, 2 * _LONGEST_NAME))
    return _document(f"<title>{title}</title>", f"<h1>{title}</h1>\n{body}")


def framed(body: str) -> str:
    """For a notebook. The frame keeps the two pages' styles and ids apart, and the base keeps links within it."""
    document = html.escape(_document('<base href="about:srcdoc">', body))
    return f'<iframe title="tauseq report" srcdoc="{document}" style="width:100%;height:46rem;border:0"></iframe>'


def _document(head: str, body: str) -> str:
    style = resources.files(__package__).joinpath("page.css").read_text("utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">\n{head}\n'
        f"<style>\n{style}</style></head>\n<body><main>\n{body}\n</main></body></html>\n"
    )
