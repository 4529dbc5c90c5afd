"""Local search on clauses that repeat no variable."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from functools import partial

import numpy as np

from pmp_cli.process.sharing import shared_loop

include "../shared/checks.pxi"
include "../shared/prefetch.pxi"
include "../shared/splitmix.pxi"
include "../shared/walk.pxi"


cdef struct Support:
    int32_t count  # True literals in the clause.
    int32_t variables  # The XOR of their variables: with one true literal, its variable.


cdef class ClauseWalk(WalkState):
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] literals
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] lists
    cdef int32_t[:, ::1] support_array
    cdef Support* support
    cdef int32_t variables, clauses

    def __cinit__(self, starts, literals, offsets, lists, *_):
        """`offsets` and `lists` are the formula's `occurrences`."""
        self.starts, self.literals, self.offsets, self.lists = starts, literals, offsets, lists
        self.variables, self.clauses = (len(offsets) - 1) // 2, len(starts) - 1
        require_clauses(starts, literals, self.variables)
        require_offsets(offsets, len(lists))
        require_range(lists, 0, self.clauses, "clause")
        require(len(lists) == len(literals) and extreme_steps(starts)[0] > 0, "empty clause")
        self.allocate(self.variables, self.clauses)
        self.support_array = np.zeros((self.clauses + 1, 2), np.int32)
        self.support = <Support*>&self.support_array[0, 0]

    def start(self, const int32_t[::1] sample, uint64_t seed):
        require(sample.shape[0] == self.variables, "sample shape")
        shared_loop(partial(self._count_support, sample), self.clauses, self.literals.shape[0])
        self.begin(sample, 2, seed)

    def _count_support(self, const int32_t[::1] sample, int64_t first, int64_t last):
        cdef int32_t variable, true, count, variables
        cdef int64_t clause, entry, end = self.literals.shape[0] - 1
        with nogil:
            for clause in range(first, last):
                count = variables = 0
                for entry in range(self.starts[clause], self.starts[clause + 1]):
                    prefetch(&sample[variable_of(self.literals[min(entry + AHEAD, end)])])
                    variable = variable_of(self.literals[entry])
                    true = sample[variable] == (self.literals[entry] > 0)
                    count += true
                    variables ^= variable & -true
                self.support[clause] = Support(count, variables)

    cdef void list_violated(self) noexcept nogil:
        cdef int32_t clause
        for clause in range(self.clauses):
            if self.support[clause].count == 0:
                self.add_violated(clause)


cdef class FocusedWalk(ClauseWalk):
    """The rule of probSAT (Balint and Schöning, 2012): in a violated clause, flip a variable with odds that
    fall with the number of clauses that the flip would break."""

    cdef const double[::1] odds
    cdef int32_t[::1] breaks
    cdef int32_t[::1] critical  # Room for the clauses of any one literal.

    def __cinit__(self, starts, literals, offsets, lists, const double[::1] odds):
        require(odds.shape[0] > 0, "odds")
        self.odds, self.breaks = odds, np.zeros(self.variables + 1, np.int32)
        self.critical = np.zeros(extreme_steps(offsets)[1] + 1, np.int32)

    cdef void load(self) noexcept nogil:
        cdef int32_t clause, single
        self.list_violated()
        self.breaks[:] = 0
        for clause in range(self.clauses):
            single = self.support[clause].count == 1
            self.breaks[self.support[clause].variables & -single] += single

    cdef inline double odds_of(self, int32_t literal) noexcept nogil:
        return self.odds[min(<Py_ssize_t>self.breaks[variable_of(literal)], self.odds.shape[0] - 1)]

    cdef void step(self) noexcept nogil:
        cdef int32_t clause = self.any_violated()
        cdef int64_t entry, first = self.starts[clause], last = self.starts[clause + 1] - 1
        cdef double total = 0
        for entry in range(first, last + 1):
            total += self.odds_of(self.literals[entry])
        total *= random_unit(&self.random)
        entry = first
        while entry < last:
            total -= self.odds_of(self.literals[entry])
            if total < 0:
                break
            entry += 1
        self.credit -= 40 + 3 * (last - first)
        self.satisfy(code_of(self.literals[entry]))

    cdef inline void satisfy(self, int32_t code) noexcept nogil:
        """Most clauses of a literal have other true ones. A pass without branches sifts out the rest."""
        cdef int32_t variable = code >> 1, clause, change = 0
        cdef int32_t* breaks = &self.breaks[0]
        cdef int32_t* critical = &self.critical[0]
        cdef int64_t i
        self.assign(variable, 1 - (code & 1))
        for i in range(self.sift(code, 1, 2)):
            clause = critical[i]
            if self.support[clause].count == 1:
                self.drop_violated(clause)
                change += 1
            else:
                breaks[self.support[clause].variables ^ variable] -= 1
        for i in range(self.sift(code ^ 1, -1, 1)):
            clause = critical[i]
            if self.support[clause].count == 0:
                self.add_violated(clause)
                change -= 1
            else:
                breaks[self.support[clause].variables] += 1
        breaks[variable] += change
        self.credit -= 3 * (self.offsets[2 * variable + 2] - self.offsets[2 * variable])

    cdef inline int64_t sift(self, int32_t code, int32_t step, int32_t most) noexcept nogil:
        """Count a literal in or out of its clauses. List those left with at most `most` true ones."""
        cdef const int32_t* lists = &self.lists[0]
        cdef int32_t* critical = &self.critical[0]
        cdef Support* support = self.support
        cdef int32_t clause, count
        cdef int64_t at, found = 0
        for at in range(self.offsets[code], self.offsets[code + 1]):
            clause = lists[at]
            count = support[clause].count + step
            support[clause].count = count
            support[clause].variables ^= code >> 1
            critical[found] = clause
            found += count <= most
        return found


