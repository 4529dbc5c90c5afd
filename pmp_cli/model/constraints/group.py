"""A block of constraints that differ only in the variables and integers that they give to a template."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import PmpError
from pmp_cli.model.classes import Classes
from pmp_cli.model.constraint import Constraint
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import Builder, builder_of
from pmp_cli.model.expressions.tree import VARIABLE, Expression, constant, variable
from pmp_cli.model.factors import Lowering
from pmp_cli.model.notation import Notation

# With fewer members or more columns, arrays save nothing. The most members keep each step short.
FEWEST_MEMBERS, MOST_MEMBERS, MOST_COLUMNS = 16, 1 << 16, 64
FEWEST_COPIES = 4  # Fewer members of one class are lowered one by one.


class Groupable(Stated):
    """A kind that can be the template of a group. Its `build` calls `require` at most once."""

    @abstractmethod
    def renamed(self, terms: Mapping[int, Expression]) -> Groupable:
        """The same constraint with `terms[v]` in the place of each variable v."""


def code_of(leaf: Expression) -> int:
    """A variable as an odd number, and an integer as an even one."""
    [(kind, number)] = leaf
    return 2 * number + (kind == VARIABLE)


class Group(Constraint):
    """Member m is `templates[which[m]]`, with `arguments[m, c]` in the place of variable c."""

    def __init__(
        self,
        templates: Sequence[Groupable],  # All of one kind.
        which: Int64s,
        arguments: Int64s,  # [member, column], by `code_of`.
        lines: Int64s,
        labels: Sequence[str | None],
    ) -> None:
        self.kind = templates[0].kind
        self.templates, self.which, self.arguments = templates, which, arguments
        self.lines, self.labels = lines, labels

    @property
    def count(self) -> int:
        return len(self.arguments)

    def parts(self) -> Iterator[Stated]:
        return map(self._member, range(self.count))

    def _member(self, number: int) -> Stated:
        codes = enumerate(self.arguments[number].tolist())
        terms = {column: (variable if code & 1 else constant)(code >> 1) for column, code in codes}
        member = self.templates[self.which.item(number)].renamed(terms)
        member.line, member.label = self.lines.item(number), self.labels[number]
        return member

    def violations(self, values: Int64s, notation: Notation) -> Iterator[str]:
        """The template's own check runs once for each distinct row of values."""
        rows, named = self.arguments >> 1, self.arguments & 1 == 1
        rows[named] = values[rows[named]]
        firsts, classes = Classes.of_rows(rows, self.which)
        distinct = zip(self.which[firsts].tolist(), rows[firsts], strict=True)
        holding = np.array([_holds(self.templates[which], row) for which, row in distinct])
        for number in np.flatnonzero(~holding[classes]).tolist():
            yield from self._member(number).violations(values, notation)

    def lower(self, lowering: Lowering) -> None:
        """Members with the same integers, domains and repeats have the same factors on other variables."""
        builder, arguments = builder_of(lowering), self.arguments
        shapes, named = arguments.copy(), arguments & 1 == 1
        shapes[named] = 2 * builder.domain_numbers[arguments[named] >> 1] + 1
        repeats = [
            (arguments[:, : column + 1] == arguments[:, column, None]).argmax(axis=1)
            for column in range(1, arguments.shape[1])
        ]
        left = np.ones(self.count, bool)
        for members in Classes.of_rows(shapes, self.which, *repeats).members():
            builder.log.clear()
            self._member(members[0]).lower(lowering)
            copied = len(members) > FEWEST_COPIES and self._copy(builder, members)
            left[members if copied else members[0]] = False
        for number in np.flatnonzero(left).tolist():
            self._member(number).lower(lowering)

    def _copy(self, builder: Builder, members: Int64s) -> bool:
        """Give the factors of the first member to the rest, unless they are on auxiliary variables too."""
        codes = self.arguments[members[0]].tolist()
        columns = {code >> 1: column for column, code in enumerate(codes) if code & 1}
        if not all(each in columns for factor in builder.log for each in factor.scope):
            return False
        variables = self.arguments[members[1:]] >> 1
        for factor in builder.log:
            builder.lowering.add_copies(factor, variables[:, [columns[each] for each in factor.scope]])
        return True


def _holds(template: Stated, row: Int64s) -> bool:
    try:
        return template.holds(row)
    except (ZeroDivisionError, PmpError):  # The member's own check says which.
        return False
