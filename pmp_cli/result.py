"""What a search reports, while it runs and when it ends."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

from pmp_cli.arrays import Floats, Int64s
from pmp_cli.model.notation import Assignment, Notation


class Status(StrEnum):
    SATISFIABLE = "satisfiable"  # A solution was found and checked.
    UNSATISFIED = "unsatisfied"  # The search gave up, which proves nothing.
    UNSATISFIABLE = "unsatisfiable"  # Proved to have no solution.
    UNSUPPORTED = "unsupported"
    ERROR = "error"


class Progress(NamedTuple):
    """A search at one moment. Each attempt ends with one report in which `finished` is true."""

    stage: str
    attempt: int  # Counted from 1.
    iteration: int  # Sweeps so far in this attempt.
    iterations: int  # T, or 0 where the stage has no fixed length.
    gamma: float | None
    violated: int | None
    colors: int | None = None
    finished: bool = False
    cost: float | None = None  # When optimizing: of the best solution so far,
    bound: float | None = None  # and the best proved bound.


class Step(NamedTuple):
    """A moment at which a descent's cost or bound moved."""

    seconds: float
    stage: str | None  # What found the best solution so far.
    cost: float | None
    bound: float | None


class Trace(NamedTuple):
    """The sweeps of one attempt: entry t of each array describes sweep t."""

    stage: str
    attempt: int
    gamma: Floats
    polarization: Floats  # The mean over the variables of Σ belief².
    violated: Int64s


class Effort(NamedTuple):
    """What one subsolver did, in all its copies."""

    name: str
    share: float = 0  # Of the counted work.
    seconds: float = 0
    solutions: int = 0  # Each better than the best that it knew of.
    bounds: int = 0  # Likewise. A refutation is one.


class Statistics(NamedTuple):
    """Where the time went."""

    subsolvers: tuple[Effort, ...] = ()  # Those that had a turn, the busiest first.
    reading_seconds: float = 0
    presolve_seconds: float = 0
    check_seconds: float = 0
    structure: str | None = None  # What presolve recovered from the clauses.


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of one search."""

    status: Status
    file: str | None = None
    method: str = "auto"
    seed: int = 0
    stage: str | None = None  # What found the solution or the proof.
    attempts: int = 0
    iterations: int = 0  # Sweeps in all attempts.
    last_iterations: int = 0  # Sweeps in the final attempt.
    seconds: float = 0.0
    search_seconds: float = 0.0  # Without reading and set-up.
    values: Int64s | None = field(default=None, repr=False)  # The solution: one value for each variable.
    notation: Notation | None = field(default=None, repr=False)
    colors: int | None = None  # For a graph: the number asked for, or else the fewest found.
    reason: str | None = None  # The proof of UNSATISFIABLE, or why the search ended.
    error: str | None = None
    warnings: tuple[str, ...] = ()
    trace: tuple[Trace, ...] = field(default=(), repr=False)
    cost: float | None = None  # When optimizing: of the solution,
    bound: float | None = None  # the best proved bound,
    optimal: bool | None = None  # and whether the two meet.
    core: tuple[int, ...] | None = None  # The assumptions to blame for a refutation.
    violated: int | None = None  # After giving up: the fewest violated constraints reached.
    steps: tuple[Step, ...] = field(default=(), repr=False)  # With `trace`, the course of a descent.
    statistics: Statistics = field(default=Statistics(), repr=False)
    more_optima: bool | None = None  # With `optima`: whether there is one besides this and those before it.
    optima: tuple[Result, ...] = field(default=(), repr=False)  # From `solve`: all that were found.
    device: str = "cpu"  # Where messages were passed: "cpu" or "gpu".
    uniform: bool | None = None  # From `sample`: whether every solution was exactly as likely.

    @property
    def solved(self) -> bool:
        return self.status is Status.SATISFIABLE

    @cached_property
    def assignment(self) -> Assignment | None:
        """The solution in the file's own terms: literals, colors, or a value for each name."""
        if self.values is None or self.notation is None:
            return None
        return self.notation.assignment(self.values)

    @cached_property
    def by_name(self) -> dict[Any, Any] | None:
        """The solution as a dict from each variable, or the caller's own node, to its value."""
        if self.values is None or self.notation is None:
            return None
        return self.notation.by_name(self.values)


class Block(NamedTuple):
    """Results that differ only in their values, as those do that were listed in one step."""

    first: Result
    others: Sequence[Int64s] | Int64s = ()

    def results(self) -> Iterator[Result]:
        yield self.first
        for values in self.others:
            yield replace(self.first, values=values)


@dataclass(frozen=True)
class Marginals:
    """`marginals[variable][value]` is a probability, keyed as the file names them."""

    method: str
    converged: bool
    iterations: int
    marginals: dict[str, dict[str, float]]
    exact: bool = False
    complexity: float | None = None  # From SP: the logarithm of the number of clusters, for each variable,
    frozen: float | None = None  # and the share of the variables that have one value in a cluster.


@dataclass(frozen=True, repr=False)
class Count:
    """The number of solutions. Where there is neither a count nor an estimate, `reason` says why."""

    count: int | None  # None unless it is exact.
    log10: float | None
    method: str | None
    satisfiable: bool | None = None  # If that is known.
    reason: str | None = None

    @property
    def exact(self) -> bool:
        return self.count is not None

    def __repr__(self) -> str:
        """Python refuses to print a long integer."""
        shown = "..." if self.exact and (self.log10 or 0) > 100 else self.count
        return f"Count(count={shown}, log10={self.log10}, method={self.method!r}, reason={self.reason!r})"
