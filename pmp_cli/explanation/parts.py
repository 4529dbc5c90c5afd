"""A problem as numbered parts, each of which can be left out: clauses, vertices or XCSP constraints."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from pmp_cli.arrays import Bools, Int64s
from pmp_cli.explanation.report import Culprit
from pmp_cli.model.graph import FactorGraph

if TYPE_CHECKING:
    from pmp_cli.cdcl.solver import Cdcl


class Selectors(NamedTuple):
    literals: Int64s  # [member]: where it is true, the member holds.
    values: Callable[[Bools], Int64s]  # From a model of the library to a value for each variable.
    negation: Callable[[int], list[int]] = lambda part: []  # Literals that hold wherever a part is broken.


# Given the one member that some values break, it makes each small change to them that mends this member and
# breaks exactly one other, and yields that other. The change stands until the iterator is resumed.
Rotation = Callable[[int], Iterator[int]]


class Parts(ABC):
    """`members` are always the numbers of some parts, from 0."""

    noun: str  # What they are called, in the plural.
    count: int

    def __init__(self, graph: FactorGraph) -> None:
        self.graph = graph

    @abstractmethod
    def culprit(self, part: int) -> Culprit:
        """The part as its file has it."""

    @abstractmethod
    def problem(self, members: Int64s, dropped: Int64s) -> FactorGraph:
        """A problem with just these members. Its solutions cover the variables of `dropped` too."""

    @abstractmethod
    def broken(self, members: Int64s, values: Int64s) -> Int64s:
        """Those that do not hold, as the file states them."""

    @abstractmethod
    def load(self, cdcl: Cdcl, members: Int64s) -> Selectors | None:
        """Give the library these members, each under a selector. None if they do not suit it."""

    @abstractmethod
    def rotation(self, members: Int64s, values: Int64s) -> Rotation:
        """For `values` that break exactly one member. The members only ever get fewer."""

    def first_core(self, members: Int64s) -> Int64s:
        """Some of all the parts that have no solution either, as far as that shows without search."""
        return members

    def trimmed(self, core: Int64s) -> Int64s:
        """The same for any set that has no solution, and quicker."""
        return core

    def solution(self, members: Int64s, values: Int64s) -> Int64s:
        """The values that a solution of `problem` stands for."""
        return values
