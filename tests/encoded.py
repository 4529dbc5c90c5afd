"""Small random problems as clauses in each encoding, shuffled, and damaged at random."""

import itertools

import numpy as np
from pysat.card import CardEnc, EncType

from pmp_cli import from_clauses

ENCODINGS = ("left out", "pairwise", "seqcounter", "ladder", "bitwise", "totalizer")


class Writer:
    def __init__(self, rng, rows, columns):
        self.rng, self.top, self.clauses = rng, rows * columns, []
        self.takes = np.arange(1, self.top + 1).reshape(rows, columns).tolist()

    def count(self, literals, encoding, exactly):
        """At most one of the literals. With `exactly`, at least one too, in either of two ways."""
        whole = exactly and encoding != "left out" and self.rng.random() < 0.5
        self.clauses += [list(literals)] * (exactly and not whole)
        if encoding != "left out":
            encode = CardEnc.equals if whole else CardEnc.atmost
            written = encode(list(literals), 1, top_id=self.top, encoding=getattr(EncType, encoding))
            self.top = max(self.top, written.nv)
            self.clauses += written.clauses


def coloring(rng, encoding, vertices=5, colors=3, density=0.7):
    writer = Writer(rng, vertices, colors)
    for row in writer.takes:
        writer.count(row, encoding, True)
    for u, v in itertools.combinations(writer.takes, 2):
        if rng.random() < density:
            writer.clauses += [[-a, -b] for a, b in zip(u, v, strict=True)]
    return writer


def tables(rng, encoding):
    writer = Writer(rng, 4, 3)
    for row in writer.takes:
        writer.count(row, encoding, True)
    for u, v in itertools.combinations(writer.takes, 2):
        writer.clauses += [[-a, -b] for a in u for b in v if rng.random() < 0.45]
    return writer


def pigeons(rng, encoding):
    writer = Writer(rng, rng.choice([3, 4]), 3)
    writer.clauses += writer.takes
    for hole in zip(*writer.takes, strict=True):
        writer.count(hole, encoding.replace("left out", "pairwise"), False)
    return writer


def latin(rng, encoding, order=3):
    writer, duals = Writer(rng, order * order, order), rng.random() < 0.5
    cube = np.reshape(writer.takes, (order,) * 3)
    for axis in range(3):
        for line in np.moveaxis(cube, axis, -1).reshape(-1, order).tolist():
            writer.count(
                line, encoding if axis == 2 else encoding.replace("left out", "pairwise"), duals or axis == 2
            )
    writer.clauses += [[-rng.randint(1, order**3)] for _ in range(rng.randint(0, order))]
    return writer


def groups(rng, encoding):
    """XOR, not-all-equal, or any table."""
    writer, kind = Writer(rng, 1, 8), rng.choice(["xor", "xor", "unequal", "table"])
    for _ in range(rng.randint(4, 10)):
        row = [rng.choice([-1, 1]) * v for v in rng.sample(range(1, 9), rng.choice([2, 3, 3, 4]))]
        for signs in itertools.product((1, -1), repeat=len(row)):
            wanted = {
                "xor": signs.count(-1) % 2,
                "unequal": len(set(signs)) == 1,
                "table": rng.random() < 0.3,
            }
            if wanted[kind]:
                writer.clauses.append([sign * literal for sign, literal in zip(signs, row, strict=True)])
    return writer


FAMILIES = (coloring, tables, pigeons, latin, groups)


def damage(writer):
    """Drop, repeat, add or change a clause."""
    rng, clauses = writer.rng, writer.clauses
    fresh = [rng.choice([-1, -1, 1]) * rng.randint(1, writer.top) for _ in range(rng.randint(1, 4))]
    old = clauses.pop(rng.randrange(len(clauses)))
    changed = [[], [old, old], [old, fresh], [old, fresh], [old + fresh[:1]], [[-old[0], *old[1:]]]]
    clauses += rng.choice(changed)


def shuffled(writer):
    rng = writer.rng
    names = [rng.choice([-1, 1]) * v for v in rng.sample(range(1, writer.top + 1), writer.top)]
    clauses = [[names[abs(x) - 1] * (1 if x > 0 else -1) for x in clause] for clause in writer.clauses]
    return [rng.sample(clause, len(clause)) for clause in rng.sample(clauses, len(clauses))]


def case(rng, family):
    """The clauses, and their number of variables."""
    writer = family(rng, rng.choice(ENCODINGS))
    for _ in range(rng.choice([0, 1, 1, 2, 4])):
        damage(writer)
    return shuffled(writer), writer.top


def graph_of(clauses, variables):
    return from_clauses(clauses, variables=variables)


def count_models(clauses, variables):
    """By plain splitting on a variable of the shortest clause."""
    if not clauses:
        return 2**variables
    if not (shortest := min(clauses, key=len)):
        return 0
    return sum(
        count_models([[x for x in c if x != -literal] for c in clauses if literal not in c], variables - 1)
        for literal in (shortest[0], -shortest[0])
    )


def satisfiable(clauses):
    if not clauses or not (shortest := min(clauses, key=len)):
        return not clauses
    return any(
        satisfiable([[x for x in c if x != -literal] for c in clauses if literal not in c])
        for literal in (shortest[0], -shortest[0])
    )
