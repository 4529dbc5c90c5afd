# builds: portable avx2
# builds: 32
"""Reinforced SP that sweeps clause by clause, in the order of the file.

An edge stores its warning, −log₂ w, in 16 bits. The only scattered accesses go to a table with one word for
each literal, which fits the cache long after one of all clauses has left it.

    low 12 bits    ρ = log₂(O / (S(1 − O))), where S = Π w over its clauses and O = Π w over its negation's.
                   The literal tells a clause u = 1 / (1 + 2^(ρ − warning)).
    high 20 bits   How much its warnings have changed since the last merge.

A sweep has a few rounds, each of some clauses and then a merge, which adds the changes to the totals and
renews ρ. Every thread has its own table, and sums of integers do not depend on who took which clause.

- Lanes are consecutive edges, whatever clauses they belong to. Only the product of a clause looks at where it
  ends (`tiles.pxi`).
- A task keeps a copy of the clauses that the next sweep may not skip (`shortlists.pxi`). If those are over
  half, it is swept whole.
- Logarithms are cubics (`logarithms.pxi`). They must be unbiased: scaling every message to a clause by 0.3%
  doubles the violations that an attempt leaves.
"""

from libc.math cimport log2
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

include "../shared/checks.pxi"
include "../shared/denormals.pxi"
include "../shared/pacing.pxi"
include "../shared/prefetch.pxi"
include "../shared/splitmix.pxi"
include "../shared/vector.pxi"
include "aligned.pxi"
include "logarithms.pxi"
include "team.pxi"
include "annealer.pxi"
include "tiles.pxi"
include "shortlists.pxi"

cdef enum:
    STREAM_AHEAD = 1024  # Edges between a prefetch of the clauses and their use.
    CACHED_VARIABLES = 100000  # With more, the table is worth prefetching.


