"""One line in place of a traceback."""

import os

from pmp_cli.errors import PmpError


def explain(error: Exception) -> str:
    if isinstance(error, PmpError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if os.environ.get("PMP_TRACEBACK"):
        raise error
    return f"internal error: {type(error).__name__}: {error} (set PMP_TRACEBACK=1 to see where)"


def explain_for(file: str, error: Exception) -> str:
    """The same, with the name of this file unless the error has one."""
    named = isinstance(error, PmpError) and error.file is not None
    return explain(error) if named else f"{file}: {explain(error)}"
