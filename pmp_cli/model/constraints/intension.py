"""intension: an expression is true."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.group import Groupable
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import evaluate
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.tree import Expression, Terms, rename, substitute


@dataclass(eq=False)
class Intension(Groupable):
    template: Expression  # Shared by the constraints of a group.
    arguments: Terms = ()

    kind = "intension"

    def subjects(self) -> Terms:
        return [substitute(self.template, self.arguments)]

    def renamed(self, terms: Mapping[int, Expression]) -> Intension:
        return Intension(rename(substitute(self.template, self.arguments), terms))

    def holds(self, values: Int64s) -> bool:
        return evaluate(substitute(self.template, self.arguments), values) != 0

    def build(self, builder: Builder) -> None:
        require(builder, substitute(self.template, self.arguments))