cdef void visit(Clauses clauses, int64_t length, Desk desk, bint fetch, Shortlist* short) noexcept nogil:
    """Update these clauses, a tile at a time. With `short`, list those that do not rest, if they fit."""
    cdef int64_t done = 0, first, size, at, end = clauses.starts[clauses.count]
    cdef int64_t usual = max(1, TILE * clauses.count // max(1, end - clauses.starts[0]))
    cdef Tile tile
    while done < clauses.count:
        tile = Tile(clauses.starts + done, min(usual, clauses.count - done), length)
        while tile.count > 1 and tile.starts[tile.count] - tile.starts[0] > 2 * TILE:
            tile.count //= 2
        first, size = tile.starts[0], tile.starts[tile.count] - tile.starts[0]
        for at in range(first + STREAM_AHEAD, min(first + STREAM_AHEAD + size, end), 16):
            prefetch(clauses.literals + at)
            prefetch(clauses.warnings + at)
        prefetch(clauses.starts + min(done + 2 * usual, clauses.count))
        memcpy(desk.literals, clauses.literals + first, 4 * size)
        memcpy(desk.warnings, clauses.warnings + first, 2 * size)
        memset(desk.literals + size, 0, 4 * WIDTH)
        fetch &= first + 2 * size + WIDTH <= end
        update(tile, desk, clauses.literals + first + size if fetch else NULL)
        memcpy(clauses.warnings + first, desk.warnings, 2 * size)
        if short and not extend(short, tile, desk):
            short.clauses.count = NONE_LISTED
            short = NULL
        done += tile.count


cdef inline integers ratio_of(vec lean, vec opposite) noexcept nogil:
    """A table's word for a literal, from its sum of warnings less its negation's, and from the latter."""
    cdef vec ratio = lean + surprise(vmax(splat(1) - bounded_power_of_two(-opposite), splat(1e-9)))
    ratio = (ratio - splat(LEAST_RATIO)) * splat(1 << RATIO_UNIT) + splat(0.5)
    return to_integers(clamped(ratio, 0, RATIO_MASK))


cdef inline real field_of(double gamma) noexcept nogil:
    return <real>(-FIELD_GAIN * log2(max(1 - gamma, 0.01)))


cdef inline integers mirrored(integers values) noexcept nogil:
    return as_integers(swap_lanes(as_reals(values), WIDTH - 1))


cdef class ClauseStream(Annealer):
    cdef list arrays  # What the pointers point into.
    cdef Clauses clauses
    cdef int64_t variables, padded, tasks, desk_size, cursor, length, sweeps
    cdef int64_t* spans  # [task, 2]: its clauses, or in a merge its variables.
    cdef uint8_t* merges  # [task]
    cdef Shortlist* shortlists  # [task]
    cdef double* task_polarization
    cdef int32_t* tables  # [thread, 2 × padded + 1]
    cdef int32_t* desks  # [thread, array, desk_size]
    cdef int32_t* totals  # [sign, variable]: the sum of warnings.
    cdef real* occurs  # [variable]: 1 or 0.
    cdef real* pulls  # [variable]: its field, positive toward true.
    cdef uint16_t* truth
    cdef double occurring
    cdef real field
    cdef bint listing, resting  # Whether this sweep makes the shortlists, or visits only them.
    cdef readonly object sample  # [variable]: the value that has more warnings on its side.
    cdef readonly object sums, fields  # The arrays of `totals` and `pulls`.
    cdef readonly object warnings  # [entry], unless its clause is on a shortlist.

    def __cinit__(self, starts, literals, occurs, spans, stages, int64_t threads, warnings):
        """Even `stages` have spans of clauses. Odd ones have spans of variables, from multiples of 8.

        `occurs` says which variables count toward polarization. The kernel works on `warnings` in place.
        """
        self.variables, self.tasks = len(occurs), len(spans)
        require_clauses(starts, literals, self.variables)
        shortest, longest = extreme_steps(starts)
        require(shortest > 0 and 0 < threads < 1 << 16, "clause length or threads")
        self.plan(stages, self.tasks, threads)
        merges = np.repeat(np.arange(len(stages) - 1) % 2 == 1, np.diff(stages))
        require(spans.shape[1:] == (2,) and (np.diff(spans) >= 0).all() and len(stages) % 2, "spans")
        require_range(spans[~merges], 0, len(starts), "span of clauses")
        require_range(spans[merges], 0, self.variables + 1, "span of variables")
        require(not (spans[merges, 0] % 8).any(), "span of variables")
        self.arrays, self.length = [starts, literals], longest if shortest == longest <= WIDTH else 0
        self.padded = (self.variables + 7) // 8 * 8
        self.desk_size = max(longest, 2 * TILE) // 16 * 16 + 2 * GAP
        cdef uint16_t[::1] own = warnings
        require(own.shape[0] == len(literals), "warnings")
        self.warnings, self.sample = warnings, np.zeros(self.padded, np.uint16)
        self.clauses = Clauses(
            len(starts) - 1, <int64_t*>address(starts), <int32_t*>address(literals),
            <uint16_t*>address(self.warnings),
        )
        self.truth, self.sample = <uint16_t*>address(self.sample), self.sample[:self.variables]
        self.spans = <int64_t*>self.keep(np.array(spans, np.int64, order="C"))
        self.merges = <uint8_t*>self.keep(merges)
        self.occurs = <real*>self.keep(np.pad(occurs, (0, 7)).astype(np.float32))
        self.occurring = max(1, np.count_nonzero(occurs))
        self.task_polarization = <double*>self.zeros(8 * self.tasks)
        self.tables = <int32_t*>self.zeros(4 * threads * (2 * self.padded + GAP))
        self.desks = <int32_t*>self.zeros(16 * threads * self.desk_size)
        self.sums = aligned_zeros(8 * self.padded).view(np.int32).reshape(2, self.padded)
        self.fields = aligned_zeros(4 * self.padded).view(np.float32)
        self.totals, self.pulls = <int32_t*>address(self.sums), <real*>address(self.fields)
        self.make_shortlists()

    cdef void* keep(self, array) except? NULL:
        self.arrays.append(array)
        return address(array)

    cdef void* zeros(self, int64_t size) except? NULL:
        return self.keep(aligned_zeros(size))

    cdef make_shortlists(self):
        """Each has room for half of its task. A longer one would not pay for its making."""
        cdef int64_t task, room, edges = 0, clauses = 0
        cdef Clauses whole
        cdef Shortlist* short
        self.shortlists = <Shortlist*>self.zeros(sizeof(Shortlist) * self.tasks)
        for task in range(self.tasks):
            if not self.merges[task]:
                whole = self.clauses_of(task)
                self.shortlists[task].room = room = (whole.starts[whole.count] - whole.starts[0]) // 2
                edges, clauses = edges + room + GAP, clauses + min(whole.count, room // 2) + GAP
        cdef Clauses free = Clauses(
            NONE_LISTED, <int64_t*>self.zeros(8 * clauses), <int32_t*>self.zeros(4 * edges),
            <uint16_t*>self.zeros(2 * edges),
        )
        cdef int32_t* origins = <int32_t*>self.zeros(4 * clauses)
        for task in range(self.tasks):
            short = self.shortlists + task
            short.clauses, short.origins = free, origins
            if not self.merges[task]:
                clauses = min(self.clauses_of(task).count, short.room // 2) + GAP
                free.starts, origins = free.starts + clauses, origins + clauses
                free.literals += short.room + GAP
                free.warnings += short.room + GAP

    cdef inline Clauses clauses_of(self, int64_t task) noexcept nogil:
        cdef Clauses some = self.clauses
        some.starts += self.spans[2 * task]
        some.count = self.spans[2 * task + 1] - self.spans[2 * task]
        return some

    cdef inline int32_t* table_of(self, int64_t member) noexcept nogil:
        return self.tables + member * (2 * self.padded + GAP) + self.padded

    def reset(self, uint64_t seed):
        """The first sweep takes its warnings from random u."""
        cdef int64_t i, member
        cdef int32_t word
        with nogil:
            memset(self.clauses.warnings, 0, 2 * self.clauses.starts[self.clauses.count])
            memset(self.totals, 0, 8 * self.padded)
            memset(self.pulls, 0, 4 * self.padded)
            for i in range(-self.padded, self.padded + 1):
                word = ((-2 - LEAST_RATIO) << RATIO_UNIT) + random_below(&seed, 4 << RATIO_UNIT)
                for member in range(self.threads):
                    self.table_of(member)[i] = word
            for i in range(self.tasks):
                self.shortlists[i].clauses.count = NONE_LISTED
        self.sweeps, self.listing, self.solved = 0, False, False

    def settle(self):
        """Bring `warnings` up to date."""
        cdef int64_t task
        with nogil:
            for task in range(self.tasks):
                hand_back(self.shortlists + task, self.clauses.warnings)
        self.listing = False

    def adopt(self, double gamma):
        """Start from what `warnings` and `fields` now hold."""
        cdef int64_t entry, padded = self.padded
        cdef const uint16_t* warnings = self.clauses.warnings
        cdef int32_t* totals = self.totals
        cdef int32_t literal
        with nogil:
            memset(self.totals, 0, 8 * self.padded)
            for entry in range(self.clauses.starts[self.clauses.count]):
                literal = self.clauses.literals[entry]
                totals[variable_of(literal) + (padded & (literal >> 31))] += warnings[entry]
            self.field = field_of(gamma)
            self.merge(0, self.variables)
        self.sweeps = 1

    cdef void perform(self, int64_t task, int64_t member, vec* scratch) noexcept nogil:
        cdef fenv_t saved
        flush_denormals(&saved)
        if not self.merges[task]:
            self.pass_messages(task, member)
        elif self.sweeps or task >= self.stages[self.stages.shape[0] - 2]:  # The first sums must be whole.
            self.task_polarization[task] = self.merge(self.spans[2 * task], self.spans[2 * task + 1])
        fesetenv(&saved)

    cdef void pass_messages(self, int64_t task, int64_t member) noexcept nogil:
        cdef int64_t size = self.desk_size
        cdef int32_t* own = self.desks + 4 * size * member
        cdef Desk desk = Desk(
            self.table_of(member), own, <uint16_t*>(own + size), <real*>own + 2 * size, <real*>own + 3 * size
        )
        cdef Shortlist* short = self.shortlists + task
        cdef Clauses clauses = short.clauses
        if not self.resting or clauses.count == NONE_LISTED:
            hand_back(short, self.clauses.warnings)
            clauses = self.clauses_of(task)
        if self.listing:
            short.clauses.count = 0
        visit(clauses, self.length, desk, self.variables > CACHED_VARIABLES, short if self.listing else NULL)

    cdef double merge(self, int64_t first, int64_t last) noexcept nogil:
        """Return Σ (belief − ½)² over these variables."""
        cdef int64_t at, member, row
        cdef integers up, down
        cdef integers* ups
        cdef integers* downs
        cdef vec true, false, pull, lean, zero = splat(0), field = splat(self.field), squares = zero
        cdef double total = 0
        for row in range((last - first + WIDTH - 1) // WIDTH):
            at = first + WIDTH * row
            ups, downs = <integers*>(self.totals + at), <integers*>(self.totals + self.padded + at)
            up, down = ups[0], downs[0]
            for member in range(self.threads):
                up += (<integers*>(self.table_of(member) + at + 1))[0] >> RATIO_BITS
                down += mirrored((<integers*>(self.table_of(member) - at - WIDTH))[0]) >> RATIO_BITS
            ups[0], downs[0] = up, down
            narrow(self.truth + at, ((down - up) >> 31) & 1)
            pull = if_less(zero, to_reals(up - down), field, -field)
            pull = (pull + (<vec*>(self.pulls + at))[0]) * splat(0.5)  # Sudden turns set neighbors swinging.
            (<vec*>(self.pulls + at))[0] = pull
            true = vmax(to_reals(up), zero) * splat(2.0 ** -WARNING_UNIT) + vmax(pull, zero)
            false = vmax(to_reals(down), zero) * splat(2.0 ** -WARNING_UNIT) + vmax(-pull, zero)
            up, down = ratio_of(true - false, false), mirrored(ratio_of(false - true, true))
            for member in range(self.threads):
                (<integers*>(self.table_of(member) + at + 1))[0] = up
                (<integers*>(self.table_of(member) - at - WIDTH))[0] = down
            lean = splat(1) / (splat(1) + bounded_power_of_two(false - true)) - splat(0.5)
            squares += lean * lean * (<vec*>(self.occurs + at))[0]
        for at in range(WIDTH):
            total += lane(squares, at)
        return total

    cdef double sweep(self, double gamma, bint steered, vec* scratch) noexcept nogil:
        """Clauses may rest while γ is steered."""
        cdef double total = 0
        cdef int64_t task
        self.field = field_of(gamma)
        # Two rests in a row let the undecided variables swing, and an attempt on 7-SAT can end in chaos.
        self.resting = steered and self.listing
        self.listing = steered and not self.resting
        self.lead(scratch)
        self.sweeps += 1
        for task in range(self.stages[self.stages.shape[0] - 2], self.tasks):
            total += self.task_polarization[task]
        return 0.5 + 2 * total / self.occurring

    cdef bint satisfied(self) noexcept nogil:
        return self.count_up_to(1) == 0

    cdef int64_t count_violated(self) noexcept nogil:
        return self.count_up_to(-1)

    cdef int64_t count_up_to(self, int64_t most) noexcept nogil:
        """Go on from the last violation found, and stop at `most`."""
        cdef Clauses clauses = self.clauses
        cdef const uint16_t* truth = self.truth
        cdef int64_t _, entry, count = 0, clause = self.cursor
        cdef uint32_t holds
        for _ in range(clauses.count):
            holds = 0
            for entry in range(clauses.starts[clause], clauses.starts[clause + 1]):
                holds |= truth[variable_of(clauses.literals[entry])] ^ (clauses.literals[entry] < 0)
            count += not holds
            if count == most:
                break
            clause = clause + 1 if clause + 1 < clauses.count else 0
        self.cursor = clause
        return count
