"""The progress display. It is drawn when asked and starts no thread."""

from __future__ import annotations

from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.console import Group, RenderableType
from rich.constrain import Constrain
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from pmp_cli.answers.escaping import printable
from pmp_cli.cli.printing import terminal_console
from pmp_cli.result import Progress

MOST_SEARCHES = 8
MARGIN = 3  # Room for the terminal to echo ^C without wrapping, which would strand a line of the display.
WIDE = 100  # Columns in which everything fits at length.
NARROW = 60  # Columns below which a search has no room for a bar.


class FileLine(NamedTuple):
    name: str
    seconds: float
    progress: Progress | None


class BatchLine(NamedTuple):
    done: int
    files: int
    tally: str
    seconds: float


class Display:
    def __init__(self) -> None:
        self._console = terminal_console()
        self._live: Live | None = None

    def draw(self, searches: list[FileLine], batch: BatchLine | None) -> None:
        width, height = self._console.size
        picture = layout(searches[: max(min(MOST_SEARCHES, height - 2), 1)], batch, width - MARGIN)
        if self._live is None:
            self._live = Live(
                console=self._console,
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
            self._console.show_cursor()  # Or Ctrl-Z and `kill -9` would leave the shell without one.
        self._live.update(picture, refresh=True)

    def clear(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None


def layout(searches: list[FileLine], batch: BatchLine | None, width: int) -> RenderableType:
    """One line for each search, and one for the batch, none of them wider than `width`."""
    name_width = min(max((cell_len(printable(search.name)) for search in searches), default=0), width // 4)
    lines = []
    for name, seconds, progress in searches:
        bar = None
        if width >= NARROW:
            total = progress.iterations if progress and progress.iterations else None
            bar = ProgressBar(total, progress.iteration if progress else 0)
        lines.append(_line(_tail(name, name_width), bar, _state(progress, width), seconds, width))
    if batch is not None:
        remaining = ""
        if batch.done and width >= WIDE:
            remaining = f", about {_clock(batch.seconds / batch.done * (batch.files - batch.done))} left"
        label = Text(f"{batch.done}/{batch.files} files".ljust(name_width), style="bold")
        lines.append(
            _line(label, ProgressBar(batch.files, batch.done), batch.tally + remaining, batch.seconds, width)
        )
    return Constrain(Group(*lines), width)


def _line(label: Text, bar: ProgressBar | None, state: str, seconds: float, width: int) -> Table:
    line = Table.grid(padding=(0, 1), expand=True)
    cells: list[RenderableType] = [label]
    line.add_column(no_wrap=True)
    if bar is not None:
        line.add_column(width=width // (5 if width >= WIDE else 8))
        cells.append(bar)
    line.add_column(no_wrap=True, ratio=1)
    line.add_column(no_wrap=True)
    line.add_row(*cells, Text(state), Text(_clock(seconds), style="progress.elapsed"))
    return line


def _tail(name: str, width: int) -> Text:
    """The end of a path, which is the part that tells files apart."""
    name = printable(name)
    if cell_len(name) > width:
        while name and cell_len(name) >= width:
            name = name[1:]
        name = f"…{name}"
    return Text(set_cell_size(name, width), style="cyan")


def _state(progress: Progress | None, width: int) -> str:
    if progress is None:
        return "starting"
    wide = width >= WIDE
    parts = [progress.stage] if width >= NARROW else []
    if progress.cost is not None:
        parts.append(f"{'cost' if progress.colors is None else 'best'} {progress.cost}")
    if progress.bound is not None:
        parts.append(f"bound {progress.bound}")
    parts.append(f"attempt {progress.attempt}" if wide else f"#{progress.attempt}")
    if progress.colors is not None:
        parts.append(f"{progress.colors} colors" if wide else f"k={progress.colors}")
    if progress.iterations:
        parts.append(f"{progress.iterations} sweeps" if wide else f"T={progress.iterations}")
    if progress.gamma is not None:
        parts.append(f"γ={progress.gamma:.{3 if wide else 2}f}")
    if progress.violated is not None:
        parts.append(f"{progress.violated} violated" if width >= NARROW else f"✗{progress.violated}")
    return ("  " if wide else " ").join(parts)


def _clock(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}" if minutes >= 60 else f"{minutes}:{second:02}"
