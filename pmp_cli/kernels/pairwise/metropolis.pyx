# builds: portable avx2
"""Metropolis sweeps on a cost of Σ bias·x + Σ coupling·x·x'. A variable's *field* is its cost of being 1."""

cimport cython
from libc.math cimport fabs, log
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint64_t

import numpy as np

include "../shared/checks.pxi"
include "../shared/prefetch.pxi"
include "../shared/splitmix.pxi"

cdef extern from "lanes.h" nogil:
    const int REPLICAS
    void sweep_lanes(
        int16_t* values, const int16_t* biases, const int64_t* offsets, const int32_t* edges,
        const int16_t* limits, int64_t first, int64_t end,
    )

cdef enum:
    DRAWS = 16384  # Exponential variates are read from a table, from a random place on,
    BLOCK = 512  # so many in a row.


cdef float[::1] exponentials(uint64_t* state):
    cdef float[::1] draws = np.empty(DRAWS + BLOCK, np.float32)
    cdef int at
    for at in range(DRAWS + BLOCK):
        draws[at] = -log(1 - random_unit(state))
    return draws


cdef void scale_draws(int16_t* limits, const float* draws, double temperature) noexcept nogil:
    """On a small model this takes longer than a sweep, so it is written for the compiler to vectorize."""
    cdef float factor = min(temperature, 1e7)  # No draw is over 37, so the products fit 32 bits.
    cdef int64_t at
    cdef int32_t limit
    for at in range(DRAWS + BLOCK):
        limit = <int32_t>(factor * draws[at])
        limits[at] = limit if limit < 32767 else 32767


