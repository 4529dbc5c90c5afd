"""What is left of a problem once some variables are fixed, read in the order in which it is swept.

- A vector layout is made from the one before, never from the formula. Stages and constraints keep their
  order, so blocks still share no constraint, an edge's slot still holds the message for the end that comes
  next, and the numbering still suits the cache. Variables are sorted by degree again within windows of 8192
  rows, which threads rebuild side by side. That needs stages, so an engine that will shrink has them at any
  size.
- Messages move up in place. A false literal is divided out of its clause's product, and a fixed vertex takes
  its color off its neighbors' lists. The only large new array is one copy of the index.
- The stream copies its open clauses and renumbers the free variables, so its table shrinks too.
"""

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t
from libc.string cimport memmove

from functools import partial

import numpy as np

from pmp_cli.process.sharing import loop_spans, shared_loop, shared_map

include "../shared/checks.pxi"
include "../shared/prefetch.pxi"

cdef enum:
    LOOKAHEAD = 16  # Rows between a prefetch and its use.
    PADDING = 32  # A label that closes no color.
    DEGREES = 128  # Higher degrees sort as equal.


cdef struct Edge:
    int32_t constraint
    float message


cdef class Residual:
    """The constraints of a `Layout` that remain, which keep their order.

    `values[block, lane]` is what a variable is fixed to, or −1. A fixed vertex takes all its edges with it. A
    fixed literal takes its clauses if it is true, and else takes its `messages` out of their `products`.
    """

    cdef const int32_t[:, ::1] index
    cdef const int32_t[:, ::1] members
    cdef const int64_t[::1] bounds
    cdef const uint8_t[::1] solo
    cdef const int8_t[:, ::1] values
    cdef float[:, ::1] messages
    cdef float[::1] products
    cdef uint8_t[::1] labels  # [constraint]: 1 + the value that took it, or 0.
    cdef int32_t[::1] number  # [constraint]: its new number, or −1 − the value that took it.
    cdef int32_t old
    cdef readonly int32_t constraints
    cdef readonly object place  # As in the layout, once every window is written.

    def __cinit__(self, layout, values, float[:, ::1] messages=None, float[::1] products=None):
        self.index, self.bounds, self.solo = layout.index, layout.bounds, layout.solo
        self.members, self.place, self.old = layout.members, layout.place.copy(), layout.constraints
        self.values, self.messages = values, messages
        cdef int64_t blocks = self.solo.shape[0]
        require(self.index.shape[1] == 8 and self.bounds.shape[0] == 2 * blocks + 1, "layout shape")
        require(values.shape == layout.members.shape == (blocks, 8) and self.old >= 0, "block shape")
        require_offsets(self.bounds, self.index.shape[0])
        require_range(values, -1, PADDING - 1, "value")
        require_range(layout.members, -1, len(self.place), "variable")
        cdef int64_t extent = max(self.old, int(layout.index.view(np.uint32).max(initial=0)) + 1)
        require(extent < 2147483647 and (messages is None) == (products is None), "constraint out of range")
        if messages is not None:
            require(np.shape(messages) == layout.index.shape and products.shape[0] >= extent, "messages")
        self.products, self.labels = products, np.zeros(extent, np.uint8)
        self.mark_by_stages(layout.tasks, layout.stages)
        self.number = np.empty(extent, np.int32)
        cdef const uint8_t* label = &self.labels[0]
        cdef int32_t* number = &self.number[0]
        cdef int32_t count = 0
        cdef int64_t at
        with nogil:
            for at in range(self.old):
                number[at] = (count & -<int32_t>(label[at] == 0)) - label[at]
                count += label[at] == 0
            for at in range(self.old, extent):
                number[at] = -PADDING
        self.constraints = count

    cdef mark_by_stages(self, const int64_t[::1] tasks, const int64_t[::1] stages):
        """The tasks of a stage share no constraint, nor their padding, so threads may take them at once."""
        require_offsets(tasks, self.solo.shape[0])
        require_offsets(stages, tasks.shape[0] - 1)
        cdef int64_t stage, first, last, rows
        for stage in range(stages.shape[0] - 1):
            first, last = stages[stage], stages[stage + 1]
            rows = self.bounds[2 * tasks[last]] - self.bounds[2 * tasks[first]]
            shared_loop(partial(self._mark_tasks, tasks[first:last + 1]), last - first, 8 * rows)

    def _mark_tasks(self, const int64_t[::1] tasks, int64_t first, int64_t last):
        cdef int32_t[::1] place = self.place
        with nogil:
            self.mark(tasks[first], tasks[last], &place[0])

    cdef void mark(self, int64_t first, int64_t last, int32_t* place) noexcept nogil:
        """Take the fixed variables of these blocks out of their constraints."""
        cdef uint8_t* label = &self.labels[0]
        cdef float* products = NULL if self.messages is None else &self.products[0]
        cdef const int32_t* index = &self.index[0, 0]
        cdef const float* sent = &self.messages[0, 0] if products else NULL
        cdef const int64_t* bounds
        cdef int64_t block, row, taken
        cdef int i, value
        for block in range(first, last):
            bounds = &self.bounds[2 * block]
            for i in range(8):
                value = self.values[block, i]
                if value < 0 or self.members[block, i] < 0:
                    continue
                place[self.members[block, i]] = -2 - value
                taken = products != NULL and value == 0
                for row in range(bounds[taken], bounds[taken + 1]):
                    label[index[8 * row + i]] = 1 + value
                if products:
                    for row in range(bounds[1 - taken], bounds[2 - taken]):
                        products[index[8 * row + i]] /= sent[8 * row + i]

    def compact(self, uint32_t[:, ::1] table):
        """Move each row of a table by constraint to its new number."""
        require(table.shape[0] >= self.old, "table shape")
        cdef int64_t width = table.shape[1], at, i, count = 0
        cdef uint32_t* rows = &table[0, 0]
        cdef const int32_t* number = &self.number[0]
        with nogil:
            for at in range(self.old):
                if width == 1:
                    rows[count] = rows[at]
                else:
                    for i in range(width):
                        rows[count * width + i] = rows[at * width + i]
                count += number[at] >= 0


