"""An `IntervalModel` as an integer linear program.

A variable whose single values matter gets a flag for each. A row that need not always hold gets the slack
that it may take, times the flag that lets it (*big M*). Resources, circuits, counts of values and products
are left out or loosened, so a model that has them gives a relaxation.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from pmp_cli.csp.intervals.presolve.builder import combined, minus, negation, summed, truth_of
from pmp_cli.csp.intervals.problem import Flattened
from pmp_cli.linear import highs
from pmp_cli.linear.program import Program, ProgramBuilder
from pmp_cli.model.constraints.objective import Aggregate
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.intervals import ONE, TRUE, IntervalModel, Kind, Linear, Primitive
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.stopping import checkpoint

MOST_FLAGS = 256  # For one variable.
LINEAR_SHARE = 0.9  # With this much, a model counts as linear.
LINEAR_KINDS = {"sum", "knapsack", "intension", "instantiation", "ordered", "clause"}
MOST_VIEWS, MOST_LINEAR_VIEWS = 60_000, 5_000_000  # In a model with other kinds of constraint, and without.
DECIDING_SHARE = 0.4  # Of its weight under an objective.
WORK_AN_ITEM = 10_000  # Of building the program, for each variable and constraint.


def highs_subsolvers(graph: FactorGraph, objective: Aggregate | None) -> list[Subsolver]:
    """Without an objective, a relaxation is of use only where it is the problem itself."""
    plain = graph.kinds.keys() <= LINEAR_KINDS
    if objective is None and not (plain and graph.kinds.keys() & {"sum", "knapsack"}):
        return []

    @cache
    def build() -> Program | None:
        flattened = Flattened(graph, objective, MOST_LINEAR_VIEWS if plain else MOST_VIEWS)
        program = linearized(flattened.model) if flattened.flattens else None
        return program if objective is not None or (program and program.is_tight) else None

    work = WORK_AN_ITEM * (graph.variables + graph.kinds.total()) / (4 if plain else 1)
    return highs.subsolvers(highs.Linearization(build, work, DECIDING_SHARE if objective is None else 1))


def _linear_share(model: IntervalModel) -> float:
    """The part of the views whose relaxation is tight: those in plain sums, and in look-ups of constants."""
    tight = total = 0
    for place, (kind, scope, _, _) in enumerate(model.primitives):
        if place not in model.defining:
            constants = kind == Kind.ELEMENT and all(
                model.low[v >> 1] == model.high[v >> 1] for v in scope[2:]
            )
            tight += len(scope) * (constants or (kind == Kind.LINEAR and scope[0] == TRUE))
            total += len(scope)
    return tight / max(1, total)


def linearized(model: IntervalModel) -> Program | None:
    rows = _Linearizer(model)
    for place, primitive in enumerate(model.primitives):
        checkpoint()
        if place not in model.defining:
            rows.post(primitive)
    return rows.builder.program(
        model.cost, range(1, model.originals + 1), _linear_share(model) >= LINEAR_SHARE
    )


def _form(view: int, weight: int = 1) -> Linear:
    return {view >> 1: -weight if view & 1 else weight}


class _Linearizer:
    def __init__(self, model: IntervalModel) -> None:
        self.builder = ProgramBuilder(model.low, model.high)
        self._flags: dict[int, dict[int, int]] = {}  # By variable and value.

    def post(self, primitive: Primitive) -> None:
        kind, (first, *rest), number, weights = primitive
        if kind == Kind.LINEAR:
            form = summed(map(_form, rest, weights), -number)
            self._at_most(form, truth_of(first))
        elif kind == Kind.EQUALS:
            self._equals(truth_of(first), rest[0] >> 1, number)
        elif kind == Kind.ELEMENT:
            self._element(first >> 1, _form(rest[0]), rest[1:], number)
        elif kind == Kind.MAXIMUM:
            self._maximum(_form(first), list(map(_form, rest)))
        elif kind == Kind.PRODUCT:
            self._product(first >> 1, rest[0] >> 1, rest[1] >> 1)
        elif kind == Kind.DISTINCT:
            self._distinct([view >> 1 for view in primitive.scope])
        elif not (kind == Kind.CUMULATIVE and number):
            self.builder.exact = False

    def _at_most(self, form: Linear, guard: Linear | None = None) -> None:
        """Require form ≤ 0 wherever the truth `guard` is 1."""
        slack = self.builder.bounds(form)[1]
        if slack > 0:
            self.builder.require(
                form if guard is None else combined((1, form), (-slack, negation(guard))), most=0
            )

    def _zero(self, form: Linear, guard: Linear | None = None) -> None:
        if guard is None:
            self.builder.require(form, 0, 0)
        else:
            self._at_most(form, guard)
            self._at_most(combined((-1, form)), guard)

    def _flags_of(self, variable: int) -> dict[int, int] | None:
        """None if it has too many values, and then the program is a relaxation."""
        b = self.builder
        values = range(b.low[variable], b.high[variable] + 1)
        if values.stop - values.start > MOST_FLAGS:
            b.exact = False
            return None
        if variable not in self._flags:
            flags = self._flags[variable] = dict(zip(values, b.new(len(values)), strict=True))
            b.require(dict.fromkeys(flags.values(), 1), 1, 1)
            self._zero(
                {variable: -1, ONE: values[0]} | {flag: value - values[0] for value, flag in flags.items()}
            )
        return self._flags[variable]

    def _equals(self, truth: Linear, variable: int, value: int) -> None:
        flags = self._flags_of(variable)
        if flags is None:
            self._zero({variable: 1, ONE: -value}, truth)
        else:
            self._zero(minus(truth, {flags[value]: 1} if value in flags else {}))

    def _element(self, index: int, result: Linear, entries: Sequence[int], start: int) -> None:
        flags = self._flags_of(index)
        if flags is None:
            return
        chosen = {flag: _form(entries[value - start]) for value, flag in flags.items()}
        ranges = {flag: self.builder.bounds(entry) for flag, entry in chosen.items()}
        base = min(low for low, _ in ranges.values())
        lows, highs = (
            {ONE: base} | {flag: ends[side] - base for flag, ends in ranges.items()} for side in (0, 1)
        )
        self._at_most(minus(lows, result))
        self._at_most(minus(result, highs))
        if lows != highs:
            for flag, entry in chosen.items():
                self._zero(minus(result, entry), {flag: 1})

    def _maximum(self, result: Linear, operands: list[Linear]) -> None:
        reaching = self.builder.new(len(operands))
        self.builder.require(dict.fromkeys(reaching, 1), 1, 1)
        for operand, flag in zip(operands, reaching, strict=True):
            self._at_most(minus(operand, result))
            self._at_most(minus(result, operand), {flag: 1})

    def _product(self, result: int, x: int, y: int) -> None:
        """The envelope of McCormick (1976): (x − a)(y − b) has a known sign at each corner (a, b)."""
        b = self.builder
        b.exact = False
        for a, sign in (b.low[x], 1), (b.high[x], -1):
            for c, other in (b.low[y], 1), (b.high[y], -1):
                product = combined((1, {result: 1}), (-c, {x: 1}), (-a, {y: 1}), plus=a * c)
                self._at_most(combined((-sign * other, product)))

    def _distinct(self, variables: list[int]) -> None:
        takers: defaultdict[int, list[Linear]] = defaultdict(list)
        for variable in variables:
            for value, flag in (self._flags_of(variable) or {}).items():
                takers[value].append({flag: 1})
        for flags in takers.values():
            self._at_most(summed(flags, -1))
