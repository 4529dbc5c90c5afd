# distutils: extra_compile_args = -O2
"""Local search on hard and soft clauses that repeat no variable. The hard ones come first."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

import numpy as np

include "../shared/checks.pxi"
include "../shared/splitmix.pxi"
include "../shared/walk.pxi"


cdef struct Tally:
    int32_t count  # True literals in the clause.
    int32_t variables  # The XOR of their variables: with one true literal, its variable.
    int64_t weight  # What the walk takes the clause to be worth.


cdef class SoftWalk(WalkState):
    """`violated` lists the hard clauses that are false, and `false_soft` the soft ones.

    The best state has the fewest false hard clauses, and among those with none, the least cost.
    """

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] literals
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] lists
    cdef const int64_t[::1] costs
    cdef const int64_t[::1] worth
    cdef int64_t[::1] tally_array
    cdef Tally* tally
    cdef int64_t[::1] gain  # The weight that flipping each variable would mend, less what it would break.
    cdef int32_t[::1] false_soft
    cdef int32_t[::1] hopeful  # If `listing`: every variable with a gain, and some that have lost theirs.
    cdef uint8_t[::1] listed
    cdef int32_t variables, clauses, hard, owed_count, hopeful_count
    cdef bint listing
    cdef int64_t cost
    cdef readonly int64_t least  # The cost of the best state.

    def __cinit__(self, starts, literals, offsets, lists, int32_t hard, costs, worth):
        """`offsets` and `lists` are the formula's `occurrences`. Each clause has a cost, which is counted,
        and a worth, which guides the walk. The sum of either must fit 63 bits."""
        self.starts, self.literals, self.offsets, self.lists = starts, literals, offsets, lists
        self.variables, self.clauses = (self.offsets.shape[0] - 1) // 2, self.starts.shape[0] - 1
        self.hard, self.costs, self.worth = hard, costs, worth
        require_clauses(self.starts, self.literals, self.variables)
        require_offsets(self.offsets, self.literals.shape[0])
        require_range(lists, 0, self.clauses, "clause")
        require(self.lists.shape[0] == self.literals.shape[0] and extreme_steps(self.starts)[0] > 0, "clause")
        require(0 <= hard <= self.clauses == self.costs.shape[0] == self.worth.shape[0], "weights")
        self.allocate(self.variables, self.clauses)
        self.tally_array = np.zeros(2 * self.clauses + 2, np.int64)
        self.tally = <Tally*>&self.tally_array[0]
        self.gain, self.false_soft = np.zeros(self.variables, np.int64), np.zeros(self.clauses, np.int32)
        self.hopeful, self.listed = np.zeros(self.variables, np.int32), np.zeros(self.variables, np.uint8)

    def start(self, sample, uint64_t seed):
        self.begin(sample, 2, seed)

    def run(self, int64_t work):
        """Return the false hard clauses of the best state."""
        self.credit += work
        with nogil:
            while self.credit > 0 and (self.violated_count or self.owed_count):
                self.steps += 1
                self.step()
        return self.fewest

    cdef void load(self) noexcept nogil:
        cdef int32_t clause, variable, true, count, variables
        cdef int64_t entry
        self.cost = self.owed_count = self.hopeful_count = 0
        for variable in range(self.variables):
            self.gain[variable] = self.listed[variable] = 0
        for clause in range(self.clauses):
            count = variables = 0
            for entry in range(self.starts[clause], self.starts[clause + 1]):
                variable = variable_of(self.literals[entry])
                true = self.value[variable] == (self.literals[entry] > 0)
                count += true
                variables ^= variable & -true
            self.tally[clause] = Tally(count, variables, self.worth[clause])
            if count == 0:
                self.falsify(clause)
            elif count == 1:
                self.gain[variables] -= self.worth[clause]
        self.least = self.cost

    cdef inline void earn(self, int32_t variable, int64_t amount) noexcept nogil:
        self.gain[variable] += amount
        if self.listing and self.gain[variable] > 0 and not self.listed[variable]:
            self.listed[variable], self.hopeful[self.hopeful_count] = True, variable
            self.hopeful_count += 1

    cdef void earn_all(self, int32_t clause, int64_t amount) noexcept nogil:
        cdef int64_t entry
        for entry in range(self.starts[clause], self.starts[clause + 1]):
            self.earn(variable_of(self.literals[entry]), amount)
        self.credit -= 10 + 2 * (self.starts[clause + 1] - self.starts[clause])

    cdef void falsify(self, int32_t clause) noexcept nogil:
        self.earn_all(clause, self.tally[clause].weight)
        if clause < self.hard:
            self.add_violated(clause)
        else:
            self.position[clause], self.false_soft[self.owed_count] = self.owed_count, clause
            self.owed_count += 1
            self.cost += self.costs[clause]

    cdef void mend(self, int32_t clause) noexcept nogil:
        cdef int32_t last
        self.earn_all(clause, -self.tally[clause].weight)
        if clause < self.hard:
            self.drop_violated(clause)
        else:
            self.owed_count -= 1
            last = self.false_soft[self.owed_count]
            self.false_soft[self.position[clause]], self.position[last] = last, self.position[clause]
            self.cost -= self.costs[clause]

    cdef void flip(self, int32_t variable) noexcept nogil:
        cdef int32_t code = 2 * variable + self.value[variable]  # The literal that becomes true.
        cdef int64_t at, gain = self.gain[variable]
        cdef Tally* tally
        self.assign(variable, 1 - self.value[variable])
        for at in range(self.offsets[code], self.offsets[code + 1]):
            tally = self.tally + self.lists[at]
            if tally.count == 0:
                self.mend(self.lists[at])
            elif tally.count == 1:
                self.earn(tally.variables, tally.weight)
            tally.count += 1
            tally.variables ^= variable
        for at in range(self.offsets[code ^ 1], self.offsets[(code ^ 1) + 1]):
            tally = self.tally + self.lists[at]
            tally.count -= 1
            tally.variables ^= variable
            if tally.count == 0:
                self.falsify(self.lists[at])
            elif tally.count == 1:
                self.gain[tally.variables] -= tally.weight
        self.earn(variable, -gain - self.gain[variable])
        self.credit -= 20 + 5 * (self.offsets[2 * variable + 2] - self.offsets[2 * variable])
        if self.violated_count < self.fewest or (self.violated_count == 0 and self.cost < self.least):
            self.least = self.cost
            self.save_best()

    cdef inline int32_t any_false(self) noexcept nogil:
        """A hard clause if there is one."""
        if self.violated_count:
            return self.any_violated()
        return self.false_soft[random_below(&self.random, self.owed_count)]

    cdef inline int32_t any_variable(self, int32_t clause) noexcept nogil:
        cdef int64_t first = self.starts[clause]
        return variable_of(self.literals[first + random_below(&self.random, self.starts[clause + 1] - first)])


cdef inline double exponential(uint64_t* state) noexcept nogil:
    """−ln of a uniform number, to within 0.06: the bits of a float are nearly its logarithm."""
    cdef float uniform = <int32_t>(next_random(state) >> 33) | 1
    cdef int32_t bits
    memcpy(&bits, &uniform, 4)
    return (((127 + 31) << 23) - bits) * (0.6931471805599453 / (1 << 23))


cdef class Metropolis(SoftWalk):
    """Offers the variables a flip in turn or, if `focused`, only those of false clauses."""

    cdef public double temperature
    cdef public bint focused
    cdef int32_t cursor

    cdef void step(self) noexcept nogil:
        cdef int32_t variable = self.any_variable(self.any_false()) if self.focused else self.cursor
        self.cursor = self.cursor + 1 if self.cursor + 1 < self.variables else 0
        self.credit -= 20 if self.focused else 6
        if self.gain[variable] + self.temperature * exponential(&self.random) >= 0:
            self.flip(variable)


cdef class Weighting(SoftWalk):
    """Takes the best of a few improving flips. Where there is none, it raises weights and mends a clause.

    A false hard clause gains `hard_step` times its worth, and a false soft one `soft_step` times. While the
    cost is no better than the best, the soft clauses also gain `pressure_step` times theirs together, as the
    soft conflict constraint of Zheng, Chen, Li and He (2024) does. Once the clauses have gained `memory`
    times their total worth, half of every gain is forgotten.
    """

    cdef public int32_t samples, hard_step, soft_step
    cdef public double pressure_step, pressure_growth, memory, noise
    cdef int64_t[::1] flipped  # The step of each variable's last flip.
    cdef double pressure, applied, total, gained
    cdef int64_t applied_at

    def __cinit__(self, *_):
        self.flipped, self.listing = np.zeros(self.variables, np.int64), True

    cdef void load(self) noexcept nogil:
        cdef int32_t i
        SoftWalk.load(self)
        self.pressure = self.applied = self.total = self.gained = self.applied_at = 0
        for i in range(self.variables):
            self.flipped[i] = 0
        for i in range(self.clauses):
            self.total += self.worth[i]

    cdef inline bint beats(self, int32_t variable, int32_t other) noexcept nogil:
        if other < 0 or self.gain[variable] > self.gain[other]:
            return True
        return self.gain[variable] == self.gain[other] and self.flipped[variable] < self.flipped[other]

    cdef int32_t improving(self) noexcept nogil:
        """A variable with a gain, or −1."""
        cdef int32_t at, variable, seen = 0, chosen = -1
        cdef bint sampled = self.hopeful_count > self.samples
        while seen < min(self.samples, self.hopeful_count):
            at = random_below(&self.random, self.hopeful_count) if sampled else seen
            variable = self.hopeful[at]
            self.credit -= 4
            if self.gain[variable] > 0:
                chosen = variable if self.beats(variable, chosen) else chosen
                seen += 1
            else:
                self.hopeful_count -= 1
                self.hopeful[at], self.listed[variable] = self.hopeful[self.hopeful_count], False
        return chosen

    cdef void step(self) noexcept nogil:
        cdef int32_t clause, chosen = self.improving()
        cdef int64_t entry
        if chosen < 0:
            self.raise_weights()
            clause = self.any_false()
            if random_unit(&self.random) < self.noise:
                chosen = self.any_variable(clause)
            else:
                for entry in range(self.starts[clause], self.starts[clause + 1]):
                    if self.beats(variable_of(self.literals[entry]), chosen):
                        chosen = variable_of(self.literals[entry])
        self.flipped[chosen] = self.steps
        self.flip(chosen)

    cdef void reweigh(self, int32_t clause, int64_t amount) noexcept nogil:
        cdef Tally* tally = self.tally + clause
        tally.weight += amount
        self.gained += amount
        self.credit -= 5
        if tally.count == 0:
            self.earn_all(clause, amount)
        elif tally.count == 1:
            self.earn(tally.variables, -amount)

    cdef void raise_weights(self) noexcept nogil:
        cdef int32_t i
        for i in range(self.violated_count):
            self.reweigh(self.violated[i], self.hard_step * self.worth[self.violated[i]])
        for i in range(self.owed_count if self.soft_step else 0):
            self.reweigh(self.false_soft[i], self.soft_step * self.worth[self.false_soft[i]])
        if self.fewest == 0 and self.cost >= self.least:
            self.pressure = self.pressure_growth * (self.pressure + self.pressure_step)
        # A pass over many soft clauses waits until the flips since the last have cost about as much.
        if self.pressure > self.applied and 64 * (self.steps - self.applied_at) >= self.clauses - self.hard:
            for i in range(self.hard, self.clauses):
                self.reweigh(i, <int64_t>((self.pressure - self.applied) * self.worth[i]))
            self.applied, self.applied_at = self.pressure, self.steps
        if self.gained > self.memory * self.total:
            for i in range(self.clauses):
                self.reweigh(i, (self.worth[i] - self.tally[i].weight) // 2)
            self.pressure = self.applied = self.applied / 2
