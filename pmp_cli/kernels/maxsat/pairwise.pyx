"""Metropolis sweeps over weighted clauses of one or two literals, held as fields and couplings."""

cimport cython
from libc.math cimport log
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

include "../shared/checks.pxi"
include "../shared/prefetch.pxi"
include "../shared/splitmix.pxi"

cdef enum:
    DRAWS = 32768  # Exponential variates are read from a table, from a random place on,
    BLOCK = 256  # for this many variables in a row.


@cython.final
cdef class PairwiseModel:
    """The cost is a constant + Σ bias·x + Σ coupling·x·x'. A variable's *field* is what being 1 costs it.

    No clause may name a variable twice, and the weights at each variable must sum to less than 2^30.
    """

    cdef int64_t[::1] offsets
    cdef int32_t[:, ::1] edges  # [edge, (neighbor, coupling)]
    cdef float[::1] draws
    cdef uint64_t state
    cdef readonly uint8_t[::1] values
    cdef readonly int32_t[::1] fields
    cdef readonly int64_t flips, updates  # So far. An update is a flip's visit to a neighbor.
    cdef readonly double squares  # Σ coupling², over both ends of each edge.

    def __init__(
        self, const int64_t[::1] starts, const int32_t[::1] literals, const int32_t[::1] weights,
        int64_t variables, uint64_t seed,
    ):
        require_clauses(starts, literals, variables)
        require(weights.shape[0] == starts.shape[0] - 1, "a weight for each clause")
        cdef int64_t clause, at, first, size = 0, v
        cdef int32_t a, b, side
        least, most = extreme_steps(starts)
        require(least > 0 and most < 3, "clauses of one or two literals")
        self.values, self.fields = np.zeros(variables, np.uint8), np.zeros(variables, np.int32)
        self.offsets = np.zeros(variables + 2, np.int64)
        self.edges = np.empty((literals.shape[0], 2), np.int32)
        self.draws, self.state = np.empty(DRAWS + BLOCK, np.float32), seed
        cdef int32_t[::1] places = np.full(variables, -1, np.int32)
        with nogil:
            for at in range(DRAWS + BLOCK):
                self.draws[at] = -log(1 - random_unit(&self.state))
            for clause in range(weights.shape[0]):
                if starts[clause + 1] - starts[clause] == 2:
                    for at in range(starts[clause], starts[clause + 1]):
                        self.offsets[variable_of(literals[at]) + 2] += 1
            for v in range(variables):
                self.offsets[v + 2] += self.offsets[v + 1]
            for clause in range(weights.shape[0]):
                first = starts[clause]
                for at in range(first + AHEAD, min(starts[clause + 1] + AHEAD, literals.shape[0])):
                    prefetch(&self.offsets[variable_of(literals[at]) + 1])
                    prefetch(&self.fields[variable_of(literals[at])])
                    prefetch(&self.edges[self.offsets[variable_of(literals[at - AHEAD // 2]) + 1], 0])
                if starts[clause + 1] - first == 1:
                    a = literals[first]
                    self.fields[variable_of(a)] += weights[clause] * slope(a)
                    continue
                for side in range(2):
                    a, b = literals[first + side], literals[first + 1 - side]
                    self.fields[variable_of(a)] += weights[clause] * slope(a) * (b > 0)
                    at = self.offsets[variable_of(a) + 1]
                    self.offsets[variable_of(a) + 1] += 1
                    self.edges[at, 0] = variable_of(b)
                    self.edges[at, 1] = weights[clause] * slope(a) * slope(b)
            for v in range(variables):  # The clauses on one pair become one edge.
                first, self.offsets[v] = self.offsets[v], size
                for at in range(first, self.offsets[v + 1]):
                    a, b = self.edges[at, 0], self.edges[at, 1]
                    if places[a] < self.offsets[v]:
                        places[a], self.edges[size, 0], self.edges[size, 1] = size, a, 0
                        size += 1
                    self.edges[places[a], 1] += b
            self.offsets[variables] = size
            for at in range(size):
                self.squares += <double>self.edges[at, 1] * self.edges[at, 1]

    def sweep(self, int64_t sweeps, double temperature, double step):
        """Offer each variable a flip, so many times. The temperature falls by `step` after each sweep."""
        cdef int64_t variables = self.values.shape[0], block, v, at, flips, updates
        cdef const float* draws
        cdef const int64_t* offsets = &self.offsets[0]
        cdef const int32_t* edges = &self.edges[0, 0]
        cdef int32_t* fields = &self.fields[0]
        cdef uint8_t* values = &self.values[0]
        cdef int32_t sign
        cdef float heat
        with nogil:
            while sweeps > 0:
                heat, flips, updates = temperature, 0, 0
                for block in range((variables + BLOCK - 1) // BLOCK):
                    draws = &self.draws[random_below(&self.state, DRAWS)]
                    for v in range(block * BLOCK, min((block + 1) * BLOCK, variables)):
                        sign = 1 - 2 * values[v]
                        if <float>(sign * fields[v]) < heat * draws[v - block * BLOCK]:
                            values[v] ^= 1
                            for at in range(offsets[v], offsets[v + 1]):
                                fields[edges[2 * at]] += sign * edges[2 * at + 1]
                            flips += 1
                            updates += offsets[v + 1] - offsets[v]
                self.flips += flips
                self.updates += updates
                sweeps -= 1
                temperature -= step


def literal_weights(
    const int64_t[::1] starts, const int32_t[::1] literals, const double[::1] weights, int64_t variables
):
    """[literal + variables]: the weight of the clauses that hold it."""
    require_clauses(starts, literals, variables)
    require(weights.shape[0] == starts.shape[0] - 1, "a weight for each clause")
    cdef double[::1] sums = np.zeros(2 * variables + 1)
    cdef int64_t clause, at
    with nogil:
        for clause in range(weights.shape[0]):
            for at in range(starts[clause], starts[clause + 1]):
                sums[literals[at] + variables] += weights[clause]
    return np.asarray(sums)


cdef inline int32_t slope(int32_t literal) noexcept nogil:
    """How the falsity of a literal changes as its variable goes from 0 to 1."""
    return 1 - 2 * (literal > 0)
