# builds: portable avx2
"""Tabu search and crossover on the adjacency matrix of a graph.

- For each color and vertex, one byte counts the neighbors of that color. A move adds a row of the matrix to
  the counts of one color and takes it from those of another, 32 vertices at a time with AVX2.
- The top bit of a count is set if the move is forbidden, because the color is the vertex's own, tabu, or not
  on its list. So the best move is simply the smallest count.
- The counts of the vertices in conflict are copied into a table that fits the L1 cache, and only that is
  searched.
- Conflicts are counted separately, so a byte that overflows can mislead the search but cannot make its result
  wrong. Graphs on which overflow is likely use the lists.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

include "../shared/checks.pxi"
include "../shared/splitmix.pxi"

cdef extern from "vector.h" nogil:
    ctypedef unsigned int octets  # Cython takes it for a number, so ordinary arithmetic works on it.
    enum: OCTETS
    octets splat_octets(uint8_t x)
    octets min_octets(octets a, octets b)
    uint32_t equal_octets(octets a, uint8_t x)
    uint8_t least_octet(octets a)
    octets spread_bits(const uint8_t* bits)
    int lowest_bit "__builtin_ctzll" (uint64_t bits)

cdef enum:
    CLOSED = 128  # Added to the count of a color that is the vertex's own, tabu, or not on its list.
    LEVEL = 32  # The score of a move that changes nothing.
    VACANT = 255
    WHEEL = 1024  # Above the longest tenure.

# Of the tenure, in sixteenths. Wide plateaus, as in queen graphs, want about half of the usual.
cdef int64_t[4] SCALES = [8, 16, 7, 11]


cdef struct Ban:
    int32_t vertex, color, next


cdef class MatrixTabu:
    """TabuCol (Hertz and de Werra, 1987), with the tenure of Galinier and Hao (1999) and no aspiration.

    `table[color, vertex]` counts the neighbors of that color in one byte, so a move is two vector passes.
    Each vertex in conflict has a *slot*, and `front` repeats its column there, so the best move is a vector
    minimum over a few cache lines. A count past 127 only misleads the search: `clashes` is exact.
    """

    cdef const uint8_t[:, ::1] allowed
    cdef list arrays  # What the pointers below point into.
    cdef uint64_t* adjacent  # [vertex, word]
    cdef uint64_t* members  # [color, word]
    cdef uint8_t* table  # [color, stride]
    cdef uint8_t* front  # [slot // OCTETS, color, slot % OCTETS]
    cdef uint8_t* near  # By vertex: 255 for the neighbors of the one that is moving.
    cdef uint8_t* handicap  # By slot: LEVEL less the vertex's clashes, or VACANT.
    cdef uint8_t* scores  # By slot: that of its best move.
    cdef int32_t* value
    cdef int32_t* best_value
    cdef int32_t* clashes  # By vertex: the neighbors of its own color.
    cdef int32_t* slot_of
    cdef int32_t* tenant  # By slot.
    cdef int32_t* vacant  # A stack of the vacant slots below `slots`.
    cdef int32_t* ties
    cdef Ban bans[WHEEL]  # By the step that made each.
    cdef int32_t expiring[WHEEL]  # By step: the first of a chain of bans that end then, or −1.
    cdef int64_t vertices, colors, words, stride, slots, vacancies, conflicts, fewest, credit
    cdef int64_t season, season_end, scale
    cdef readonly int64_t steps
    cdef uint64_t random

    def __cinit__(self, const int32_t[:, ::1] ends, const uint8_t[:, ::1] allowed, int64_t season=0):
        """With a `season`, the tenure is scaled anew after each run of that many steps."""
        self.allowed, self.vertices, self.colors = allowed, allowed.shape[0], allowed.shape[1]
        require(ends.shape[1] == 2 and self.colors > 0, "edge shape or number of colors")
        require_range(ends, 0, self.vertices, "vertex")
        self.arrays, self.words, self.season = [], (self.vertices + 63) // 64, season
        self.stride = 64 * (self.words | 1)  # An odd number of lines spreads a column over the cache's sets.
        self.adjacent = <uint64_t*>self.allocate(8 * self.words * self.vertices)
        self.members = <uint64_t*>self.allocate(8 * self.words * self.colors)
        self.table = self.allocate(self.colors * self.stride)
        self.front = self.allocate(self.colors * self.stride)
        self.near = self.allocate(3 * self.stride)
        self.handicap, self.scores = self.near + self.stride, self.near + 2 * self.stride
        self.value = <int32_t*>self.allocate(7 * 4 * self.stride)
        self.best_value, self.clashes = self.value + self.stride, self.value + 2 * self.stride
        self.slot_of, self.tenant = self.value + 3 * self.stride, self.value + 4 * self.stride
        self.vacant, self.ties = self.value + 5 * self.stride, self.value + 6 * self.stride
        cdef int64_t edge, a, b
        for edge in range(ends.shape[0]):
            a, b = ends[edge, 0], ends[edge, 1]
            require(a != b, "loop")
            self.adjacent[a * self.words + (b >> 6)] |= 1ULL << (b & 63)
            self.adjacent[b * self.words + (a >> 6)] |= 1ULL << (a & 63)

    cdef uint8_t* allocate(self, int64_t size) except NULL:
        """Zeroed bytes that start a cache line."""
        self.arrays.append(np.zeros(size + 64, np.uint8))
        cdef uint8_t[::1] memory = self.arrays[len(self.arrays) - 1]
        return &memory[-<size_t>&memory[0] & 63]

    cdef require_coloring(self, const int32_t[::1] sample):
        require(sample.shape[0] == self.vertices, "sample shape")
        require_range(sample, 0, self.colors, "sample")

    def start(self, const int32_t[::1] sample, uint64_t seed):
        self.require_coloring(sample)
        self.random, self.steps, self.slots, self.vacancies, self.conflicts = seed, 0, 0, 0, 0
        self.season_end, self.scale = 0, 16
        cdef int64_t vertex, color, i, vertices = self.vertices, stride = self.stride
        cdef uint8_t* table = self.table
        cdef const uint8_t* bits
        cdef octets* row
        with nogil:
            memset(table, 0, self.colors * stride)
            memset(self.members, 0, 8 * self.words * self.colors)
            memset(self.clashes, 0, 4 * vertices)
            memset(self.handicap, VACANT, stride)
            memset(self.expiring, 255, sizeof(self.expiring))
            for vertex in range(vertices):
                for color in range(self.colors):
                    if not self.allowed[vertex, color]:
                        table[color * stride + vertex] += CLOSED
                self.value[vertex] = self.best_value[vertex] = color = sample[vertex]
                table[color * stride + vertex] += CLOSED
                bits, row = <uint8_t*>(self.adjacent + vertex * self.words), <octets*>(table + color * stride)
                for i in range(64 * self.words // OCTETS):
                    row[i] -= spread_bits(bits + i * (OCTETS // 8))
            for vertex in range(vertices):
                self.meet(vertex, sample[vertex], 1)
        self.fewest, self.credit = self.conflicts, -vertices * (self.colors + 3 * self.words + 30)

    cdef inline uint8_t* column(self, uint64_t slot) noexcept nogil:
        return self.front + slot // OCTETS * OCTETS * self.colors + slot % OCTETS

    cdef void seat(self, int32_t vertex, int64_t slot) noexcept nogil:
        cdef uint8_t* column = self.column(slot)
        cdef const uint8_t* source = self.table + vertex
        cdef int64_t color, stride = self.stride
        for color in range(self.colors):
            column[color * OCTETS] = source[color * stride]
        self.slot_of[vertex], self.tenant[slot] = slot, vertex
        self.credit -= 10 + self.colors // 2

    cdef inline void clash(self, int32_t vertex, int32_t change) noexcept nogil:
        if not self.clashes[vertex]:
            if self.vacancies:
                self.vacancies -= 1
                self.seat(vertex, self.vacant[self.vacancies])
            else:
                self.seat(vertex, self.slots)
                self.slots += 1
        self.clashes[vertex] += change
        self.handicap[self.slot_of[vertex]] = max(LEVEL - self.clashes[vertex], 0)
        if not self.clashes[vertex]:
            self.handicap[self.slot_of[vertex]] = VACANT
            self.vacant[self.vacancies] = self.slot_of[vertex]
            self.vacancies += 1

    cdef void meet(self, int32_t vertex, int64_t color, int32_t change) noexcept nogil:
        """Join a color's members if `change` is 1, or leave them if it is −1."""
        cdef const uint64_t* adjacent = self.adjacent + vertex * self.words
        cdef uint64_t* members = self.members + color * self.words
        cdef uint64_t common
        cdef int64_t word, total = 0
        members[vertex >> 6] ^= 1ULL << (vertex & 63)
        for word in range(self.words):
            common = adjacent[word] & members[word]
            while common:
                self.clash(64 * word + lowest_bit(common), change)
                common &= common - 1
                total += change
        if total:
            self.clash(vertex, total)
            self.conflicts += total

    cdef void close_ranks(self) noexcept nogil:
        cdef int64_t slot, top = self.slots - self.vacancies
        for slot in range(top):
            if self.handicap[slot] == VACANT:
                self.slots -= 1
                while self.handicap[self.slots] == VACANT:
                    self.slots -= 1
                self.seat(self.tenant[self.slots], slot)
                self.handicap[slot], self.handicap[self.slots] = self.handicap[self.slots], VACANT
        self.slots, self.vacancies = top, 0

    cdef inline void toggle(self, int32_t vertex, int64_t color) noexcept nogil:
        self.table[color * self.stride + vertex] += CLOSED
        if self.clashes[vertex]:
            self.column(self.slot_of[vertex])[color * OCTETS] += CLOSED

    cdef int64_t best_slot(self) noexcept nogil:
        """One of the slots with the best move, or −1 if none has a move."""
        cdef int64_t block, color, count = 0, colors = self.colors
        cdef int64_t blocks = (self.slots + OCTETS - 1) // OCTETS
        cdef octets even, odd, handicap, best = splat_octets(255)
        cdef const octets* rows = <octets*>self.front
        cdef octets* scores = <octets*>self.scores
        for block in range(blocks):
            even = odd = rows[colors - 1]
            for color in range(colors >> 1):
                even, odd = min_octets(even, rows[2 * color]), min_octets(odd, rows[2 * color + 1])
            handicap = (<octets*>self.handicap)[block]
            scores[block] = min_octets(min_octets(even, odd), ~handicap) + handicap
            best = min_octets(best, scores[block])
            rows += colors
        cdef uint8_t least = least_octet(best)
        cdef uint32_t tied
        if least >= CLOSED:
            return -1
        for block in range(blocks):
            tied = equal_octets(scores[block], least)
            while tied:
                self.ties[count] = block * OCTETS + lowest_bit(tied)
                count += 1
                tied &= tied - 1
        return self.ties[random_below(&self.random, count)]

    cdef void recolor(self, int32_t vertex, int64_t old, int64_t new) noexcept nogil:
        cdef const uint8_t* bits = <uint8_t*>(self.adjacent + vertex * self.words)
        cdef octets* losing = <octets*>(self.table + old * self.stride)
        cdef octets* gaining = <octets*>(self.table + new * self.stride)
        cdef uint8_t* near = self.near
        cdef uint8_t* near_slot = self.scores
        cdef const int32_t* tenant = self.tenant
        cdef int64_t i, lane, colors = self.colors, blocks = (self.slots + OCTETS - 1) // OCTETS
        cdef octets spread
        for i in range(64 * self.words // OCTETS):
            (<octets*>near)[i] = spread = spread_bits(bits + i * (OCTETS // 8))
            losing[i] += spread
            gaining[i] -= spread
        for i in range((self.slots + 7) >> 3):
            for lane in range(8):
                near_slot[8 * i + lane] = near[tenant[8 * i + lane]]
        losing, gaining = <octets*>self.front + old, <octets*>self.front + new
        for i in range(blocks):
            losing[i * colors] += (<octets*>near_slot)[i]
            gaining[i * colors] -= (<octets*>near_slot)[i]
        self.toggle(vertex, new)
        self.meet(vertex, old, -1)
        self.meet(vertex, new, 1)
        self.value[vertex] = new

    cdef void step(self) noexcept nogil:
        cdef int32_t now = self.steps % WHEEL, ban = self.expiring[now]
        while ban >= 0:
            self.toggle(self.bans[ban].vertex, self.bans[ban].color)
            ban = self.bans[ban].next
        self.expiring[now] = -1
        self.credit -= 90 + 4 * self.words + self.colors // 4 + self.slots * (32 + self.colors) // 80
        cdef int64_t slot = self.best_slot()
        if slot < 0:
            return
        cdef int32_t vertex = self.tenant[slot], old = self.value[vertex]
        cdef int64_t colors = self.colors, new = random_below(&self.random, colors)
        cdef const uint8_t* column = self.column(slot)
        cdef uint8_t wanted = self.scores[slot] - self.handicap[slot]
        while column[new * OCTETS] != wanted:
            new = (new if new else colors) - 1
        if new == old or not self.allowed[vertex, new]:  # A count has overflowed.
            return
        self.recolor(vertex, old, new)
        cdef int64_t tenure = random_below(&self.random, 50) + 3 * (self.slots - self.vacancies)  # In fifths.
        tenure = 1 + tenure * self.scale // 80
        cdef int32_t end = (now + min(tenure, WHEEL - 1)) % WHEEL
        self.bans[now] = Ban(vertex, old, self.expiring[end])
        self.expiring[end] = now
        if self.vacancies > 12 + self.slots // 8:
            self.close_ranks()

    def run(self, int64_t work):
        self.credit += work
        with nogil:
            while self.credit > 0 and self.conflicts:
                if self.steps == self.season_end and self.season > 0:
                    self.scale = SCALES[self.steps // self.season % 4]
                    self.season_end += self.season
                self.steps += 1
                self.step()
                if self.conflicts <= self.fewest:  # The last of equals is the farthest from the start.
                    self.fewest = self.conflicts
                    memcpy(self.best_value, self.value, 4 * self.vertices)
                    self.credit -= self.words
        return self.fewest

    def best(self):
        return np.frombuffer((<char*>self.best_value)[:4 * self.vertices], np.int32).copy()

    def cross(self, const int32_t[::1] first, const int32_t[::1] second, uint64_t seed):
        """Greedy partition crossover (Galinier and Hao, 1999): the parents take turns to hand down their
        largest class of the vertices that are left. The rest get random colors."""
        self.require_coloring(first)
        self.require_coloring(second)
        result = np.full(self.vertices, -1, np.int32)
        cdef int32_t[::1] child = result
        cdef int32_t[::1] sizes = np.zeros(2 * self.colors, np.int32)  # [color, parent]
        cdef int64_t vertex, turn, side, color, largest, colors = self.colors, vertices = self.vertices
        cdef const int32_t* parent
        for vertex in range(vertices):
            sizes[2 * first[vertex]] += 1
            sizes[2 * second[vertex] + 1] += 1
        for turn in range(colors):
            side, largest = turn & 1, random_below(&seed, colors)
            color = largest
            for _ in range(colors):
                color = (color if color else colors) - 1
                if sizes[2 * color + side] > sizes[2 * largest + side]:
                    largest = color
            parent = &second[0] if side else &first[0]
            for vertex in range(vertices):
                if parent[vertex] == largest and child[vertex] < 0:
                    child[vertex] = turn
                    sizes[2 * first[vertex]] -= 1
                    sizes[2 * second[vertex] + 1] -= 1
        for vertex in range(vertices):
            if child[vertex] < 0:
                child[vertex] = random_below(&seed, colors)
        return result
