"""The decorator for a module's tuning values.

For an experiment, the environment can replace some. This is no part of the interface:

    _PMP_TUNING="decision.passing.stall=0.5; coloring.local_search.tabu=(1, 1)" pmp solve ...
"""

import os
from dataclasses import FrozenInstanceError, dataclass
from typing import NoReturn, TypeVar

T = TypeVar("T")

VARIABLE = "_PMP_TUNING"


def _refuse(values: object, name: str, *value: object) -> NoReturn:
    raise FrozenInstanceError(f"cannot change the tuning value {name!r}")


def tuning(values: type[T]) -> type[T]:
    """A frozen dataclass that has only its defaults. Generating its methods would slow every start."""
    for setting in filter(str.strip, os.environ.get(VARIABLE, "").split(";")):
        _apply(setting, values)
    for method in "__setattr__", "__delattr__":
        setattr(values, method, _refuse)
    return dataclass(init=False, repr=False, eq=False)(values)


def _apply(setting: str, values: type) -> None:
    """A misspelled name is an error, or the experiment would measure the defaults."""
    from ast import literal_eval

    path, _, text = map(str.strip, setting.partition("="))
    module, _, name = path.rpartition(".")
    source = os.path.join(os.path.dirname(__file__), *module.split(".")) + ".py"
    is_meant = values.__module__ == f"pmp_cli.{module}"
    if not os.path.exists(source) or (is_meant and name not in values.__annotations__):
        raise ValueError(f"{VARIABLE} names {path}, which is no tuning value")
    if is_meant:
        setattr(values, name, literal_eval(text))
