"""The count, marginals and uniform samples of a circuit from `compiler.pyx`. Its last gate is its root."""

cimport cython
from libc.math cimport exp, fabs, log1p
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

include "../shared/checks.pxi"
include "../shared/splitmix.pxi"

cdef double EXACT = 2.0**53  # A float holds every integer below this.


def _product(list factors):
    """In pairs, so that long numbers meet only at the end."""
    while len(factors) > 1:
        pairs = [factors[at - 1] * factors[at] for at in range(1, len(factors), 2)]
        factors = pairs + factors[2 * len(pairs) :]
    return factors[0]


@cython.final
cdef class Circuit:
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] items
    cdef const uint8_t[::1] is_or
    cdef double[::1] logs  # Of each gate's count.
    cdef int64_t gates, variables

    def __init__(self, starts, items, is_or, int64_t variables):
        cdef int64_t gate, at
        cdef double one, other
        cdef bint ordered = True
        require_offsets(starts, len(items))
        require(0 < len(is_or) == len(starts) - 1, "a kind for each gate")
        require_range(items, -2 * variables, len(is_or), "item")
        self.starts, self.items, self.is_or, self.variables = starts, items, is_or, variables
        self.gates, self.logs = len(is_or), np.zeros(len(is_or))
        for gate in range(self.gates):
            ordered &= not self.is_or[gate] or self.starts[gate + 1] - self.starts[gate] == 2
            for at in range(self.starts[gate], self.starts[gate + 1]):
                ordered &= self.items[at] < gate and (self.items[at] >= 0 or not self.is_or[gate])
                if self.items[at] >= 0:
                    self.logs[gate] += self.logs[self.items[at]]
            if self.is_or[gate] and ordered:
                at = self.starts[gate]
                one, other = self.logs[self.items[at]], self.logs[self.items[at + 1]]
                self.logs[gate] = max(one, other) + log1p(exp(-fabs(one - other)))
        require(ordered, "gates after their inputs")

    def count(self, checkpoint):
        """Small counts are floats. A large one is an integer, and is dropped after its last use."""
        cdef double[::1] small = np.empty(self.gates)
        cdef int32_t[::1] last_use = np.empty(self.gates, np.int32)
        cdef int64_t gate, at
        cdef int32_t item
        cdef list large = [None] * self.gates, terms
        for gate in range(self.gates):
            small[gate] = not self.is_or[gate]
            for at in range(self.starts[gate], self.starts[gate + 1]):
                item = self.items[at]
                if item >= 0:
                    small[gate] = small[gate] + small[item] if self.is_or[gate] else small[gate] * small[item]
                    last_use[item] = at
        for gate in range(self.gates):
            if small[gate] < EXACT:
                continue
            if gate % 256 == 0:
                checkpoint()
            terms = []
            for at in range(self.starts[gate], self.starts[gate + 1]):
                item = self.items[at]
                if item >= 0:
                    terms.append(<int64_t>small[item] if small[item] < EXACT else large[item])
                    if last_use[item] == at:
                        large[item] = None
            large[gate] = terms[0] + terms[1] if self.is_or[gate] else _product(terms)
        return large[self.gates - 1] or <int64_t>small[self.gates - 1]

    def probabilities(self):
        """[variable, (true, false)]. Each gate passes on the share of the solutions that go through it."""
        cdef double[::1] shares = np.zeros(self.gates), literals = np.zeros(2 * self.variables)
        cdef int64_t gate, at
        cdef int32_t item
        shares[self.gates - 1] = 1
        for gate in range(self.gates - 1, -1, -1):
            for at in range(self.starts[gate], self.starts[gate + 1]):
                item = self.items[at]
                if item < 0:
                    literals[~item] += shares[gate]
                else:
                    shares[item] += shares[gate] * (self.odds(gate, item) if self.is_or[gate] else 1)
        return np.asarray(literals).reshape(-1, 2)

    cdef inline double odds(self, int64_t gate, int32_t case) noexcept:
        return exp(self.logs[case] - self.logs[gate])

    def sample(self, uint8_t[:, ::1] models, uint64_t seed):
        """Fill each row with a solution. Its first column is left out, as variables count from 1 there."""
        require(models.shape[1] == self.variables + 1, "a column for each variable")
        cdef int32_t[::1] waiting = np.empty(self.variables + 2, np.int32)
        cdef int64_t row, count, at, gate
        cdef int32_t item
        for row in range(models.shape[0]):
            waiting[0], count = self.gates - 1, 1
            while count:
                count -= 1
                gate = waiting[count]
                while self.is_or[gate]:
                    at = self.starts[gate]
                    gate = self.items[at + (random_unit(&seed) >= self.odds(gate, self.items[at]))]
                if count + self.starts[gate + 1] - self.starts[gate] > waiting.shape[0]:
                    raise ValueError("parts with a variable in common")
                for at in range(self.starts[gate], self.starts[gate + 1]):
                    item = self.items[at]
                    if item < 0:
                        models[row, 1 + (~item >> 1)] = not ~item & 1
                    else:
                        waiting[count] = item
                        count += 1
