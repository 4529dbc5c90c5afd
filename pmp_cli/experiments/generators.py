"""Random formulas, graphs and Latin squares, plain or with a planted solution."""

from collections.abc import Callable

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.errors import InputError
from pmp_cli.formats import assembly, dimacs
from pmp_cli.model.graph import FactorGraph
from pmp_cli.options import Spec
from pmp_cli.stopping import checkpoint

POSITIVE = Spec(int, "", low=1)
NATURAL = Spec(int, "")
DENSITY = Spec(float, "")
LITERALS_AT_ONCE = 1 << 20


def random_ksat(k: int, n: int, alpha: float, seed: int, planted: bool = False) -> FactorGraph:
    """round(αn) independent clauses, each of k distinct variables out of n with fair signs.

    With `planted`, the clauses are uniform among those that a hidden random assignment satisfies.
    """
    rows = random_rows(k, n, alpha, seed, some_true if planted else None)
    return assembly.formula(n, np.arange(0, rows.size + 1, k, dtype=np.int64), rows.reshape(-1))


def random_rows(k: int, n: int, alpha: float, seed: int, holds: Callable[[Bools], Bools] | None) -> Int32s:
    """[round(αn), k]: literals of distinct variables. With `holds`, a solution is planted."""
    clauses = count_clauses(k, n, alpha)
    random = instance_stream(seed)
    hidden = None if holds is None else random.integers(2, size=n, dtype=np.bool_)
    literals = np.empty((clauses, k), np.int32)
    step = max(1, LITERALS_AT_ONCE // k)
    for first in range(0, clauses, step):
        checkpoint()
        variables = _distinct_rows(random, min(step, clauses - first), k, n)
        positive = random.integers(2, size=variables.shape, dtype=np.bool_)
        if holds is not None and hidden is not None:
            _satisfy(random, positive, hidden[variables], holds)
        literals[first : first + step] = (variables + 1) * (2 * positive.view(np.int8) - 1)
    return literals


def some_true(true: Bools) -> Bools:
    return np.asarray(np.count_nonzero(true, axis=1) > 0)


def not_all_equal(true: Bools) -> Bools:
    return some_true(true) & some_true(~true)


def odd(true: Bools) -> Bools:
    return np.asarray(np.count_nonzero(true, axis=1) & 1 > 0)


def random_graph(n: int, alpha: float, seed: int, planted: int | None = None) -> FactorGraph:
    """round(αn/2) distinct edges, uniform among the pairs of n vertices, so that the mean degree is α.

    With `planted`, only pairs that differ in a hidden, balanced coloring with that many colors are drawn.
    """
    edges = count_edges(n, alpha, planted)
    random = instance_stream(seed)
    # With the vertices in order of color, vertex v may be joined to the `earlier[v]` before its own color.
    sizes = _class_sizes(n, planted)
    earlier = np.repeat(np.cumsum(sizes) - sizes, sizes)
    through = np.cumsum(earlier)
    pairs = np.sort(random.choice(int(through[-1]), edges, replace=False, shuffle=False))
    later = np.searchsorted(through, pairs, side="right")
    ends = np.stack([pairs - (through - earlier)[later], later], axis=1).astype(np.int32)
    if planted is not None:
        ends = random.permutation(n).astype(np.int32)[ends]
    return assembly.graph(n, assembly.simple_edges(ends)[0])


def regular_graph(n: int, degree: int, seed: int) -> Int32s:
    """The edges of a random pairing of `degree` stubs a vertex, with loops and repeats switched away."""
    NATURAL.validate("the degree", degree)
    _check_size(n, degree)
    if degree >= n or n * degree % 2:
        raise InputError(f"no graph of {n} vertices has degree {degree} throughout")
    limits.MESSAGE_SIZE.check(n * degree)
    random = instance_stream(seed)
    pairs = random.permutation(n * degree).reshape(-1, 2)
    partner = np.empty(n * degree, np.int64)
    partner[pairs] = pairs[:, ::-1]
    stubs = partner.reshape(n, degree)
    neighbors = np.sort(stubs // max(degree, 1), axis=1)
    pending = np.flatnonzero((neighbors[:, 1:] == neighbors[:, :-1]).any(axis=1)).tolist()
    while pending:
        checkpoint()
        vertex = pending.pop()
        around = (stubs[vertex] // degree).tolist()
        if repeats := [place for place, other in enumerate(around) if around.count(other) > 1]:
            own, other = vertex * degree + repeats[0], int(random.integers(n * degree))
            if other // degree not in (vertex, *around):
                a, b = partner[own], partner[other]
                partner[[own, other, a, b]] = other, own, b, a
                pending.append(a // degree)
            pending.append(vertex)
    lower = np.flatnonzero(partner > np.arange(n * degree))
    return assembly.simple_edges(
        (np.stack([lower, partner[lower]], axis=1) // max(degree, 1)).astype(np.int32)
    )[0]


def latin_square(n: int, holes: int | None, seed: int) -> Int64s:
    """A random Latin square, with −1 in `holes` random cells: by default 1.65·n^1.55, where it is hardest.

    It takes n³ steps of the Markov chain of Jacobson and Matthews (1996).
    """
    POSITIVE.validate("n", n)
    dimacs.check_variables(n**3)
    holes = min(n * n, round(1.65 * n**1.55)) if holes is None else holes
    NATURAL.validate("holes", holes)
    if holes > n * n:
        raise InputError(f"a square of order {n} has {n * n} cells, too few for {holes} holes")
    random = instance_stream(seed)
    # The ones on each line of the incidence cube. A line through its only −1, if there is one, has two.
    symbols = [[[(row + column) % n] for column in range(n)] for row in range(n)]
    columns, rows = ([[[(symbol - line) % n] for symbol in range(n)] for line in range(n)] for _ in range(2))
    steps, improper = n**3 if n > 1 else 0, False
    while steps > 0 or improper:
        checkpoint()
        for draw in random.integers(8 * n**3, size=n * n).tolist():
            if not improper:
                if steps <= 0:
                    break
                r, c, s = draw // 8 % n, draw // (8 * n) % n, draw // (8 * n * n)
                if s in symbols[r][c]:
                    continue
            r2, c2, s2 = (
                rows[c][s][-(draw & 1)],
                columns[r][s][-(draw >> 1 & 1)],
                symbols[r][c][-(draw >> 2 & 1)],
            )
            raised = [(r, c2, s2), (r2, c, s2), (r2, c2, s), *([] if improper else [(r, c, s)])]
            improper = s2 not in symbols[r2][c2]
            for i, j, k in raised:
                symbols[i][j].append(k)
                columns[i][k].append(j)
                rows[j][k].append(i)
            for i, j, k in [(r2, c, s), (r, c2, s), (r, c, s2), *([] if improper else [(r2, c2, s2)])]:
                symbols[i][j].remove(k)
                columns[i][k].remove(j)
                rows[j][k].remove(i)
            r, c, s, steps = r2, c2, s2, steps - 1
    square = np.array(symbols, np.int64).reshape(n, n)
    square.flat[random.choice(n * n, holes, replace=False)] = -1
    return square


def count_clauses(k: int, n: int, alpha: float) -> int:
    """The size of a random formula. Raises if there is no such formula or it is past a limit."""
    _check_size(n, alpha)
    POSITIVE.validate("k", k)
    if k > n:
        raise InputError(f"a clause of {k} distinct variables needs n of at least {k}, not {n}")
    limits.MESSAGE_SIZE.check(alpha * n * k)
    return round(alpha * n)


def count_edges(n: int, alpha: float, planted: int | None = None) -> int:
    """The size of a random graph. Raises if there is no such graph or it is past a limit."""
    _check_size(n, alpha)
    if planted is not None:
        POSITIVE.validate("the number of planted colors", planted)
    limits.MESSAGE_SIZE.check(alpha * n)
    edges, most = round(alpha * n / 2), (int(n) ** 2 - int((_class_sizes(n, planted) ** 2).sum())) // 2
    if edges > most:
        colored = "" if planted is None else f" in {planted} colors"
        raise InputError(f"mean degree {alpha:g} takes {edges} edges, but {n} vertices{colored} allow {most}")
    return edges


def _check_size(n: int, alpha: float) -> None:
    POSITIVE.validate("n", n)
    DENSITY.validate("alpha", alpha)
    dimacs.check_variables(n)


def instance_stream(seed: int, purpose: str = "instance") -> np.random.Generator:
    """A stream apart from `default_rng(seed)`, or a solver with that seed might guess what was planted."""
    NATURAL.validate("seed", seed)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=tuple(purpose.encode())))


def _class_sizes(n: int, planted: int | None) -> Int64s:
    """The sizes of the hidden color classes. With none planted, each vertex is a class of its own."""
    classes = n if planted is None else min(n, planted)
    sizes = np.full(classes, n // classes, np.int64)
    sizes[: n % classes] += 1
    return sizes


def _distinct_rows(random: np.random.Generator, rows: int, k: int, n: int) -> Int32s:
    """[row, k]: in each row a uniform sample of k numbers below n, without repeats."""
    if k * k > 2 * n:  # Repeats would be the rule, so rejection would be slow.
        return np.array([random.choice(n, k, replace=False) for _ in range(rows)], np.int32)
    drawn = np.empty((rows, k), np.int32)
    pending = np.arange(rows)
    while len(pending):
        drawn[pending] = fresh = random.integers(n, size=(len(pending), k), dtype=np.int32)
        fresh.sort(axis=1)
        pending = pending[(fresh[:, 1:] == fresh[:, :-1]).any(axis=1)]
    return drawn


def _satisfy(
    random: np.random.Generator, positive: Bools, truth: Bools, holds: Callable[[Bools], Bools]
) -> None:
    """Redraw the signs of each row until it holds at `truth`. Both are [row, k]."""
    pending = np.flatnonzero(~holds(positive == truth))
    while len(pending):
        positive[pending] = random.integers(2, size=(len(pending), truth.shape[1]), dtype=np.bool_)
        pending = pending[~holds(positive[pending] == truth[pending])]
