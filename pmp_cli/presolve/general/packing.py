"""From the factors of a `Lowering` to a `Network`, building each shared relation once."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from typing import Any, TypeVar

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int64s, offsets_of
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.model.factors import (
    ANY,
    ChannelFactor,
    CircuitFactor,
    DenseFactor,
    DiagramFactor,
    DistinctFactor,
    Factor,
    GlobalFactor,
    LinearFactor,
    Lowering,
    TableFactor,
)
from pmp_cli.model.network import UNLABELED, Kind, Network
from pmp_cli.model.problems import Choices
from pmp_cli.presolve.general import diagrams
from pmp_cli.presolve.general.diagrams import WILD, Diagram
from pmp_cli.presolve.general.pools import Pools
from pmp_cli.stopping import checkpoint

LARGEST_SUM = 2**62
SMALL_ARRAY = 4096  # Arrays up to this size are shared by content, and larger ones by identity.
DENSE_ENTRIES = 2**18  # A binary relation is written out up to this size, or 64 entries a tuple.

Built = TypeVar("Built")


def pack(lowering: Lowering, originals: int) -> Network:
    """Raises `Refuted` where a factor or a domain is plainly empty."""
    if lowering.contradiction:
        raise Refuted("a constraint can never hold")
    sizes = [len(domain) for domain in lowering.domains]
    limits.MESSAGE_SIZE.check(sum(sizes) + sum(sizes[v] for factor in lowering.factors for v in factor.scope))
    if not all(sizes):
        raise Refuted("a constraint can never hold")
    packer = _Packer(lowering)
    for factor in lowering.factors:
        checkpoint()
        packer.add(factor)
    packer.add_matrices()
    offsets = offsets_of(np.array(sizes, np.int64))
    allowed = np.ones(offsets[-1], bool)
    for variable, mask in lowering.allowed.items():
        allowed[offsets[variable] : offsets[variable + 1]] = mask
    if not np.logical_or.reduceat(allowed, offsets[:-1]).all():
        raise Refuted("unary constraints empty a domain")
    values = np.concatenate([np.empty(0, np.int64), *lowering.domains])
    return packer.pools.network(Choices(offsets, values, allowed), originals)


class _Packer:
    def __init__(self, lowering: Lowering) -> None:
        self.lowering = lowering
        self.pools = Pools()
        self._built: dict[Hashable, Any] = {}
        # By identity. Holding an array keeps its identity unique.
        self._names: dict[int, tuple[int, Any]] = {}
        self._contents: dict[Hashable, int] = {}
        self._pairs: dict[tuple[int, int], list[tuple[Bools, bool]]] = {}  # Matrices, and whether transposed.

    def add(self, factor: Factor) -> None:
        if isinstance(factor, LinearFactor):
            self._add_linear(factor)
        elif isinstance(factor, DistinctFactor):
            self._add_distinct(factor)
        elif isinstance(factor, TableFactor):
            self._add_table(factor)
        elif isinstance(factor, DenseFactor):
            self._add_dense(factor.scope, factor.allowed)
        elif isinstance(factor, DiagramFactor):
            self._add_layers(factor)
        else:
            self._add_global(factor)

    def add_matrices(self) -> None:
        """The relations on one pair of variables become one, which spares BP the shortest loops."""
        for pair, parts in self._pairs.items():
            checkpoint()
            key = ("rows", *((self._name(matrix), transposed) for matrix, transposed in parts))
            self.pools.add_factor(Kind.MATRIX, pair, self._once(key, self._build_rows, parts))

    def _name(self, array: Any) -> int:
        """A number that is the same only for equal arrays."""
        known = self._names.get(id(array))
        if known is None:
            small = array.size <= SMALL_ARRAY
            content = (array.shape, array.dtype, array.tobytes()) if small else id(array)
            known = self._names[id(array)] = self._contents.setdefault(content, len(self._contents)), array
        return known[0]

    def _once(self, key: Hashable, build: Callable[..., Built], *arguments: Any) -> Built:
        if key not in self._built:
            self._built[key] = build(*arguments)
        built: Built = self._built[key]
        return built

    def _build_rows(self, parts: list[tuple[Bools, bool]]) -> tuple[int, int]:
        allowed = reduce(np.logical_and, (matrix.T if transposed else matrix for matrix, transposed in parts))
        return self.pools.add_rows(allowed), self.pools.add_rows(allowed.T)

    def _add_diagrams(self, scope: Sequence[int], key: Hashable, build: Callable[[], list[Diagram]]) -> None:
        for layer in self._once(key, lambda: [self.pools.add_diagram(diagram) for diagram in build()]):
            self.pools.add_factor(Kind.DIAGRAM, scope, range(layer, layer + len(scope)))

    def _add_layers(self, factor: DiagramFactor) -> None:
        if factor.scope:
            key = ("layers", *map(self._name, factor.layers))
            self._add_diagrams(factor.scope, key, lambda: [diagrams.from_layers(factor.layers)])

    def _add_dense(self, scope: Sequence[int], allowed: Bools) -> None:
        if len(scope) > 2:
            self._add_diagrams(scope, ("dense", self._name(allowed)), lambda: [diagrams.from_dense(allowed)])
        elif len(scope) == 2:
            self._pairs.setdefault((min(scope), max(scope)), []).append((allowed, scope[0] > scope[1]))
        elif scope:
            self.lowering.restrict(scope[0], allowed)
        elif not allowed:
            raise Refuted("a constraint can never hold")

    def _add_table(self, factor: TableFactor) -> None:
        scope, tuples, supports = factor.scope, factor.relation.tuples, factor.relation.supports
        domains = [self.lowering.domains[variable] for variable in scope]
        key = ("table", self._name(tuples), supports, *map(self._name, domains))
        if len(scope) < 2 or (len(scope) == 2 and _fits_densely(domains, len(tuples))):
            self._add_dense(scope, self._once(key, _tabulate, tuples, supports, domains))
        else:
            self._add_diagrams(
                scope,
                key,
                lambda: diagrams.from_tuples(_positions(tuples, domains), supports, len(domains[0])),
            )

    def _add_linear(self, factor: LinearFactor) -> None:
        terms = sorted(zip(factor.scope, factor.weights, strict=True), key=lambda term: term[0])
        placed = [self._once(("terms", self._name(array)), self._build_terms, array) for _, array in terms]
        if sum(magnitude for _, magnitude in placed) >= LARGEST_SUM:
            raise UnsupportedError("the terms of a sum add up to 2^62 or more")
        low, high = max(int(factor.low), -LARGEST_SUM), min(int(factor.high), LARGEST_SUM)
        if low > high or (not terms and not low <= 0 <= high):
            raise Refuted("a sum can never hold")
        if terms:
            scope = [variable for variable, _ in terms]
            self.pools.add_factor(Kind.LINEAR, scope, (start for start, _ in placed), (low, high))

    def _build_terms(self, terms: Int64s) -> tuple[int, int]:
        return self.pools.add_labels(terms), max(int(terms.max()), -int(terms.min()))

    def _add_global(self, factor: GlobalFactor) -> None:
        data = [
            self._once(("terms", self._name(array)), self._build_terms, array)[0] for array in factor.labels
        ]
        if isinstance(factor, ChannelFactor):
            self.pools.add_factor(Kind.CHANNEL, factor.scope, data, (0, factor.first))
        else:
            kind = Kind.CIRCUIT if isinstance(factor, CircuitFactor) else Kind.CUMULATIVE
            self.pools.add_factor(kind, factor.scope, data)

    def _add_distinct(self, factor: DistinctFactor) -> None:
        if len(factor.scope) < 2:
            return
        scope, labels = zip(
            *sorted(zip(factor.scope, factor.labels, strict=True), key=lambda pair: pair[0]), strict=True
        )
        names = [self._name(array) for array in labels]
        if len(scope) == 2 and _fits_densely(labels, 0):
            self._add_dense(scope, self._once(("differ", *names), _differ, *labels))
            return
        arrays = dict(zip(names, labels, strict=True))
        count, starts = self._once(("labels", frozenset(names)), self._build_labels, arrays)
        self.pools.add_factor(Kind.DISTINCT, scope, (starts[name] for name in names), (0, count))

    def _build_labels(self, arrays: dict[int, Int64s]) -> tuple[int, dict[int, int]]:
        """Number the labels in order. Return how many there are, and where each array lies in the pool."""
        labels, numbers = np.unique(np.concatenate(list(arrays.values())), return_inverse=True)
        has_any = int(labels[0] == ANY)
        start = self.pools.add_labels(numbers + has_any * UNLABELED)
        offsets = offsets_of(np.array([len(array) for array in arrays.values()], np.int64))
        return len(labels) - has_any, dict(zip(arrays, (start + offsets[:-1]).tolist(), strict=True))


def _fits_densely(domains: Sequence[Int64s], tuples: int) -> bool:
    return math.prod(map(len, domains)) <= max(DENSE_ENTRIES, 64 * tuples)


def _differ(rows: Int64s, columns: Int64s) -> Bools:
    differ: Bools = (rows[:, None] != columns) | (columns == ANY)
    return differ


def _positions(tuples: Int64s, domains: Sequence[Int64s]) -> Int64s:
    """The tuples that lie within the domains, by position."""
    positions = np.empty(tuples.shape, np.int64)
    inside = np.ones(len(tuples), bool)
    groups: dict[int, list[int]] = {}
    for column, domain in enumerate(domains):
        groups.setdefault(id(domain), []).append(column)
    for columns in groups.values():
        domain, values = domains[columns[0]], tuples[:, columns]
        found, wild = np.searchsorted(domain, values), values == ANY
        inside &= ((domain.take(found, mode="clip") == values) | wild).all(axis=1)
        positions[:, columns] = np.where(wild, WILD, found)
    return positions[inside]


def _tabulate(tuples: Int64s, supports: bool, domains: Sequence[Int64s]) -> Bools:
    """The truth table of a relation on at most two variables."""
    if not domains:
        return np.array(bool(len(tuples)) == supports)
    # Each axis has one more entry, at WILD, which is then spread over the others.
    listed: Bools = np.zeros([len(domain) + 1 for domain in domains], bool)
    listed[tuple(_positions(tuples, domains).T)] = True
    listed = listed[:WILD] | listed[WILD]
    if len(domains) == 2:
        listed = listed[:, :WILD] | listed[:, WILD:]
    truth: Bools = listed if supports else ~listed
    return truth
