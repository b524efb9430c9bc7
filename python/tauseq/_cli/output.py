"""Writing to standard output and standard error, either of which may be closed."""

import contextlib
import errno
import os
import sys

from .._base.errors import printable


def result(text: str) -> int:
    """Prints the result, and returns the exit status."""
    if sys.stdout is None:
        return failure("cannot write the result: standard output is closed")
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        # Python flushes again at exit, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        is_closed_pipe = isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)
        return 2 if is_closed_pipe else failure(f"cannot write the result: {error.strerror}")
    return 0


def failure(message: str, status: int = 2) -> int:
    note(message)
    return status


def note(message: str) -> None:
    """One line on standard error."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"tauseq: {printable(message)}", file=sys.stderr)
