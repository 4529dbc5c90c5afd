"""Small formulas that propagation does not decide, and their models by enumeration."""

import itertools


def random_clauses(rng, variables, clauses):
    return [[rng.choice([-1, 1]) * v for v in rng.sample(range(1, variables + 1), 3)] for _ in range(clauses)]


def models(clauses, variables):
    every = itertools.product(*((-v, v) for v in range(1, variables + 1)))
    return {model for model in every if all(any(model[abs(x) - 1] == x for x in c) for c in clauses)}


def pigeons(holes):
    """One pigeon too many."""
    seat = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    return seat + [[-a[h], -b[h]] for a, b in itertools.combinations(seat, 2) for h in range(holes)]


def hidden_pigeons(holes):
    """The same without binary clauses, so that presolve finds no Hall set."""
    false = holes * (holes + 1) + 1
    return [[*clause, false] for clause in pigeons(holes)] + [[-false, false + 1], [-false, -false - 1]]
