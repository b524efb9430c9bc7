"""What the command says of one pair, beyond a bare number."""

from .. import Alignment, MismatchError, align
from .._base.errors import printable
from .._calls.faults import times
from .._texts.figures import decimal
from .documents import Document
from .wording import counted, short_names, table, to_json

_MOST_MOVED = 10


def mismatch(a: Document, b: Document, error: MismatchError) -> str:
    def located(side: Document, position: int) -> str:
        return f"{side.opening(position, position + 1)} ({side.name}, {side.place(position, position + 1)})"

    if surplus := error._surplus:
        counts = f"{times(surplus.in_first)} in {a.name} and {times(surplus.in_second)} in {b.name}"
        return f"{located(a, surplus.position)} occurs {counts}"
    longer, shorter = (a, b) if len(a) > len(b) else (b, a)
    extra = int(align(longer.keys, shorter.keys, ngram=a.ngram, unmatched="drop-last").mapping.argmin())
    lengths = f"{a.name} has {counted(len(a), a.unit, a.ngram)} and {b.name} has {len(b):,}"
    return f"{lengths}, and {located(longer, extra)} has no partner"


def as_json(a: Document, b: Document, alignment: Alignment) -> str:
    figures = {name: getattr(alignment, name) for name in ("distance", "max_distance", "normalized", "matched")}
    return to_json(figures | {"length_a": len(a), "length_b": len(b), "optimal": alignment.optimal})


def explanation(a: Document, b: Document, alignment: Alignment) -> str:
    dropped = [f"{len(side) - alignment.matched:,} from {printable(side.name)}" for side in (a, b)]
    lines = [
        f"distance    {alignment.distance:,} of at most {alignment.max_distance:,} swaps",
        f"normalized  {decimal(alignment.normalized)}",
        f"matched     {counted(alignment.matched, a.unit, a.ngram)}",
    ]
    if len(a) + len(b) > 2 * alignment.matched:
        lines.append(f"dropped     {', '.join(dropped)}")
    if not alignment.optimal:
        lines.append("optimal     not proven: dropping other copies may give less")
    if moves := alignment.moves():
        name_a, name_b = short_names(a.name, b.name)
        rows = [("swaps", f"from {name_a}", f"to {name_b}", "passage")]
        rows += [
            (f"{swaps:,}", a.place(start_a, stop_a), b.place(start_b, stop_b), a.opening(start_a, stop_a))
            for start_a, stop_a, start_b, stop_b, swaps in moves[:_MOST_MOVED]
        ]
        lines += ["", "moved most:", *table(rows)]
        if len(moves) > _MOST_MOVED:
            lines.append(f"  and {len(moves) - _MOST_MOVED:,} more")
    return "\n".join(lines)
