"""Random factors of every kind, and their meaning by enumeration."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from pmp_cli.csp.presolve.packing import pack
from pmp_cli.model.constraint import Constraint
from pmp_cli.model.domains import Domains
from pmp_cli.model.factors import (
    ANY,
    ChannelFactor,
    CircuitFactor,
    CumulativeFactor,
    DenseFactor,
    DiagramFactor,
    DistinctFactor,
    GlobalFactor,
    LinearFactor,
    Lowering,
    Relation,
    TableFactor,
)
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation

KINDS = ("supports", "conflicts", "dense", "diagram", "linear", "distinct")
WHOLE_KINDS = ("circuit", "cumulative", "channel")


def whole_holds(factor, labels):
    if isinstance(factor, CircuitFactor):
        members = {node for node, label in enumerate(labels) if label != node}
        if not members or sorted(labels) != list(range(len(labels))):
            return False
        reached = {min(members)}
        for _ in labels:
            reached |= {labels[node] for node in reached}
        return reached == members
    if isinstance(factor, ChannelFactor):
        first, second = labels[: factor.first], labels[factor.first :] or labels
        return all(0 <= j < len(second) and second[j] == i for i, j in enumerate(first))
    tasks = list(zip(labels[:-1:3], labels[1::3], labels[2::3], strict=True))
    loads = [sum(h for start, length, h in tasks if start <= time < start + length) for time, _, _ in tasks]
    return max([0, *loads]) <= labels[-1]


def holds(factor, domains, sample):
    """Whether a factor allows `sample`, a position for every variable."""
    positions = [sample[variable] for variable in factor.scope]
    if isinstance(factor, GlobalFactor):
        return whole_holds(factor, [int(own[x]) for own, x in zip(factor.labels, positions, strict=True)])
    if isinstance(factor, DenseFactor):
        return bool(factor.allowed[tuple(positions)])
    if isinstance(factor, LinearFactor):
        total = sum(int(terms[x]) for terms, x in zip(factor.weights, positions, strict=True))
        return factor.low <= total <= factor.high
    if isinstance(factor, DistinctFactor):
        taken = [labels[x] for labels, x in zip(factor.labels, positions, strict=True) if labels[x] != ANY]
        return len(set(taken)) == len(taken)
    if isinstance(factor, DiagramFactor):
        nodes = {0}
        for layer, x in zip(factor.layers, positions, strict=True):
            nodes = {target for node, position, target in layer.tolist() if node in nodes and position == x}
        return bool(nodes)
    values = [domains[variable][sample[variable]] for variable in factor.scope]
    tuples = factor.relation.tuples
    return bool(((tuples == values) | (tuples == ANY)).all(axis=1).any()) == factor.relation.supports


@dataclass(frozen=True, eq=False)
class Model(Constraint):
    """Factors over given domains, which can also stand as the one constraint of a factor graph."""

    domains: list
    factors: list

    kind = "factors"

    def broken(self, sample):
        return sum(not holds(factor, self.domains, sample) for factor in self.factors)

    def solutions(self):
        samples = product(*(range(len(domain)) for domain in self.domains))
        return [sample for sample in samples if all(holds(f, self.domains, sample) for f in self.factors)]

    def counts(self):
        """For every choice, the number of solutions that use it."""
        solutions = np.array(self.solutions(), int).reshape(-1, len(self.domains))
        return np.concatenate(
            [np.bincount(solutions[:, v], minlength=len(d)) for v, d in enumerate(self.domains)]
        )

    def violations(self, values, notation):
        sample = [
            int(np.searchsorted(domain, value)) for domain, value in zip(self.domains, values, strict=True)
        ]
        return iter(["a factor is broken"] * self.broken(sample))

    def lower(self, lowering):
        lowering.factors.extend(self.factors)

    def graph(self):
        domains = Domains(self.domains, np.arange(len(self.domains), dtype=np.int32))
        return FactorGraph(domains, [self], Notation("xcsp2"))

    def packed(self, originals=None):
        """The network before any propagation."""
        lowering = Lowering(self.graph().domains)
        self.lower(lowering)
        return pack(lowering, len(self.domains) if originals is None else originals)


def random_domains(rng, count, largest=4):
    return [
        np.sort(rng.choice(largest + 1, rng.integers(2, largest + 1), replace=False)) - 1
        for _ in range(count)
    ]


def rising(rng, size, low, high):
    return np.sort(rng.choice(np.arange(low, max(high, low + size)), size, replace=False))


def random_factor(rng, kind, scope, domains):
    own = [domains[variable] for variable in scope]
    sizes = [len(domain) for domain in own]
    if kind == "circuit":
        return CircuitFactor(scope, [rising(rng, size, 0, len(scope)) for size in sizes])
    if kind == "channel":
        first = int(rng.choice([len(scope), max(1, len(scope) // 2)]))
        return ChannelFactor(
            scope, [rising(rng, size, 0, max(first, len(scope) - first)) for size in sizes], first
        )
    if kind == "cumulative":
        count = len(scope) - (len(scope) - 1) % 3
        lows = [(-1, -1, 0)[place % 3] for place in range(count)]
        return CumulativeFactor(scope[:count], [rising(rng, sizes[k], lows[k], 4) for k in range(count)])
    if kind == "dense":
        return DenseFactor(scope, rng.random(sizes) < rng.uniform(0.4, 0.9))
    if kind == "linear":
        weights = [
            rng.integers(-3, 4) * d if rng.random() < 0.6 else rng.integers(-4, 5, len(d)) for d in own
        ]
        total = sum(int(rng.choice(terms)) for terms in weights)
        below, above = rng.choice([0, 0, 2, 2**62], 2).tolist()
        return LinearFactor(scope, weights, total - below, total + above)
    if kind == "distinct":
        plain = rng.random() < 0.5
        return DistinctFactor(scope, [d if plain else rng.choice([ANY, 0, 1, 2, 3], len(d)) for d in own])
    if kind == "diagram":
        # Deterministic when read from the end, and so unambiguous but free to branch from the start.
        layers = []
        for depth, size in enumerate(sizes):
            ends = product(range(size), range(1 if depth == len(sizes) - 1 else 3))
            arcs = [(rng.integers(3) if depth else 0, x, target) for x, target in ends if rng.random() < 0.9]
            layers.append(np.array(arcs, np.int32).reshape(-1, 3))
        return DiagramFactor(scope, layers)
    count = rng.integers(0, 3 * sum(sizes) if kind == "supports" else sum(sizes))
    tuples = np.stack([rng.choice([*domain, *domain, ANY, 99], count) for domain in own], axis=1)
    return TableFactor(scope, Relation(tuples, kind == "supports"))


def random_model(rng, variables=5, factors=4, kinds=KINDS, largest=4):
    domains = random_domains(rng, variables, largest)
    scopes = [rng.permutation(variables)[: rng.integers(1, 5)].tolist() for _ in range(factors)]
    return Model(domains, [random_factor(rng, rng.choice(kinds), scope, domains) for scope in scopes])


def random_whole(rng, kind):
    """One factor over all the variables, and another of any kind."""
    domains = random_domains(rng, 7, 3) if kind == "cumulative" else random_domains(rng, 5, 5)
    order = rng.permutation(len(domains)).tolist()
    factors = [random_factor(rng, kind, order[: len(order) - (kind == "channel")], domains)]
    return Model(domains, [*factors, random_factor(rng, rng.choice(KINDS), order[:2], domains)])


def random_tree(rng, kinds, variables=6):
    """A model without loops, whose variables are numbered in no particular order."""
    domains = random_domains(rng, variables)
    order = rng.permutation(variables).tolist()
    factors, used = [], 1
    while used < variables:
        kind = rng.choice(kinds)
        new = 1 if kind == "distinct" else int(rng.integers(1, 4))
        scope = rng.permutation([order[rng.integers(used)], *order[used : used + new]]).tolist()
        factors.append(random_factor(rng, kind, scope, domains))
        used += new
    return Model(domains, factors)


def satisfiable(make, count):
    """The first `count` models with a solution that `make` draws, from successive seeds."""
    models = (make(np.random.default_rng(seed)) for seed in range(100 * count))
    solvable = (model for model in models if model.solutions())
    return [next(solvable) for _ in range(count)]


def queens(size):
    rows = np.arange(size)
    factors = [
        DistinctFactor(range(size), [rows + slope * column for column in rows]) for slope in (-1, 0, 1)
    ]
    return Model([rows] * size, factors)
