"""How the command fails: its one exception, and its exit statuses."""

EXIT_DONE = 0
# The input could be read, but the contents differ or --fail-under is missed.
EXIT_MISMATCH = 1
# Any other failure has this status.
EXIT_ERROR = 2
# Shells give this status to a program that Ctrl-C ended: 128 plus the number of SIGINT.
EXIT_INTERRUPTED = 130


class CommandError(Exception):
    """What stopped the command, in one line and in the command's own terms.

    If the work was done and only its outcome is a failure, `result` has the text that is printed all the same.
    """

    def __init__(self, message: str, status: int = EXIT_ERROR, result: str | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.result = result
