"""What is asked for one file."""

from typing import IO, NamedTuple

from pmp_cli.formats.paths import name_of
from pmp_cli.options import Options


class Settings(NamedTuple):
    """What all the files of one call share."""

    options: Options
    answer_format: str = "text"
    input_format: str | None = None
    relaxed: bool = False
    solutions: int | None = None
    trace: bool = False
    proof: IO[bytes] | None = None  # Only for a task that stays in this process.
    report_attempts: bool = False  # Emit the `Progress` that ends each attempt,
    report_sweeps: bool = False  # and others in between.
    report_costs: bool = False  # Emit an `Improvement` for each better solution.
    report_interims: bool = False  # Emit an `Interim` now and then.

    @property
    def wanted(self) -> int:
        """The most results for one file."""
        return self.solutions or self.options.optima or 1


class SolveTask(NamedTuple):
    number: int  # Tells apart two mentions of one file.
    path: str
    settings: Settings
    data: bytes | None = None  # The file as it is stored, for a worker that cannot open it.

    @property
    def name(self) -> str:
        return name_of(self.path)
