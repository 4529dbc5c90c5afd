"""The decorator for a module's tuning values."""

from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


def tuning(values: type[T]) -> type[T]:
    """A frozen dataclass that has only its defaults. Generating more methods would slow every start."""
    return dataclass(frozen=True, init=False, repr=False, eq=False)(values)
