"""Writing to standard output and standard error, either of which may be closed."""

import contextlib
import errno
import os
import sys

from .._base.errors import printable
from .command_error import EXIT_DONE, EXIT_ERROR


def print_result(text: str) -> int:
    """Prints `text` on standard output, and returns the exit status."""
    if sys.stdout is None:
        print_message("cannot write the result: standard output is closed")
        return EXIT_ERROR
    encoding = sys.stdout.encoding or "utf-8"
    try:
        # A character that the stream's encoding lacks is written as an escape.
        encodable = text.encode(encoding, "backslashreplace").decode(encoding)
        print(encodable, flush=True)
    except OSError as error:
        # Python flushes standard output again at exit, and would complain, so the rest goes to the null device.
        null_device = os.open(os.devnull, os.O_WRONLY)
        os.dup2(null_device, sys.stdout.fileno())
        if not _is_closed_pipe(error):
            print_message(f"cannot write the result: {error.strerror}")
        return EXIT_ERROR
    return EXIT_DONE


def print_message(message: str) -> None:
    """Prints `message` as one line on standard error, if that can be written."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"tauseq: {printable(message)}", file=sys.stderr)


def _is_closed_pipe(error: OSError) -> bool:
    """Whether the program that reads the result has stopped, as `head` does. That needs no message."""
    is_closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or is_closed_on_windows
