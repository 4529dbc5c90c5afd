"""Turning clauses into a circuit whose ANDs join parts with no variable in common, and whose ORs join cases.

It sets a variable both ways, propagates, and splits what is left into parts, each of which it solves once
and then remembers (Darwiche, 2004). There are two ways to split:

- Along a junction tree. A part is a subtree, and is known by the values in its separator. What is remembered
  for it is the tree's message, on just those values that propagation allows.
- Into the connected components of the open clauses. Each step takes longer, but this needs no narrow tree.

A part is known by a sum of random words of 128 bits, so the odds of a mix-up among a billion are 10^-20.
Variables that are not `shown` are set last, and only one way that works is kept for them.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free, malloc

import numpy as np

include "../shared/checks.pxi"
include "../shared/splitmix.pxi"

cdef enum:
    FALSE = -1  # In place of a gate.
    UNKNOWN = -2

cdef struct Key:
    uint64_t low, high

cdef struct Entry:
    Key key
    int32_t gate
    bint taken

cdef struct Part:
    Key key
    int32_t literal  # The one to set first.
    int64_t first, end  # Its variables in the pool, or in `first` its group.

cdef struct Frame:
    Part part
    int32_t other  # The gate of the first case, once that is done.
    bint failed
    int64_t trail, gates, parts, pool  # The heights of the stacks before this case.


def _grown(array, int64_t size):
    larger = np.empty(2 * size, np.asarray(array).dtype)
    larger[: len(array)] = array
    return larger


@cython.final
cdef class Tree:
    """Groups of variables. Each of the three lists holds those of group g in `[offsets[g]:offsets[g + 1]]`.

    The last group is the root, and has no members.
    """

    cdef const int64_t[::1] member_offsets, child_offsets, separator_offsets
    cdef const int32_t[::1] members, children, separators

    def __init__(self, members, children, separators):
        self.member_offsets, self.members = members
        self.child_offsets, self.children = children
        self.separator_offsets, self.separators = separators
        groups = len(self.member_offsets) - 1
        for offsets, items in members, children, separators:
            require(len(offsets) == groups + 1, "a list for each group")
            require_offsets(offsets, len(items))
        require(np.array_equal(np.sort(self.members), np.arange(len(self.members))), "one group for each")
        require(np.array_equal(np.sort(self.children), np.arange(groups - 1)), "one parent for each")
        require_range(self.separators, 0, groups, "group")


@cython.final
cdef class Compiler:
    """No clause may be empty or name a variable twice. Without a `tree`, `priorities` guide the choices."""

    cdef const int64_t[::1] starts
    cdef int32_t[::1] codes, occurrences, true_counts, open_counts, trail, done, pool, waiting
    cdef int64_t[::1] offsets, variable_stamps, clause_stamps
    cdef int8_t[::1] values  # By literal code: 1, −1, or 0 if it is open.
    cdef const uint8_t[::1] shown
    cdef const float[::1] priorities
    cdef float[::1] scores
    cdef uint64_t[:, ::1] words  # For each literal, and then for each clause or group.
    cdef Tree tree
    cdef bint keeps_literals
    cdef Part* parts
    cdef Frame* frames
    cdef Entry* table
    cdef int64_t variables, depth, assigned, done_count, part_count, pooled, stamp, capacity, entries
    # The circuit. An item is a gate, or the complement of a literal's code.
    cdef int64_t[::1] gate_starts
    cdef int32_t[::1] items
    cdef uint8_t[::1] is_or
    cdef int64_t gate_count
    cdef int32_t root
    cdef readonly int64_t work

    def __init__(self, starts, literals, shown, priorities, Tree tree, bint keeps_literals):
        cdef int64_t variables = len(shown), clauses = len(starts) - 1, at
        cdef uint64_t state = 0
        require_clauses(starts, literals, variables)
        require(len(priorities) == variables and (np.diff(starts) > 0).all(), "priorities or an empty clause")
        require(tree is None or len(tree.members) == variables, "a tree on these variables")
        codes = 2 * (np.abs(literals) - 1) + (literals < 0)
        self.starts, self.codes = starts, codes.astype(np.int32)
        self.shown, self.priorities = shown, priorities
        self.offsets = np.append(0, np.cumsum(np.bincount(codes, minlength=2 * variables)))
        self.occurrences = np.arange(clauses, dtype=np.int32).repeat(np.diff(starts))[np.argsort(codes)]
        self.true_counts, self.open_counts = np.zeros(clauses, np.int32), np.diff(starts).astype(np.int32)
        self.trail, self.done = np.empty((2, variables + 1), np.int32)
        self.waiting = np.empty(len(tree.child_offsets) if tree else 0, np.int32)
        self.variable_stamps, self.clause_stamps = np.zeros(variables, np.int64), np.zeros(clauses, np.int64)
        self.values, self.scores = np.zeros(2 * variables, np.int8), np.zeros(variables, np.float32)
        self.words = np.empty((2 * variables + (len(self.waiting) if tree else clauses), 2), np.uint64)
        for at in range(self.words.shape[0]):
            self.words[at, 0], self.words[at, 1] = next_random(&state), next_random(&state)
        self.variables, self.tree, self.keeps_literals, self.capacity = variables, tree, keeps_literals, 1024
        self.parts = <Part*>malloc((variables + 1) * sizeof(Part))
        self.frames = <Frame*>calloc(variables + 2, sizeof(Frame))
        self.table = <Entry*>calloc(self.capacity, sizeof(Entry))
        if not (self.parts and self.frames and self.table):
            raise MemoryError
        self.gate_starts, self.is_or = np.zeros(16, np.int64), np.empty(16, np.uint8)
        self.items, self.pool = np.empty(16, np.int32), np.arange(variables, dtype=np.int32)
        self.pooled = variables
        self.make_room()

        cdef Frame* frame = self.frames
        frame.part.first, frame.part.end = len(self.waiting) - 2 if tree else 0, variables
        frame.other, frame.pool = FALSE, variables
        for at in np.flatnonzero(np.diff(starts) == 1):
            frame.failed = frame.failed or not self.assign(self.codes[self.starts[at]])
        if not frame.failed:
            self.split(&frame.part)

    def __dealloc__(self):
        free(self.parts)
        free(self.frames)
        free(self.table)

    @property
    def memory(self):
        return self.capacity * sizeof(Entry) + 4 * (len(self.items) + len(self.pool)) + 9 * len(self.is_or)

    def advance(self, int64_t work):
        """Go on for about this much work. Return whether the circuit is whole."""
        cdef Frame* frame
        cdef int32_t gate
        work += self.work
        while self.depth >= 0 and self.work < work:
            self.make_room()
            self.work += 60
            frame = &self.frames[self.depth]
            if frame.failed or self.part_count == frame.parts:
                self.close_case(frame)
                continue
            self.part_count -= 1
            gate = self.find(self.parts[self.part_count].key)
            if gate != UNKNOWN:
                self.hand_up(gate)
                continue
            self.depth += 1
            frame = &self.frames[self.depth]
            frame.part, frame.other = self.parts[self.part_count], UNKNOWN
            self.open_case(frame, frame.part.literal)
        return self.depth < 0

    def circuit(self):
        """The arguments of a `Circuit`, or None if there is no solution."""
        require(self.depth < 0, "a whole circuit")
        if self.root == FALSE:
            return None
        starts = np.asarray(self.gate_starts[: self.root + 2])
        items = np.asarray(self.items[: starts[self.root + 1]])
        return starts, items, np.asarray(self.is_or[: self.root + 1])

    cdef void open_case(self, Frame* frame, int32_t literal) noexcept:
        frame.trail, frame.gates = self.assigned, self.done_count
        frame.parts, frame.pool = self.part_count, self.pooled
        frame.failed = not self.assign(literal)
        if not frame.failed:
            self.split(&frame.part)

    cdef void close_case(self, Frame* frame) noexcept:
        cdef int32_t gate = FALSE if frame.failed else self.conjunction(frame)
        self.undo(frame.trail)
        self.done_count, self.part_count, self.pooled = frame.gates, frame.parts, frame.pool
        if frame.other == UNKNOWN and (gate == FALSE or self.shown[frame.part.literal >> 1]):
            frame.other = gate
            self.open_case(frame, frame.part.literal ^ 1)
            return
        if frame.other >= 0:
            gate = frame.other if gate == FALSE else self.disjunction(frame.other, gate)
        self.depth -= 1
        if self.depth < 0:
            self.root = gate
        else:
            self.slot(frame.part.key)[0] = Entry(frame.part.key, gate, True)
            self.entries += 1
            self.hand_up(gate)

    cdef inline void hand_up(self, int32_t gate) noexcept:
        self.frames[self.depth].failed = gate == FALSE
        self.done[self.done_count] = gate
        self.done_count += 1

    cdef int32_t conjunction(self, Frame* frame) noexcept:
        cdef int64_t end = self.gate_starts[self.gate_count], at
        if not self.keeps_literals and self.done_count == frame.gates + 1 and self.depth:
            return self.done[frame.gates]
        for at in range(frame.gates, self.done_count):
            self.items[end] = self.done[at]
            end += 1
        for at in range(frame.trail, self.assigned if self.keeps_literals else 0):
            self.items[end] = ~self.trail[at]
            end += 1
        return self.new_gate(end, False)

    cdef int32_t disjunction(self, int32_t one, int32_t other) noexcept:
        cdef int64_t first = self.gate_starts[self.gate_count]
        self.items[first], self.items[first + 1] = one, other
        return self.new_gate(first + 2, True)

    cdef inline int32_t new_gate(self, int64_t end, bint is_or) noexcept:
        self.is_or[self.gate_count], self.gate_starts[self.gate_count + 1] = is_or, end
        self.gate_count += 1
        return self.gate_count - 1

    cdef bint assign(self, int32_t literal) noexcept:
        """Set it and propagate. Return whether no clause is false. The counts are whole either way."""
        cdef int64_t head = self.assigned, at, place
        cdef int32_t clause
        cdef bint sound = True
        if self.values[literal]:
            return self.values[literal] > 0
        self.push(literal)
        while head < self.assigned:
            literal = self.trail[head]
            head += 1
            self.work += 3 * (self.offsets[(literal | 1) + 1] - self.offsets[literal & ~1])
            for at in range(self.offsets[literal], self.offsets[literal + 1]):
                self.true_counts[self.occurrences[at]] += 1
            for at in range(self.offsets[literal ^ 1], self.offsets[(literal ^ 1) + 1]):
                clause = self.occurrences[at]
                self.open_counts[clause] -= 1
                if self.open_counts[clause] > 1 or self.true_counts[clause] or not sound:
                    continue
                for place in range(self.starts[clause], self.starts[clause + 1]):
                    if self.values[self.codes[place]] >= 0:
                        if not self.values[self.codes[place]]:
                            self.push(self.codes[place])
                        break
                else:
                    sound = False
        return sound

    cdef inline void push(self, int32_t literal) noexcept:
        self.values[literal], self.values[literal ^ 1], self.trail[self.assigned] = 1, -1, literal
        self.assigned += 1

    cdef void undo(self, int64_t height) noexcept:
        cdef int64_t at
        cdef int32_t literal
        while self.assigned > height:
            self.assigned -= 1
            literal = self.trail[self.assigned]
            self.values[literal] = self.values[literal ^ 1] = 0
            for at in range(self.offsets[literal], self.offsets[literal + 1]):
                self.true_counts[self.occurrences[at]] -= 1
            for at in range(self.offsets[literal ^ 1], self.offsets[(literal ^ 1) + 1]):
                self.open_counts[self.occurrences[at]] += 1

    cdef void split(self, Part* whole) noexcept:
        cdef int64_t at
        if self.tree is not None:
            self.split_tree(whole.first)
            return
        self.stamp += 1
        for at in range(whole.first, whole.end):
            if not self.values[2 * self.pool[at]] and self.variable_stamps[self.pool[at]] != self.stamp:
                self.add_component(self.pool[at])

    cdef void split_tree(self, int32_t group) noexcept:
        """The parts are the highest groups from this one down that have an open member."""
        cdef int64_t count = 1, at
        cdef Part* part
        self.waiting[0] = group
        while count:
            count -= 1
            group, part = self.waiting[count], &self.parts[self.part_count]
            part.first, part.key = group, Key(0, 0)
            part.literal = self.add_group(&part.key, group)
            if part.literal >= 0:
                self.add_word(&part.key, 2 * self.variables + group)
                for at in range(self.tree.separator_offsets[group], self.tree.separator_offsets[group + 1]):
                    self.add_group(&part.key, self.tree.separators[at])
                self.part_count += 1
                continue
            for at in range(self.tree.child_offsets[group], self.tree.child_offsets[group + 1]):
                self.waiting[count] = self.tree.children[at]
                count += 1

    cdef inline int32_t add_group(self, Key* key, int32_t group) noexcept:
        """Add the values of its members to the key. Return the literal of the middle open one, or −1."""
        cdef int64_t at, first = -1, last = -1
        cdef int32_t literal
        for at in range(self.tree.member_offsets[group], self.tree.member_offsets[group + 1]):
            literal = 2 * self.tree.members[at]
            self.work += 2
            if self.values[literal]:
                self.add_word(key, literal + (self.values[literal] < 0))
            else:
                first, last = at if first < 0 else first, at
        if first < 0:
            return -1
        at = (first + last) // 2
        while self.values[2 * self.tree.members[at]]:
            at += 1
        return 2 * self.tree.members[at]

    cdef inline void add_word(self, Key* key, int64_t word) noexcept:
        key.low += self.words[word, 0]
        key.high += self.words[word, 1]

    cdef void add_component(self, int32_t variable) noexcept:
        """It is known by its variables and its open clauses. Its first literal is in many short ones."""
        cdef Part* part = &self.parts[self.part_count]
        cdef int64_t head = self.pooled, end = head + 1, stamp = self.stamp, at, place
        cdef int32_t clause, other
        cdef float weight
        cdef double score, best = -1e30
        cdef int32_t* pool = &self.pool[0]
        cdef const int8_t* values = &self.values[0]
        cdef Key key = Key(0, 0)
        part.first, pool[head] = head, variable
        self.variable_stamps[variable], self.scores[variable] = stamp, 0
        while head < end:
            variable = pool[head]
            head += 1
            self.add_word(&key, 2 * variable)
            self.work += 20 + 6 * (self.offsets[2 * variable + 2] - self.offsets[2 * variable])
            for at in range(self.offsets[2 * variable], self.offsets[2 * variable + 2]):
                clause = self.occurrences[at]
                if self.true_counts[clause] or self.clause_stamps[clause] == stamp:
                    continue
                self.clause_stamps[clause] = stamp
                self.add_word(&key, 2 * self.variables + clause)
                weight = 2 if self.open_counts[clause] == 2 else 1
                for place in range(self.starts[clause], self.starts[clause + 1]):
                    if not values[self.codes[place]]:
                        other = self.codes[place] >> 1
                        if self.variable_stamps[other] != stamp:
                            pool[end], self.variable_stamps[other], self.scores[other] = other, stamp, 0
                            end += 1
                        self.scores[other] += weight
        for at in range(part.first, end):
            score = self.scores[pool[at]] + self.priorities[pool[at]]
            score -= 0 if self.shown[pool[at]] else 1e9
            if score > best:
                best, part.literal = score, 2 * pool[at]
        part.key, part.end, self.pooled = key, end, end
        self.part_count += 1

    cdef inline Entry* slot(self, Key key) noexcept:
        cdef uint64_t at = key.low & (self.capacity - 1)
        while self.table[at].taken:
            if self.table[at].key.low == key.low and self.table[at].key.high == key.high:
                break
            at = (at + 1) & (self.capacity - 1)
        return &self.table[at]

    cdef inline int32_t find(self, Key key) noexcept:
        cdef Entry* entry = self.slot(key)
        return entry.gate if entry.taken else UNKNOWN

    cdef int make_room(self) except -1:
        """For one step."""
        cdef int64_t at, needed = self.gate_starts[self.gate_count] + self.variables + 2
        cdef Entry* old = self.table
        if needed > self.items.shape[0]:
            self.items = _grown(self.items, needed)
        if self.pooled + self.variables >= self.pool.shape[0]:
            self.pool = _grown(self.pool, self.pooled + self.variables + 1)
        if self.gate_count + 3 > self.is_or.shape[0]:
            require(self.gate_count < 1_000_000_000, "too many gates")
            self.is_or = _grown(self.is_or, self.gate_count)
            self.gate_starts = _grown(self.gate_starts, self.gate_count)
        if 3 * self.entries > 2 * self.capacity:
            self.table = <Entry*>calloc(4 * self.capacity, sizeof(Entry))
            if not self.table:
                self.table = old
                raise MemoryError
            self.capacity *= 4
            for at in range(self.capacity // 4):
                if old[at].taken:
                    self.slot(old[at].key)[0] = old[at]
            free(old)
        return 0
