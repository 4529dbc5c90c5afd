"""The largest clique, by branch and bound on sets of bits (San Segundo and others, 2011).

Each vertex in turn is searched with its earlier neighbors alone. In smallest-last order those are few,
however large a sparse graph is. A greedy coloring of the candidates bounds what they can add to a clique.
"""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

include "../shared/checks.pxi"
include "adjacency.pxi"

cdef extern from *:
    int trailing_zeros "__builtin_ctzll" (uint64_t bits) nogil


cdef class CliqueSearch(Adjacency):
    """It looks for cliques of over `size` vertices. Those before `root` have none among them."""

    cdef public int32_t size
    cdef readonly int32_t root
    cdef int32_t depth, words
    cdef int64_t work
    cdef int32_t[::1] local, members, left, chosen
    cdef uint64_t[:, ::1] rows, candidates, scratch
    cdef int32_t[:, :, ::1] branches  # [depth, branch, (member, its color)]

    def __init__(self, ends, vertices):
        pairs = np.asarray(ends).astype(np.int64)
        require((pairs[:, 0] < pairs[:, 1]).all() and (np.diff(pairs @ [1 << 32, 1]) > 0).all(), "edge order")
        most = int(np.bincount(pairs[:, 1], minlength=1).max()) + 1
        self.local = np.full(vertices, -1, np.int32)
        self.members, self.left, self.chosen = np.zeros((3, most + 1), np.int32)
        self.rows, self.candidates = np.zeros((2, most + 1, most // 64 + 1), np.uint64)
        self.scratch = np.zeros((2, most // 64 + 1), np.uint64)
        self.branches = np.empty((most + 1, most, 2), np.int32)
        self.root, self.depth = -1, -1

    @property
    def exhausted(self):
        return self.root == self.vertices

    def run(self, int64_t work):
        """Go on for about this much work, or up to a larger clique, which it returns."""
        cdef int32_t found = 0
        self.work = work
        with nogil:
            while self.work > 0 and self.root < self.vertices and not found:
                found = self.open_root() if self.depth < 0 else self.branch()
        if not found:
            return None
        self.size = found
        members = np.asarray(self.members)[np.asarray(self.chosen[: found - 1])]
        return np.append(members, self.root).astype(np.int32)

    cdef int32_t open_root(self) noexcept nogil:
        """Like `branch`, it returns the size of a larger clique if it has reached one."""
        cdef int32_t count = 0, k, other
        cdef int64_t at
        self.root += 1
        if self.root == self.vertices:
            return 0
        for at in range(self.offsets[self.root], self.offsets[self.root + 1]):
            if self.neighbors[at] < self.root:
                self.members[count] = self.neighbors[at]
                count += 1
        self.work -= 10 + self.offsets[self.root + 1] - self.offsets[self.root]
        if count < self.size:
            return 0
        if count == 0:
            return 1
        self.words, self.depth = count // 64 + 1, 0
        memset(&self.candidates[0, 0], 0, 8 * self.words)
        for k in range(count):
            self.local[self.members[k]] = k
            self.candidates[0, k >> 6] |= 1ULL << (k & 63)
            memset(&self.rows[k, 0], 0, 8 * self.words)
        for k in range(count):
            for at in range(self.offsets[self.members[k]], self.offsets[self.members[k] + 1]):
                if self.neighbors[at] > self.members[k]:  # They ascend, and the other end lists this edge.
                    break
                other = self.local[self.neighbors[at]]
                self.work -= 2
                if other >= 0:
                    self.rows[k, other >> 6] |= 1ULL << (other & 63)
                    self.rows[other, k >> 6] |= 1ULL << (k & 63)
        for k in range(count):
            self.local[self.members[k]] = -1
        self.color()
        return 0

    cdef void color(self) noexcept nogil:
        """List the candidates at this depth whose color is high enough to lead to a larger clique."""
        cdef uint64_t* uncolored = &self.scratch[0, 0]
        cdef uint64_t* free = &self.scratch[1, 0]
        cdef int32_t color = 0, count = 0, first = 0, word, later, member
        memcpy(uncolored, &self.candidates[self.depth, 0], 8 * self.words)
        while first < self.words:
            if not uncolored[first]:
                first += 1
                continue
            color += 1
            memcpy(free, uncolored, 8 * self.words)
            for word in range(first, self.words):
                while free[word]:
                    member = 64 * word + trailing_zeros(free[word])
                    uncolored[word] ^= free[word] & -free[word]
                    free[word] &= free[word] - 1
                    for later in range(word, self.words):
                        free[later] &= ~self.rows[member, later]
                    self.work -= 5 + self.words
                    if 1 + self.depth + color > self.size:
                        self.branches[self.depth, count, 0] = member
                        self.branches[self.depth, count, 1] = color
                        count += 1
        self.left[self.depth] = count

    cdef int32_t branch(self) noexcept nogil:
        cdef int32_t depth = self.depth, last = self.left[depth] - 1, member, word
        cdef uint64_t remaining = 0
        self.work -= 20
        if last < 0 or 1 + depth + self.branches[depth, last, 1] <= self.size:
            self.depth -= 1
            return 0
        member = self.chosen[depth] = self.branches[depth, last, 0]
        self.left[depth] = last
        self.candidates[depth, member >> 6] ^= 1ULL << (member & 63)
        for word in range(self.words):
            self.candidates[depth + 1, word] = self.candidates[depth, word] & self.rows[member, word]
            remaining |= self.candidates[depth + 1, word]
        if not remaining:
            return depth + 2 if depth + 2 > self.size else 0
        self.depth += 1
        self.color()
        return 0
