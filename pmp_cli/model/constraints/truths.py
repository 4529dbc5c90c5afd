"""The truth of a constraint as an expression, for where it need not hold: under reification or logic.

An auxiliary made here has a value whether or not the constraint holds.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

from pmp_cli import limits
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.constraints.all_different import AllDifferent, DifferentLists
from pmp_cli.model.constraints.all_equal import AllEqual, EqualLists
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Composite, Stated
from pmp_cli.model.constraints.bin_packing import BinPacking, UsedBins
from pmp_cli.model.constraints.cardinality import Cardinality
from pmp_cli.model.constraints.channel import Channel, FlagChannel
from pmp_cli.model.constraints.circuit import Circuit
from pmp_cli.model.constraints.clause import Clause
from pmp_cli.model.constraints.count import Count
from pmp_cli.model.constraints.cumulative import Cumulative
from pmp_cli.model.constraints.element import Element, MatrixElement
from pmp_cli.model.constraints.hybrid_table import HybridTable
from pmp_cli.model.constraints.instantiation import Instantiation
from pmp_cli.model.constraints.intension import Intension
from pmp_cli.model.constraints.knapsack import Knapsack
from pmp_cli.model.constraints.lex import Lex
from pmp_cli.model.constraints.maximum import Maximum
from pmp_cli.model.constraints.maximum_arg import MaximumArg
from pmp_cli.model.constraints.n_values import NValues
from pmp_cli.model.constraints.no_overlap import NoOverlap
from pmp_cli.model.constraints.ordered import Ordered
from pmp_cli.model.constraints.precedence import Precedence
from pmp_cli.model.constraints.regular import Regular, StateMachine
from pmp_cli.model.constraints.stretch import Stretch
from pmp_cli.model.constraints.sum import WeightedSum, products
from pmp_cli.model.constraints.table import Table
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.terms import leaf_of
from pmp_cli.model.expressions.tree import Expression, Terms, all_of, any_of, call, constant, same, total
from pmp_cli.model.factors import ANY

ZERO, ONE = constant(0), constant(1)


class Naming(NamedTuple):
    """How a lowering makes a variable or a constant that equals a term, or the extreme of some terms."""

    leaf: Callable[[Expression], Expression]
    extreme: Callable[[type[Maximum], Terms], Expression]

    @classmethod
    def of(cls, builder: Builder) -> Naming:
        return cls(partial(leaf_of, builder), lambda kind, terms: kind.result(builder, terms))


def truth_of(constraint: Stated, names: Naming) -> Expression:
    """An expression that is 1 where the constraint holds and 0 elsewhere."""
    if isinstance(constraint, Composite):
        truths = [truth_of(member, names) for member in constraint.members]
        return call(constraint.operator, *truths) if truths else ONE
    for term in () if isinstance(constraint, Intension | WeightedSum) else constraint.subjects():
        if any(operator in ("div", "mod", "pow") for operator, _ in term):
            names.leaf(term)  # Rules out a zero divisor, even if the expression below leaves the term out.
    return all_of(_conjuncts(constraint, names))


def _conjuncts(c: Stated, names: Naming) -> Terms:
    match c:
        case Intension() | Clause():
            return [any_of(c.subjects())]
        case HybridTable():
            return [c.expression()]
        case Table():
            columns = c.subjects()
            _check_size(c.relation.tuples.size)
            rows = [
                all_of([_is(x, v) for x, v in zip(columns, row, strict=True) if v != ANY])
                for row in c.relation.tuples.tolist()
            ]
            return [any_of(rows) if c.relation.supports else call("not", any_of(rows))]
        case Instantiation():
            return list(map(_is, c.terms, c.targets))
        case AllDifferent():
            pairs = [pair for group in c.groups for pair in _pairs(group)]
            return [call("or", call("ne", a, b), _among(a, c.exempt)) for a, b in pairs]
        case DifferentLists():
            return [
                any_of([call("not", same(c.lists[i], b)), *(same(b, row) for row in c.exempt)])
                for j, b in enumerate(c.lists)
                for i in range(j)
            ]
        case AllEqual():
            return _all_equal(c, names)
        case EqualLists():
            return c.conjuncts()
        case Ordered():
            steps = zip(pairwise(c.terms), c.lengths, strict=True)
            return [call(c.relation, call("add", a, length), b) for (a, b), length in steps]
        case Lex():
            return [_lex(names, a, b, c.relation) for chain in c.chains for a, b in pairwise(chain)]
        case Precedence():
            return _precedence(c, names)
        case WeightedSum():
            return [c.condition.on(total(products(c.terms, c.coefficients)))]
        case Knapsack():
            return [*_conjuncts(c.weight, names), *_conjuncts(c.profit, names)]
        case Count():
            return [c.condition.on(total([call("in", term, *c.counted) for term in c.terms]))]
        case NValues():
            return [c.condition.on(count_values(c.terms, c.exempt))]
        case Cardinality():
            counts = [total([call("eq", term, value) for term in c.terms]) for value in c.counted]
            closed = [call("in", term, *c.counted) for term in c.terms if c.closed]
            return [*map(Condition.on, c.occurs, counts), *closed]
        case Maximum():
            best = names.extreme(type(c), c.terms)
            passes = [] if c.condition is None else [c.condition.on(best)]
            if c.index is None:
                return passes
            return [*passes, _indexed(c.terms, Condition.equal_to(best), c.start, c.rank, _at(c.index))]
        case MaximumArg():
            best = names.extreme(c.extreme, c.terms)
            return [_indexed(c.terms, Condition.equal_to(best), c.start, c.rank, c.condition)]
        case Element():
            if c.index is None:
                return [any_of([c.condition.on(entry) for entry in c.entries])]
            return [_indexed(c.entries, c.condition, c.start, c.rank, _at(c.index))]
        case MatrixElement():
            rows = [_indexed(row, c.condition, c.starts[1], "any", _at(c.indices[1])) for row in c.rows]
            return [_indexed(rows, _at(ONE), c.starts[0], "any", _at(c.indices[0]))]
        case Channel():
            return [
                _indexed(c.second, _at(constant(i)), c.starts[1], "any", _at(term))
                for i, term in enumerate(c.first, c.starts[0])
            ]
        case FlagChannel():
            marks = [call("iff", _is(flag, 1), _is(c.value, i)) for i, flag in enumerate(c.flags, c.start)]
            return [*marks, _among(c.value, range(c.start, c.start + len(c.flags)))]
        case Regular():
            return [_accepted(c, names)]
        case Stretch():
            return _stretch(c, names)
        case NoOverlap():
            return [_apart(c, i, j) for i, j in combinations(range(len(c.origins)), 2)]
        case Cumulative():
            return _cumulative(c)
        case BinPacking():
            return [c.bin_passes(chosen, c.only_used) for chosen in c.conditions]
        case UsedBins():
            _check_size(len(c.terms) ** 2)
            return list(map(c.bin_passes, c.terms))
        case Circuit():
            return _circuit(c, names)
    raise UnsupportedError(f"<{c.kind}> is not supported under reification or in a meta-constraint")


def _check_size(calls: int) -> None:
    """A call is held as Python objects, which weigh about as much as a hundred entries."""
    limits.TABLE_SIZE.check(100 * calls)


def _is(term: Expression, value: int) -> Expression:
    return call("eq", term, constant(value))


def _at(term: Expression) -> Condition:
    return Condition.equal_to(term)


def _among(term: Expression, values: Sequence[int]) -> Expression:
    return call("in", term, *map(constant, values))


def _pairs(terms: Terms) -> list[tuple[Expression, Expression]]:
    _check_size(len(terms) ** 2)
    return list(combinations(terms, 2))


def count_values(terms: Terms, exempt: Sequence[int]) -> Expression:
    _check_size(len(terms) ** 2)
    return total([call("notin", term, *terms[:i], *map(constant, exempt)) for i, term in enumerate(terms)])


def _indexed(entries: Terms, test: Condition, start: int, rank: str, index: Condition) -> Expression:
    """Whether `index` takes the place of some entry that passes the test, or of the first or last one."""
    _check_size(0 if rank == "any" else len(entries) ** 2)
    passing = [test.on(entry) for entry in entries]
    hits = []
    for place, passes in enumerate(passing):
        rivals = [] if rank == "any" else passing[:place] if rank == "first" else passing[place + 1 :]
        hits.append(call("and", index.on(constant(start + place)), passes, call("not", any_of(rivals))))
    return any_of(hits)


def _lex(names: Naming, first: Terms, second: Terms, relation: str) -> Expression:
    rest = ONE if relation in ("le", "ge") else ZERO
    for a, b in zip(reversed(first), reversed(second), strict=True):
        rest = names.leaf(call("or", call(relation[0] + "t", a, b), call("and", call("eq", a, b), rest)))
    return rest


def _all_equal(c: AllEqual, names: Naming) -> Terms:
    if not (c.exempt and c.terms):
        return [call("eq", a, b) for a, b in pairwise(c.terms)]
    common = c.terms[0]  # The last value that is not exempt, if there is one.
    for term in c.terms[1:]:
        common = names.leaf(call("if", _among(term, c.exempt), common, term))
    agreeing = [call("or", _among(term, c.exempt), call("eq", term, common)) for term in c.terms]
    return [call("not", _among(common, c.exempt)), *agreeing]


def _rank(term: Expression, order: Sequence[int], consecutive: bool) -> Expression:
    """Its place in the order, from 1, or else 0."""
    if consecutive:
        inside = call("within", term, constant(order[0]), constant(order[-1]))
        return call("mul", inside, call("sub", term, constant(order[0] - 1)))
    return total([call("mul", constant(i), _is(term, value)) for i, value in enumerate(order, 1)])


def _precedence(c: Precedence, names: Naming) -> Terms:
    conjuncts, seen = [], ZERO  # How many values of the order have occurred.
    consecutive = len(c.order) > 2 and all(b == a + 1 for a, b in pairwise(c.order))
    for term in c.terms:
        rank = _rank(term, c.order, consecutive)
        conjuncts += [call("gt", rank, ZERO)] if c.closed else []
        conjuncts.append(call("le", rank, call("add", seen, ONE)))
        seen = names.leaf(call("max", seen, rank))
    return [*conjuncts, _is(seen, len(c.order))] if c.covered else conjuncts


def _reads(term: Expression, automaton: StateMachine, letters: Sequence[int]) -> Expression:
    if not automaton.firsts:
        return _among(term, letters)
    tests = []
    for letter in letters:
        place = bisect_left(automaton.firsts, letter)
        sides = [call("ge", term, constant(letter))] if place else []
        sides += [call("lt", term, constant(end)) for end in automaton.firsts[place + 1 : place + 2]]
        tests.append(all_of(sides))
    return any_of(tests)


def _accepted(c: Regular, names: Naming) -> Expression:
    reached = {c.automaton.start: ONE}
    for term in c.terms:
        ways: dict[str, list[Expression]] = {}
        for state, there in reached.items():
            labels: dict[str, list[int]] = {}
            for value, targets in c.automaton.moves.get(state, {}).items():
                for target in targets:
                    labels.setdefault(target, []).append(value)
            for target, values in labels.items():
                ways.setdefault(target, []).append(call("and", there, _reads(term, c.automaton, values)))
        reached = {state: names.leaf(any_of(arcs)) for state, arcs in ways.items()}
    return any_of([there for state, there in reached.items() if state in c.automaton.finals])


def _stretch(c: Stretch, names: Naming) -> Terms:
    conjuncts, width = [], ONE
    for term, following in pairwise([*c.terms, ()]):
        goes_on = call("eq", term, following) if following else ZERO
        fitting = [
            call("and", _is(term, v), Condition.between(*ends).on(width)) for v, ends in c.widths.items()
        ]
        conjuncts.append(any_of([goes_on, *fitting]))
        if following and c.patterns is not None:
            conjuncts.append(
                any_of([goes_on, *(call("and", _is(term, a), _is(following, b)) for a, b in c.patterns)])
            )
        width = names.leaf(call("add", call("mul", goes_on, width), ONE))
    return conjuncts


def _apart(c: NoOverlap, i: int, j: int) -> Expression:
    _check_size(len(c.origins) ** 2)
    ways = []
    for first, second in ((i, j), (j, i)):
        for a, length, b in zip(c.origins[first], c.lengths[first], c.origins[second], strict=True):
            ways += [call("le", call("add", a, length), b), _is(length, 0) if c.zero_ignored else ZERO]
    return any_of(ways)


def _cumulative(c: Cumulative) -> Terms:
    _check_size(len(c.origins) ** 2)
    finishes = [call("add", origin, length) for origin, length in zip(c.origins, c.lengths, strict=True)]
    conjuncts = [call("eq", finish, end) for finish, end in zip(finishes, c.ends, strict=True) if end]
    for moment in (*c.origins, *finishes):  # The load changes at no other time.
        running = [call("le", a, moment) for a in c.origins], [call("lt", moment, b) for b in finishes]
        loads = [call("mul", call("and", a, b), h) for a, b, h in zip(*running, c.heights, strict=True)]
        conjuncts.append(c.condition.on(total(loads)))
    return [*conjuncts, c.condition.on(ZERO)]


def _circuit(c: Circuit, names: Naming) -> Terms:
    """A walk from the lowest node that moves first comes back after as many steps as there are such nodes."""
    _check_size(len(c.successors) ** 2)
    nodes, outside = list(enumerate(c.successors, c.start)), constant(c.start - 1)

    def first_of(choices: Sequence[tuple[Expression, Expression]]) -> Expression:
        chosen = outside
        for test, value in reversed(choices):
            chosen = names.leaf(call("if", test, value, chosen))
        return chosen

    moves = [call("ne", successor, constant(node)) for node, successor in nodes]
    size = names.leaf(total(moves))
    home = place = first_of([(moved, constant(node)) for moved, (node, _) in zip(moves, nodes, strict=True)])
    conjuncts = [call("gt", size, ZERO), *([] if c.size is None else [call("eq", size, c.size)])]
    for steps in range(1, len(nodes) + 1):
        place = first_of([(_is(place, node), successor) for node, successor in nodes])
        back = call("iff", call("eq", place, home), _is(size, steps))
        conjuncts.append(call("or", call("lt", size, constant(steps)), back))
    return conjuncts
