"""The `tauseq` command: a thin layer that reads two texts, calls the library and prints."""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .. import LimitError
from . import arguments, each_line, streams, texts, whole, wording
from .command_error import EXIT_DONE, EXIT_ERROR, EXIT_INTERRUPTED, CommandError


class _Outcome(NamedTuple):
    """What a run has to say. It may have both a result and a failure, as when --fail-under is missed."""

    result: str | None = None  # The text for standard output.
    failure: str | None = None  # The message for standard error.
    failure_status: int = EXIT_ERROR  # The exit status, if there is a failure.


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command and returns its exit status."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        try:
            outcome = _run(argv, warnings_so_far=lambda: _our_messages(caught))
        except KeyboardInterrupt:
            return EXIT_INTERRUPTED
    for message in _our_messages(caught):
        streams.print_message(f"warning: {message}")
    return _print_outcome(outcome)


def _our_messages(caught: Sequence[warnings.WarningMessage]) -> list[str]:
    """Returns the text of each of this package's warnings once, in order. Other libraries' warnings are dropped."""
    messages = (str(warning.message) for warning in caught if hasattr(warning.message, "_is_ours"))
    return list(dict.fromkeys(messages))


def _run(argv: Sequence[str] | None, warnings_so_far: Callable[[], list[str]]) -> _Outcome:
    """Runs the mode that the options ask for, and turns any error into a message."""
    try:
        options = arguments.parse(argv)
        if options.text:
            return _Outcome(result=texts.compare(options, warnings_so_far))
        if options.each_line:
            return _Outcome(result=each_line.compare(options))
        return _Outcome(result=whole.compare(options))
    except arguments.Finished as finished:
        return _Outcome(result=str(finished))
    except CommandError as error:
        return _Outcome(result=error.result, failure=str(error), failure_status=error.status)
    except LimitError as error:
        return _Outcome(failure=wording.of_limit(error))
    except MemoryError:
        return _Outcome(failure="not enough memory for these inputs")
    except Exception as error:
        # A traceback would exit with status 1, which means that the contents differ.
        return _Outcome(failure=f"unexpected {type(error).__name__}: {error}")


def _print_outcome(outcome: _Outcome) -> int:
    """Prints the result and then the failure, and returns the exit status."""
    if outcome.result is not None:
        status = streams.print_result(outcome.result)
        if status != EXIT_DONE:
            return status
    if outcome.failure is not None:
        streams.print_message(outcome.failure)
        return outcome.failure_status
    return EXIT_DONE
