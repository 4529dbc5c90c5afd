"""Coloring edges one at a time, by alternating paths and fans. `coloring/edges.py` has the idea."""

from libc.stdint cimport int32_t, int64_t

import numpy as np

include "../shared/checks.pxi"

cdef enum:
    NONE = -1


cdef struct Slot:
    int32_t color  # NONE in an empty one.
    int32_t edge


cdef class EdgeColoring:
    """Each vertex has a hash table from color to edge, of at least twice its degree, probed linearly."""

    cdef const int32_t[:, ::1] ends
    cdef readonly object colors
    cdef int32_t[::1] color, path, fan
    cdef int32_t[::1] lowest  # [vertex]: every color below this is taken there.
    cdef int32_t[::1] in_fan  # [edge]: the last edge in whose fan it stood.
    cdef int64_t[::1] firsts
    cdef int32_t[:, ::1] slot_array
    cdef Slot* slots
    cdef int32_t degree, palette, done
    cdef int64_t work
    cdef bint simple  # Whether no edges are parallel.

    def __init__(self, const int32_t[:, ::1] ends, bint simple):
        pairs = np.asarray(ends)
        require(ends.shape[1] == 2 and ends.shape[0] < 1073741824, "edge shape")
        require_range(ends, 0, 2147483647, "vertex")
        require((pairs[:, 0] != pairs[:, 1]).all(), "loop")
        degrees = np.bincount(pairs.reshape(-1), minlength=1)
        bits = np.frexp(np.maximum(2 * degrees - 1, 0))[1]
        self.firsts = np.append(0, np.cumsum(1 << bits.astype(np.int64)))
        self.slot_array = np.full((self.firsts[len(degrees)], 2), NONE, np.int32)
        self.slots = <Slot*>&self.slot_array[0, 0]
        self.color = self.colors = np.full(ends.shape[0], NONE, np.int32)
        self.path, self.fan, self.in_fan = np.full((3, ends.shape[0] + 1), NONE, np.int32)
        self.lowest = np.zeros(len(degrees), np.int32)
        self.ends, self.simple = ends, simple
        self.degree = self.palette = degrees.max()

    def advance(self, int64_t work):
        """Color further edges for about this many probes. Return whether any are left."""
        self.work = work
        with nogil:
            while self.done < self.ends.shape[0] and self.work > 0:
                self.add(self.done)
                self.done += 1
        return self.done < self.ends.shape[0]

    cdef inline int64_t place(self, int32_t vertex, int32_t color) noexcept nogil:
        """The slot that has this color, or the empty one that would get it."""
        cdef int64_t first = self.firsts[vertex], mask = self.firsts[vertex + 1] - first - 1
        cdef int64_t at = color & mask
        while self.slots[first + at].color != color and self.slots[first + at].color != NONE:
            at = (at + 1) & mask
        self.work -= 1
        return first + at

    cdef inline int32_t edge_at(self, int32_t vertex, int32_t color) noexcept nogil:
        return self.slots[self.place(vertex, color)].edge

    cdef inline int32_t across(self, int32_t edge, int32_t vertex) noexcept nogil:
        return self.ends[edge, 0] ^ self.ends[edge, 1] ^ vertex

    cdef int32_t free_at(self, int32_t vertex) noexcept nogil:
        while self.edge_at(vertex, self.lowest[vertex]) != NONE:
            self.lowest[vertex] += 1
        return self.lowest[vertex]

    cdef int32_t free_at_both(self, int32_t u, int32_t v) noexcept nogil:
        cdef int32_t color = max(self.free_at(u), self.free_at(v))
        while self.edge_at(u, color) != NONE or self.edge_at(v, color) != NONE:
            color += 1
        return color

    cdef void paint(self, int32_t edge, int32_t color) noexcept nogil:
        cdef int side
        self.color[edge] = color
        for side in range(2):
            self.slots[self.place(self.ends[edge, side], color)] = Slot(color, edge)

    cdef void erase(self, int32_t edge) noexcept nogil:
        """Take it from the tables of its ends. `color` keeps what it had."""
        cdef int side
        cdef int32_t vertex
        cdef int64_t first, mask, hole, at
        for side in range(2):
            vertex = self.ends[edge, side]
            first, mask = self.firsts[vertex], self.firsts[vertex + 1] - self.firsts[vertex] - 1
            hole = self.place(vertex, self.color[edge]) - first
            at = (hole + 1) & mask
            # Unless some colors are past the size of the table, each is in its own slot.
            while self.palette > mask and self.slots[first + at].color != NONE:
                if (at - self.slots[first + at].color) & mask >= (at - hole) & mask:
                    self.slots[first + hole], hole = self.slots[first + at], at
                at = (at + 1) & mask
            self.slots[first + hole] = Slot(NONE, NONE)
            self.lowest[vertex] = min(self.lowest[vertex], self.color[edge])

    cdef void swap(self, int32_t vertex, int32_t first, int32_t second) noexcept nogil:
        """Exchange two colors on the path that leaves `vertex` in the first. It lacks the second."""
        cdef int32_t length = 0, edge = self.edge_at(vertex, first), k
        while edge != NONE:
            self.path[length] = edge
            length, vertex = length + 1, self.across(edge, vertex)
            edge = self.edge_at(vertex, first ^ second ^ self.color[edge])
        for k in range(length):
            self.erase(self.path[k])
        for k in range(length):
            self.paint(self.path[k], first ^ second ^ self.color[self.path[k]])

    cdef bint add_by_path(self, int32_t edge) noexcept nogil:
        """Free at one end a color that is free at the other, by the shorter of the two paths that would."""
        cdef int32_t[2] free, tips, wanted
        cdef int32_t step
        cdef int side
        for side in range(2):
            tips[side] = self.ends[edge, side]
            free[side] = wanted[1 - side] = self.free_at(tips[side])
        side = 0
        step = self.edge_at(tips[0], wanted[0])
        while step != NONE:
            tips[side] = self.across(step, tips[side])
            wanted[side] ^= free[0] ^ free[1]
            side = 1 - side
            step = self.edge_at(tips[side], wanted[side])
        if tips[side] == self.ends[edge, 1 - side]:  # The two are one path, which closes an odd cycle.
            return False
        self.swap(self.ends[edge, side], free[1 - side], free[side])
        self.paint(edge, free[1 - side])
        return True

    cdef void add_by_fan(self, int32_t edge) noexcept nogil:
        """In a fan of edges at one vertex, each has a color that is free at the far end of the one before."""
        cdef int32_t center = self.ends[edge, 0], following = edge, length = 0, color = 0, last = 0, k
        while following != NONE and self.in_fan[following] != edge:
            self.fan[length], self.in_fan[following] = following, edge
            length += 1
            color = self.free_at(self.across(following, center))
            following = self.edge_at(center, color)
        self.swap(center, color, self.free_at(center))
        while self.edge_at(self.across(self.fan[last], center), color) != NONE:
            last += 1
        for k in range(1, last + 1):
            self.erase(self.fan[k])
        for k in range(last):
            self.paint(self.fan[k], self.color[self.fan[k + 1]])
        self.paint(self.fan[last], color)

    cdef void add(self, int32_t edge) noexcept nogil:
        cdef int32_t color = self.free_at_both(self.ends[edge, 0], self.ends[edge, 1])
        if color < self.palette:
            self.paint(edge, color)
        elif self.add_by_path(edge):
            return
        elif self.simple:
            self.palette = self.degree + 1
            self.add_by_fan(edge)
        else:
            self.palette = color + 1
            self.paint(edge, color)
