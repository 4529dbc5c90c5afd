"""From the factors of a `Lowering` to a `Network`, building each shared relation once."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int64s, offsets_of
from pmp_cli.csp.presolve import diagrams
from pmp_cli.csp.presolve.diagrams import WILD, Diagram
from pmp_cli.csp.presolve.pools import Pool, Pools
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
from pmp_cli.stopping import checkpoint

LARGEST_SUM = 2**62
SMALL_ARRAY = 4096  # Arrays up to this size are shared by content, and larger ones by identity.
DENSE_ENTRIES = 2**18  # A binary relation is written out up to this size, or 64 entries a tuple.

Built = TypeVar("Built")


class _Entry(NamedTuple):
    """A factor of the network, but for its scope."""

    kind: Kind
    data: Sequence[int]
    bounds: tuple[int, int] = (0, 0)


# What a factor becomes: entries, or a truth table on one variable or two.
_Packed: TypeAlias = "Sequence[_Entry] | Bools"


def pack(lowering: Lowering, originals: int) -> Network:
    """Raises `Refuted` where a factor or a domain is plainly empty."""
    if lowering.contradiction:
        raise Refuted("a constraint can never hold")
    sizes = [len(domain) for domain in lowering.domains]
    limits.MESSAGE_SIZE.check(
        sum(sizes)
        + sum(sizes[v] for factor in lowering.factors for v in factor.scope)
        + sum(sizes[v] * len(scopes) for factor, scopes in lowering.copies for v in factor.scope)
    )
    if not all(sizes):
        raise Refuted("a constraint can never hold")
    offsets = offsets_of(np.array(sizes, np.int64))
    packer = _Packer(lowering, offsets)
    for factor in lowering.factors:
        checkpoint()
        packer.add(factor)
    for factor, scopes in lowering.copies:
        checkpoint()
        packer.add_copies(factor, scopes)
    packer.add_matrices()
    for variable, mask in lowering.allowed.items():
        packer.allowed[offsets[variable] : offsets[variable + 1]] &= mask
    if not np.logical_or.reduceat(packer.allowed, offsets[:-1]).all():
        raise Refuted("unary constraints empty a domain")
    values = np.concatenate([np.empty(0, np.int64), *lowering.domains])
    return packer.pools.network(Choices(offsets, values, packer.allowed), originals)


class _Packer:
    def __init__(self, lowering: Lowering, offsets: Int64s) -> None:
        self.lowering, self._offsets = lowering, offsets
        self.pools = Pools()
        self.allowed = np.ones(offsets[-1], bool)
        self._built: dict[Hashable, Any] = {}
        # By identity. Holding an array keeps its identity unique.
        self._names: dict[int, tuple[int, Any]] = {}
        self._contents: dict[Hashable, int] = {}
        self._matrices: dict[int, Bools] = {}  # By name.
        self._pairs = Pool(np.int64)  # Two variables and the name of their matrix, over and over.

    def add(self, factor: Factor) -> None:
        if not isinstance(packed := self._packed(factor), np.ndarray):
            for kind, data, bounds in packed:
                self.pools.add_factor(kind, factor.scope, data, bounds)
        elif packed.ndim == 2:
            self._pairs.extend((*factor.scope, self._matrix(packed)))
        else:
            self.lowering.restrict(factor.scope[0], packed)

    def add_copies(self, factor: Factor, scopes: Int64s) -> None:
        if not isinstance(packed := self._packed(factor), np.ndarray):
            for kind, data, bounds in packed:
                self.pools.add_factors(kind, scopes, np.array(data), bounds)
        elif packed.ndim == 2:
            self._pairs.add(np.column_stack([scopes, np.full(len(scopes), self._matrix(packed))]).ravel())
        else:
            self.allowed[self._offsets[scopes] + np.flatnonzero(~packed)] = False

    def add_matrices(self) -> None:
        """The relations on one pair of variables become one, which spares BP the shortest loops."""
        a, b, names = self._pairs.joined().reshape(-1, 3).T
        ends = np.column_stack([np.minimum(a, b), np.maximum(a, b)])
        keys = ends[:, 0] << 32 | ends[:, 1]
        order = np.argsort(keys, kind="stable")
        checkpoint()
        parts = (2 * names + (a > b))[order]  # Odd if transposed.
        starts = np.append(np.flatnonzero(np.diff(keys[order], prepend=-1)), len(keys))
        lone, firsts = np.diff(starts) == 1, parts[starts[:-1]]
        rows = np.zeros((2 * len(self._contents), 2), np.int64)
        for part in np.flatnonzero(np.bincount(firsts[lone])).tolist():
            rows[part] = self._rows([part])
        data = rows[firsts]
        for pair in np.flatnonzero(~lone).tolist():
            data[pair] = self._rows(parts[starts[pair] : starts[pair + 1]].tolist())
        self.pools.add_factors(Kind.MATRIX, ends[order[starts[:-1]]], data)

    def _packed(self, factor: Factor) -> _Packed:
        if isinstance(factor, LinearFactor):
            return self._linear(factor)
        if isinstance(factor, DistinctFactor):
            return self._distinct(factor)
        if isinstance(factor, TableFactor):
            return self._table(factor)
        if isinstance(factor, DenseFactor):
            return self._dense(factor.allowed)
        if isinstance(factor, DiagramFactor):
            return self._layers(factor)
        return self._global(factor)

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

    def _matrix(self, allowed: Bools) -> int:
        self._matrices[name := self._name(allowed)] = allowed
        return name

    def _rows(self, parts: list[int]) -> tuple[int, int]:
        checkpoint()
        return self._once(("rows", *parts), self._build_rows, parts)

    def _build_rows(self, parts: list[int]) -> tuple[int, int]:
        matrices = (self._matrices[part >> 1].T if part & 1 else self._matrices[part >> 1] for part in parts)
        allowed = reduce(np.logical_and, matrices)
        return self.pools.add_rows(allowed), self.pools.add_rows(allowed.T)

    def _diagrams(self, arity: int, key: Hashable, build: Callable[[], list[Diagram]]) -> _Packed:
        firsts = self._once(key, lambda: [self.pools.add_diagram(diagram) for diagram in build()])
        return [_Entry(Kind.DIAGRAM, range(first, first + arity)) for first in firsts]

    def _layers(self, factor: DiagramFactor) -> _Packed:
        if not factor.scope:
            return []
        key = ("layers", *map(self._name, factor.layers))
        return self._diagrams(len(factor.scope), key, lambda: [diagrams.from_layers(factor.layers)])

    def _dense(self, allowed: Bools) -> _Packed:
        if allowed.ndim > 2:
            key = ("dense", self._name(allowed))
            return self._diagrams(allowed.ndim, key, lambda: [diagrams.from_dense(allowed)])
        if not allowed.ndim and not allowed:
            raise Refuted("a constraint can never hold")
        return allowed if allowed.ndim else []

    def _table(self, factor: TableFactor) -> _Packed:
        scope, tuples, supports = factor.scope, factor.relation.tuples, factor.relation.supports
        domains = [self.lowering.domains[variable] for variable in scope]
        key = ("table", self._name(tuples), supports, *map(self._name, domains))
        if len(scope) < 2 or (len(scope) == 2 and _fits_densely(domains, len(tuples))):
            return self._dense(self._once(key, _tabulate, tuples, supports, domains))
        return self._diagrams(
            len(scope),
            key,
            lambda: diagrams.from_tuples(_positions(tuples, domains), supports, len(domains[0])),
        )

    def _linear(self, factor: LinearFactor) -> _Packed:
        placed = list(map(self._terms, factor.weights))
        if sum(magnitude for _, magnitude in placed) >= LARGEST_SUM:
            raise UnsupportedError("the terms of a sum add up to 2^62 or more")
        low, high = max(int(factor.low), -LARGEST_SUM), min(int(factor.high), LARGEST_SUM)
        if low > high or (not placed and not low <= 0 <= high):
            raise Refuted("a sum can never hold")
        return [_Entry(Kind.LINEAR, [start for start, _ in placed], (low, high))] if placed else []

    def _terms(self, terms: Int64s) -> tuple[int, int]:
        """Where they lie in the pool, and their greatest magnitude."""
        return self._once(("terms", self._name(terms)), self._build_terms, terms)

    def _build_terms(self, terms: Int64s) -> tuple[int, int]:
        return self.pools.add_labels(terms), max(int(terms.max()), -int(terms.min()))

    def _global(self, factor: GlobalFactor) -> _Packed:
        data = [self._terms(labels)[0] for labels in factor.labels]
        if isinstance(factor, ChannelFactor):
            return [_Entry(Kind.CHANNEL, data, (0, factor.first))]
        return [_Entry(Kind.CIRCUIT if isinstance(factor, CircuitFactor) else Kind.CUMULATIVE, data)]

    def _distinct(self, factor: DistinctFactor) -> _Packed:
        if len(labels := factor.labels) < 2:
            return []
        names = [self._name(array) for array in labels]
        if len(labels) == 2 and _fits_densely(labels, 0):
            return self._once(("differ", *names), _differ, *labels)
        arrays = dict(zip(names, labels, strict=True))
        count, starts = self._once(("labels", frozenset(names)), self._build_labels, arrays)
        return [_Entry(Kind.DISTINCT, [starts[name] for name in names], (0, count))]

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
