# builds: portable avx2
# builds: 32 64
"""Vector sweeps of perturbed BP and SP: one lane is one variable.

The layout comes from `blocks.pyx`. The variables of a block share no constraint, so updating them together is
exactly the paper's sequential sweep. A *solo* block holds one variable, with its edges spread over the lanes.

A row of 8 lanes is `PARTS` registers. A block is updated one part at a time, so it steps over the other parts
of each row; a solo block is updated at once, and takes every part for a row of its own.

It is built for float32 and float64. Perturbed BP and decimation on clauses, formulas of up to 12,000
literals, surveys over more than 6 colors, and marginals use float64.

- A clause stores only the product of its incoming messages. An edge divides its own message out and
  multiplies the new one in. That is one scattered access for any clause length, into a table of 4 bytes a
  clause. Products are recomputed every 64 sweeps, and after an underflow.
- An edge of a graph has one slot, since its two ends take turns to read and write it. For BP it holds one
  minus the message, which keeps tiny odds exact in float32.
- SP on q colors keeps, for each set of colors, the probability that all are free, and gets its messages by
  inclusion–exclusion in O(2^q) an edge.
- Random numbers are hashed from the seed, sweep and block, so threads share no state.
- Constraints are numbered for the cache. The sweep is cut into up to 255 chunks, and constraints that meet
  the same chunks get neighboring numbers, so a chunk uses most of each cache line that it loads. Large
  instances also prefetch. Indices have 32 bits, and NumPy asks Linux for huge pages.
- Threads (`team.pxi`) claim small tasks within a stage, which here is a set of variables that share no
  constraint, without entering Python. Polarization is summed by task, so the number of threads changes no bit
  of a run, and `passing/threads.py` may choose it by the clock.
- γ is steered in the kernel (`pacing.h`), since it changes after every sweep. The stream shares that loop
  (`annealer.pxi`) and the threads.
"""

from libc.math cimport exp, log
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

import numpy as np

include "../shared/checks.pxi"
include "../shared/denormals.pxi"
include "../shared/pacing.pxi"
include "../shared/prefetch.pxi"
include "../shared/splitmix.pxi"
include "../shared/vector.pxi"
include "aligned.pxi"
include "padding.pxi"
include "team.pxi"
include "annealer.pxi"

cdef enum:
    LOOKAHEAD = 16  # Rows between a prefetch and its use,
    STREAM_AHEAD = 96  # and the same for arrays that are read in order.
    CACHED_BYTES = 400000  # A table larger than this is worth prefetching.


cdef struct Pass:
    # A run over some blocks of one sweep.
    real gamma  # The weight of the sample in a message.
    real doubt  # A factor on every value of a variable but its likeliest.
    uint64_t key
    bint measure_change
    vec* scratch
    double polarization  # Out: Σ (Σ belief² − 1/values) over the variables.
    double change  # Out: the largest move of a belief.
    bint underflow  # Out.


cdef inline void report(Pass* work, vec polarization, vec change) noexcept nogil:
    cdef int i
    for i in range(WIDTH):
        work.polarization += lane(polarization, i)
        work.change = max(work.change, <double>lane(change, i))


cdef void repeat_first_part(vec* rows, int64_t count) noexcept nogil:
    """Give the results of a solo block to all its lanes."""
    cdef int64_t i
    for i in range(count * PARTS):
        rows[i] = rows[i - i % PARTS]


