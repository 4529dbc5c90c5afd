"""The decorator for an internal class that holds a few fields and is never changed."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def record(fields: type[T]) -> type[T]:
    """A dataclass that only mypy keeps frozen. Generating a frozen one's methods would slow every start."""
    fields.__doc__ = fields.__doc__ or fields.__name__  # Or it would be made from the signature.
    return dataclass(repr=False, eq=False)(fields)
