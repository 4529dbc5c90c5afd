"""Domains that are narrowed before anything is tabulated over them.

PyCSP3 gives the result of a look-up in a list of constants every value between the least and the greatest.
"""

from __future__ import annotations

from collections.abc import Hashable
from weakref import WeakKeyDictionary

import numpy as np

from pmp_cli.model.domains import MOST_VALUES, Domains, SpannedSets, among_spans, spans_of
from pmp_cli.model.graph import FactorGraph

FEW_VALUES, MANY_VALUES = 64, 100_000  # In one domain, and in all the larger ones together.

_known: WeakKeyDictionary[FactorGraph, Domains] = WeakKeyDictionary()


def narrowed_domains(graph: FactorGraph) -> Domains:
    """Leave each such result only the values in its list. That is worked out once for a graph."""
    if graph not in _known:
        _known[graph] = _narrowed(graph)
    return _known[graph]


def _narrowed(graph: FactorGraph) -> Domains:
    if not (elements := [constraint for constraint in graph.constraints if constraint.kind == "element"]):
        return graph.domains
    from pmp_cli.model.constraints.element import Element
    from pmp_cli.model.expressions.tree import VARIABLE, constant_of

    spans, which = list(graph.domains.spans), graph.domains.which.copy()
    narrowed: dict[Hashable, int] = {}
    for element in elements:
        if not isinstance(element, Element) or element.condition.operator != "eq":
            continue
        kind, variable = element.condition.operands[0][-1]
        entries = [entry for entry in map(constant_of, element.entries) if entry is not None]
        if kind == VARIABLE and len(entries) == len(element.entries):
            if (key := (old := int(which[variable]), *entries)) not in narrowed:
                values = np.unique(np.array([entry for entry in entries if abs(entry) < 2**63], np.int64))
                kept = spans_of(values[among_spans(values, spans[old])])
                narrowed[key] = old if np.array_equal(kept, spans[old]) else len(spans)
                spans.append(kept)
            which[variable] = narrowed[key]
    used, places = np.unique(which, return_inverse=True)
    return Domains(SpannedSets([spans[each] for each in used]), places.astype(np.int32))


def wide_values(graph: FactorGraph) -> int:
    """How many values of wide variables lowering would list, beyond those that the file lists itself."""
    if not graph.domains.wide.any():
        return 0
    from pmp_cli.model.constraints.table import Table

    domains = narrowed_domains(graph)
    sizes, rows = domains.sizes, np.zeros(len(domains), np.int64)
    for table in (part for block in graph.constraints if block.kind == "extension" for part in block.parts()):
        if isinstance(table, Table):
            rows[list(table.scope)] += len(table.relation.tuples)
    return int(sizes[domains.wide & ((sizes > 2 * rows) | (sizes.sum() > MOST_VALUES))].sum())


def many_values(graph: FactorGraph) -> int:
    """How many values lowering would list for quantities, if that would take long. Tables list their own."""
    sizes = graph.domains.sizes
    count = int(sizes[sizes > FEW_VALUES].sum())
    return count if count > MANY_VALUES and "extension" not in graph.kinds else 0