cdef class Sweeper(Annealer):
    """What clause and coloring sweeps share: blocks, and the sample in their lanes."""

    cdef const int32_t[:, ::1] index  # [row, lane]: a constraint, or a higher number for padding.
    cdef const int64_t[::1] bounds  # Block b has rows bounds[2b] to bounds[2b + 2], in two groups.
    cdef const uint8_t[::1] solo
    cdef const int32_t[::1] place  # 8 × block + lane of each variable, or −2 − its fixed value, or −1.
    cdef const int64_t[::1] tasks  # Task t has the blocks from tasks[t] to tasks[t + 1].
    cdef double[::1] task_polarization  # Summed in order, so that threads do not change the rounding.
    cdef uint8_t[::1] task_underflow
    cdef double gamma
    cdef int32_t blocks, cursor, values
    cdef readonly int32_t placed  # How many variables have a lane.
    cdef int32_t constraints, checked  # How many are swept, and how many the whole problem has.
    cdef int64_t extent  # How many numbers there are for constraints and padding.
    cdef int64_t rows, tallest, sweeps
    cdef uint64_t seed
    cdef bint survey
    cdef real* drawn
    cdef tuple room  # The sizes of the first layout.
    cdef readonly object sample  # [block, lane]
    cdef public bint squared  # Whether values are drawn from the squares of beliefs.
    cdef public bint reinforced  # Whether γ also pulls each variable toward its likeliest value.

    cdef attach(self, layout, int32_t checked, int32_t values, bint survey):
        self.checked, self.values, self.survey = checked, values, survey
        require(layout.constraints == checked, "number of constraints")
        self.read_layout(layout)
        self.room = self.rows, self.blocks, self.extent, self.place.shape[0]

    cdef move(self, layout):
        """Take a layout for which the arrays are large enough, and leave the messages where they are."""
        rows, blocks, extent, variables = self.room
        require(len(layout.index) <= rows and len(layout.solo) <= blocks, "layout size")
        require(0 <= layout.constraints <= self.checked and len(layout.place) == variables, "layout size")
        require(layout.constraints + PADDING_GAP * len(layout.tasks) <= extent, "layout size")
        self.read_layout(layout)

    cdef read_layout(self, layout):
        cdef int32_t constraints = layout.constraints
        self.index, self.bounds = layout.index, layout.bounds
        self.solo, self.place = layout.solo, layout.place
        self.blocks, self.rows = self.solo.shape[0], self.index.shape[0]
        require(self.index.shape[1] == 8 and self.bounds.shape[0] == 2 * self.blocks + 1, "layout shape")
        require_offsets(self.bounds, self.rows)
        require_range(layout.place, -1 - self.values, 8 * self.blocks, "place")
        self.tasks = layout.tasks
        require_offsets(self.tasks, self.blocks)
        tasks = self.tasks.shape[0] - 1
        self.extent = constraints + PADDING_GAP * self.tasks.shape[0]
        require_range(layout.index, 0, self.extent, "constraint")
        self.plan(layout.stages, tasks, MOST_MEMBERS)
        self.task_polarization, self.task_underflow = np.zeros(tasks), np.zeros(tasks, np.uint8)
        self.constraints = constraints
        self.placed = max(1, np.count_nonzero(layout.place >= 0))
        self.tallest = np.diff(layout.bounds[::2]).max(initial=0)
        self.sample = vectors((self.blocks,))
        self.drawn = <real*>address(self.sample)

    cdef void update(self, int32_t first, int32_t last, Pass* work) noexcept nogil:
        """Update the variables of these blocks."""

    cdef void end_sweep(self, bint underflow) noexcept nogil:
        self.sweeps += 1

    cdef bint breaks(self, int32_t constraint) noexcept nogil:
        """Whether the sample violates this constraint."""

    cdef inline real value_of(self, int32_t variable) noexcept nogil:
        return self.drawn[self.place[variable]] if self.place[variable] >= 0 else -2 - self.place[variable]

    cdef void run(self, int32_t first, int32_t last, double gamma, Pass* work) noexcept nogil:
        cdef uint64_t state = self.seed + <uint64_t>self.sweeps * 0xD1B54A32D192ED03ULL
        cdef fenv_t saved
        work.gamma, work.doubt, work.key = <real>gamma, 1, next_random(&state)
        if self.reinforced:
            work.gamma, work.doubt = <real>(REINFORCED_NOISE * gamma), <real>max(1 - gamma, 1e-5)
        work.polarization = work.change = 0
        flush_denormals(&saved)
        self.update(first, last, work)
        work.underflow = fetestexcept(FE_UNDERFLOW) != 0
        fesetenv(&saved)

    cdef void perform(self, int64_t task, int64_t member, vec* scratch) noexcept nogil:
        cdef Pass work = Pass(0, 1, 0, False, scratch, 0, 0, False)
        self.run(self.tasks[task], self.tasks[task + 1], self.gamma, &work)
        self.task_polarization[task], self.task_underflow[task] = work.polarization, work.underflow

    cdef double sweep(self, double gamma, bint steered, vec* scratch) noexcept nogil:
        cdef double total = 0
        cdef bint underflow = False
        cdef Py_ssize_t task
        self.gamma = gamma
        self.lead(scratch)
        for task in range(self.tasks.shape[0] - 1):
            total += self.task_polarization[task]
            underflow |= self.task_underflow[task]
        self.end_sweep(underflow)
        return 1.0 / self.values + total / self.placed

    cdef bint satisfied(self) noexcept nogil:
        cdef int32_t _
        for _ in range(self.checked):
            if self.breaks(self.cursor):
                return False
            self.cursor = self.cursor + 1 if self.cursor + 1 < self.checked else 0
        return True

    def reseed(self, uint64_t seed):
        self.seed, self.sweeps, self.solved = next_random(&seed), 0, False

    def converge(self, int64_t limit, double epsilon):
        cdef int64_t done = 0
        cdef bint converged = False
        scratch = vectors((self.scratch_size,))
        cdef Pass work = Pass(0, 1, 0, True, address(scratch), 0, 0, False)
        with nogil:
            while done < limit and not converged:
                self.run(0, self.blocks, 0, &work)
                converged = work.change < epsilon and self.sweeps > 0
                self.end_sweep(work.underflow)
                done += 1
        return done, converged


include "clauses.pxi"
include "colors.pxi"
