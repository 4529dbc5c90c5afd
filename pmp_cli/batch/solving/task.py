"""What is asked for one file."""

from typing import IO, Any, NamedTuple

from pmp_cli.answers.questions import Question
from pmp_cli.formats.paths import name_of
from pmp_cli.options import Options


class Settings(NamedTuple):
    """What all the files of one call share."""

    question: Question
    answer_format: str = "text"
    trace: bool = False
    proof: IO[bytes] | None = None  # Only for a task that stays in this process.
    report_attempts: bool = False  # Emit the `Progress` that ends each attempt,
    report_sweeps: bool = False  # and others in between.
    report_costs: bool = False  # Emit an `Improvement` for each better solution.
    report_interims: bool = False  # Emit an `Interim` now and then.

    @property
    def options(self) -> Options:
        return self.question.options


class SolveTask(NamedTuple):
    number: int  # Tells apart two mentions of one file.
    path: str
    settings: Settings
    data: bytes | None = None  # The file as it is stored, for a worker that cannot open it.

    @property
    def name(self) -> str:
        return name_of(self.path)

    def knowing(self, **facts: Any) -> "SolveTask":
        """With fields of its `Question` that reading the file has settled."""
        return self._replace(
            settings=self.settings._replace(question=self.settings.question._replace(**facts))
        )
