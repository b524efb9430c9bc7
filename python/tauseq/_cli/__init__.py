"""The `tauseq` command: a thin layer that reads two texts, calls the library and prints."""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .. import LimitError
from .._base.errors import Limit
from . import arguments, each_line, output, texts, whole, wording
from .reading import CommandError


class _Outcome(NamedTuple):
    result: str | None = None  # For standard output.
    failure: str | None = None  # For standard error.
    status: int = 2  # Of the failure.


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command and returns its exit status."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        try:
            outcome = _run(argv, lambda: _our_messages(caught))
        except KeyboardInterrupt:
            return 130
    for message in _our_messages(caught):
        output.note(f"warning: {message}")
    status = 0 if outcome.result is None else output.result(outcome.result)
    if status == 0 and outcome.failure is not None:
        return output.failure(outcome.failure, outcome.status)
    return status


def _our_messages(caught: Sequence[warnings.WarningMessage]) -> list[str]:
    messages = (str(warning.message) for warning in caught if hasattr(warning.message, "_is_ours"))
    return list(dict.fromkeys(messages))


def _run(argv: Sequence[str] | None, warnings_so_far: Callable[[], list[str]]) -> _Outcome:
    try:
        options = arguments.parse(argv)
        if options.text:
            return _Outcome(texts.compare(options, warnings_so_far))
        mode = each_line if options.each_line else whole
        return _Outcome(mode.compare(options))
    except arguments.Finished as finished:
        return _Outcome(str(finished))
    except CommandError as error:
        return _Outcome(error.result, str(error), error.status)
    except LimitError as error:
        return _Outcome(failure=wording.TOO_HARD if error._limit is Limit.SEARCH else str(error))
    except MemoryError:
        return _Outcome(failure="not enough memory for these inputs")
    except Exception as error:  # A traceback would exit with 1, which means that the contents differ.
        return _Outcome(failure=f"unexpected {type(error).__name__}: {error}")
