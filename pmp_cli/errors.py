"""What can go wrong, each kind with a message fit to show a user on one line."""


class PmpError(Exception):
    """A fault with a cause and, where they are known, the file and line that it lies in."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        if self.file is None:
            return self.cause if self.line is None else f"line {self.line}: {self.cause}"
        return f"{self.file}{'' if self.line is None else f':{self.line}'}: {self.cause}"


class InputError(PmpError, ValueError):
    """The input or an option is damaged, ambiguous or out of range."""


class UnsupportedError(PmpError):
    """The input is valid, but pmp or the chosen method cannot handle it."""


class NoEstimate(PmpError):
    """Exact inference costs too much, and an estimate would be worthless."""


class LibraryLost(PmpError):
    """There is no CDCL library, or its process could not start or has failed."""


class GpuLost(PmpError):
    """There is no GPU, or it is full or has failed."""


class Refuted(Exception):
    """Sound reasoning has shown that there is no solution. The message says how."""
