"""Random k-SAT formulas and Erdős–Rényi graphs, plain or with a planted solution."""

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
    clauses = count_clauses(k, n, alpha)
    random = _generator(seed)
    hidden = random.integers(2, size=n, dtype=np.bool_) if planted else None
    literals = np.empty((clauses, k), np.int32)
    step = max(1, LITERALS_AT_ONCE // k)
    for first in range(0, clauses, step):
        checkpoint()
        variables = _distinct_rows(random, min(step, clauses - first), k, n)
        positive = random.integers(2, size=variables.shape, dtype=np.bool_)
        if hidden is not None:
            _satisfy(random, positive, hidden[variables])
        literals[first : first + step] = (variables + 1) * (2 * positive.view(np.int8) - 1)
    return assembly.formula(n, np.arange(0, clauses * k + 1, k, dtype=np.int64), literals.reshape(-1))


def random_graph(n: int, alpha: float, seed: int, planted: int | None = None) -> FactorGraph:
    """round(αn/2) distinct edges, uniform among the pairs of n vertices, so that the mean degree is α.

    With `planted`, only pairs that differ in a hidden, balanced coloring with that many colors are drawn.
    """
    edges = count_edges(n, alpha, planted)
    random = _generator(seed)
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


def _generator(seed: int) -> np.random.Generator:
    """A stream apart from `default_rng(seed)`, or a solver with that seed might guess what was planted."""
    NATURAL.validate("seed", seed)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=tuple(b"instance")))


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


def _satisfy(random: np.random.Generator, positive: Bools, truth: Bools) -> None:
    """Redraw the signs of each clause until one agrees with `truth`. Both are [clause, k]."""
    pending = np.flatnonzero((positive != truth).all(axis=1))
    while len(pending):
        positive[pending] = random.integers(2, size=(len(pending), truth.shape[1]), dtype=np.bool_)
        pending = pending[(positive[pending] != truth[pending]).all(axis=1)]
