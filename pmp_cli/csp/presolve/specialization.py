"""Networks that are all clauses or all not-equal, restated for the vector kernels."""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Int64s, offsets_of
from pmp_cli.model.automata import Automata, Automaton, members
from pmp_cli.model.classes import Classes, places_of
from pmp_cli.model.expressions.grids import among, distinct_values
from pmp_cli.model.network import Kind, Network
from pmp_cli.model.problems import Choices, Coloring, Formula
from pmp_cli.stopping import checkpoint

MOST_CLAUSES = 8  # A factor that takes more clauses than this is better left whole.
MOST_NODES = 16
MOST_PADDING = 8  # How many times over a coloring may multiply the choices.

Clause = list[tuple[int, int]]  # (Place in the scope, the open choice that satisfies it).


def as_formula(network: Network) -> Formula | None:
    """The network as clauses, if no variable has three choices left and every factor is a few clauses."""
    choices = network.choices
    counts = _open_counts(choices)
    if (counts > 2).any() or (np.diff(network.starts)[network.kinds == Kind.DISTINCT] > 2).any():
        return None
    if (network.kinds >= Kind.CIRCUIT).any():
        return None
    automata = Automata(network)
    firsts, which = automata.classes
    by_class = []
    for factor in firsts.tolist():
        checkpoint()
        if max(automata.widths(factor)) > MOST_NODES or (own := _clauses(automata.automaton(factor))) is None:
            return None
        by_class.append(own)
    clauses = [clause for own in by_class for clause in own]
    places, signs = np.array([pair for clause in clauses for pair in clause], np.int64).reshape(-1, 2).T
    numbers, lengths = (np.array([len(each) for each in lists], np.int64) for lists in (by_class, clauses))
    copies = places_of(offsets_of(numbers), which)  # Each clause of the formula, among `clauses`.
    at = places_of(offsets_of(lengths), copies)
    edges = np.repeat(np.repeat(network.starts[:-1], numbers[which]), lengths[copies]) + places[at]
    literals = (network.scope[edges] + 1) * (2 * signs[at] - 1)
    return Formula(_as_pairs(choices, counts), offsets_of(lengths[copies]), literals.astype(np.int32))


def as_coloring(network: Network) -> Coloring | None:
    """The network as list coloring, if every factor says that two variables differ."""
    if not len(network.kinds) or (network.kinds != Kind.MATRIX).any():
        return None
    choices = network.choices
    ends = network.scope.reshape(-1, 2)
    if not _says_differ(network, 0):  # Mostly the first says no.
        return None
    values = choices.values
    domains = Classes.of_runs(values, choices.offsets)
    for factor in Classes.of_rows(network.data[::2], domains.which[ends]).firsts.tolist():
        if not _says_differ(network, factor):
            return None
    colors = distinct_values(values[choices.allowed])
    if len(colors) * len(choices) > MOST_PADDING * len(values):
        return None
    allowed = np.zeros((len(choices), len(colors)), bool)
    color = colors.searchsorted(values[choices.allowed])
    allowed[np.repeat(np.arange(len(choices)), _open_counts(choices)), color] = True
    return Coloring(Choices.uniform(len(choices), colors).narrowed(allowed), len(colors), ends)


def _open_counts(choices: Choices) -> Int64s:
    counts: Int64s = np.add.reduceat(choices.allowed, choices.offsets[:-1], dtype=np.int64)
    return counts


def _as_pairs(choices: Choices, counts: Int64s) -> Choices:
    """Two choices for each variable. One that is decided gets a closed neighbor."""
    places = np.flatnonzero(choices.allowed)
    firsts = offsets_of(counts)
    pairs = np.stack([places[firsts[:-1]], places[firsts[1:] - 1]], axis=1)
    values = choices.values[pairs]
    allowed = np.ones(pairs.shape, bool)
    decided = np.flatnonzero(counts == 1)
    place = pairs[decided, 0]
    has_lower = place > choices.offsets[decided]
    has_higher = place + 1 < choices.offsets[decided + 1]
    neighbor = choices.values[np.where(has_lower, place - 1, place + has_higher)]
    closed = np.where(has_lower, 0, 1)
    values[decided, closed] = np.where(has_lower | has_higher, neighbor, neighbor ^ 1)
    allowed[decided, closed] = False
    return Choices(2 * np.arange(len(choices) + 1, dtype=np.int64), values.ravel(), allowed.ravel())


def _clauses(automaton: Automaton) -> list[Clause] | None:
    """A clause against each way to leave the automaton, or None if there are many."""
    safe = [1]  # By layer, from the end: the nodes from which every way on is allowed.
    for layer in reversed(automaton):
        safe.append(
            sum(1 << node for node, targets in enumerate(layer) if all(t & safe[-1] for t in targets))
        )
    safe.reverse()
    clauses: list[Clause] = []
    pending: list[tuple[int, int, Clause]] = [(0, 1, [])]
    for _ in range(4 * MOST_CLAUSES * (len(automaton) + 1)):
        if not pending or len(clauses) > MOST_CLAUSES:
            break
        depth, nodes, clause = pending.pop()
        if not nodes:
            clauses.append(clause)
        elif not nodes & safe[depth]:
            reached = [0] * len(automaton[depth][0])
            for node in members(nodes):
                reached = [a | b for a, b in zip(reached, automaton[depth][node], strict=True)]
            if reached[0] == reached[-1]:
                pending.append((depth + 1, reached[0], clause))
                continue
            failing = [choice for choice in (0, 1) if not reached[choice] & safe[depth + 1]]
            for choice in failing:
                longer = clause if choice == failing[-1] else clause.copy()
                longer.append((depth, 1 - choice))
                pending.append((depth + 1, reached[choice], longer))
    return None if pending or len(clauses) > MOST_CLAUSES else clauses


def _says_differ(network: Network, factor: int) -> bool:
    checkpoint()
    offsets, values, row = network.choices.offsets, network.choices.values, network.data[2 * factor]
    rows, columns = (values[offsets[v] : offsets[v + 1]] for v in network.scope[2 * factor : 2 * factor + 2])
    starts = network.row_starts[row : row + len(rows) + 1]
    runs = network.runs[starts[0] : starts[-1]]
    owners = np.repeat(rows, np.diff(starts))
    allows_equal = (columns[runs[:, 0]] <= owners) & (owners <= columns[runs[:, 1] - 1])
    if among(owners[allows_equal], columns).any():
        return False
    forbidden = len(rows) * len(columns) - int((runs[:, 1] - runs[:, 0]).sum())
    return forbidden == int(among(rows, columns).sum())
