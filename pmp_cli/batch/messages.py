"""What passes from a worker to the process that gave it a task."""

from collections.abc import Callable
from typing import TypeAlias, TypeVar

Task = TypeVar("Task")
Emit: TypeAlias = Callable[[object], None]

PARTING_SECONDS = 0.8  # How long a task that is told to stop has to hand in what it found.


class Finished:
    """The task has emitted all that it will."""


class WorkerLost(Exception):
    """The worker died in the middle of the task. The message says how."""
