"""Lines of text for standard output and standard error."""

from __future__ import annotations

import io
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import IO, TYPE_CHECKING, cast

from pmp_cli.answers.escaping import printable
from pmp_cli.answers.locking import locked
from pmp_cli.answers.output import Output, write_all

if TYPE_CHECKING:
    from rich.console import Console


class _Terminal(io.TextIOBase):
    """Standard error for a display. A terminal that hangs up must not cost the answer."""

    encoding = getattr(sys.stderr, "encoding", "utf-8")

    def isatty(self) -> bool:
        return True

    def write(self, text: str) -> int:
        with suppress(OSError):
            write_all(2, text.encode(self.encoding, "replace"))
        return len(text)


def terminal_console() -> Console:
    from rich.console import Console

    return Console(file=cast(IO[str], _Terminal()))


def print_lines(lines: Iterable[str]) -> None:
    Output().write("".join(f"{printable(line)}\n" for line in lines).encode())


def say(*lines: str) -> None:
    """Write to standard error, under the lock of results, since `2>&1` makes them one stream."""
    with suppress(OSError), locked(2):  # There is nowhere to report a failure.
        write_all(2, "".join(f"{printable(line)}\n" for line in lines).encode())


def warn(file: str, message: str) -> None:
    say(f"pmp: warning: {message if message.startswith(f'{file}:') else f'{file}: {message}'}")


def complain(message: str) -> None:
    say(f"pmp: error: {message}")
