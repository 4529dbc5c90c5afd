"""The factor graph: a problem as its file states it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError
from pmp_cli.model.constraint import Constraint
from pmp_cli.model.domains import Domains
from pmp_cli.model.notation import Format, Notation


@dataclass(frozen=True, eq=False)
class FactorGraph:
    """Variables with finite domains, and constraints on them.

    A CNF formula has the domain {0, 1} and one `Clauses` block. A graph has one `Edges` block; until
    `with_colors` sets their number, a vertex without a list of its own may take any color from 1 to the
    number of vertices, or to the highest listed color plus that number.
    """

    domains: Domains
    constraints: Sequence[Constraint]
    notation: Notation
    file: str | None = None
    warnings: tuple[str, ...] = ()
    colors: int | None = None

    def __repr__(self) -> str:
        return f"<FactorGraph {self.format}: {self.variables} variables, {dict(self.kinds)}>"

    @property
    def format(self) -> Format:
        return self.notation.format

    @property
    def variables(self) -> int:
        return len(self.domains)

    @property
    def kinds(self) -> Counter[str]:
        """The number of constraints of each kind."""
        kinds: Counter[str] = Counter()
        for constraint in self.constraints:
            kinds[constraint.kind] += constraint.count
        return kinds

    def with_colors(self, colors: int) -> FactorGraph:
        """This graph with the colors 1 to `colors` only."""
        if self.format != "col":
            raise InputError("colors apply to graphs only", self.file)
        sets = [values[values <= colors] for values in self.domains.sets]
        return replace(self, domains=Domains(sets, self.domains.which), colors=colors)

    def violations(self, values: Int64s) -> Iterator[str]:
        """Describe what keeps `values`, one for each variable, from being a solution."""
        values = np.asarray(values, np.int64)
        if values.shape != (self.variables,):
            raise InputError(f"{values.size} values were given for {self.variables} variables", self.file)
        outside = np.flatnonzero(~self.domains.contain(values))
        for variable in outside.tolist():
            yield f"variable {self.notation.variable(variable)} cannot take the value {values[variable]}"
        if not len(outside):
            for constraint in self.constraints:
                yield from constraint.violations(values, self.notation)
