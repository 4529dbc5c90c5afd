"""Brute force over lowered factors, written from their definitions alone."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from pmp_cli import count
from pmp_cli.formats.xcsp import parse
from pmp_cli.model.constraints import (
    all_different,
    channel,
    circuit,
    cumulative,
    element,
    hybrid_table,
    maximum,
    n_values,
    no_overlap,
)
from pmp_cli.model.expressions import disjunctions, predicates, terms
from pmp_cli.model.factors import (
    ANY,
    ELSE,
    DenseFactor,
    DiagramFactor,
    GlobalFactor,
    LinearFactor,
    Lowering,
    TableFactor,
)
from tests.networks import whole_holds

THRESHOLDS = ("PAIR_CELLS", "CELLS", "STRUCTURED_CELLS", "MOST_ARCS", "MOST_WEIGHTS", "PRODUCT_CELLS")


def shrink(monkeypatch, size):
    """Lower every size threshold, so that tiny constraints take the routes meant for large ones."""
    for module in (
        all_different,
        cumulative,
        element,
        hybrid_table,
        maximum,
        n_values,
        disjunctions,
        predicates,
        terms,
    ):
        for name in THRESHOLDS:
            if hasattr(module, name):
                monkeypatch.setattr(module, name, size)
    monkeypatch.setattr(n_values, "MOST_TRACKED_VALUES", 0)
    monkeypatch.setattr(terms, "LONG", 5)
    monkeypatch.setattr(hybrid_table, "MOST_TUPLES", size - 9)
    monkeypatch.setattr(circuit, "MOST_RANKED", 0)
    monkeypatch.setattr(channel, "MOST_PAIRS", 0)
    monkeypatch.setattr(channel, "MOST_FLAGS", 0)
    monkeypatch.setattr(no_overlap, "MOST_CELLS", 0)
    monkeypatch.setattr(no_overlap, "MOST_ORDERED", size)


def instance(domains, constraints, objectives=""):
    """An XCSP3 instance over x0, x1, ... with these domains."""
    variables = "".join(
        f'<var id="x{i}">{" ".join(map(str, values))}</var>' for i, values in enumerate(domains)
    )
    body = f"<variables>{variables}</variables><constraints>{constraints}</constraints>{objectives}"
    return parse(f'<instance format="XCSP3" type="CSP">{body}</instance>'.encode())


def lower(graph):
    lowering = Lowering(graph.domains)
    for constraint in graph.constraints:
        constraint.lower(lowering)
    while lowering.copies:
        factor, scopes = lowering.copies.pop()
        lowering.factors += [factor._replace(scope=tuple(scope)) for scope in scopes.tolist()]
    return lowering


def _weight(factor, domains, positions):
    """For each row of positions: 0 where the factor fails, else 1, or a diagram's number of paths."""
    assert len(set(factor.scope)) == len(factor.scope)
    at = positions[:, list(factor.scope)].T
    if isinstance(factor, DenseFactor):
        assert factor.allowed.shape == tuple(len(domains[v]) for v in factor.scope)
        return factor.allowed[tuple(at)]
    if isinstance(factor, TableFactor):
        spelled = np.column_stack([domains[v][column] for v, column in zip(factor.scope, at, strict=True)])
        rows = factor.relation.tuples
        return ((rows == spelled[:, None]) | (rows == ANY)).all(axis=2).any(
            axis=1
        ) == factor.relation.supports
    if isinstance(factor, DiagramFactor):
        paths = Counter({0: 1})
        for arcs, column in zip(factor.layers, at, strict=True):
            onward = Counter()
            for node, position, target in arcs.tolist():
                taken = column == position
                if position == ELSE:
                    taken = ~np.isin(column, arcs[arcs[:, 0] == node, 1])
                onward[target] += paths[node] * taken
            paths = onward
        return sum(paths.values(), np.zeros(len(positions), int))
    assert [len(values) for values in factor[1]] == [len(domains[v]) for v in factor.scope]
    picked = np.column_stack([values[column] for values, column in zip(factor[1], at, strict=True)])
    if isinstance(factor, GlobalFactor):
        return np.array([whole_holds(factor, labels) for labels in picked.tolist()], bool)
    if isinstance(factor, LinearFactor):
        return (factor.low <= picked.sum(axis=1)) & (picked.sum(axis=1) <= factor.high)
    picked.sort(axis=1)
    return ((picked[:, 1:] != picked[:, :-1]) | (picked[:, 1:] == ANY)).all(axis=1)


def solving_positions(lowering):
    """[solution of the factors, variable]: the position of its value."""
    if lowering.contradiction:
        return np.zeros((0, len(lowering.domains)), int)
    positions = np.zeros((1, 0), int)
    for variable, domain in enumerate(lowering.domains):
        allowed = np.flatnonzero(lowering.allowed.get(variable, np.ones(len(domain), bool)))
        positions = np.column_stack(
            [positions.repeat(len(allowed), axis=0), np.tile(allowed, len(positions))]
        )
        for factor in lowering.factors:
            if max(factor.scope) == variable:
                positions = positions.repeat(_weight(factor, lowering.domains, positions).astype(int), axis=0)
    return positions


def lowered_solutions(graph):
    """The factors' solutions without the auxiliaries. One that extends in two ways is listed twice.

    Exact counting must agree, on any constraint.
    """
    lowering = lower(graph)
    positions = solving_positions(lowering)
    columns = [lowering.domains[v][positions[:, v]].tolist() for v in range(graph.variables)]
    assert count(replace(graph, warnings=()), "exact").count == len(positions)
    return sorted(zip(*columns, strict=True))


def assignments(graph):
    return product(*(graph.domains[v].tolist() for v in range(graph.variables)))


def checked_solutions(graph):
    def passes(values):
        values = np.array(values)
        return not any(any(c.violations(values, graph.notation)) for c in graph.constraints)

    return [values for values in assignments(graph) if passes(values)]


def defined_solutions(graph, definition):
    def passes(values):
        try:
            return definition(values)
        except ZeroDivisionError:
            return False

    return [values for values in assignments(graph) if passes(values)]
