"""Propagation, peeling, greedy coloring, cliques and the eviction walk, on adjacency lists."""

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t

import numpy as np

from pmp_cli.process.sharing import shared_loop

include "../shared/checks.pxi"
include "../shared/splitmix.pxi"
include "../shared/walk.pxi"
include "adjacency.pxi"
include "saturation.pxi"


cdef class Graph(Adjacency):
    def propagate(self, uint8_t[:, ::1] allowed):
        """Take each forced color from the neighbors, until none is new. Return False on a contradiction."""
        require(allowed.shape[0] == self.vertices, "list shape")
        cdef int32_t[::1] left = np.zeros(self.vertices, np.int32)
        cdef int32_t[::1] queue = np.empty(self.vertices, np.int32)
        cdef int64_t head = 0, tail = 0, at
        cdef int32_t vertex, other, color
        for vertex in range(self.vertices):
            for color in range(allowed.shape[1]):
                left[vertex] += allowed[vertex, color] != 0
            if left[vertex] == 0:
                return False
            if left[vertex] == 1:
                queue[tail] = vertex
                tail += 1
        while head < tail:
            vertex, color = queue[head], 0
            head += 1
            while not allowed[vertex, color]:
                color += 1
            for at in range(self.offsets[vertex], self.offsets[vertex + 1]):
                other = self.neighbors[at]
                if allowed[other, color]:
                    allowed[other, color] = False
                    left[other] -= 1
                    if left[other] == 0:
                        return False
                    if left[other] == 1:
                        queue[tail] = other
                        tail += 1
        return True

    def components(self):
        """For each vertex, the lowest that is connected to it."""
        cdef int32_t[::1] roots = np.full(self.vertices, -1, np.int32)
        cdef int32_t[::1] stack = np.empty(self.vertices, np.int32)
        cdef int32_t root, vertex, other
        cdef int64_t at, height
        for root in range(self.vertices):
            if roots[root] >= 0:
                continue
            roots[root], stack[0], height = root, root, 1
            while height:
                height -= 1
                vertex = stack[height]
                for at in range(self.offsets[vertex], self.offsets[vertex + 1]):
                    other = self.neighbors[at]
                    if roots[other] < 0:
                        roots[other], stack[height] = root, other
                        height += 1
        return np.asarray(roots)

    def peel(self, const int64_t[::1] choices):
        """Remove, while there is one, a vertex with fewer neighbors than `choices`. Return them in order."""
        require(choices.shape[0] == self.vertices, "list shape")
        cdef int32_t[::1] surplus = np.empty(self.vertices, np.int32)
        cdef int32_t[::1] queue = np.empty(self.vertices + 1, np.int32)
        cdef int64_t head = 0, tail = 0, at, degree
        cdef int32_t vertex
        for vertex in range(self.vertices):
            degree = self.offsets[vertex + 1] - self.offsets[vertex]
            surplus[vertex] = max(-1, degree - max(0, choices[vertex]))
            queue[tail] = vertex
            tail += surplus[vertex] < 0
        while head < tail:
            if head + AHEAD < tail:
                prefetch(&self.offsets[queue[head + AHEAD]])
                prefetch(&self.neighbors[self.offsets[queue[head + AHEAD // 2]]])
            for at in range(self.offsets[queue[head]], self.offsets[queue[head] + 1]):
                surplus[self.neighbors[at]] -= 1
                if surplus[self.neighbors[at]] == -1:
                    queue[tail] = self.neighbors[at]
                    tail += 1
            head += 1
        return np.asarray(queue)[:tail]

    def triangle_corners(self, int64_t most_neighbors):
        """Whether each vertex is the lowest of some triangle, of whose others one has few neighbors."""
        cdef uint8_t[::1] corner = np.zeros(self.vertices, np.uint8)

        def look(int32_t first, int32_t last):
            cdef uint8_t[::1] near = np.zeros(self.vertices, np.uint8)
            cdef const int64_t* offsets = &self.offsets[0]
            cdef const int32_t* neighbors = &self.neighbors[0]
            cdef int64_t at, further, end = self.neighbors.shape[0] - 1
            cdef int32_t vertex, other
            cdef uint8_t found
            with nogil:
                for vertex in range(first, last):
                    found = False
                    for at in range(offsets[vertex], offsets[vertex + 1]):
                        prefetch(offsets + neighbors[min(at + 2 * AHEAD, end)])
                        prefetch(neighbors + offsets[neighbors[min(at + AHEAD, end)]])
                        near[neighbors[at]] = neighbors[at] > vertex
                    for at in range(offsets[vertex], offsets[vertex + 1]):
                        other = neighbors[at]
                        if other > vertex and offsets[other + 1] - offsets[other] <= most_neighbors:
                            for further in range(offsets[other], offsets[other + 1]):
                                found |= near[neighbors[further]]
                    for at in range(offsets[vertex], offsets[vertex + 1]):
                        near[neighbors[at]] = False
                    corner[vertex] = found

        shared_loop(look, self.vertices, self.neighbors.shape[0])
        return np.asarray(corner).view(bool)

    def induced(self, const int32_t[::1] number):
        """The edges between vertices whose `number` is not −1, under those numbers."""
        require(number.shape[0] == self.vertices, "numbering shape")
        cdef int32_t[:, ::1] kept = np.empty((self.ends.shape[0], 2), np.int32)
        cdef int64_t edge, count = 0
        with nogil:
            for edge in range(self.ends.shape[0]):
                kept[count, 0], kept[count, 1] = number[self.ends[edge, 0]], number[self.ends[edge, 1]]
                count += (kept[count, 0] | kept[count, 1]) >= 0
        return np.asarray(kept)[:count]

    def extend(self, int32_t[::1] colors, const int32_t[::1] order, const uint8_t[:, ::1] allowed=None):
        """Give each vertex of `order` its first allowed color that no neighbor has; −1 stands for none."""
        require(colors.shape[0] == self.vertices, "coloring shape")
        require(allowed is None or allowed.shape[0] == self.vertices, "list shape")
        cdef int32_t palette = self.vertices if allowed is None else allowed.shape[1], vertex, color
        require_range(order, 0, self.vertices, "vertex")
        require_range(colors, -1, palette, "color")
        cdef int64_t[::1] blocked = np.full(palette + 1, -1, np.int64)  # For color c, entry c + 1.
        cdef int64_t turn, at
        for turn in range(order.shape[0]):
            if turn + AHEAD < order.shape[0]:
                prefetch(&self.offsets[order[turn + AHEAD]])
                prefetch(&self.neighbors[self.offsets[order[turn + AHEAD // 2]]])
            vertex = order[turn]
            for at in range(self.offsets[vertex], self.offsets[vertex + 1]):
                blocked[colors[self.neighbors[at]] + 1] = turn
            colors[vertex] = -1
            for color in range(palette):
                if blocked[color + 1] != turn and (allowed is None or allowed[vertex, color]):
                    colors[vertex] = color
                    break

    def squeeze(self, int32_t[::1] colors, int32_t palette, const uint8_t[:, ::1] allowed=None):
        """Give each vertex whose color is `palette` the lower one that fewest neighbors have. Return how many
        edges that breaks."""
        require(colors.shape[0] == self.vertices and palette > 0, "coloring shape")
        require(allowed is None or np.shape(allowed) == (self.vertices, palette), "list shape")
        require_range(colors, 0, palette + 1, "color")
        cdef int32_t[::1] holders = np.empty(palette + 1, np.int32)
        cdef int64_t vertex, color, at, fewest, broken = 0
        for vertex in range(self.vertices):
            if colors[vertex] == palette:
                for color in range(palette):
                    holders[color] = 0 if allowed is None or allowed[vertex, color] else 1 << 30
                for at in range(self.offsets[vertex], self.offsets[vertex + 1]):
                    holders[colors[self.neighbors[at]]] += 1
                fewest = 0
                for color in range(palette):
                    if holders[color] < holders[fewest]:
                        fewest = color
                colors[vertex] = fewest
                broken += holders[fewest]
        return broken

    def dsatur(self):
        return color_by_saturation(self)

    def largest_first(self):
        degrees = np.diff(self.offsets)
        most = degrees.max(initial=0)
        keys = (most - degrees).astype(np.min_scalar_type(most))  # NumPy sorts short keys by radix.
        return np.argsort(keys, kind="stable").astype(np.int32)

    def smallest_last(self):
        """The order of Matula and Beck (1983): each vertex has the least degree among those up to it."""
        degrees = np.diff(self.offsets)
        cdef int64_t[::1] degree = degrees
        cdef int32_t[::1] order = np.argsort(degrees, kind="stable").astype(np.int32)
        cdef int32_t[::1] position = np.argsort(order).astype(np.int32)
        cdef int64_t[::1] first = np.searchsorted(np.sort(degrees), np.arange(degrees.max(initial=0) + 1))
        cdef int64_t turn, at, front
        cdef int32_t other
        for turn in range(self.vertices):
            for at in range(self.offsets[order[turn]], self.offsets[order[turn] + 1]):
                other = self.neighbors[at]
                if position[other] > turn:
                    front = max(first[degree[other]], turn + 1)
                    order[position[other]], position[order[front]] = order[front], position[other]
                    order[front], position[other] = other, front
                    first[degree[other]] = front + 1
                    degree[other] -= 1
        return np.asarray(order)[::-1].copy()

    def greedy_clique(self, const int32_t[::1] order):
        """Take each vertex of `order` that is a neighbor of all those taken."""
        require_range(order, 0, self.vertices, "vertex")
        cdef int32_t[::1] links = np.zeros(self.vertices, np.int32)
        cdef int32_t[::1] members = np.empty(order.shape[0], np.int32)
        cdef int64_t turn, at, size = 0
        for turn in range(order.shape[0]):
            if links[order[turn]] == size:
                members[size] = order[turn]
                size += 1
                for at in range(self.offsets[order[turn]], self.offsets[order[turn] + 1]):
                    links[self.neighbors[at]] += 1
        return np.array(members[:size])

    @property
    def edges(self):
        return self.neighbors.shape[0] // 2

    def clique(self, int64_t work, uint64_t seed, uint32_t patience):
        """A large clique, by a tabu walk that adds a vertex where it can and else swaps one. It jumps after
        `patience` steps for each vertex of the best."""
        cdef int32_t[::1] links = np.zeros(self.vertices, np.int32)  # Neighbors in the clique.
        cdef int32_t[::1] members = np.empty(self.vertices, np.int32)
        cdef int64_t[::1] banned = np.zeros(self.vertices, np.int64)  # Until this step.
        cdef int64_t[::1] near = np.zeros(self.vertices, np.int64)
        cdef int64_t step = 0, at, gain, best_gain, ties
        cdef int32_t size = 0, best_size = 0, chosen, vertex, i, turn
        cdef int32_t[::1] best = np.empty(self.vertices, np.int32)
        while work > 0 and self.neighbors.shape[0]:
            step += 1
            chosen, best_gain, ties = -1, -1, 0
            # A vertex that misses one member at most is next to the first or the second.
            for turn in range(min(size, 2) if step % (<int64_t>patience * best_size + 1) else 0):
                work -= self.offsets[members[turn] + 1] - self.offsets[members[turn]]
                for at in range(self.offsets[members[turn]], self.offsets[members[turn] + 1]):
                    vertex = self.neighbors[at]
                    gain = links[vertex] - size
                    if gain >= best_gain and (gain == 0 or banned[vertex] < step):
                        ties = 1 if gain > best_gain else ties + 1
                        best_gain = gain
                        if random_below(&seed, ties) == 0:
                            chosen = vertex
            if chosen < 0:
                chosen = self.neighbors[random_below(&seed, self.neighbors.shape[0])]
            work -= 20 + 2 * (self.offsets[chosen + 1] - self.offsets[chosen])
            for at in range(self.offsets[chosen], self.offsets[chosen + 1]):
                near[self.neighbors[at]] = step
                links[self.neighbors[at]] += 1
            for i in range(size - 1, -1, -1):
                vertex = members[i]
                if near[vertex] != step:
                    size -= 1
                    members[i], banned[vertex] = members[size], step + 5 + random_below(&seed, 10)
                    work -= self.offsets[vertex + 1] - self.offsets[vertex]
                    for at in range(self.offsets[vertex], self.offsets[vertex + 1]):
                        links[self.neighbors[at]] -= 1
            members[size], banned[chosen] = chosen, 1LL << 62  # A member is no candidate.
            size += 1
            if size > best_size:
                best_size = size
                best[:size] = members[:size]
        return np.array(best[:best_size])


include "eviction.pxi"
