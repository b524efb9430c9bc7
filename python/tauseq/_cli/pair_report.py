"""What the command says of one pair, beyond a bare number."""

from .. import Alignment, MismatchError, align
from .._base.errors import printable
from .._calls.faults import count_of_times
from .._texts.figures import decimal
from . import wording
from .documents import Document

# --explain is a short report, so it lists this many moves and counts the rest.
_MOST_LISTED_MOVES = 10


def mismatch(a: Document, b: Document, error: MismatchError) -> str:
    """Names one element that makes the contents differ, and says where it is."""
    surplus = error._surplus
    if surplus is not None:
        counts = f"{count_of_times(surplus.in_first)} in {a.name} and {count_of_times(surplus.in_second)} in {b.name}"
        return f"{_located(a, surplus.position)} occurs {counts}"

    # The error says only that the lengths differ, so an alignment has to find an element without a partner.
    longer, shorter = (a, b) if len(a) > len(b) else (b, a)
    alignment = align(longer.keys, shorter.keys, ngram=a.ngram, unmatched="drop-last")
    # The mapping has −1 for each dropped element, so its first minimum is the first of those.
    first_dropped = int(alignment.mapping.argmin())
    lengths = f"{a.name} has {wording.counted(len(a), a.unit, a.ngram)} and {b.name} has {len(b):,}"
    return f"{lengths}, and {_located(longer, first_dropped)} has no partner"


def _located(side: Document, position: int) -> str:
    """Writes the element or window at `position` with its place, as in "'tea' (a.txt, line 3)"."""
    opening = side.opening(position, position + 1)
    place = side.place(position, position + 1)
    return f"{opening} ({side.name}, {place})"


def as_json(a: Document, b: Document, alignment: Alignment) -> str:
    record = {
        "distance": alignment.distance,
        "max_distance": alignment.max_distance,
        "normalized": alignment.normalized,
        "matched": alignment.matched,
        "length_a": len(a),
        "length_b": len(b),
        "optimal": alignment.optimal,
    }
    return wording.to_json(record)


def explanation(a: Document, b: Document, alignment: Alignment) -> str:
    """Returns the text of --explain."""
    lines = [
        f"distance    {alignment.distance:,} of at most {alignment.max_distance:,} swaps",
        f"normalized  {decimal(alignment.normalized)}",
        f"matched     {wording.counted(alignment.matched, a.unit, a.ngram)}",
    ]
    dropped_a = len(a) - alignment.matched
    dropped_b = len(b) - alignment.matched
    if dropped_a + dropped_b > 0:
        lines.append(f"dropped     {dropped_a:,} from {printable(a.name)}, {dropped_b:,} from {printable(b.name)}")
    if not alignment.optimal:
        lines.append("optimal     not proven: dropping other copies may give less")
    lines += _moved_most(a, b, alignment)
    return "\n".join(lines)


def _moved_most(a: Document, b: Document, alignment: Alignment) -> list[str]:
    """Returns the lines that list the moves with the most swaps. There are none if nothing moved."""
    moves = alignment.moves()
    if not moves:
        return []
    name_a, name_b = wording.short_names(a.name, b.name)
    rows = [("swaps", f"from {name_a}", f"to {name_b}", "passage")]
    for start_a, stop_a, start_b, stop_b, swaps in moves[:_MOST_LISTED_MOVES]:
        place_a = a.place(start_a, stop_a)
        place_b = b.place(start_b, stop_b)
        rows.append((f"{swaps:,}", place_a, place_b, a.opening(start_a, stop_a)))
    lines = ["", "moved most:", *wording.table(rows)]
    if len(moves) > _MOST_LISTED_MOVES:
        lines.append(f"  and {len(moves) - _MOST_LISTED_MOVES:,} more")
    return lines