@cython.final
cdef class Couplings:
    """The bias and the couplings of each variable must sum to less than 2^30 in magnitude."""

    cdef readonly const int32_t[::1] biases
    cdef readonly int64_t[::1] offsets  # The edges of variable v are offsets[v]:offsets[v + 1].
    cdef readonly int32_t[:, ::1] edges  # [edge, (neighbor, coupling)], from both ends.
    cdef int64_t variables

    def __init__(self, const int32_t[::1] biases, const int32_t[:, ::1] ends, const int32_t[::1] couplings):
        cdef int64_t variables = biases.shape[0], pair, at, first, size = 0, v
        cdef int32_t a, b, side
        require(ends.shape[1] == 2 and ends.shape[0] == couplings.shape[0], "a coupling for each pair")
        require_range(ends, 0, variables, "variable")
        require((np.asarray(ends)[:, 0] != np.asarray(ends)[:, 1]).all(), "loop")
        self.biases, self.variables = biases, variables
        self.offsets = np.zeros(variables + 2, np.int64)
        self.edges = np.empty((2 * ends.shape[0] + 1, 2), np.int32)
        cdef int64_t[::1] places = np.full(variables, -1, np.int64)
        with nogil:
            for pair in range(ends.shape[0]):
                self.offsets[ends[pair, 0] + 2] += 1
                self.offsets[ends[pair, 1] + 2] += 1
            for v in range(variables):
                self.offsets[v + 2] += self.offsets[v + 1]
            for pair in range(ends.shape[0]):
                for side in range(2):
                    if pair + AHEAD < ends.shape[0]:
                        prefetch(&self.offsets[ends[pair + AHEAD, side] + 1])
                        prefetch(&self.edges[self.offsets[ends[pair + AHEAD // 2, side] + 1], 0])
                    at = self.offsets[ends[pair, side] + 1]
                    self.offsets[ends[pair, side] + 1] += 1
                    self.edges[at, 0], self.edges[at, 1] = ends[pair, 1 - side], couplings[pair]
            for v in range(variables):  # The couplings of one pair become one edge.
                first, self.offsets[v] = self.offsets[v], size
                for at in range(first, self.offsets[v + 1]):
                    a, b = self.edges[at, 0], self.edges[at, 1]
                    if places[a] < self.offsets[v]:
                        places[a], self.edges[size, 0], self.edges[size, 1] = size, a, 0
                        size += 1
                    self.edges[places[a], 1] += b
            self.offsets[variables] = size
        self.offsets, self.edges = self.offsets[: variables + 1], self.edges[: size + 1]
        self.edges[size, 0] = self.edges[size, 1] = 0  # A spare one, so that there is a first.

    cdef inline int32_t field(self, const uint8_t[::1] values, int64_t v) noexcept nogil:
        cdef int32_t total = self.biases[v]
        cdef int64_t at
        for at in range(self.offsets[v], self.offsets[v + 1]):
            total += self.edges[at, 1] * values[self.edges[at, 0]]
        return total

    def fields(self, const uint8_t[::1] values):
        require(values.shape[0] == self.variables, "a value for each variable")
        cdef int32_t[::1] found = np.empty(self.variables, np.int32)
        cdef int64_t v
        with nogil:
            for v in range(self.variables):
                found[v] = self.field(values, v)
        return np.asarray(found)

    def cross(self, uint8_t[::1] values, const uint8_t[::1] other):
        """Take over each connected part of the difference that costs nothing (partition crossover)."""
        require(values.shape[0] == other.shape[0] == self.variables, "a value for each variable")
        cdef uint8_t[::1] waiting = np.asarray(values) ^ np.asarray(other)
        cdef int32_t[::1] part = np.empty(self.variables, np.int32)
        cdef int64_t root, size, done, at, change
        cdef int32_t v
        with nogil:
            for root in range(self.variables):
                if not waiting[root]:
                    continue
                part[0], waiting[root], size, done, change = root, False, 1, 0, 0
                while done < size:
                    v = part[done]
                    change += (1 - 2 * values[v]) * self.field(values, v)
                    values[v] ^= 1
                    done += 1
                    for at in range(self.offsets[v], self.offsets[v + 1]):
                        if waiting[self.edges[at, 0]]:
                            part[size], waiting[self.edges[at, 0]] = self.edges[at, 0], False
                            size += 1
                for at in range(size if change > 0 else 0):
                    values[part[at]] ^= 1


@cython.final
cdef class Single:
    """One replica. It keeps the fields up to date, so a flip that it rejects takes one comparison."""

    cdef Couplings model
    cdef int32_t[:, ::1] rows  # The couplings as a matrix, if it is `dense`.
    cdef bint dense
    cdef float[::1] draws
    cdef uint64_t state
    cdef readonly uint8_t[::1] values
    cdef readonly int32_t[::1] fields
    cdef readonly int64_t flips, updates  # So far. An update is a flip's visit to a neighbor.

    def __init__(self, Couplings model not None, uint64_t seed, bint dense):
        cdef int64_t v, at
        self.model, self.state, self.dense = model, seed, dense
        self.values, self.fields = np.zeros(model.variables, np.uint8), np.array(model.biases)
        self.draws = exponentials(&self.state)
        self.rows = np.zeros((model.variables * dense, model.variables), np.int32)
        for v in range(model.variables * dense):
            for at in range(model.offsets[v], model.offsets[v + 1]):
                self.rows[v, model.edges[at, 0]] = model.edges[at, 1]

    def sweep(self, int64_t sweeps, double temperature, double step):
        """Offer each variable a flip, so many times. The temperature falls by `step` after each sweep."""
        cdef int64_t variables = self.values.shape[0], block, v, at, flips, updates
        cdef const float* draws
        cdef const int64_t* offsets = &self.model.offsets[0]
        cdef const int32_t* edges = &self.model.edges[0, 0]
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
                            if self.dense:
                                add_row(fields, &self.rows[v, 0], sign, variables)
                            else:
                                for at in range(offsets[v], offsets[v + 1]):
                                    fields[edges[2 * at]] += sign * edges[2 * at + 1]
                            flips += 1
                            updates += offsets[v + 1] - offsets[v]
                self.flips += flips
                self.updates += updates
                sweeps -= 1
                temperature -= step


cdef inline void add_row(int32_t* fields, const int32_t* row, int32_t sign, int64_t count) noexcept nogil:
    cdef int64_t at
    if sign > 0:
        for at in range(count):
            fields[at] += row[at]
    else:
        for at in range(count):
            fields[at] -= row[at]


@cython.final
cdef class Replicas:
    """Several replicas in the lanes of a vector. Every field must fit 16 bits, on a coarser scale."""

    cdef Couplings model
    cdef const int16_t[::1] biases
    cdef int32_t[:, ::1] edges
    cdef float[::1] draws
    cdef int16_t[::1] limits  # The draws times `heat`.
    cdef double heat
    cdef uint64_t state
    cdef readonly int16_t[:, ::1] values  # [variable, replica]: 0, or −1 for 1.

    def __init__(
        self, Couplings model not None, const int16_t[::1] biases, const int16_t[::1] couplings, uint64_t seed
    ):
        require(biases.shape[0] == model.variables > 0, "a bias for each variable")
        require(couplings.shape[0] == model.edges.shape[0], "a coupling for each edge")
        edges = np.array(model.edges)
        edges.view(np.int16)[:, 2:] = np.asarray(couplings)[:, None]
        self.model, self.biases, self.edges, self.state, self.heat = model, biases, edges, seed, -1
        self.draws, self.limits = exponentials(&self.state), np.empty(DRAWS + BLOCK, np.int16)
        padded = np.zeros((model.variables + 1) * REPLICAS, np.int16)  # None may straddle a cache line.
        first = -padded.ctypes.data % (2 * REPLICAS) // 2
        self.values = padded[first : first + model.variables * REPLICAS].reshape(-1, REPLICAS)

    def sweep(self, int64_t sweeps, double temperature, double step):
        """As for `Single`. The table of limits follows the temperature in steps of half a percent."""
        cdef int64_t variables = self.values.shape[0], first
        with nogil:
            while sweeps > 0:
                if fabs(temperature - self.heat) > 0.005 * temperature:
                    self.heat = temperature
                    scale_draws(&self.limits[0], &self.draws[0], temperature)
                first = 0
                while first < variables:
                    sweep_lanes(
                        &self.values[0, 0], &self.biases[0], &self.model.offsets[0], &self.edges[0, 0],
                        &self.limits[random_below(&self.state, DRAWS)],
                        first, min(first + BLOCK // REPLICAS, variables),
                    )
                    first += BLOCK // REPLICAS
                sweeps -= 1
                temperature -= step

    def costs(self):
        """Twice the cost of each replica."""
        cdef int64_t[::1] totals = np.zeros(REPLICAS, np.int64)
        cdef int16_t field[64]
        cdef const int16_t* other
        cdef int64_t v, at
        cdef int lane
        with nogil:
            for v in range(self.values.shape[0]):
                for lane in range(REPLICAS):
                    field[lane] = self.biases[v]
                for at in range(self.model.offsets[v], self.model.offsets[v + 1]):
                    other = &self.values[self.edges[at, 0], 0]
                    for lane in range(REPLICAS):
                        field[lane] += other[lane] & <int16_t>self.edges[at, 1]
                for lane in range(REPLICAS):
                    totals[lane] += (field[lane] + self.biases[v]) & self.values[v, lane]
        return np.asarray(totals)
