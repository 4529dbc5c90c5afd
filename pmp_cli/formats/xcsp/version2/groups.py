"""XCSP 2 has no groups, but neighboring constraints that share a few relations or predicates make one."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from pmp_cli.model.classes import Classes
from pmp_cli.model.constraint import Constraint
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.group import FEWEST_MEMBERS, MOST_COLUMNS, MOST_MEMBERS, Group, code_of
from pmp_cli.model.constraints.intension import Intension
from pmp_cli.model.constraints.table import Table
from pmp_cli.model.expressions.tree import Terms, substitute, variable
from pmp_cli.stopping import checkpoint


def grouped(constraints: Sequence[Stated]) -> Iterator[Constraint]:
    for start in range(0, len(constraints), MOST_MEMBERS):
        for (_, width), run in groupby(constraints[start : start + MOST_MEMBERS], _shape):
            checkpoint()
            members = list(run)
            yield from _block(members, width) if 0 < width <= MOST_COLUMNS else members


def _arguments(constraint: Stated) -> Terms:
    if isinstance(constraint, Intension):
        return constraint.arguments
    return constraint.subjects() if isinstance(constraint, Table) else ()


def _shape(constraint: Stated) -> tuple[str, int]:
    return constraint.kind, len(_arguments(constraint))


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
    codes = np.array([code_of(term) for member in members for term in _arguments(member)], np.int64)
    lines, labels = np.array([member.line for member in members]), [member.label for member in members]
    return [Group(templates, which, codes.reshape(-1, width), lines, labels)]
