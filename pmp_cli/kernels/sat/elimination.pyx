"""Variable elimination (Davis and Putnam, 1960) that strips the auxiliary variables of at-most-one."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np

include "../shared/checks.pxi"

cdef enum:
    END = -1


@cython.final
cdef class Eliminator:
    """Works on a propagated formula. A clause is *long* from three literals on.

    A variable goes if it is in no long clause, if its resolvents hold fewer long ones than its clauses, or if
    it equals another literal. Resolvents may take `room` literals in all. `frozen` variables stay.
    """

    cdef int32_t[::1] codes, links, owners  # [entry]: its literal, the next entry of that, and its clause.
    cdef int32_t[::1] starts, pivots  # [clause]. The pivot is the literal with which it went, or END.
    cdef int32_t[::1] heads, longs, shorts  # [literal]: its first entry, and its clauses of each kind.
    cdef int32_t[::1] queue, removed
    cdef int64_t[::1] marks
    cdef uint8_t[::1] waiting
    cdef int64_t variables, clauses, gone, stamp, first, last
    cdef readonly int64_t work

    def __init__(self, const int64_t[::1] starts, const int32_t[::1] literals, frozen, int64_t room):
        cdef int64_t n = len(frozen), size = literals.shape[0] + room, clause, entry
        require_clauses(starts, literals, n)
        require(0 <= room and size + starts.shape[0] < 2147483647, "too many literals")
        self.codes, self.links, self.owners = np.empty((3, size), np.int32)
        self.starts, self.pivots, self.removed = np.zeros((3, starts.shape[0] + room), np.int32)
        self.longs, self.shorts = np.zeros((2, 2 * n), np.int32)
        self.heads, self.marks = np.full(2 * n, END, np.int32), np.zeros(2 * n, np.int64)
        self.queue, self.waiting = np.empty(n, np.int32), np.array(frozen, np.uint8)
        self.variables = n
        with nogil:
            for clause in range(starts.shape[0] - 1):
                for entry in range(starts[clause], starts[clause + 1]):
                    self.codes[entry] = code_of(literals[entry])
                self.commit(starts[clause + 1])
            for entry in range(n):
                self.enqueue(entry)

    def run(self, int64_t work):
        """Go on for about this many steps. Return whether no variable is left to try."""
        cdef int32_t variable
        work += self.work
        with nogil:
            while self.first < self.last and self.work < work:
                variable = self.queue[self.first % self.variables]
                self.first += 1
                self.waiting[variable] = self.eliminate(2 * variable)
        return self.first == self.last

    def remaining(self):
        """The starts and literals of the clauses that are left."""
        cdef int64_t[::1] starts = np.zeros(self.clauses - self.gone + 1, np.int64)
        cdef int32_t[::1] literals = np.empty(self.starts[self.clauses], np.int32)
        cdef int32_t clause, at, size = 0, count = 0
        for clause in range(self.clauses):
            if self.pivots[clause] == END:
                for at in range(self.starts[clause], self.starts[clause + 1]):
                    literals[size] = ((self.codes[at] >> 1) + 1) * (1 - 2 * (self.codes[at] & 1))
                    size += 1
                count += 1
                starts[count] = size
        return np.asarray(starts), np.asarray(literals)[:size]

    cdef inline void enqueue(self, int32_t variable) noexcept nogil:
        if not self.waiting[variable]:
            self.waiting[variable], self.queue[self.last % self.variables] = True, variable
            self.last += 1

    cdef inline int32_t length(self, int32_t clause) noexcept nogil:
        return self.starts[clause + 1] - self.starts[clause]

    cdef void commit(self, int32_t end) noexcept nogil:
        """Make a clause of the codes from the last clause up to `end`."""
        cdef int32_t entry, code, begin = self.starts[self.clauses]
        cdef int32_t* counts = &self.longs[0] if end - begin > 2 else &self.shorts[0]
        for entry in range(begin, end):
            code = self.codes[entry]
            self.links[entry], self.owners[entry] = self.heads[code], self.clauses
            self.heads[code] = entry
            counts[code] += 1
        self.pivots[self.clauses] = END
        self.clauses += 1
        self.starts[self.clauses] = end

    cdef inline int32_t live(self, int32_t* link) noexcept nogil:
        """The entry at `link`, once those of removed clauses are unlinked."""
        while link[0] != END and self.pivots[self.owners[link[0]]] != END:
            link[0] = self.links[link[0]]
        self.work += 1
        return link[0]

    cdef inline int32_t partner(self, int32_t entry) noexcept nogil:
        """The other literal of the entry's clause, or END unless that is binary."""
        cdef int32_t clause = self.owners[entry]
        return self.codes[2 * self.starts[clause] + 1 - entry] if self.length(clause) == 2 else END

    cdef int32_t equal(self, int32_t code) noexcept nogil:
        """A literal equal to this one, or END. The two values of a domain are not merged into one."""
        cdef int32_t entry, other
        cdef int32_t* longs = &self.longs[0]
        if not self.shorts[code] or not self.shorts[code ^ 1]:
            return END
        self.stamp += 1
        entry = self.live(&self.heads[code])
        while entry != END:
            if self.partner(entry) != END:
                self.marks[self.partner(entry) ^ 1] = self.stamp
            entry = self.live(&self.links[entry])
        entry = self.live(&self.heads[code ^ 1])
        while entry != END:
            other = self.partner(entry)
            if other != END and self.marks[other] == self.stamp:
                if not longs[code] or not longs[other ^ 1] or longs[code] + longs[other ^ 1] == 2:
                    return other
            entry = self.live(&self.links[entry])
        return END

    cdef bint eliminate(self, int32_t code) noexcept nogil:
        cdef int32_t entry, at, clause, side
        code += self.longs[code + 1] > self.longs[code]
        cdef int32_t equal = self.equal(code)
        if not self.resolve(code, equal, False):
            return False
        self.resolve(code, equal, True)
        self.waiting[code >> 1] = True
        for side in range(2):
            entry = self.live(&self.heads[code ^ side])
            while entry != END:
                clause = self.owners[entry]
                self.pivots[clause], self.removed[self.gone] = code ^ side, clause
                self.gone += 1
                for at in range(self.starts[clause], self.starts[clause + 1]):
                    self.longs[self.codes[at]] -= self.length(clause) > 2
                    self.shorts[self.codes[at]] -= self.length(clause) <= 2
                    self.enqueue(self.codes[at] >> 1)
                entry = self.live(&self.heads[code ^ side])
        return True

    cdef bint resolve(self, int32_t code, int32_t equal, bint add) noexcept nogil:
        """Add the resolvents on a literal, or else only find whether they are few enough.

        With an `equal` literal, it takes just those with the two clauses that say so.
        """
        cdef int32_t longs = self.longs[code] + self.longs[code ^ 1], outer, inner, at, size, end, clause
        cdef int64_t room = self.codes.shape[0] - self.starts[self.clauses], long_resolvents = 0
        cdef bint whole
        cdef int32_t definition = END  # The entry of ¬code ∨ equal.
        if equal != END:
            definition = self.live(&self.heads[code ^ 1])
            while self.partner(definition) != equal:
                definition = self.live(&self.links[definition])
        outer = self.live(&self.heads[code])
        while outer != END:
            clause = self.owners[outer]
            self.stamp += 1
            self.work += self.length(clause)
            for at in range(self.starts[clause], self.starts[clause + 1]):
                self.marks[self.codes[at]] = self.stamp
            self.marks[code] = 0
            whole = equal == END or self.partner(outer) == equal ^ 1
            inner = self.live(&self.heads[code ^ 1]) if whole else definition
            while inner != END:
                size = self.resolvent_length(outer, inner)
                if size != END and add:
                    end = self.copy(outer, self.starts[self.clauses], 0)
                    self.commit(self.copy(inner, end, self.stamp))
                elif size != END:
                    room -= size
                    long_resolvents += size > 2
                    if size == 0 or room < 0 or (equal == END and long_resolvents >= longs > 0):
                        return False
                inner = self.live(&self.links[inner]) if whole else END
            outer = self.live(&self.links[outer])
        return True

    cdef inline int32_t resolvent_length(self, int32_t outer, int32_t inner) noexcept nogil:
        """END for a tautology. The other literals of the outer clause are marked."""
        cdef int32_t at, clause = self.owners[inner], size = self.length(self.owners[outer]) - 2
        for at in range(self.starts[clause], self.starts[clause + 1]):
            self.work += 1
            if self.marks[self.codes[at] ^ 1] == self.stamp:
                return END
            size += self.marks[self.codes[at]] != self.stamp
        return size

    cdef inline int32_t copy(self, int32_t entry, int32_t end, int64_t skipped) noexcept nogil:
        """Append the other literals of the entry's clause, less any with the mark `skipped`."""
        cdef int32_t at, clause = self.owners[entry]
        for at in range(self.starts[clause], self.starts[clause + 1]):
            if at != entry and not (skipped and self.marks[self.codes[at]] == skipped):
                self.codes[end] = self.codes[at]
                end += 1
        return end

    def extend(self, int32_t[::1] sample):
        """Turn a solution of the remaining clauses into one of all, in place."""
        require(sample.shape[0] == self.variables, "a sample of another size")
        cdef int32_t step, at, clause
        cdef bint holds
        for step in range(self.gone - 1, -1, -1):
            clause, holds = self.removed[step], False
            for at in range(self.starts[clause], self.starts[clause + 1]):
                holds |= sample[self.codes[at] >> 1] != self.codes[at] & 1
            if not holds:
                sample[self.pivots[clause] >> 1] ^= 1


def components(const int32_t[:, ::1] ends, int64_t vertices):
    """For each vertex, the lowest one that the edges connect it to."""
    require_range(ends, 0, vertices, "an end")
    require(ends.shape[1] == 2, "an edge has two ends")
    cdef int32_t[::1] parents = np.arange(vertices, dtype=np.int32)
    cdef int32_t a, b
    cdef int64_t at
    with nogil:
        for at in range(ends.shape[0]):
            a, b = root(&parents[0], ends[at, 0]), root(&parents[0], ends[at, 1])
            parents[max(a, b)] = min(a, b)
        for at in range(vertices):
            parents[at] = parents[parents[at]]
    return np.asarray(parents)


cdef inline int32_t root(int32_t* parents, int32_t vertex) noexcept nogil:
    while parents[vertex] != vertex:
        parents[vertex] = parents[parents[vertex]]
        vertex = parents[vertex]
    return vertex
