"""The progress line of a command that works on one file in this process."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pmp_cli.result import Progress

QUIET_SECONDS, REDRAW_SECONDS = 0.5, 0.1


@contextmanager
def progress_line(name: str, wanted: bool) -> Iterator[Callable[[Progress], None] | None]:
    if not wanted or os.environ.get("TERM") == "dumb":
        yield None
        return
    from pmp_cli.cli.solve.display import Display, FileLine

    display, began, due = Display(), time.monotonic(), QUIET_SECONDS

    def show(progress: Progress) -> None:
        nonlocal due
        if (seconds := time.monotonic() - began) >= due:
            due = seconds + REDRAW_SECONDS
            display.draw([FileLine(name, seconds, progress)], None)

    try:
        yield show
    finally:
        display.clear()
