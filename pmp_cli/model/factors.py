"""The few kinds of factor that every constraint is lowered to for the general engine.

A scope never repeats a variable. Arrays "by position" follow the order of `Lowering.domain(variable)`, which
never changes during lowering.

- table: A list of allowed or forbidden tuples, with `*`.
- dense: A truth table, with a cell for each combination of values.
- linear: Bounds on a sum, in which each value of each variable has its own weight.
- distinct: Each value of each variable has a label, and no two variables take values with the same label.
- diagram: A decision diagram, like a BDD with a branch for each value. The allowed tuples are its paths.
- circuit, cumulative, channel: The global constraint of that name, kept whole.

A term in one variable, such as `add(x,3)` or `eq(x,2)`, costs nothing: it only changes the weights or labels
of that variable's values. A term in several variables may need an auxiliary variable that equals it, which is
called a flag if it is 0 or 1. The original variables determine the auxiliary ones, so these add no solutions.
Equal terms share one, and equal tables and diagrams are stored once.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.model.domains import Domains

ANY = np.iinfo(np.int64).min  # The `*` of a tuple.
ELSE = -1  # As the position of an arc: each one for which its node has no other arc.
LARGEST_GLOBAL_LABEL = 2**32


@dataclass(frozen=True, eq=False)
class Relation:
    """Tuples of values, not of positions, so that variables with different domains can share one relation."""

    tuples: Int64s  # [tuple, column]. Tuples may repeat, overlap through ANY, or lie outside the domains.
    supports: bool  # Whether these are the allowed tuples or the forbidden ones.


class TableFactor(NamedTuple):
    scope: Sequence[int]
    relation: Relation


class DenseFactor(NamedTuple):
    """A truth table by position, with an axis for each variable. Factors may share one array."""

    scope: Sequence[int]
    allowed: Bools


class DiagramFactor(NamedTuple):
    """Solutions are the paths from node 0 through every layer; no two paths spell the same values."""

    scope: Sequence[int]
    layers: Sequence[Int32s]  # One for each variable: [arc, (node, position, node of the next layer)].


class LinearFactor(NamedTuple):
    """low ≤ Σ weights[i][position of variable i] ≤ high. No partial sum passes 2^62 in magnitude."""

    scope: Sequence[int]
    weights: Sequence[Int64s]
    low: int
    high: int


class DistinctFactor(NamedTuple):
    """No two variables take values with the same label, unless that label is ANY."""

    scope: Sequence[int]
    labels: Sequence[Int64s]  # By position; for a plain allDifferent, the domains themselves.


class CircuitFactor(NamedTuple):
    """Label i is the node after node i. The nodes that do not follow themselves form one cycle."""

    scope: Sequence[int]
    labels: Sequence[Int64s]


class CumulativeFactor(NamedTuple):
    """The start, length and height of each task, and then the capacity. No height is negative."""

    scope: Sequence[int]
    labels: Sequence[Int64s]


class ChannelFactor(NamedTuple):
    """Two lists: if item i of the first has the label j, then item j of the second has the label i."""

    scope: Sequence[int]
    labels: Sequence[Int64s]
    first: int  # The length of the first list. If that is all, it is its own second.


# Global constraints. Their labels rise by position, and none passes LARGEST_GLOBAL_LABEL in size.
GlobalFactor: TypeAlias = CircuitFactor | CumulativeFactor | ChannelFactor
Factor: TypeAlias = TableFactor | DenseFactor | DiagramFactor | LinearFactor | DistinctFactor | GlobalFactor


class Lowering:
    """Collects the factors and auxiliary variables that constraints are lowered to."""

    def __init__(self, domains: Domains) -> None:
        domains.check_listable()
        self.domains: list[Int64s] = [domains.sets[which] for which in domains.which.tolist()]
        self.factors: list[Factor] = []
        self.copies: list[tuple[Factor, Int64s]] = []  # A factor, and more scopes for it: [copy, place].
        self.allowed: dict[int, Bools] = {}  # By position, for the variables that have been restricted.
        self.contradiction = False

    def domain(self, variable: int) -> Int64s:
        return self.domains[variable]

    def auxiliary(self, values: Int64s) -> int:
        """A new variable over sorted, distinct `values`. Earlier variables should determine its value."""
        limits.DOMAIN_SIZE.check(len(values))
        self.domains.append(values)
        return len(self.domains) - 1

    def add(self, factor: Factor) -> None:
        self.factors.append(factor)

    def add_copies(self, factor: Factor, scopes: Int64s) -> None:
        """The same factor on each row of variables. Place by place, they have the domains of its own."""
        if factor.scope:
            self.copies.append((factor, scopes))

    def restrict(self, variable: int, allowed: Bools) -> None:
        """A unary constraint, by position."""
        self.allowed[variable] = self.allowed.get(variable, True) & allowed

    def fail(self) -> None:
        """A constraint that nothing satisfies."""
        self.contradiction = True
