"""The decorator for a module's tuning values."""

from dataclasses import FrozenInstanceError, dataclass
from typing import NoReturn, TypeVar

T = TypeVar("T")


def _refuse(values: object, name: str, *value: object) -> NoReturn:
    raise FrozenInstanceError(f"cannot change the tuning value {name!r}")


def tuning(values: type[T]) -> type[T]:
    """A frozen dataclass that has only its defaults. Generating its methods would slow every start."""
    for method in "__setattr__", "__delattr__":
        setattr(values, method, _refuse)
    return dataclass(init=False, repr=False, eq=False)(values)
