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

    position: int  # The element's position in the first sequence.
    in_first: int  # The number of its copies in the first sequence.
    in_second: int  # The number of its copies in the second sequence.


class Limit(enum.Enum):
    """The limit that a `LimitError` is about."""

    LENGTH = "of a sequence"
    SEARCH = "of an exact method"
    COST = "of a result"


# Stored pickles name this module as `tauseq._errors`. New pickles do the same, so that only one name has to last.
Surplus.__module__ = "tauseq._errors"
Limit.__module__ = "tauseq._errors"


class MismatchError(ValueError):
    """Two sequences do not hold the same elements, each as many times."""

    # The command line reads these fields, to word the error in its own terms.
    _surplus: Surplus | None = None
    _pair: tuple[int, int] | None = None  # The row and the column of the pair that failed in a batch.


class LimitError(ValueError):
    """A sequence is too long, a result is too large, or an exact method would take too long."""

    # The command line reads these fields, to word the error in its own terms.
    _limit: Limit | None = None
    _pair: tuple[int, int] | None = None  # The row and the column of the pair that failed in a batch.


def limit_error(limit: Limit, message: str, pair: tuple[int, int] | None = None) -> LimitError:
    error = LimitError(message)
    error._limit = limit
    error._pair = pair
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
    """Warns at the line that called into the package, which is the nearest frame that is not the package's own."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and _is_ours(frame):
        frame = frame.f_back
        level += 1
    warning = UserWarning(message)
    vars(warning)["_is_ours"] = True  # The command line prints only the warnings that have this mark.
    warnings.warn(warning, stacklevel=level)


def _is_ours(frame: FrameType) -> bool:
    module = str(frame.f_globals.get("__name__"))
    # A `cached_property` puts a frame of `functools` between two frames of the package.
    return module.partition(".")[0] in ("tauseq", "functools")


def is_refusal(error: TypeError) -> bool:
    """Returns whether `error` is Python's own refusal to hash or order something, and not from a user's method.

    A user's method adds its frame to the traceback. So would a function of ours, so `error` must have been caught in
    the very function that called `hash` or the extension.
    """
    return error.__traceback__ is not None and error.__traceback__.tb_next is None


def printable(text: str, width: int | None = None) -> str:
    """Returns `text` with control and other invisible characters escaped, and cut in the middle to `width`."""
    if width is not None and len(text) > width:
        tail_width = width // 4
        head_width = width - tail_width - 1  # The ellipsis takes one place.
        text = text[:head_width] + "…" + text[len(text) - tail_width :]
    if text.isprintable():
        return text
    escaped = "".join(char if char.isprintable() else char.encode("unicode_escape").decode() for char in text)
    return printable(escaped, width)  # The escapes may have made the text too wide again.


# These limits trade how much of a value a message shows against how easily the rest of the message is read.
_WIDEST_SHOWN_VALUE = 80
_WIDEST_SHOWN_PART = 60  # This limits each string or other single object within the value.
_DEEPEST_SHOWN_NESTING = 3

_SHORT_REPR = reprlib.Repr()
_SHORT_REPR.maxstring = _WIDEST_SHOWN_PART
_SHORT_REPR.maxother = _WIDEST_SHOWN_PART
_SHORT_REPR.maxlevel = _DEEPEST_SHOWN_NESTING


def shown(value: object) -> str:
    """Returns a short `repr` of `value` on one line."""
    try:
        return printable(_SHORT_REPR.repr(value), _WIDEST_SHOWN_VALUE)
    except ValueError:  # Python refuses to print a huge integer.
        return f"<a huge {type(value).__name__}>"
