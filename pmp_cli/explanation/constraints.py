"""The constraints of an XCSP instance, one by one. The domains always hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int64s
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.explanation.parts import Parts, Rotation, Selectors
from pmp_cli.explanation.report import Culprit
from pmp_cli.explanation.shifting import survives_shifts
from pmp_cli.model.constraints.base.stated import SHOWN_VARIABLES, Stated
from pmp_cli.model.constraints.intension import Intension
from pmp_cli.model.constraints.logic import Logic
from pmp_cli.model.constraints.table import Table
from pmp_cli.model.domains import Domains, among_spans
from pmp_cli.model.expressions.tree import CONSTANT, VARIABLE, variable, variables_of
from pmp_cli.model.factors import ANY, Relation
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from pmp_cli.cdcl.solver import Cdcl

SHOWN_STEPS = 24


@tuning
class Tuning:
    """Set by what each step costs, and tried on the public XCSP files that have no solution."""

    selected_values: int = 1000  # With a larger domain, clauses cost more than their cores save.
    selected_pairs: int = 200_000  # The same for Σ scope², which a global constraint under a flag may take.
    selected_cells: int = 100_000_000  # And for the square of the largest domain in each.
    rotated_values: int = 50  # A larger domain takes longer to try in full than a search does.
    rotated_changes: int = 200  # The most that are tried for one constraint.


TUNING = Tuning()


class ConstraintParts(Parts):
    noun = "constraints"

    def __init__(self, graph: FactorGraph) -> None:
        super().__init__(graph)
        parts = [part for block in graph.constraints for part in block.parts()]
        self.parts = [part for part in parts if isinstance(part, Stated)]
        assert len(self.parts) == len(parts)
        self.count, self._sizes = len(parts), graph.domains.sizes
        self._scopes: dict[int, list[int]] = {}
        self._watching: dict[int, list[int]] = defaultdict(
            list
        )  # By variable, once there has been a rotation.

    def _scope(self, part: int) -> list[int]:
        if part not in self._scopes:
            checkpoint()
            self._scopes[part] = _scope_of(self.parts[part])
        return self._scopes[part]

    def _used(self, members: Int64s) -> Bools:
        used = np.zeros(self.graph.variables, bool)
        used[[each for member in members.tolist() for each in self._scope(member)]] = True
        return used

    def culprit(self, part: int) -> Culprit:
        stated = self.parts[part]
        return Culprit(stated.kind, part + 1, _text(stated, self.graph.notation), stated.line, stated.label)

    def _holds(self, part: int, values: Int64s) -> bool:
        try:
            return self.parts[part].holds(values)
        except ZeroDivisionError:
            return False

    def broken(self, members: Int64s, values: Int64s) -> Int64s:
        return np.array([part for part in members.tolist() if not self._holds(part, values)], np.int64)

    def problem(self, members: Int64s, dropped: Int64s) -> FactorGraph:
        """A variable that occurs in none of them gets a single value, unless a wide domain is in use."""
        domains, used = self.graph.domains, self._used(np.append(members, dropped))
        if self._is_narrow(used):
            distinct, which = np.unique(np.where(used, domains.which, -1), return_inverse=True)
            sets = [
                np.zeros(1, np.int64) if index < 0 else domains.sets[index] for index in distinct.tolist()
            ]
            domains = Domains(sets, which.astype(np.int32))
        constraints = [self.parts[part] for part in members.tolist()]
        return replace(self.graph, domains=domains, constraints=constraints, objective=None)

    def _is_narrow(self, variables: Bools) -> bool:
        return bool(self._sizes[variables].max(initial=0) <= TUNING.selected_values)

    def first_core(self, members: Int64s) -> Int64s:
        return members if self._sizes.all() else members[:0]

    def load(self, cdcl: Cdcl, members: Int64s) -> Selectors | None:
        """Each constraint is made to depend on a new variable over 0 and 1, and that problem is encoded."""
        stated = [self.parts[part] for part in members.tolist()]
        if (
            not self._is_narrow(self._used(members))
            or sum(len(self._scope(part)) ** 2 for part in members.tolist()) > TUNING.selected_pairs
            or sum(int(self._sizes[self._scope(part)].max(initial=0)) ** 2 for part in members.tolist())
            > TUNING.selected_cells
            or any(map(_may_divide_by_zero, stated))
        ):
            return None
        graph, relations = self.problem(members, members[:0]), dict[Relation, Relation]()
        flags, sets = graph.variables + np.arange(len(members)), [*graph.domains.sets, np.arange(2)]
        which = np.append(graph.domains.which, np.full(len(flags), len(sets) - 1, np.int32))
        flagged = [_under(flag, part, relations) for flag, part in zip(flags.tolist(), stated, strict=True)]
        try:
            problem = lower(replace(graph, domains=Domains(sets, which), constraints=flagged), general=True)
        except (UnsupportedError, Refuted):
            return None
        encoding = backend_for(problem).encoding(keep_all=True)
        if encoding is None or encoding.literals > limits.ENCODING_SIZE.value:
            return None
        decoder = encoding.load(cdcl)
        selectors = cdcl.fresh(len(flags)) + np.arange(len(flags))
        offs = problem.choices.positions_of(flags, np.zeros_like(flags))
        for at, selector in enumerate(selectors.tolist()):
            cdcl.add_clause([-selector, *decoder.other_than(flags[at : at + 1], offs[at : at + 1])])
        return Selectors(
            selectors, lambda model: problem.choices.values_of(decoder.sample(model))[: graph.variables]
        )

    def _room_to_shift(self, members: Int64s) -> tuple[Int64s, Int64s, Int64s] | None:
        """The variables and their bounds, if all have large ranges and the members survive shifts."""
        if not all(survives_shifts(self.parts[member]) for member in members.tolist()):
            return None
        domains, used = self.graph.domains, np.flatnonzero(self._used(members))
        spans = [domains.spans[which] for which in domains.which[used].tolist()]
        if (
            not spans
            or any(len(own) > 1 for own in spans)
            or self._sizes[used].min() <= TUNING.rotated_values
        ):
            return None
        lows, highs = np.concatenate(spans).T
        return used, lows.copy(), highs.copy()

    def rotation(self, members: Int64s, values: Int64s) -> Rotation:
        alive, values = set(members.tolist()), values.copy()
        if not self._watching:
            for member in members.tolist():
                for each in self._scope(member):
                    self._watching[each].append(member)

        known: dict[tuple[int, ...], bool] = {}
        domains, room = self.graph.domains, self._room_to_shift(members)

        def holds(member: int) -> bool:
            if (key := (member, *map(values.item, self._scopes[member]))) not in known:
                known[key] = self._holds(member, values)
            return known[key]

        def candidates(mended: int, each: int) -> list[int]:
            """Of a large domain, only the nearest value on each side that mends an inequality."""
            if self._sizes[each] <= TUNING.rotated_values:
                return list(domains[each].tolist())
            low, high = domains.ends(each) or (0, 0)
            slack, before, found = 2 * (high - low) * (room is not None), values.item(each), []

            def mends(value: int) -> bool:
                values[each] = value
                return self._holds(mended, values)

            for end in filter(mends, (min(low, before - slack), max(high, before + slack))):
                values[each] = nearest = _nearest(before, end, mends)
                found += [nearest] if fits(each) else []
            values[each] = before
            return found

        def fits(each: int) -> bool:
            if room is None:
                return bool(among_spans(values[each : each + 1], domains.spans[domains.which[each]])[0])
            used, lows, highs = room
            return bool((lows - values[used]).max() <= (highs - values[used]).min())

        def moves(mended: int) -> Iterator[int]:
            changes = ((each, value) for each in self._scope(mended) for value in candidates(mended, each))
            for each, value in islice(changes, TUNING.rotated_changes):
                before, values[each] = values[each], value
                if value != before and holds(mended):
                    others = (other for other in self._watching[each] if other in alive and other != mended)
                    broken = list(islice((other for other in others if not holds(other)), 2))
                    if len(broken) == 1:
                        yield broken[0]
                values[each] = before

        return moves


def _nearest(failing: int, passing: int, passes: Callable[[int], bool]) -> int:
    """A number that passes while its neighbor toward `failing` does not. It gallops, and then bisects."""
    step = 1
    while abs(passing - failing) > 1:
        distance = min(step, abs(passing - failing) // 2)
        middle = failing + (distance if passing > failing else -distance)
        if passes(middle):
            passing = middle
        else:
            failing, step = middle, 2 * step
    return passing


def _scope_of(constraint: Stated) -> list[int]:
    return list(dict.fromkeys(each for term in constraint.subjects() for each in variables_of(term)))


def _text(constraint: Stated, notation: Notation) -> str:
    """A short expression over integers in full, and of anything else the kind and the first variables."""
    scope, terms = _scope_of(constraint), constraint.subjects()
    if (
        isinstance(constraint, Intension)
        and len(terms[0]) <= SHOWN_STEPS
        and notation.symbols.keys().isdisjoint(scope)
    ):
        stack: list[str] = []
        for operator, number in terms[0]:
            if operator in (CONSTANT, VARIABLE):
                stack.append(str(number) if operator == CONSTANT else notation.variable(number))
            else:
                stack[-number:] = [f"{operator}({','.join(stack[-number:])})"]
        return stack[0]
    names = [*map(notation.variable, scope[:SHOWN_VARIABLES]), *["..."] * (len(scope) > SHOWN_VARIABLES)]
    return f"{constraint.kind} on {' '.join(names)}" if names else constraint.kind


def _may_divide_by_zero(constraint: Stated) -> bool:
    """That is ruled out even where a flag is 0, so a refutation would not show which constraints it needs."""
    steps = (pair for term in constraint.subjects() for pair in pairwise(term))
    return any(
        operator in ("div", "mod", "pow") and not (kind == CONSTANT and number > 0)
        for (kind, number), (operator, _) in steps
    )


def _under(flag: int, constraint: Stated, relations: dict[Relation, Relation]) -> Stated:
    """The constraint that `constraint` holds or the variable `flag` is 0. Tables stay tables, and shared."""
    if not isinstance(constraint, Table):
        return Logic("imp", [Intension(variable(flag)), constraint])
    if (relation := constraint.relation) not in relations:
        tuples = np.insert(relation.tuples, 0, 1, axis=1)
        if relation.supports:
            tuples = np.vstack([tuples, [0, *[ANY] * len(constraint.scope)]])
        relations[relation] = Relation(tuples, relation.supports)
    return Table([flag, *constraint.scope], relations[relation])
