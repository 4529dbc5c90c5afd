"""Sets of tasks of which no two can run at once, found across all resources and precedences.

Each such set is a further resource of capacity 1, whose energy bounds a schedule far better.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Bools
from pmp_cli.csp.intervals.presolve.builder import IntervalBuilder, number
from pmp_cli.model.intervals import TRUE, Kind

MOST_TASKS, MOST_CLIQUES = 150, 4

Task = tuple[int, int]  # The variable of its start, and its least length.


def add_cliques(builder: IntervalBuilder) -> None:
    """The pairs that share a resource also get a variable for their order, on which the search can branch."""
    low, places, clashes = builder.low, dict[Task, int](), []
    for kind, scope, implied, _ in builder.primitives:
        if kind == Kind.CUMULATIVE and not implied:
            starts, lengths, heights = ([view >> 1 for view in scope[first::3]] for first in (1, 2, 3))
            tasks = [
                (s, low[d], low[h]) for s, d, h in zip(starts, lengths, heights, strict=True) if low[d] > 0
            ]
            members = [places.setdefault(task[:2], len(places)) for task in tasks]
            if len(places) > MOST_TASKS:
                return
            demands = np.array([task[2] for task in tasks], np.int64)
            clashes.append((members, demands[:, None] + demands > builder.high[scope[0] >> 1]))
    apart = np.zeros((len(places), len(places)), bool)
    for members, clash in clashes:
        apart[np.ix_(members, members)] |= clash
    np.fill_diagonal(apart, False)
    if not apart.any():
        return
    listed, ordered = list(places), _ordered(builder, list(places))
    for i, j in np.argwhere(np.triu(apart & ~ordered)).tolist():
        (first, length), (second, other) = listed[i], listed[j]
        if first != second:
            before = builder.at_most({first: 1, second: -1, **number(length)})
            builder.require_at_most({second: 1, first: -1, **number(other)}, before ^ 1)
    for clique in _longest(apart | ordered, [length for _, length in listed]):
        forms = [form for i in clique for form in ({listed[i][0]: 1}, number(listed[i][1]), number(1))]
        builder.add(Kind.CUMULATIVE, builder.views([number(1), *forms]), 1)


def _ordered(builder: IntervalBuilder, tasks: list[Task]) -> Bools:
    """[task, task]: whether a chain of precedences has one end before the other starts."""
    follows = np.zeros((len(tasks), len(tasks)), bool)
    by_start = {start: place for place, (start, _) in enumerate(tasks)}
    for kind, scope, limit, weights in builder.primitives:
        if kind == Kind.LINEAR and scope[0] == TRUE and list(weights) == [1, 1] and (scope[1] ^ scope[2]) & 1:
            first, second = (by_start.get(view >> 1) for view in sorted(scope[1:], key=lambda view: view & 1))
            if first is not None and second is not None and tasks[first][1] <= -limit:
                follows[first, second] = True
    for middle in range(len(tasks)):
        follows |= follows[:, middle, None] & follows[middle]
    np.fill_diagonal(follows, False)
    return follows | follows.T


def _longest(apart: Bools, lengths: list[int]) -> list[tuple[int, ...]]:
    """Grow a clique from each task, always by the one that leaves the most length to be had."""
    weights, cliques = np.array(lengths, float), set()
    for seed in np.argsort(-weights)[:30].tolist():
        clique, candidates = [seed], apart[seed]
        while candidates.any():
            clique.append(int(((weights + apart @ (weights * candidates) / 2) * candidates).argmax()))
            candidates = candidates & apart[clique[-1]]
        cliques.add(tuple(sorted(clique)))
    return sorted(cliques, key=lambda clique: (-weights[list(clique)].sum(), clique))[:MOST_CLIQUES]
