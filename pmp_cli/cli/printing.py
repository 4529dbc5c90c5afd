"""Lines of text for standard output and standard error."""

from collections.abc import Iterable
from contextlib import suppress

from pmp_cli.answers.escaping import printable
from pmp_cli.answers.output import Output, locked, write_all


def print_lines(lines: Iterable[str]) -> None:
    Output().write("".join(f"{printable(line)}\n" for line in lines).encode())


def say(message: str) -> None:
    """Write one line to standard error, under the lock of results, since `2>&1` makes them one stream."""
    with suppress(OSError), locked(2):  # There is nowhere to report a failure.
        write_all(2, f"{printable(message)}\n".encode())


def warn(file: str, message: str) -> None:
    say(f"pmp: warning: {message if message.startswith(f'{file}:') else f'{file}: {message}'}")


def complain(message: str) -> None:
    say(f"pmp: error: {message}")
