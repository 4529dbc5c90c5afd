"""A formula read as the direct encoding of variables with several values."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s, offsets_of
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.problems import Formula
from pmp_cli.stopping import checkpoint

ROUNDS = 8  # Of the choice among domains that overlap.


@dataclass(frozen=True, eq=False)
class DirectEncoding:
    """A *value* is a literal, and exactly one of each variable's is true.

    The first variables are *domains*: clauses of the formula that share no Boolean variable. Each other
    Boolean variable that occurs has its two literals as values.
    """

    formula: Formula
    offsets: Int64s  # The values of variable i are `offsets[i]:offsets[i + 1]`.
    literals: Int32s  # [value]
    domains: int
    conflicts: Int32s  # [conflict, 2]: values of two variables that exclude each other, each pair once.
    others: Clauses  # What neither the domains nor the conflicts say.
    exact: bool  # Whether any solution can be cut down to one value for each variable.

    @property
    def variables(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def owners(self) -> Int32s:
        """The variable of each value."""
        return np.repeat(np.arange(self.variables, dtype=np.int32), np.diff(self.offsets))

    def tests(self) -> list[list[tuple[int, bool]]]:
        """The other clauses, with each literal as a value and whether it says that this is taken."""
        value_of = _numbering(self.literals, len(self.formula.choices))
        taken = value_of[self.others.literals] >= 0
        values = value_of[np.where(taken, self.others.literals, -self.others.literals)]
        pairs, starts = list(zip(values.tolist(), taken.tolist(), strict=True)), self.others.starts.tolist()
        return [pairs[starts[clause] : starts[clause + 1]] for clause in range(self.others.count)]

    def sample(self, taken: Int32s | Int64s) -> Int32s:
        """The formula's sample in which each variable takes this value."""
        sample = 1 - self.formula.choices.allowed[0::2].astype(np.int32)
        sample[np.abs(self.literals) - 1] = self.literals < 0
        sample[np.abs(self.literals[taken]) - 1] = self.literals[taken] > 0
        return sample


def direct_encoding(formula: Formula, chosen: Bools) -> DirectEncoding:
    """The propagated formula with the `chosen` clauses as domains."""
    clauses, variables = Clauses(formula.starts, formula.literals), len(formula.choices)
    domains, lengths = clauses.subset(chosen), np.diff(formula.starts)
    boolean = np.zeros(variables + 1, bool)
    boolean[np.abs(formula.literals)] = True
    boolean[np.abs(domains.literals)] = False
    literals = np.append(domains.literals, np.flatnonzero(boolean)[:, None] * [-1, 1]).astype(np.int32)
    sizes = np.append(lengths[chosen], np.full(np.count_nonzero(boolean), 2))
    owners = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    value_of = _numbering(literals, variables)
    checkpoint()

    binary = np.flatnonzero((lengths == 2) & ~chosen)
    a, b = (value_of[-formula.literals[formula.starts[binary] + place]] for place in (0, 1))
    conflicting = (a >= 0) & (b >= 0)
    pairs = distinct_pairs(a[conflicting], b[conflicting])
    inside = owners[pairs[:, 0]] == owners[pairs[:, 1]]
    rest = ~chosen
    rest[binary[conflicting]] = False
    others = clauses.subset(rest)
    checkpoint()

    # A domain may stand twice, as where a ladder repeats it.
    owner = np.append(owners, -1)[value_of[others.literals]]
    low, high = (extreme.reduceat(owner, others.starts[:-1]) for extreme in (np.minimum, np.maximum))
    others = others.subset((low < 0) | (low != high) | (np.append(sizes, 0)[low] != np.diff(others.starts)))

    # Making a value false can break only the other clauses that hold it.
    needed = np.zeros(len(literals) + 1, bool)
    needed[value_of[others.literals]] = True
    droppable = np.bincount(owners[needed[:-1]], minlength=len(sizes)) <= 1
    exclusive = np.bincount(owners[pairs[inside, 0]], minlength=len(sizes)) == sizes * (sizes - 1) // 2
    exact = bool((droppable | exclusive)[: domains.count].all())
    return DirectEncoding(formula, offsets_of(sizes), literals, domains.count, pairs[~inside], others, exact)


def choose_domains(formula: Formula) -> Bools:
    """Clauses without a common variable, of literals that binary clauses hold mostly negated.

    Where they overlap, those win whose literals are in fewest clauses, and then the shortest.
    """
    variables, lengths = len(formula.choices), np.diff(formula.starts)
    shifted = formula.literals + variables
    uses = np.bincount(shifted, minlength=2 * variables + 1)
    short = uses - np.bincount(shifted[np.repeat(lengths > 2, lengths)], minlength=len(uses))
    valued = (short <= short[::-1])[shifted]
    candidates = np.logical_and.reduceat(valued, formula.starts[:-1])
    clauses = Clauses(formula.starts, formula.literals).subset(candidates)
    firsts, lengths, scope = clauses.starts[:-1], np.diff(clauses.starts), np.abs(clauses.literals)
    crowding = np.add.reduceat(uses[clauses.literals + variables], firsts) / lengths
    ranks = np.argsort(np.lexsort((lengths, crowding)))
    won, blocked = np.zeros(clauses.count, bool), np.zeros(clauses.count, bool)
    for _ in range(ROUNDS):
        checkpoint()
        bids = np.repeat(np.where(blocked, clauses.count, ranks), lengths)
        best = np.full(variables + 1, clauses.count)
        np.minimum.at(best, scope, bids)
        won |= ~blocked & np.logical_and.reduceat(best[scope] == bids, firsts)
        taken = np.zeros(variables + 1, bool)
        taken[scope[np.repeat(won, lengths)]] = True
        if (blocked := np.logical_or.reduceat(taken[scope], firsts)).all():
            break
    candidates[candidates] = won
    return candidates


def distinct_pairs(a: Int32s, b: Int32s) -> Int32s:
    """[pair, 2]: each unordered pair once, the lower number first, in order."""
    keys = np.sort(np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b))
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return np.stack([(keys >> 32).astype(np.int32), keys.astype(np.int32)], axis=1)


def _numbering(literals: Int32s, variables: int) -> Int32s:
    """By signed literal: its place among `literals`, or −1."""
    places = np.full(2 * variables + 1, -1, np.int32)
    places[literals] = np.arange(len(literals))
    return places
