# Arc consistency with a trail. Matrices and diagrams reach it in full; the other kinds prune less.

cdef double SLOW_FACTOR = 2000  # A factor whose messages cost more waits until the others are at rest.


cdef struct Agenda:
    int* factors  # A ring.
    int first, count


cdef bint factor_holds(const Net* net, Frontier* frontier, int factor, const int* sample) noexcept nogil:
    if net.kinds[factor] == MATRIX:
        return matrix_holds(net, factor, sample)
    if net.kinds[factor] == DIAGRAM:
        return not diagram_strays(net, frontier, factor, sample, 1)
    if net.kinds[factor] == LINEAR:
        return not linear_excess(net, factor, linear_total(net, factor, sample))
    if net.kinds[factor] == DISTINCT:
        return distinct_holds(net, frontier, factor, sample)
    return not global_penalty(net, frontier, factor, sample)


@cython.final
cdef class Propagator(Arrays):
    cdef NetworkLayout layout
    cdef Net* net
    cdef Domains domains
    cdef Nogoods nogoods
    cdef Agenda quick, slow  # The factors to revise.
    cdef u8* scheduled  # [factor]
    cdef u8* tight  # [factor]: a distinct factor that had no label to spare when last revised.
    cdef int culprit  # The factor that failed last, or -1 for a nogood.
    cdef int goal  # A sum whose bounds may change, so that it is never entailed, or -1.
    cdef bint refuted

    def __cinit__(self, NetworkLayout layout not None):
        cdef Net* net = &layout.net
        cdef Domains* domains = &self.domains
        cdef int variable
        cdef i64 words = 0, removals = net.offsets[net.variables] + net.factors + net.term_steps
        self.layout, self.net, self.goal = layout, net, -1
        domains.word_starts = <i64*>self.zeros(sizeof(i64), net.variables + 1)
        for variable in range(net.variables):
            words += (extent(net, variable) + 63) // 64
            domains.word_starts[variable + 1] = words
        domains.words = <u64*>self.zeros(sizeof(u64), words)
        domains.sizes = <int*>self.zeros(sizeof(int), 3LL * net.variables)
        domains.lows, domains.highs = domains.sizes + net.variables, domains.sizes + 2LL * net.variables
        domains.extremes = <Pair*>self.zeros(sizeof(int), 2LL * net.edges)
        domains.spreads = <i64*>self.zeros(sizeof(i64), net.edges)
        domains.totals = <i64*>self.zeros(sizeof(i64), 2LL * net.factors)
        domains.matched = <int*>self.zeros(sizeof(int), net.edges)
        domains.rests = <Pair*>self.zeros(sizeof(int), 2LL * net.factors)
        domains.entailed = <u8*>self.zeros(sizeof(u8), net.factors)
        domains.trail = <Removal*>self.zeros(sizeof(i64), 2 * removals)
        domains.changed = <int*>self.zeros(sizeof(int), net.variables)
        domains.causes = <int*>self.zeros(sizeof(int), net.variables)
        domains.counts = <int*>self.zeros(sizeof(int), net.scratch + 2)
        domains.items = <int*>self.zeros(sizeof(int), net.scratch + 2)
        domains.ends = <int*>self.zeros(sizeof(int), net.scratch + 2)
        domains.marks = <u8*>self.zeros(sizeof(u8), net.scratch + 2)
        domains.steps = <Step*>self.zeros(sizeof(i64), 2 * (net.scratch + 2))
        make_digraph(&domains.graph, net, self)
        self.quick.factors = <int*>self.zeros(sizeof(int), 2LL * net.factors)
        self.slow.factors = self.quick.factors + net.factors
        self.scheduled = <u8*>self.zeros(sizeof(u8), net.factors)
        self.tight = <u8*>self.zeros(sizeof(u8), net.factors)
        self.reset()

    def reset(self):
        """Reopen the network's choices, and schedule every factor."""
        cdef Net* net = self.net
        cdef Domains* domains = &self.domains
        cdef int variable, factor, x
        self.undo(0)
        self.refuted = False
        for variable in range(net.variables):
            domains.sizes[variable] = 0
            for x in range(extent(net, variable)):
                if net.allowed[net.offsets[variable] + x]:
                    domains.words[domains.word_starts[variable] + (x >> 6)] |= 1ULL << (x & 63)
                    domains.sizes[variable] += 1
                    domains.highs[variable] = x
            domains.lows[variable] = scan_up(domains, variable, 0)
        memset(domains.matched, 0, net.edges * sizeof(int))
        memset(domains.rests, 0, net.factors * sizeof(Pair))
        for factor in range(net.factors):
            if net.kinds[factor] == LINEAR:
                linear_reset(net, domains, factor)
            self.schedule(factor)

    def restrict(self, allowed):
        cdef Net* net = self.net
        cdef const u8* keep = <u8*>address(allowed, np.bool_, net.offsets[net.variables])
        cdef int variable, x
        for variable in range(net.variables):
            for x in range(extent(net, variable)):
                if not keep[net.offsets[variable] + x] and not close(&self.domains, net, variable, x, -1):
                    self.refuted = True

    def run(self, i64 work):
        """Propagate. Return True at the fixed point, False on a contradiction, and None if work ran out."""
        cdef Verdict verdict = FAILED
        cdef int factor
        if not self.refuted:
            with nogil:
                verdict = self.propagate(self.domains.work + work)
                if verdict == STABLE:
                    for factor in range(self.net.factors):
                        if self.net.kinds[factor] == MATRIX and not self.domains.entailed[factor]:
                            if matrix_is_entailed(self.net, &self.domains, factor):
                                self.entail(factor)
        self.refuted = verdict == FAILED
        return None if verdict == PENDING else verdict == STABLE

    @property
    def allowed(self):
        cdef Net* net = self.net
        allowed = np.empty(net.offsets[net.variables], np.bool_)
        cdef u8* out = <u8*>address(allowed, np.bool_, allowed.size)
        cdef int variable, x
        for variable in range(net.variables):
            for x in range(extent(net, variable)):
                out[net.offsets[variable] + x] = is_open(&self.domains, variable, x)
        return allowed

    @property
    def entailed(self):
        return copy_out(self.domains.entailed, np.bool_, self.net.factors)

    cdef inline void schedule(self, int factor) noexcept nogil:
        if self.scheduled[factor]:
            return
        cdef Agenda* agenda = &self.quick
        if self.net.kinds[factor] != LINEAR and self.net.costs[factor] > SLOW_FACTOR:
            agenda = &self.slow
        self.scheduled[factor] = True
        agenda.factors[ring_place(agenda.first, agenda.count, self.net.factors)] = factor
        agenda.count += 1

    cdef inline int next_factor(self) noexcept nogil:
        cdef Agenda* agenda = &self.quick if self.quick.count else &self.slow
        cdef int factor = agenda.factors[agenda.first]
        agenda.first = following(agenda.first, self.net.factors)
        agenda.count -= 1
        self.scheduled[factor] = False
        return factor

    cdef inline int next_variable(self) noexcept nogil:
        cdef Domains* domains = &self.domains
        cdef int variable = domains.changed[domains.changed_first]
        domains.changed_first = following(domains.changed_first, self.net.variables)
        domains.changed_count -= 1
        return variable

    cdef inline void entail(self, int factor) noexcept nogil:
        self.domains.entailed[factor] = True
        self.domains.trail[self.domains.trail_size] = Removal(0, 0, ~factor)
        self.domains.trail_size += 1

    cdef void undo(self, i64 trail_size) noexcept nogil:
        """Go back to an earlier fixed point."""
        cdef Domains* domains = &self.domains
        cdef Removal removal
        cdef int position
        while domains.changed_count:
            domains.causes[self.next_variable()] = 0
        while self.quick.count or self.slow.count:
            self.next_factor()
        while domains.trail_size > trail_size:
            domains.trail_size -= 1
            removal = domains.trail[domains.trail_size]
            if removal.variable == NARROWED_TERM:
                set_extremes(self.net, domains, removal.word, Pair(removal.bits >> 32, <int>removal.bits))
            elif removal.variable < 0:
                domains.entailed[~removal.variable] = False
            else:
                domains.words[domains.word_starts[removal.variable] + removal.word] |= removal.bits
                domains.sizes[removal.variable] += count_bits(removal.bits)
                position = 64 * removal.word + lowest_bit(removal.bits)
                domains.lows[removal.variable] = min(domains.lows[removal.variable], position)
                position = 64 * removal.word + 63 - leading_zeros(removal.bits)
                domains.highs[removal.variable] = max(domains.highs[removal.variable], position)

    cdef inline bint announce(self, int variable) noexcept nogil:
        """Revise the matrices on a changed variable at once, and schedule its other factors."""
        cdef Net* net = self.net
        cdef Domains* domains = &self.domains
        cdef int factor, cause = domains.causes[variable] - 2
        cdef i64 k
        domains.causes[variable] = 0
        if self.nogoods.count and not nogoods_revise(&self.nogoods, net, domains, variable):
            self.culprit = -1
            return False
        domains.work += 8 * (net.incidence_starts[variable + 1] - net.incidence_starts[variable])
        for k in range(net.incidence_starts[variable], net.incidence_starts[variable + 1]):
            factor = net.owners[net.incidence[k]]
            if factor == cause or domains.entailed[factor]:
                continue
            if net.kinds[factor] != MATRIX:
                if net.kinds[factor] != LINEAR or linear_notice(net, domains, factor, net.incidence[k]):
                    self.schedule(factor)
            elif not matrix_revise(net, domains, partner(net, net.incidence[k]), variable):
                self.culprit = factor
                return False
        return True

    cdef inline Verdict revise(self, int factor) noexcept nogil:
        cdef Net* net = self.net
        cdef i64 edge = net.starts[factor]
        if net.kinds[factor] == DIAGRAM:
            return diagram_revise(net, &self.domains, factor)
        if net.kinds[factor] == LINEAR:
            return linear_revise(net, &self.domains, factor)
        if net.kinds[factor] == DISTINCT:
            return distinct_revise(net, &self.domains, factor, self.tight + factor)
        if net.kinds[factor] != MATRIX:
            return global_revise(net, &self.domains, factor)
        if matrix_revise(net, &self.domains, edge, net.scope[edge + 1]):
            if matrix_revise(net, &self.domains, edge + 1, net.scope[edge]):
                return STABLE
        return FAILED

    cdef Verdict propagate(self, i64 until) noexcept nogil:
        cdef Verdict verdict
        cdef int factor
        while self.domains.changed_count or self.quick.count or self.slow.count:
            if self.domains.work >= until:
                return PENDING
            self.domains.work += 15
            if self.domains.changed_count:
                if not self.announce(self.next_variable()):
                    return FAILED
                continue
            factor = self.next_factor()
            verdict = self.revise(factor)
            if verdict == FAILED:
                self.culprit = factor
                return FAILED
            if verdict == ENTAILED and factor != self.goal:
                self.entail(factor)
        return STABLE
