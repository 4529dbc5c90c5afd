"""The paper's equations, transcribed as plainly as can be, for the engines to be compared with.

A factor is a scope and a truth table. A BP message is an array over values. An SP message is an array over
sets of values, indexed by their bits.
"""

import functools
import itertools
import math

import numpy as np


def clause_factors(formula):
    for start, end in itertools.pairwise(formula.starts):
        literals = formula.literals[start:end]
        table = np.ones((2,) * len(literals))
        table[tuple((literals < 0).astype(int))] = 0
        yield (np.abs(literals) - 1).tolist(), table


def edge_factors(coloring):
    return [(ends, 1 - np.eye(coloring.colors)) for ends in coloring.ends.tolist()]


def members(bits):
    return [value for value in range(int(bits).bit_length()) if bits >> value & 1]


@functools.cache
def supported(shape, entries, sets):
    """The bits of the first variable's values that a table allows, given a set for each of the others."""
    table = np.reshape(entries, shape)
    return sum(1 << x for x, row in enumerate(table) if row[np.ix_(*map(members, sets))].any())


def normalized(weights):
    return weights / weights.sum()


class BeliefPropagation:
    def __init__(self, factors, lists):
        self.factors, self.lists = list(factors), lists
        self.sent = {}  # (variable, factor) → message
        self.beliefs = lists / lists.sum(axis=1, keepdims=True)

    def to_variable(self, factor, variable):
        scope, table = self.factors[factor]
        message = np.zeros(self.lists.shape[1])
        for values in itertools.product(*map(range, table.shape)):
            others = [self.sent[j, factor][x] for j, x in zip(scope, values, strict=True) if j != variable]
            message[values[scope.index(variable)]] += table[values] * math.prod(others)
        return message

    def combine(self, variable, messages):
        return normalized(math.prod(messages, start=self.lists[variable].astype(float)))

    def marginal(self, combined):
        return combined

    def delta(self, value):
        return np.eye(self.lists.shape[1])[value]

    def field(self, value, strength):
        """A message that forces the value with this probability, and otherwise says nothing."""
        return strength * self.delta(value) + (1 - strength) * self.silence()

    def silence(self):
        return np.ones(self.lists.shape[1])

    def update(self, variable, gamma, sample, likeliest=0, reinforcement=0):
        near = [factor for factor, (scope, _) in enumerate(self.factors) if variable in scope]
        incoming = {factor: self.to_variable(factor, variable) for factor in near}
        field = self.field(likeliest, reinforcement)
        self.beliefs[variable] = self.marginal(self.combine(variable, [field, *incoming.values()]))
        for factor in near:
            cavity = self.combine(variable, [field, *(incoming[other] for other in near if other != factor)])
            self.sent[variable, factor] = (1 - gamma) * cavity + gamma * self.delta(sample)


class SurveyPropagation(BeliefPropagation):
    def to_variable(self, factor, variable):
        scope, table = self.factors[factor]
        others = [j for j in scope if j != variable]
        table = np.moveaxis(table, scope.index(variable), 0)
        message, entries = np.zeros(1 << self.lists.shape[1]), tuple(table.ravel().tolist())
        for sets in itertools.product(*(np.flatnonzero(self.sent[j, factor]) for j in others)):
            bits = supported(table.shape, entries, sets)
            message[bits] += math.prod(self.sent[j, factor][y] for j, y in zip(others, sets, strict=True))
        message[0] = 0
        return message

    def combine(self, variable, messages):
        every = np.arange(1 << self.lists.shape[1])
        survey = (every == sum(1 << x for x in np.flatnonzero(self.lists[variable]))).astype(float)
        for message in messages:
            survey = np.bincount((every[:, None] & every).ravel(), np.outer(survey, message).ravel())
        survey[0] = 0
        self.survey = normalized(survey)
        return self.survey

    def marginal(self, combined):
        values = range(self.lists.shape[1])
        return normalized(np.array([sum(p for y, p in enumerate(combined) if y >> x & 1) for x in values]))

    def silence(self):
        return np.eye(1 << self.lists.shape[1])[-1]

    def delta(self, value):
        return np.eye(1 << self.lists.shape[1])[1 << value]


def solutions(graph):
    """Every solution of a small factor graph, by enumeration."""
    domains = [graph.domains[variable].tolist() for variable in range(graph.variables)]
    candidates = (np.array(values, np.int64) for values in itertools.product(*domains))
    return [values for values in candidates if next(graph.violations(values), None) is None]
