"""A single constraint, as one place in a file states it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pmp_cli.arrays import Int64s
from pmp_cli.errors import PmpError
from pmp_cli.model.constraint import Constraint
from pmp_cli.model.expressions.builder import Builder, builder_of
from pmp_cli.model.expressions.tree import Terms, variables_of
from pmp_cli.model.factors import Lowering
from pmp_cli.model.notation import Notation
from pmp_cli.stopping import checkpoint

SHOWN_VARIABLES = 8


class Stated(Constraint):
    """A kind supplies the check, `holds`, and the lowering, `build`. The two share no logic."""

    line: int | None = None  # For a member of a group, that of its arguments.
    label: str | None = None  # What the file calls it, or else the nearest group or block around it.

    @abstractmethod
    def subjects(self) -> Terms:
        """The terms whose variables a violation shows."""

    @abstractmethod
    def holds(self, values: Int64s) -> bool:
        """Evaluate every term, so that a zero divisor in any of them raises ZeroDivisionError."""

    @abstractmethod
    def build(self, builder: Builder) -> None:
        """Add the factors. No domain is empty."""

    def violations(self, values: Int64s, notation: Notation) -> Iterator[str]:
        try:
            if self.holds(values):
                return
            fault = "is violated"
        except ZeroDivisionError:
            fault = "divides by zero"
        except PmpError as error:
            error.line = self.line
            raise
        scope = list({variable: None for term in self.subjects() for variable in variables_of(term)})
        shown = [
            f"{notation.variable(v)}={notation.value(v, int(values[v]))}" for v in scope[:SHOWN_VARIABLES]
        ]
        if len(scope) > SHOWN_VARIABLES:
            shown.append("...")
        place = "" if self.line is None else f" at line {self.line}"
        yield f"{self.kind}{place} {fault}" + (f": {' '.join(shown)}" if shown else "")

    def lower(self, lowering: Lowering) -> None:
        checkpoint()
        builder = builder_of(lowering)
        try:
            if builder.hopeless:
                builder.fail()
            else:
                self.build(builder)
        except PmpError as error:
            error.line = self.line
            raise


@dataclass(eq=False)
class Composite(Stated):
    operator: str  # An operator of expressions, which takes the truth of each member.
    members: Sequence[Stated]
