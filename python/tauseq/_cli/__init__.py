"""The `tauseq` command: a thin layer that reads two texts, calls the library and prints."""

import warnings
from collections.abc import Sequence

from .. import LimitError
from .._base.errors import Limit
from . import arguments, each_line, output, texts, whole, wording
from .reading import CommandError


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command and returns its exit status."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        try:
            text, status = _run(argv)
        except KeyboardInterrupt:
            return 130
    ours = (str(warning.message) for warning in caught if hasattr(warning.message, "_is_ours"))
    for message in dict.fromkeys(ours):
        output.note(f"warning: {message}")
    return output.failure(text, status) if status else output.result(text)


def _run(argv: Sequence[str] | None) -> tuple[str, int]:
    """The result or the error's message, and the exit status."""
    try:
        options = arguments.parse(argv)
        return (texts if options.text else each_line if options.each_line else whole).compare(options), 0
    except arguments.Finished as finished:
        return str(finished), 0
    except CommandError as error:
        return str(error), error.status
    except LimitError as error:
        return wording.TOO_HARD if error._limit is Limit.SEARCH else str(error), 2
    except MemoryError:
        return "not enough memory for these inputs", 2
    except Exception as error:  # A traceback would exit with 1, which means that the contents differ.
        return f"unexpected {type(error).__name__}: {error}", 2