cdef enum:
    CANDIDATES = 32  # At most this many violated clauses are searched for the best flip.
    FLAT_PERCENT = 15


cdef class WeightedWalk(ClauseWalk):
    """Additive clause weighting after PAWS (Thornton and others, 2004): take the best flip, and at a local
    minimum raise the weights of the violated clauses. Now and then all raised weights fall by one."""

    cdef int32_t[::1] weight
    cdef int32_t[::1] heavy  # The clauses with a weight above 1.
    cdef int64_t[::1] gain  # The weight that flipping each variable would mend, less what it would break.
    cdef int64_t[::1] flipped  # The step of each variable's last flip.
    cdef int32_t heavy_count, raises, period

    def __cinit__(self, starts, literals, offsets, lists, int32_t period):
        self.weight, self.heavy = np.zeros((2, self.clauses), np.int32)
        self.gain, self.flipped = np.zeros((2, self.variables), np.int64)
        require(period > 0, "period")
        self.period = period

    cdef void load(self) noexcept nogil:
        cdef int32_t clause
        self.list_violated()
        self.gain[:] = 0
        self.flipped[:] = 0
        self.weight[:] = 0
        self.heavy_count = self.raises = 0
        for clause in range(self.clauses):
            self.reweigh(clause, 1)

    cdef inline void add_to_all(self, int32_t clause, int32_t amount) noexcept nogil:
        cdef int64_t entry
        for entry in range(self.starts[clause], self.starts[clause + 1]):
            self.gain[variable_of(self.literals[entry])] += amount
        self.credit -= 8 + self.starts[clause + 1] - self.starts[clause]

    cdef inline void reweigh(self, int32_t clause, int32_t amount) noexcept nogil:
        self.weight[clause] += amount
        if self.support[clause].count == 0:
            self.add_to_all(clause, amount)
        elif self.support[clause].count == 1:
            self.gain[self.support[clause].variables] -= amount

    cdef void step(self) noexcept nogil:
        cdef int32_t i, clause, variable, chosen = -1
        cdef int64_t entry, best = -1
        for i in range(min(self.violated_count, <int32_t>CANDIDATES)):
            clause = self.violated[i] if self.violated_count <= CANDIDATES else self.any_violated()
            self.credit -= 3 * (self.starts[clause + 1] - self.starts[clause])
            for entry in range(self.starts[clause], self.starts[clause + 1]):
                variable = variable_of(self.literals[entry])
                if self.gain[variable] > best or (
                    self.gain[variable] == best >= 0 and self.flipped[variable] < self.flipped[chosen]
                ):
                    chosen, best = variable, self.gain[variable]
        self.credit -= 20
        if best > 0 or (best == 0 and random_below(&self.random, 100) < FLAT_PERCENT):
            self.flip(chosen)
        else:
            self.raise_weights()

    cdef void raise_weights(self) noexcept nogil:
        cdef int32_t i, clause
        for i in range(self.violated_count):
            clause = self.violated[i]
            if self.weight[clause] == 1:
                self.heavy[self.heavy_count] = clause
                self.heavy_count += 1
            self.reweigh(clause, self.weight[clause] < 1 << 30)
        self.raises += 1
        if self.raises % self.period == 0:
            self.credit -= 4 * <int64_t>self.heavy_count
            for i in range(self.heavy_count - 1, -1, -1):
                self.reweigh(self.heavy[i], -1)
                if self.weight[self.heavy[i]] == 1:
                    self.heavy_count -= 1
                    self.heavy[i] = self.heavy[self.heavy_count]

    cdef inline void flip(self, int32_t variable) noexcept nogil:
        cdef int32_t code = 2 * variable + self.value[variable], clause  # The literal that becomes true.
        cdef int64_t at, gain = self.gain[variable]
        cdef Support* support
        self.assign(variable, 1 - self.value[variable])
        for at in range(self.offsets[code], self.offsets[code + 1]):
            clause = self.lists[at]
            support = self.support + clause
            if support.count == 0:
                self.drop_violated(clause)
                self.add_to_all(clause, -self.weight[clause])
            elif support.count == 1:
                self.gain[support.variables] += self.weight[clause]
            support.count += 1
            support.variables ^= variable
        for at in range(self.offsets[code ^ 1], self.offsets[(code ^ 1) + 1]):
            clause = self.lists[at]
            support = self.support + clause
            support.count -= 1
            support.variables ^= variable
            if support.count == 0:
                self.add_violated(clause)
                self.add_to_all(clause, self.weight[clause])
            elif support.count == 1:
                self.gain[support.variables] -= self.weight[clause]
        self.gain[variable], self.flipped[variable] = -gain, self.steps
        self.credit -= 4 * (self.offsets[2 * variable + 2] - self.offsets[2 * variable])
