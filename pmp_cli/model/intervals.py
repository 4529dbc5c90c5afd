"""The lowered problem of the interval engine: variables that are two bounds, and a few primitive constraints.

Variable 0 is the constant 1, and variable i + 1 is the factor graph's variable i. Auxiliary ones follow.
A *view* is a variable or its negative: 2v stands for v, and 2v + 1 for -v. For a variable of 0 and 1 these
are also its *literals*: 2v says that it is 1, and 2v + 1 that it is 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, TypeAlias

ONE = 0
TRUE, FALSE = 0, 1
LARGEST = 2**62  # No variable reaches this magnitude, so that every sum and difference fits 64 bits.

Linear: TypeAlias = dict[int, int]  # The coefficient of each variable. That of ONE is the constant.


class Kind(IntEnum):
    """With the views of its scope. Only LINEAR and MAXIMUM take negatives."""

    LINEAR = 0  # literal, terms: if the literal holds, Σ weight · term ≤ number.
    EQUALS = 1  # literal, x: the literal holds exactly if x = number.
    ELEMENT = 2  # index, result, entries: the first entry has the index `number`.
    MAXIMUM = 3  # result, operands
    PRODUCT = 4  # result, x, y
    DISTINCT = 5
    CIRCUIT = 6  # successors, beside a DISTINCT: the first node is `number`. A node may follow itself.
    CUMULATIVE = 7  # capacity, then each start, length and height. With number 1, others imply it,
    # and its capacity and heights are 1.
    VALUES = 8  # count, operands: how many distinct values these have.


class Role(IntEnum):
    """What a variable is to the search."""

    CHOICE = 0  # Among a few values.
    ORDER = 1  # The truth of a comparison of times.
    TIME = 2  # The start of a task, or any other quantity with many values.
    DERIVED = 3  # It follows from others.


class Primitive(NamedTuple):
    kind: Kind
    scope: Sequence[int]
    number: int = 0
    weights: Sequence[int] = ()  # Of LINEAR's terms, all positive.


@dataclass(frozen=True, eq=False)
class IntervalModel:
    originals: int  # The number of the factor graph's variables.
    low: list[int]
    high: list[int]
    primitives: list[Primitive]
    objective: int  # The view to make small: the cost, or its negative if that is to be large.
    roles: list[Role]
    anchors: dict[int, tuple[int, int]]  # For an ORDER: the times that it puts first and second if true.
    rising: set[int]  # The variables that the objective would have large.
    cost: Linear  # What `objective` equals,
    defining: range  # by these primitives.
