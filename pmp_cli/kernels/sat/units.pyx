"""Unit propagation under assumptions, on a growing formula."""

from libc.stdlib cimport abs

include "growing.pxi"

cdef struct Entry:
    int32_t literal  # 0 ends a clause.
    int32_t following  # The next entry with that literal.
    int32_t clause  # The first entry of its clause.

cdef struct Variable:
    int32_t heads[2]  # The first entry with it, and with its negation.
    int32_t literal  # The one that is true, or 0.
    int32_t reason  # The clause that made it so, or END for an assumption.
    bint blamed


cdef class UnitPropagator:
    """The trail begins with what follows from the clauses alone, up to `root`."""

    cdef Entry* entries
    cdef Variable* variables
    cdef int32_t* trail
    cdef int64_t used, room, variable_room, assigned, propagated, root
    cdef readonly bint refuted

    def __cinit__(self):
        self.used = 1

    def __dealloc__(self):
        free(self.entries)
        free(self.variables)
        free(self.trail)

    cdef int begin(self, const int32_t[::1] literals, int64_t entries) except -1:
        """Take back the last assumptions, and make room."""
        cdef int64_t needed = self.used + entries, highest = highest_variable(literals)
        cdef int64_t old = self.variable_room, size = sizeof(Variable)
        require(needed < MOST and highest < MOST, "too large a formula")
        if needed > self.room:
            self.entries = <Entry*>grown(self.entries, sizeof(Entry) * self.room, sizeof(Entry) * 2 * needed)
            self.room = 2 * needed
        if highest >= old:
            needed = 2 * (highest + 1)
            self.variables = <Variable*>grown(self.variables, size * old, size * needed)
            self.trail = <int32_t*>grown(self.trail, 4 * old, 4 * needed)
            self.variable_room = needed
        while self.assigned > self.root:
            self.assigned -= 1
            self.variables[abs(self.trail[self.assigned])].literal = 0
        self.propagated = self.root
        return 0

    cdef inline void assign(self, int32_t literal, int32_t reason) noexcept:
        cdef Variable* variable = self.variables + abs(literal)
        variable.literal, variable.reason, variable.blamed = literal, reason, False
        self.trail[self.assigned] = literal
        self.assigned += 1

    cdef bint visit(self, int32_t clause) noexcept:
        """Whether the clause can still hold. If just one literal can see to that, it is assigned."""
        cdef Entry* entry = self.entries + clause
        cdef int32_t last = 0, true
        while entry.literal:
            true = self.variables[abs(entry.literal)].literal
            if true == entry.literal or (true == 0 and last != 0 and last != entry.literal):
                return True
            if true == 0:
                last = entry.literal
            entry += 1
        if last != 0:
            self.assign(last, clause)
        return last != 0

    cdef int32_t propagate(self) noexcept:
        """A clause that has become false, or END."""
        cdef int32_t literal, entry
        while self.propagated < self.assigned:
            literal = self.trail[self.propagated]
            self.propagated += 1
            entry = self.variables[abs(literal)].heads[literal > 0]
            while entry != END:
                if not self.visit(self.entries[entry].clause):
                    return self.entries[entry].clause
                entry = self.entries[entry].following
        return END

    cdef void blame(self, int32_t clause) noexcept:
        while self.entries[clause].literal:
            self.variables[abs(self.entries[clause].literal)].blamed = True
            clause += 1

    cdef list core(self):
        """The assumptions that the blamed variables follow from."""
        cdef int64_t place
        cdef Variable* variable
        found = []
        for place in range(self.assigned - 1, self.root - 1, -1):
            variable = self.variables + abs(self.trail[place])
            if variable.blamed and variable.reason == END:
                found.append(variable.literal)
            elif variable.blamed:
                self.blame(variable.reason)
        return found[::-1]

    def add(self, const int32_t[::1] ended):
        cdef int64_t index, count = ended.shape[0], clause = self.used
        cdef int32_t literal
        cdef int32_t* head
        require(count == 0 or ended[count - 1] == 0, "a clause has no end")
        self.begin(ended, count)
        for index in range(count):
            literal = ended[index]
            head = &self.variables[abs(literal)].heads[literal < 0]
            self.entries[self.used] = Entry(literal, head[0], clause)
            head[0] = self.used
            self.used += 1
            if literal == 0:
                self.refuted = self.refuted or not self.visit(clause) or self.propagate() != END
                clause = self.used
        self.root = self.assigned

    def assume(self, const int32_t[::1] assumptions):
        """The assumptions to blame for a conflict; None if there is no conflict."""
        cdef int64_t index
        cdef int32_t literal, conflict
        self.begin(assumptions, 0)
        if self.refuted:
            return []
        for index in range(assumptions.shape[0]):
            literal = assumptions[index]
            require(literal != 0, "0 is no literal")
            if self.variables[abs(literal)].literal == -literal:
                self.variables[abs(literal)].blamed = True
                return [*self.core(), literal]
            if self.variables[abs(literal)].literal == 0:
                self.assign(literal, END)
                conflict = self.propagate()
                if conflict != END:
                    self.blame(conflict)
                    return self.core()
        return None

    def derived(self):
        """The literals that became true only under the last assumptions."""
        return [self.trail[place] for place in range(self.root, self.assigned)]