cdef class Window:
    """A copy of what remains of the blocks from `first` to `last`, in new blocks that take no more rows.

    Only variables that are `unrelated` may change blocks. Those of solo blocks never do.
    """

    cdef Residual residual
    cdef int64_t first, last
    cdef int32_t[:, ::1] edges  # Each list starts where `list_at` says.
    cdef int32_t[:, :, ::1] degrees  # [old block − first, side, lane]
    cdef uint32_t[:, ::1] lost
    cdef readonly object origins  # [block, lane]: the old place, or −1.
    cdef readonly object heights  # [block, side]
    cdef readonly object closed  # [block, lane]: for a vertex, a bit for the color of each fixed neighbor.

    def __cinit__(self, Residual residual not None, int64_t first, int64_t last, bint unrelated):
        require(0 <= first <= last <= residual.solo.shape[0], "span of blocks")
        self.residual, self.first, self.last = residual, first, last
        cdef int64_t rows = residual.bounds[2 * last] - residual.bounds[2 * first]
        self.edges = np.empty((8 * rows + 1, 2), np.int32)
        self.degrees = np.empty((last - first, 2, 8), np.int32)
        self.lost = np.zeros((last - first, 8), np.uint32)
        with nogil:
            self.read()
        if self.arrange(unrelated) > rows:
            self.arrange(False)

    cdef inline Edge* list_at(self, int64_t group, int lane) noexcept nogil:
        cdef const int64_t* bounds = &self.residual.bounds[0]
        cdef int64_t at = 8 * (bounds[group] - bounds[2 * self.first])
        return <Edge*>&self.edges[0, 0] + at + lane * (bounds[group + 1] - bounds[group])

    cdef void read(self) noexcept nogil:
        cdef const int32_t* index = &self.residual.index[0, 0]
        cdef const int32_t* numbers = &self.residual.number[0]
        cdef const float* sent = NULL if self.residual.messages is None else &self.residual.messages[0, 0]
        cdef int64_t group, row, end = self.residual.bounds[2 * self.last]
        cdef Edge* ends[8]
        cdef uint32_t* lost
        cdef int32_t number
        cdef int i
        for group in range(2 * self.first, 2 * self.last):
            lost = &self.lost[group // 2 - self.first, 0]
            for i in range(8):
                ends[i] = self.list_at(group, i)
            for row in range(self.residual.bounds[group], self.residual.bounds[group + 1]):
                if row + LOOKAHEAD < end:
                    for i in range(8):
                        prefetch(numbers + index[8 * (row + LOOKAHEAD) + i])
                for i in range(8):
                    ends[i].constraint = number = numbers[index[8 * row + i]]
                    if sent:
                        ends[i].message = sent[8 * row + i]
                    else:
                        lost[i] |= <uint32_t>(number < 0) << (~number & 31)
                    ends[i] += number >= 0
            for i in range(8):
                self.degrees[group // 2 - self.first, group % 2, i] = ends[i] - self.list_at(group, i)

    cdef int64_t arrange(self, bint regroup) except -1:
        """Choose the new blocks, and return how many rows they take."""
        cdef int64_t count = self.last - self.first, block, at, size = 0, loose = 0
        cdef int32_t[::1] origins = np.full(8 * count + 8, -1, np.int32)
        cdef int32_t[:, ::1] pool = np.empty((8 * count + 1, 2), np.int32)  # A place and its key.
        cdef int32_t[::1] ranks = np.zeros(DEGREES * DEGREES + 1, np.int32)
        cdef int64_t[:, ::1] heights = np.zeros((count + 1, 2), np.int64)
        cdef uint32_t[::1] closed = np.zeros(8 * count + 8, np.uint32)
        cdef int32_t positive, negative, degree, place
        cdef bint free, any_free
        cdef int i, side
        with nogil:
            for block in range(self.first, self.last):
                any_free = False
                for i in range(8):
                    free = (self.residual.values[block, i] < 0) & (self.residual.members[block, i] >= 0)
                    if regroup and not self.residual.solo[block]:
                        positive = min(self.degrees[block - self.first, 0, i], DEGREES - 1)
                        negative = min(self.degrees[block - self.first, 1, i], DEGREES - 1)
                        negative ^= (DEGREES - 1) * (positive & 1)  # Back and forth, without jumps.
                        pool[loose, 0], pool[loose, 1] = 8 * block + i, DEGREES * positive + negative
                        ranks[pool[loose, 1] + 1] += free
                        loose += free
                    elif free:
                        origins[size + i], any_free = 8 * block + i, True
                size += 8 * any_free
            for at in range(DEGREES * DEGREES):
                ranks[at + 1] += ranks[at]
            for at in range(loose):
                origins[size + ranks[pool[at, 1]]] = pool[at, 0]
                ranks[pool[at, 1]] += 1
            size = (size + loose + 7) // 8
            for at in range(8 * size):
                place = origins[at] - 8 * self.first
                if origins[at] >= 0:
                    for side in range(2):
                        degree = self.degrees[place >> 3, side, place & 7]
                        heights[at >> 3, side] = max(heights[at >> 3, side], degree)
                    closed[at] = self.lost[place >> 3, place & 7]
                    for i in range(8 if self.residual.solo[origins[at] >> 3] else 0):
                        closed[at] |= self.lost[place >> 3, i]
        self.origins, self.heights = np.asarray(origins)[:8 * size].reshape(-1, 8), np.asarray(heights)[:size]
        self.closed = np.asarray(closed)[:8 * size].reshape(-1, 8)
        return self.heights.sum()

    def write(self, int32_t[:, ::1] index, int64_t row, int64_t first):
        """Write the blocks, numbered from `first`, to `index` and the messages from `row` on. Return their
        members and solo flags. `index` may be the old one, once every earlier window is read."""
        cdef const int32_t[:, ::1] origins = self.origins
        cdef const int64_t[:, ::1] heights = self.heights
        cdef int64_t room = min(index.shape[0], self.residual.index.shape[0])
        require(index.shape[1] == 8 and 0 <= row <= room - self.heights.sum(), "room for rows")
        cdef int32_t[:, ::1] members = np.full((origins.shape[0], 8), -1, np.int32)
        cdef uint8_t[::1] solo = np.zeros(origins.shape[0], np.uint8)
        cdef int32_t[::1] place = self.residual.place
        cdef float* sent = NULL if self.residual.messages is None else &self.residual.messages[0, 0]
        cdef int32_t* rows = &index[0, 0]
        cdef Edge padding = Edge(self.residual.constraints, 1)
        cdef const Edge* lists[8]
        cdef const Edge* edge
        cdef int64_t degrees[8]
        cdef int64_t block, step, origin
        cdef int i, side
        with nogil:
            for block in range(origins.shape[0]):
                for i in range(8 if block + 1 < origins.shape[0] else 0):
                    if (origin := origins[block + 1, i]) >= 0:
                        prefetch(self.list_at(2 * (origin >> 3), origin & 7))
                        prefetch(self.list_at(2 * (origin >> 3) + 1, origin & 7))
                for side in range(2):
                    for i in range(8):
                        origin, degrees[i], lists[i] = origins[block, i], 0, &padding
                        if origin >= 0:
                            degrees[i] = self.degrees[(origin >> 3) - self.first, side, origin & 7]
                            lists[i] = self.list_at(2 * (origin >> 3) + side, origin & 7)
                    for step in range(heights[block, side]):
                        for i in range(8):
                            edge = lists[i] + step if step < degrees[i] else &padding
                            rows[8 * row + i] = edge.constraint
                            if sent:
                                sent[8 * row + i] = edge.message
                        row += 1
                for i in range(8):
                    origin = origins[block, i]
                    if origin >= 0:
                        members[block, i] = self.residual.members[origin >> 3, origin & 7]
                        solo[block] = self.residual.solo[origin >> 3]
                        place[members[block, i]] = 8 * (first + block) + i
        return np.asarray(members), np.asarray(solo)


def residual_stream(
    const int64_t[::1] starts, const int32_t[::1] literals, uint16_t[::1] warnings, const int32_t[::1] names,
    int64_t[::1] new_starts, int32_t[::1] new_literals,
):
    """Copy the clauses that are still open, and move their `warnings` up. Return how many there are, and how
    many are false.

    `names[variables + literal]` is a literal's new name, 0 if it is false, and −2³¹ if it is true. The new
    arrays may be the old ones.
    """
    cdef int64_t variables = names.shape[0] // 2
    require_offsets(starts, literals.shape[0])
    require(names.shape[0] % 2 and new_starts.shape[0] >= starts.shape[0], "room for clauses")
    require(min(warnings.shape[0], new_literals.shape[0]) >= literals.shape[0], "room for literals")

    def sift(span):
        """Move the open clauses of a span to its own beginning."""
        cdef int64_t first, last, begin, stop
        first, last, begin, stop = span
        require_literals(literals[begin:stop], variables)
        cdef const int32_t* name_of = &names[variables]
        cdef const int32_t* old = &literals[0]
        cdef int32_t* new = &new_literals[0]
        cdef uint16_t* sent = &warnings[0]
        cdef int64_t clause, entry, end, own, size = begin, count = first, broken = 0
        cdef int32_t name, satisfied
        with nogil:
            for clause in range(first, last):
                own, satisfied, end = size, 0, starts[clause + 1]
                for entry in range(begin, end):
                    prefetch(name_of + old[min(entry + AHEAD, stop - 1)])
                    name = name_of[old[entry]]
                    new[own], sent[own] = name, sent[entry]
                    own += name != 0
                    satisfied |= name == -2147483647 - 1
                broken += own == size
                own = size + ((own - size) & (satisfied - 1))
                new_starts[count + 1] = own
                count += own > size
                begin, size = end, own
        return count - first, size, broken

    cdef int64_t first, last, begin, end, kept, at, clauses = 0, filled = 0
    spans = []
    for first, last in loop_spans(starts.shape[0] - 1, literals.shape[0]):
        spans.append((first, last, starts[first], starts[last]))
    sifted = shared_map(sift, spans, False)

    # Close the gaps between the spans.
    new_starts[0] = 0
    for (first, _, begin, _), (kept, end, _) in zip(spans, sifted):
        if first:
            memmove(&new_literals[filled], &new_literals[begin], 4 * (end - begin))
            memmove(&warnings[filled], &warnings[begin], 2 * (end - begin))
            for at in range(1, kept + 1):
                new_starts[clauses + at] = new_starts[first + at] - (begin - filled)
        clauses, filled = clauses + kept, filled + end - begin
    return clauses, sum([broken for _, _, broken in sifted])
