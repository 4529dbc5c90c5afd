"""Local search on not-equal constraints."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

include "../shared/checks.pxi"
include "../shared/splitmix.pxi"
include "adjacency.pxi"
include "../shared/walk.pxi"

cdef enum:
    BARRED = 1 << 30  # The cost of a color that is not on a vertex's list.
    HEAVIEST = 1 << 12


cdef class ColorWalk(WalkState):
    cdef Adjacency graph
    cdef const uint8_t[:, ::1] allowed
    cdef int32_t[:, ::1] cost  # [vertex, color]: the weight of the edges to neighbors of that color.
    cdef int32_t[::1] weight  # Of each edge. Only EdgeWeightWalk moves it from 1.
    cdef int32_t colors
    cdef bint weighted

    def __cinit__(self, ends, const uint8_t[:, ::1] allowed, *_):
        self.graph = Adjacency(ends, allowed.shape[0], True)
        self.allowed, self.colors = allowed, allowed.shape[1]
        require(self.colors > 0, "number of colors")
        self.allocate(allowed.shape[0], len(ends))
        self.cost, self.weight = np.zeros(np.shape(allowed), np.int32), np.ones(len(ends), np.int32)

    def start(self, sample, uint64_t seed):
        self.begin(sample, self.colors, seed)

    cdef void load(self) noexcept nogil:
        cdef int32_t vertex, color, edge, side
        for vertex in range(self.graph.vertices):
            for color in range(self.colors):
                self.cost[vertex, color] = 0 if self.allowed[vertex, color] else BARRED
        for edge in range(self.weight.shape[0]):
            for side in range(2):
                vertex = self.graph.ends[min(edge + AHEAD, self.weight.shape[0] - 1), side]
                prefetch(&self.value[vertex])
                prefetch(&self.cost[vertex, 0])
            self.weight[edge] = 0
            self.reweigh(edge, 1)
            if self.value[self.graph.ends[edge, 0]] == self.value[self.graph.ends[edge, 1]]:
                self.add_violated(edge)

    cdef inline void reweigh(self, int32_t edge, int32_t amount) noexcept nogil:
        cdef int32_t a = self.graph.ends[edge, 0], b = self.graph.ends[edge, 1]
        self.weight[edge] += amount
        self.cost[a, self.value[b]] += amount
        self.cost[b, self.value[a]] += amount

    cdef inline void recolor(self, int32_t vertex, int32_t new) noexcept nogil:
        cdef int32_t old = self.value[vertex], other, weight
        cdef int64_t at, first = self.graph.offsets[vertex], last = self.graph.offsets[vertex + 1]
        cdef int64_t colors = self.colors
        cdef int32_t* cost = &self.cost[0, 0]
        cdef const int32_t* value = &self.value[0]
        cdef const int32_t* neighbors = &self.graph.neighbors[0]
        cdef bint weighted = self.weighted
        self.assign(vertex, new)
        for at in range(first, last):
            other = neighbors[at]
            weight = self.weight[self.graph.edges[at]] if weighted else 1
            cost[other * colors + old] -= weight
            cost[other * colors + new] += weight
            if value[other] == old:
                self.drop_violated(self.graph.edges[at])
            elif value[other] == new:
                self.add_violated(self.graph.edges[at])
        self.credit -= 30 + 2 * (last - first)


cdef class MetropolisWalk(ColorWalk):
    """Focused Metropolis search (Seitz, Alava and Orponen, 2005): offer an end of a violated edge a random
    color, and accept d more violations with probability noise^d."""

    cdef double noise

    def __cinit__(self, ends, allowed, double noise):
        self.noise = noise

    cdef void step(self) noexcept nogil:
        cdef int32_t vertex = self.graph.ends[self.any_violated(), next_random(&self.random) & 1]
        cdef int32_t shift = 1 + random_below(&self.random, self.colors - 1)
        cdef int32_t color = (self.value[vertex] + shift) % self.colors
        cdef int32_t worse = self.cost[vertex, color] - self.cost[vertex, self.value[vertex]]
        self.credit -= 20
        if color == self.value[vertex] or not self.allowed[vertex, color]:
            return
        while worse > 0 and random_unit(&self.random) < self.noise:
            worse -= 1
        if worse <= 0:
            self.recolor(vertex, color)


cdef struct Move:
    int32_t vertex, color, change, ties


cdef class GreedyWalk(ColorWalk):
    """The search for a best move that is not tabu."""

    cdef int64_t[:, ::1] tabu  # [vertex, color]: the step up to which that color is barred.
    cdef int64_t[::1] scanned  # The step at which each vertex was last looked at.

    def start(self, sample, uint64_t seed):
        self.tabu = np.zeros(np.shape(self.allowed), np.int64)
        self.scanned = np.zeros(self.graph.vertices, np.int64)
        self.begin(sample, self.colors, seed)

    cdef inline void scan(self, int32_t edge, int32_t aspiration, Move* best) noexcept nogil:
        """Improve `best` with moves of the edge's ends. A change below `aspiration` overrides a tabu."""
        cdef int32_t vertex, color, now, change
        cdef const int32_t* cost
        cdef int side
        for side in range(2):
            vertex = self.graph.ends[edge, side]
            if self.scanned[vertex] == self.steps:
                continue
            self.scanned[vertex], cost = self.steps, &self.cost[vertex, 0]
            now = cost[self.value[vertex]]
            self.credit -= 15 + self.colors
            for color in range(self.colors):
                change = cost[color] - now
                if change <= best.change and color != self.value[vertex] and (
                    self.tabu[vertex, color] < self.steps or change < aspiration
                ):
                    best.ties = 1 if change < best.change else best.ties + 1
                    best.change = change
                    if best.ties == 1 or random_below(&self.random, best.ties) == 0:
                        best.vertex, best.color = vertex, color

    cdef inline void make(self, Move* move, int64_t tenure) noexcept nogil:
        if move.ties:
            self.tabu[move.vertex, self.value[move.vertex]] = self.steps + tenure
            self.recolor(move.vertex, move.color)


cdef class TabuWalk(GreedyWalk):
    """TabuCol (Hertz and de Werra, 1987), with the tenure of Galinier and Hao (1999)."""

    cdef void step(self) noexcept nogil:
        cdef Move best = Move(0, 0, BARRED // 2, 0)
        cdef int32_t i, looks = min(self.violated_count, 200)
        for i in range(looks):
            self.scan(
                self.violated[i] if looks == self.violated_count else self.any_violated(),
                self.fewest - self.violated_count, &best,
            )
        self.make(&best, random_below(&self.random, 10) + looks)


cdef class EdgeWeightWalk(GreedyWalk):
    """Mend a random violated edge as cheaply as can be, and make edges that stay violated weigh more."""

    cdef int64_t raised

    cdef void load(self) noexcept nogil:
        self.weighted, self.raised = True, 0
        ColorWalk.load(self)

    cdef void step(self) noexcept nogil:
        cdef Move best = Move(0, 0, BARRED // 2, 0)
        cdef int32_t edge = self.any_violated()
        self.scan(edge, -BARRED, &best)
        if best.change <= 0:
            self.make(&best, 1 + random_below(&self.random, 3))
        if best.change >= 0 and self.weight[edge] < HEAVIEST:
            self.reweigh(edge, 1)
            self.raised += 1
        if self.raised > 8 * self.weight.shape[0]:
            # Old weights would drown the recent ones, so all are halved.
            self.raised = 0
            self.credit -= 4 * self.weight.shape[0]
            for edge in range(self.weight.shape[0]):
                self.reweigh(edge, -(self.weight[edge] // 2))
