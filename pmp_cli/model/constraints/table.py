"""extension: the variables spell one of the listed tuples, or none of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.group import Groupable
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.grids import Grid, among
from pmp_cli.model.expressions.tree import Expression, Terms, variable
from pmp_cli.model.factors import ANY, Relation, TableFactor


@dataclass(eq=False)
class Table(Groupable):
    scope: Sequence[int]  # A variable may stand more than once.
    relation: Relation

    kind = "extension"

    def subjects(self) -> Terms:
        return [variable(int(index)) for index in self.scope]

    def renamed(self, terms: Mapping[int, Expression]) -> Table:
        """The terms must be variables."""
        return Table([terms[index][0][1] for index in self.scope], self.relation)

    def holds(self, values: Int64s) -> bool:
        rows = self.relation.tuples
        for column, index in enumerate(self.scope):
            entries = rows[:, column]
            rows = rows[(entries == values[index]) | (entries == ANY)]
        return bool(len(rows)) == self.relation.supports

    def build(self, builder: Builder) -> None:
        scope, relation = tuple(dict.fromkeys(self.scope)), self.relation
        if len(scope) < len(self.scope):
            columns = tuple(map(scope.index, self.scope))
            key = ("merged columns", relation, columns)
            if key not in builder.memo:
                builder.memo[key] = _merge_columns(relation, columns)
            relation = builder.memo[key]
        if not scope or not len(relation.tuples):
            builder.allow(Grid((), np.bool_(bool(len(relation.tuples)) == relation.supports)))
        elif len(scope) == 1:
            entries = relation.tuples[:, 0]
            listed = among(builder.lowering.domain(scope[0]), entries) | (ANY in entries)
            builder.allow(Grid(scope, listed == relation.supports))
        else:
            builder.emit(TableFactor(scope, relation))


def _merge_columns(relation: Relation, columns: Sequence[int]) -> Relation:
    """Make the columns of a repeated variable one, dropping the tuples that disagree on it."""
    merged = np.full((len(relation.tuples), max(columns) + 1), ANY)
    for entries, column in zip(relation.tuples.T, columns, strict=True):
        merged[:, column] = np.maximum(merged[:, column], entries)
    agree = ((relation.tuples == merged[:, columns]) | (relation.tuples == ANY)).all(axis=1)
    return Relation(merged[agree], relation.supports)
