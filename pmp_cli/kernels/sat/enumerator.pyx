"""List the models of a formula by backtracking with unit propagation, with no clause to rule each out."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy

import numpy as np

include "../shared/checks.pxi"

cdef enum:
    FREE = 2


cdef class Enumerator:
    """`order` has a literal of each variable, tried before its negation. Models differ in its first `shown`.

    It looks for conflicts only among the consequences of a literal, so the formula must have no empty clause.
    """

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] literals, order
    cdef int64_t[::1] offsets  # Into `occurrences`, by the code of a literal.
    cdef int32_t[::1] occurrences, trail
    cdef int32_t[:, ::1] choices  # The open decisions: the place of each in `order`, and in `trail`.
    cdef uint8_t[::1] values  # By variable, from an unused 0.
    cdef int64_t shown, assigned, propagated, depth, place, steps
    cdef bint failed

    def __init__(
        self, const int64_t[::1] starts, const int32_t[::1] literals, const int32_t[::1] order, int64_t shown
    ):
        cdef int64_t variables = order.shape[0], clause, entry
        require_clauses(starts, literals, variables)
        require(np.array_equal(np.sort(np.abs(order)), np.arange(1, variables + 1)), "not an order")
        self.starts, self.literals, self.order, self.shown = starts, literals, order, shown
        self.offsets = np.zeros(2 * variables + 1, np.int64)
        self.occurrences, self.trail = np.empty(literals.shape[0], np.int32), np.empty(variables, np.int32)
        self.choices, self.values = np.empty((variables, 2), np.int32), np.full(variables + 1, FREE, np.uint8)
        self.values[0] = 0
        for entry in range(literals.shape[0]):
            self.offsets[code_of(literals[entry])] += 1
        for entry in range(2 * variables):
            self.offsets[entry + 1] += self.offsets[entry]
        for clause in range(starts.shape[0] - 1):
            for entry in range(starts[clause], starts[clause + 1]):
                self.offsets[code_of(literals[entry])] -= 1
                self.occurrences[self.offsets[code_of(literals[entry])]] = clause
            if starts[clause + 1] - starts[clause] == 1:
                self.failed |= not self.visit(clause)

    cdef inline void assign(self, int32_t literal) noexcept:
        self.values[variable_of(literal) + 1] = literal > 0
        self.trail[self.assigned] = literal
        self.assigned += 1

    cdef bint visit(self, int64_t clause) noexcept:
        """Whether the clause can still hold. If just one literal can see to that, it is assigned."""
        cdef int32_t literal, last = 0
        cdef int64_t entry
        cdef uint8_t value
        for entry in range(self.starts[clause], self.starts[clause + 1]):
            self.steps += 1
            literal = self.literals[entry]
            value = self.values[variable_of(literal) + 1]
            if value == (literal > 0) or (value == FREE and last != 0 and last != literal):
                return True
            if value == FREE:
                last = literal
        if last != 0:
            self.assign(last)
        return last != 0

    cdef bint propagate(self) noexcept:
        cdef int64_t entry, code
        while self.propagated < self.assigned:
            code = code_of(-self.trail[self.propagated])
            self.propagated += 1
            for entry in range(self.offsets[code], self.offsets[code + 1]):
                if not self.visit(self.occurrences[entry]):
                    return False
        return True

    cdef void backtrack(self) noexcept:
        self.depth -= 1
        self.place, self.propagated = self.choices[self.depth, 0], self.choices[self.depth, 1]
        while self.assigned > self.propagated:
            self.assigned -= 1
            self.values[variable_of(self.trail[self.assigned]) + 1] = FREE
        self.assign(-self.order[self.place])

    def advance(self, int64_t steps):
        """The next model, with a byte for each variable from 0; None if there is none within these steps."""
        self.steps = 0
        return (<char*>&self.values[0])[: self.assigned + 1] if self.find(steps) else None

    def fill(self, uint8_t[:, ::1] models not None, int64_t steps):
        """Write the next models to these rows, and return how many. Each may take so many steps."""
        cdef Py_ssize_t found
        require(models.shape[1] == self.values.shape[0], "a row for each model")
        for found in range(models.shape[0]):
            self.steps = 0
            if not self.find(steps):
                return found
            memcpy(&models[found, 0], &self.values[0], models.shape[1])
        return models.shape[0]

    @property
    def exhausted(self):
        """Whether every model has been listed."""
        return self.failed and self.depth == 0

    cdef bint find(self, int64_t steps) noexcept:
        while self.steps < steps and (self.depth or not self.failed):
            if self.failed:
                self.backtrack()
            self.failed = not self.propagate()
            if self.failed:
                continue
            if self.assigned == self.order.shape[0]:
                while self.depth and self.choices[self.depth - 1, 0] >= self.shown:
                    self.depth -= 1
                self.failed = True
                return True
            while self.values[variable_of(self.order[self.place]) + 1] != FREE:
                self.place += 1
            self.choices[self.depth, 0], self.choices[self.depth, 1] = self.place, self.assigned
            self.depth += 1
            self.steps += 1
            self.assign(self.order[self.place])
        return False
