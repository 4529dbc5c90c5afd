"""From a formula to the problem that it encodes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.errors import Refuted
from pmp_cli.model.problems import Coloring, Formula
from pmp_cli.sat.recovery.auxiliaries import without_auxiliaries
from pmp_cli.sat.recovery.colors import check_hall, color_classes, list_coloring
from pmp_cli.sat.recovery.direct import DirectEncoding, choose_domains, direct_encoding
from pmp_cli.sat.recovery.groups import find_groups
from pmp_cli.sat.recovery.screening import screen
from pmp_cli.sat.recovery.tuning import TUNING

if TYPE_CHECKING:
    from pmp_cli.csp.covers import ExactCover
    from pmp_cli.model.network import Network


@dataclass(frozen=True, eq=False)
class Recovery:
    description: str
    problem: Coloring | Network | ExactCover  # Propagated.
    restore: Callable[[Int32s], Int32s]  # From any solution of the problem to one of the formula.
    equisatisfiable: bool  # Otherwise the formula may have a solution where the problem has none.
    leads: bool = True  # Whether its engine is likely to beat those on the clauses.


def describe(formula: Formula) -> str | None:
    """What a propagated formula encodes, if anything."""
    signs = screen(formula)
    try:
        if signs.domains and (recovery := recover_domains(formula)):
            return recovery.description
    except Refuted as proof:
        return f"no solution, since {proof}"
    return groups.description if signs.groups and (groups := find_groups(formula)).kinds else None


def recover_domains(formula: Formula) -> Recovery | None:
    """The variables with several values behind a propagated formula. `Refuted` holds for the formula."""
    if (stripped := without_auxiliaries(formula)) is None:
        return None
    formula, extend = stripped
    encoding = direct_encoding(formula, choose_domains(formula))
    values = encoding.offsets[encoding.domains]
    covered = values > TUNING.covered_variables * (values + encoding.variables - encoding.domains)
    recovery = None
    if covered and (classes := color_classes(encoding)) is not None:
        check_hall(encoding, classes)
        recovery = _coloring(encoding, classes)
    recovery = recovery or _cover(formula)
    if covered and encoding.exact and encoding.others.count <= TUNING.other_clauses * len(encoding.conflicts):
        recovery = recovery or _network(encoding)
    if (found := recovery) is None:
        return None

    def restore(sample: Int32s) -> Int32s:
        extend(values := found.restore(sample))
        return values

    return replace(found, restore=restore)


def _coloring(encoding: DirectEncoding, classes: Int32s) -> Recovery | None:
    from pmp_cli.coloring.presolve import propagate

    if (found := list_coloring(encoding, classes)) is None:
        return None
    coloring, values, exact = found.coloring, found.values, found.exact and encoding.exact
    listed = not (values >= 0).all()
    text = f"a graph of {len(values):,} vertices and {len(coloring.ends):,} edges"
    text += f", with {coloring.colors} colors{' and lists' if listed else ''}"
    try:
        problem: Coloring | Network = propagate(coloring, coloring.choices.allowed)[0]
        if listed and len(values) * max(len(values), len(coloring.ends)) <= TUNING.most_triangles:
            from pmp_cli.sat.recovery.networks import all_different

            if network := all_different(coloring):
                problem, text = network, f"{len(values):,} variables in {len(network.kinds):,} allDifferent"
    except Refuted:
        if exact:
            raise
        return None

    def restore(sample: Int32s) -> Int32s:
        colors = problem.choices.values_of(sample)[: len(values)] - 1
        return encoding.sample(values[np.arange(len(values)), colors])

    text += f", beside {found.misfits:,} other clauses" if found.misfits else ""
    return Recovery(text, problem, restore, exact)


def _cover(formula: Formula) -> Recovery | None:
    from pmp_cli.sat.recovery.covers import cover_of_formula

    if (cover := cover_of_formula(formula)) is None:
        return None
    return Recovery(f"an exact cover of {cover.primary:,} items", cover, lambda sample: sample, False)


def _network(encoding: DirectEncoding) -> Recovery | None:
    from pmp_cli.sat.recovery.networks import tables

    if (network := tables(encoding)) is None:
        return None
    text = f"{encoding.variables:,} variables of up to {np.diff(encoding.offsets).max(initial=0)} values"
    text += f" in {len(network.kinds):,} tables"
    return Recovery(
        text, network, lambda sample: encoding.sample(encoding.offsets[:-1] + sample), True, False
    )
