"""The exceptions and warnings, and how a user's values appear in messages."""

import enum
import reprlib
import sys
import warnings
from types import FrameType
from typing import NamedTuple

from .. import _core


class Surplus(NamedTuple):
    """An element of the first sequence that has fewer copies in the second."""

    position: int
    in_first: int
    in_second: int


class Limit(enum.Enum):
    """Which limit was reached."""

    LENGTH = "of a sequence"
    SEARCH = "of an exact method"
    COST = "of a result"


Surplus.__module__ = Limit.__module__ = "tauseq._errors"  # As stored pickles have it.


class MismatchError(ValueError):
    """Two sequences do not hold the same elements, each as many times."""

    _surplus: Surplus | None = None  # For the command line, which words it in its own terms.
    _pair: tuple[int, int] | None = None  # Of a batch.


class LimitError(ValueError):
    """A sequence is too long, a result is too large, or an exact method would take too long."""

    _limit: Limit | None = None  # For the command line, as are `_surplus` and `_pair`.
    _pair: tuple[int, int] | None = None  # Of a batch.


def limit_error(limit: Limit, message: str, pair: tuple[int, int] | None = None) -> LimitError:
    error = LimitError(message)
    error._limit, error._pair = limit, pair
    return error


def too_long(name: str) -> LimitError:
    return limit_error(
        Limit.LENGTH, f"{name} has more than {_core.MAX_LENGTH:,} elements, which is the limit; compare it in parts"
    )


def too_many_items(name: str) -> LimitError:
    message = f"{name} has more than {_core.MOST_ITEMS:,} items, which is the limit for a consensus"
    return limit_error(Limit.LENGTH, f"{message}: keep the items that matter most, or order them by their mean rank")


def missing_extra(feature: str, package: str, extra: str) -> ImportError:
    return ImportError(
        f'{feature} needs {package}: install the extra tauseq[{extra}] (in a clone: pip install ".[{extra}]")'
    )


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and str(frame.f_globals.get("__name__")).partition(".")[0] == "tauseq":
        frame, level = frame.f_back, level + 1
    warning = UserWarning(message)
    vars(warning)["_is_ours"] = True  # The command prints these alone.
    warnings.warn(warning, stacklevel=level)


def is_refusal(error: TypeError) -> bool:
    """Whether an error that was just caught is Python's own refusal to hash or order something. One that a user's
    method has raised comes with that method's frame."""
    return error.__traceback__ is not None and error.__traceback__.tb_next is None


def printable(text: str, width: int | None = None) -> str:
    """`text` with control and other invisible characters escaped, cut in the middle to `width`."""
    if width is not None and len(text) > width:
        text = text[: width - width // 4 - 1] + "…" + text[len(text) - width // 4 :]
    if text.isprintable():
        return text
    escaped = "".join(char if char.isprintable() else char.encode("unicode_escape").decode() for char in text)
    return printable(escaped, width)


_REPR = reprlib.Repr()
_REPR.maxstring = _REPR.maxother = 60
_REPR.maxlevel = 3


def shown(value: object) -> str:
    """A short `repr` on one line."""
    try:
        return printable(_REPR.repr(value), 80)
    except ValueError:  # Python refuses to print a huge integer.
        return f"<a huge {type(value).__name__}>"
