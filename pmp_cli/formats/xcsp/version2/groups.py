"""XCSP 2 has no groups, but neighboring constraints that share a few relations or predicates make one."""

from collections.abc import Iterator, Sequence
from itertools import chain, groupby

import numpy as np

from pmp_cli.model.classes import Classes
from pmp_cli.model.constraint import Constraint
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.group import FEWEST_MEMBERS, MOST_COLUMNS, MOST_MEMBERS, Group, code_of
from pmp_cli.model.constraints.intension import Intension
from pmp_cli.model.constraints.table import Table
from pmp_cli.model.expressions.tree import substitute, variable
from pmp_cli.stopping import checkpoint


def grouped(constraints: Sequence[Stated]) -> Iterator[Constraint]:
    for start in range(0, len(constraints), MOST_MEMBERS):
        for (_, width), run in groupby(constraints[start : start + MOST_MEMBERS], _shape):
            checkpoint()
            members = list(run)
            yield from _block(members, width) if 0 < width <= MOST_COLUMNS else members


def _shape(constraint: Stated) -> tuple[str, int]:
    """Its kind, and how many arguments it gives to a relation or a predicate."""
    if isinstance(constraint, Table):
        return constraint.kind, len(constraint.scope)
    return constraint.kind, len(constraint.arguments) if isinstance(constraint, Intension) else 0


def _codes(member: Table | Intension) -> Iterator[int]:
    return map(code_of, map(variable, member.scope) if isinstance(member, Table) else member.arguments)


def _block(members: Sequence[Stated], width: int) -> Sequence[Constraint]:
    """One group, if its templates have enough members each."""
    like = [member for member in members if isinstance(member, Table | Intension)]
    firsts, which = Classes.of(id(m.relation if isinstance(m, Table) else m.template) for m in like)
    if len(members) < FEWEST_MEMBERS * len(firsts):
        return members
    columns = [variable(column) for column in range(width)]
    templates = [
        Table(range(width), m.relation)
        if isinstance(m, Table)
        else Intension(substitute(m.template, columns))
        for m in (like[first] for first in firsts)
    ]
    codes = np.fromiter(chain.from_iterable(map(_codes, like)), np.int64)
    lines, labels = np.array([member.line for member in members]), [member.label for member in members]
    return [Group(templates, which, codes.reshape(-1, width), lines, labels)]
