"""The report for folders or several outputs: the ranked table, and then each output's worst documents."""

from collections.abc import Sequence

from .._base.errors import printable
from .._texts.comparison import for_report
from .._texts.figures import headline
from .._texts.report import page, view
from . import standings, wording
from .corpus import Output
from .ranking import Row
from .reading import Source

_MOST_OUTPUTS = 20  # Whose documents are shown.
_ROOM = 3  # All documents together may fill as much as so many reports of one pair.

_LEGEND = (
    "Intact is the share of the reference that comes through whole and in order, and an interval is for the "
    "difference in that. Extra is the share of an output that was not matched, and coverage the share of the reference "
    "that was. A break is a place where a reader must jump, and the break rate is their share of the steps from one "
    "matched word to the next. The normalized distance says how far words moved."
)


def documents_shown(outputs: int) -> int:
    """For each output."""
    return max(3, 10 // outputs)


def html(rows: Sequence[Row], style: standings.Style, outputs: Sequence[Output], reference: Source) -> str:
    """`outputs` follow `rows`."""
    parts = [_ranked(rows, style)]
    verdict = standings.verdict(rows, style, reference.name, len(outputs[0].counts))
    parts += [page.note(page.text(printable(" ".join(verdict)))), page.note(_LEGEND)]
    shown = outputs[:_MOST_OUTPUTS]
    if len(shown) < len(outputs):
        parts.append(page.note(f"Only the first {len(shown)} outputs are shown below, and the others are left out."))
    share = min(1.0, _ROOM / sum(len(output.comparisons) for output in shown))
    for place, output in enumerate(shown, 1):
        parts.append(f'<h2 id="output{place}">{place}. {page.name(output.name)}</h2>')
        if reference.is_folder:
            parts += _documents(output, reference, f"o{place}", share)
        else:
            compared = for_report(output.comparisons[reference.name])
            parts.append(view.render(compared, (output.name, reference.name), f"o{place}", share).details)
    subject = outputs[0].name if len(outputs) == 1 else f"{len(outputs):,} outputs"
    return page.whole(
        f"{subject} against {reference.name}", "\n".join(parts), [*(output.name for output in outputs), reference.name]
    )


def _ranked(rows: Sequence[Row], style: standings.Style) -> str:
    lines = []
    for place, (row, cells) in enumerate(zip(rows, standings.table(rows, style), strict=True), 1):
        name = page.name(row.entry.name)
        link = f'<a href="#output{place}">{name}</a>' if place <= _MOST_OUTPUTS else name
        mark = f" <strong>{standings.MARK}</strong>" if row.has_low_coverage else ""
        lines.append({"output": f"{place}. {link}{mark}", **cells})
    head = "".join(f"<th>{title}</th>" for title in lines[0])
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in line.values())}</tr>" for line in lines)
    return f"<table><tr>{head}</tr>{body}</table>"


def _documents(output: Output, reference: Source, prefix: str, share: float) -> list[str]:
    parts, names = [], output.worst_first()
    shown = names[: len(output.comparisons)]
    if empty := output.empty():
        parts.append(page.note(f"<strong>Missing or empty:</strong> {page.name(wording.listed(empty))}."))
    for number, name in enumerate(shown):
        found = output.comparisons[name]
        cells = headline(found.to_dict())
        figures = f"{cells['intact']} intact, {wording.counted(found.breaks, 'break')}, coverage {cells['coverage']}"
        details = view.render(for_report(found), (output.name, reference.name), f"{prefix}d{number}", share).details
        is_open = number == 0 and found.intact < 1
        parts.append(
            f"<details{' open' if is_open else ''}><summary>{page.name(name)}: {figures}</summary>{details}</details>"
        )
    if len(shown) < len(names):
        parts.append(
            page.note(
                f"These are the {len(shown)} worst of {len(names):,} documents. The others are left out; "
                "<code>--table</code> saves the figures of all."
            )
        )
    return parts
