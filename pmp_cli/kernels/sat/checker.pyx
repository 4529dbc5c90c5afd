"""Check one assignment after another against a growing formula, at the price of what has changed."""

include "growing.pxi"

cdef enum:
    UNSATISFIED = 0  # The list of the clauses that are new, or that have no true literal.


cdef class Checker:
    """It holds an assignment. Each clause is on the list of one variable that satisfies it, its witness."""

    cdef int32_t* arena  # For each clause: the place of the next on its list, its literals, and 0.
    cdef int32_t* heads  # By variable, as `values` is.
    cdef uint8_t* values
    cdef int64_t used, room, variables, variable_room

    def __cinit__(self):
        self.used = 1
        self.reserve(0, 0)

    def __dealloc__(self):
        free(self.arena)
        free(self.heads)
        free(self.values)

    cdef int reserve(self, int64_t entries, int64_t variables) except -1:
        require(self.used + entries < MOST and variables < MOST, "too large a formula")
        if self.used + entries > self.room:
            self.arena = <int32_t*>grown(self.arena, 4 * self.room, 8 * (self.used + entries))
            self.room = 2 * (self.used + entries)
        if variables >= self.variable_room:
            self.heads = <int32_t*>grown(self.heads, 4 * self.variable_room, 8 * (variables + 1))
            self.values = <uint8_t*>grown(self.values, self.variable_room, 2 * (variables + 1))
            self.variable_room = 2 * (variables + 1)
        self.variables = max(self.variables, variables)
        return 0

    cdef inline void push(self, int32_t clause, int32_t variable) noexcept:
        self.arena[clause] = self.heads[variable]
        self.heads[variable] = clause

    cdef inline int32_t witness(self, int32_t clause, int32_t barred) noexcept:
        cdef int32_t* literal = self.arena + clause + 1
        cdef int32_t variable
        while literal[0]:
            variable = literal[0] if literal[0] > 0 else -literal[0]
            if self.values[variable] == (literal[0] > 0) and variable != barred:
                return variable
            literal += 1
        return UNSATISFIED

    def add(self, const int32_t[::1] ended):
        """Add clauses that each end in 0."""
        cdef int64_t entry, count = ended.shape[0], clauses = 0, clause = self.used
        require(count == 0 or ended[count - 1] == 0, "a clause has no end")
        for entry in range(count):
            clauses += ended[entry] == 0
        self.reserve(count + clauses, highest_variable(ended))
        for entry in range(count):
            self.used += self.used == clause
            self.arena[self.used] = ended[entry]
            self.used += 1
            if ended[entry] == 0:
                self.push(clause, UNSATISFIED)
                clause = self.used

    def check(self, const uint8_t[::1] model):
        """Take these values, by variable from an unused 0, and say whether they satisfy every clause."""
        cdef int64_t variable
        cdef int32_t clause, following
        require(model.shape[0] > self.variables, "a variable has no value")
        self.reserve(0, model.shape[0] - 1)
        for variable in range(1, model.shape[0]):
            if self.values[variable] != (model[variable] != 0):
                self.values[variable] ^= 1
                while self.heads[variable] != END:
                    clause = self.heads[variable]
                    self.heads[variable] = self.arena[clause]
                    self.push(clause, UNSATISFIED)
        clause, self.heads[UNSATISFIED] = self.heads[UNSATISFIED], END
        while clause != END:
            following = self.arena[clause]
            self.push(clause, self.witness(clause, 0))
            clause = following
        return self.heads[UNSATISFIED] == END

    def flip(self, int32_t variable):
        """Flip it if each clause on its list has another witness, and say whether that was so."""
        cdef int32_t clause, other
        require(0 < variable <= self.variables, "variable out of range")
        while self.heads[variable] != END:
            clause = self.heads[variable]
            other = self.witness(clause, variable)
            if other == UNSATISFIED:
                return False
            self.heads[variable] = self.arena[clause]
            self.push(clause, other)
        self.values[variable] ^= 1
        return True
