"""Propagation and depth-first search on an `IntervalModel`."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset

import numpy as np

ctypedef int64_t i64
ctypedef uint64_t u64

include "../shared/require.pxi"
include "../shared/splitmix.pxi"
include "../csp/memory.pxi"
include "store.pxi"
include "arithmetic.pxi"
include "values.pxi"
include "resources.pxi"
include "branching.pxi"


cdef within(array, i64 end, str what):
    require(array.size == 0 or (array.min() >= 0 and array.max() < end), what)


cdef class IntervalKernel(Arrays):
    """Call `run` until the root is propagated, and from then on begin each search with `assume`."""

    cdef Store s
    cdef Search t
    cdef i64 root

    def __init__(self, layout, uint64_t seed):
        require(not self.held, "a second layout")
        self.hold_constraints(layout)
        self.hold_domains(layout)
        self.check_scopes()
        cdef Store* s = &self.s
        cdef Search* t = &self.t
        cdef int k, n = s.variables, arcs = 2 * len(layout.scope)
        within(layout.anchors, n, "anchors")
        require((layout.preferred >> 1 == np.arange(n)).all() and 0 <= layout.objective < 2 * n, "objective")
        t.anchors = <int*>self.hold(layout.anchors, np.int32, 2 * n)
        t.preferred = <int*>self.hold(layout.preferred, np.int32, n)
        t.weight = <double*>self.hold(np.ones(n), np.float64, n)
        t.postponed = <i64*>self.hold(np.full(2 * n, INT64_MIN), np.int64, 2 * n)
        t.guide = <i64*>self.hold(np.full(n, INT64_MAX), np.int64, n)
        t.priority, t.agenda = <double*>self.zeros(8, n), <int*>self.zeros(4, n)
        t.objective, t.random, t.bump, t.conflicts, self.root = layout.objective, seed, 1, -1, NONE
        s.saved_at, s.risen_at = <i64*>self.zeros(8, 2 * n), <i64*>self.zeros(8, 2 * n)
        s.rises, s.parent = <int*>self.zeros(4, 2 * n), <int*>self.zeros(4, 2 * n)
        s.first_arc = <int*>self.hold(np.full(2 * n, NONE, np.int32), np.int32, 2 * n)
        s.next_arc, s.arc_head = <int*>self.zeros(4, arcs), <int*>self.zeros(4, arcs)
        s.arc_length, s.settled = <int*>self.zeros(4, arcs), <i64*>self.zeros(8, s.constraints)
        s.queued, s.culprit, s.thorough = <uint8_t*>self.zeros(1, s.constraints + 2 * n), NONE, True
        for k in range(2):
            s.queues[k].room = s.constraints + 2 * n
            s.queues[k].items = <int*>self.zeros(4, s.queues[k].room)
        for k in range(s.constraints):
            enqueue(s, k, s.costly[k])

    def __dealloc__(self):
        free(self.s.trail)
        free(self.t.decisions)

    cdef hold_constraints(self, layout):
        cdef Store* s = &self.s
        cdef i64 n = len(layout.low) // 2, count = len(layout.kinds), edges = len(layout.scope)
        require(0 < n and 2 * n + count + 2 * edges < 2**31, "size")
        within(layout.scope, 2 * n, "scope")
        within(layout.guards, 2 * n, "guards")
        within(layout.watchers, count, "watchers")
        require((layout.weights > 0).all(), "weights")
        s.variables, s.constraints = n, count
        s.kinds = <int*>self.hold(layout.kinds, np.int32, count)
        s.starts = self.hold_starts(layout.starts, count, edges)
        s.scope = <int*>self.hold(layout.scope.copy(), np.int32, edges)
        s.weights = <i64*>self.hold(layout.weights, np.int64, edges)
        s.numbers = <i64*>self.hold(layout.numbers, np.int64, count)
        s.guards = <int*>self.hold(layout.guards, np.int32, count)
        s.costly = <uint8_t*>self.hold(layout.costly, np.bool_, count)
        s.watches = self.hold_starts(layout.watches, 3 * n, len(layout.watchers))
        s.watchers = <int*>self.hold(layout.watchers, np.int32, len(layout.watchers))

    cdef hold_domains(self, layout):
        cdef Store* s = &self.s
        low, high = layout.low[::2], -layout.low[1::2]
        require(((-(2**62) < low) & (low <= high) & (high < 2**62)).all(), "bounds")
        sizes = np.where(layout.listed, high - low + 1, 0)
        within(sizes, 2**31, "listed domains")
        s.low = <i64*>self.hold(layout.low.copy(), np.int64, 2 * s.variables)
        s.listed = <uint8_t*>self.hold(layout.listed, np.bool_, s.variables)
        s.origin = <i64*>self.hold(np.cumsum(sizes) - sizes - low, np.int64, s.variables)
        s.gone, s.size = <i64*>self.zeros(8, sizes.sum()), <i64*>self.hold(sizes, np.int64, s.variables)
        longest = int(np.diff(layout.starts).max(initial=0))
        s.events = <Event*>self.zeros(sizeof(Event), longest)
        s.marks = <i64*>self.zeros(8, max(3 * longest, sizes.max()))

    cdef check_scopes(self):
        cdef Store* s = &self.s
        cdef int c, k, kind, count, indices, places
        cdef int* views
        cdef bint fits = True
        for c in range(s.constraints):
            kind, views, count = s.kinds[c], s.scope + s.starts[c], s.starts[c + 1] - s.starts[c]
            fits &= LINEAR <= kind <= VALUES and count >= 1 + (EQUALS <= kind <= PRODUCT)
            fits &= (kind != PRODUCT or count == 3) and (kind != CUMULATIVE or count % 3 == 1)
            indices, places = count if kind == CIRCUIT else kind == ELEMENT, count - 2 * (kind == ELEMENT)
            for k in range(min(indices, count)):
                fits &= s.numbers[c] <= s.low[views[k]] and high(s, views[k]) < s.numbers[c] + places
        require(fits, "a constraint's scope")

    @property
    def work(self):
        return self.s.work

    def bounds(self):
        """[view]: its lower bound at present."""
        return copy_out(self.s.low, np.int64, 2 * self.s.variables)

    def assume(self, i64 ceiling, guide=None, held=None, ordered=None):
        """Go back to the root, and keep the objective at or below the ceiling.

        The `held` variables keep their values in `guide`, and the tasks whose starts are `ordered` keep their
        order on each resource.
        """
        cdef Store* s = &self.s
        cdef int v, c, tasks
        cdef uint8_t* mask
        self.root = s.changes if self.root == NONE else self.root
        undo(s, self.root)
        memset(s.first_arc, NONE, 2 * s.variables * sizeof(int))
        s.arcs, s.work, self.t.depth, self.t.conflicts = 0, s.work + 4 * s.variables, 0, -1
        self.tighten(ceiling)
        if guide is not None:
            memcpy(self.t.guide, address(guide, np.int64, s.variables), s.variables * sizeof(i64))
        if held is not None:
            mask = <uint8_t*>address(held, np.bool_, s.variables)
            for v in range(s.variables):
                if mask[v]:
                    fix(s, 2 * v, self.t.guide[v])
        if ordered is not None:
            mask = <uint8_t*>address(ordered, np.bool_, s.variables)
            for c in range(s.constraints):
                if s.kinds[c] == CUMULATIVE and not s.numbers[c]:
                    tasks = (s.starts[c + 1] - s.starts[c]) // 3
                    chain(s, s.scope + s.starts[c] + 1, tasks, self.t.guide, mask)

    def tighten(self, i64 ceiling):
        """Lower the ceiling of the search that is going on."""
        self.t.ceiling = ceiling
        self.s.culprit = NONE
        at_most(&self.s, self.t.objective, ceiling)

    def plan(self, phases, strategy, i64 conflicts):
        """Say how to search after `assume`. `phases` gives each variable's, from 0 to 2."""
        cdef Search* t = &self.t
        cdef uint8_t* phase_of = <uint8_t*>address(phases, np.uint8, self.s.variables)
        cdef int phase, v, count = 0
        cdef double noise = strategy.noise
        require(t.depth == 0, "a plan in the midst of a search")
        for phase in range(PHASES):
            t.begins[phase] = count
            for v in range(self.s.variables):
                if min(phase_of[v], PHASES - 1) == phase and not is_fixed(&self.s, 2 * v):
                    t.agenda[count], t.priority[v] = v, 1 + noise * random_unit(&t.random)
                    count += 1
            assign(&self.s, &t.unfixed[phase], count - t.begins[phase])
        t.guided, t.shuffles, t.probes = strategy.guided, strategy.shuffles, strategy.probes
        t.saves, t.dominance, self.s.thorough = strategy.saves, strategy.dominance, strategy.thorough
        t.aims, t.conflicts, t.last_conflict, t.time_unit = strategy.aims, conflicts, NONE, 0
        self.s.work += 6 * self.s.variables

    def run(self, i64 work):
        """Go on for about this much work. Without a plan it only propagates, and then gives up."""
        cdef int outcome
        with nogil:
            outcome = search(&self.s, &self.t, self.s.work + work)
        if self.s.out_of_memory:
            raise MemoryError
        return outcome
