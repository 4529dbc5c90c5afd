"""Check one assignment after another against a growing formula, at the price of what has changed."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free, realloc
from libc.string cimport memset

include "../shared/require.pxi"

cdef enum:
    UNSATISFIED = 0  # The list of the clauses that are new, or that have no true literal.
    END = 0  # No clause lies at this place.
    MOST = 2147483647


cdef void* grown(void* block, int64_t old_bytes, int64_t new_bytes) except NULL:
    cdef char* larger = <char*>realloc(block, new_bytes)
    if larger == NULL:
        raise MemoryError
    memset(larger + old_bytes, 0, new_bytes - old_bytes)
    return larger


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

    cdef void review(self, int32_t variable) noexcept:
        """Find a witness anew for each clause on this list."""
        cdef int32_t clause = self.heads[variable], following
        self.heads[variable] = END
        while clause != END:
            following = self.arena[clause]
            self.push(clause, self.witness(clause, 0))
            clause = following

    def add(self, const int32_t[::1] ended):
        """Add clauses that each end in 0."""
        cdef int64_t entry, count = ended.shape[0], clauses = 0, highest = 0, clause = self.used
        require(count == 0 or ended[count - 1] == 0, "a clause has no end")
        for entry in range(count):
            clauses += ended[entry] == 0
            highest = max(highest, ended[entry], -<int64_t>ended[entry])
        self.reserve(count + clauses, highest)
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
        cdef int32_t clause
        require(model.shape[0] > self.variables, "a variable has no value")
        self.reserve(0, model.shape[0] - 1)
        for variable in range(1, model.shape[0]):
            if self.values[variable] != (model[variable] != 0):
                self.values[variable] ^= 1
                while self.heads[variable] != END:
                    clause = self.heads[variable]
                    self.heads[variable] = self.arena[clause]
                    self.push(clause, UNSATISFIED)
        return self.satisfied()

    def satisfied(self):
        """Whether the values that it holds satisfy every clause."""
        self.review(UNSATISFIED)
        return self.heads[UNSATISFIED] == END

    def flip_one(self, const int32_t[::1] variables):
        """Flip the last of these that no clause needs as its witness, and return it; or else 0."""
        cdef Py_ssize_t index
        cdef int32_t variable, clause, other
        for index in range(variables.shape[0] - 1, -1, -1):
            variable = variables[index]
            require(0 < variable <= self.variables, "variable out of range")
            while self.heads[variable] != END:
                clause = self.heads[variable]
                other = self.witness(clause, variable)
                if other == UNSATISFIED:
                    break
                self.heads[variable] = self.arena[clause]
                self.push(clause, other)
            else:
                self.values[variable] ^= 1
                return variable
        return 0
