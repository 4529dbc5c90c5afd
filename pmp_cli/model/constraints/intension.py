"""intension: an expression is true."""

from __future__ import annotations

from dataclasses import dataclass

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import evaluate
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.tree import Expression, Terms, substitute


@dataclass(eq=False)
class Intension(Stated):
    template: Expression  # Shared by the constraints of a group.
    arguments: Terms = ()

    kind = "intension"

    def subjects(self) -> Terms:
        return [substitute(self.template, self.arguments)]

    def holds(self, values: Int64s) -> bool:
        return evaluate(substitute(self.template, self.arguments), values) != 0

    def build(self, builder: Builder) -> None:
        require(builder, substitute(self.template, self.arguments))
