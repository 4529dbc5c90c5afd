# Branch and bound. The network's last factor is the *goal*, a sum whose total is the cost.
#
# Dives mostly follow the best solution (Demirović, Chu and Stuckey, 2018). Where they cannot, some try the
# positions of a variable for their effect on the least cost (Fages and Prud'homme, 2017).

cdef enum:
    PROBES = 32  # A variable with more positions is probed at its two ends.
    PROBE_WORK = 2_000_000


cdef class BranchAndBound(Backtracking):
    """The ceiling only falls, so all that was refuted stays so. Once `exhausted`, nothing beats `cost`."""

    cdef Net own  # With a ceiling of its own.
    cdef int goal
    cdef readonly i64 cost  # Of `best`, or 2^62.
    cdef readonly i64 floor  # No solution that beats `cost` costs less.
    cdef bint guided, probing
    cdef int* guide
    cdef int* terms  # [variable]: its edge in the goal, or -1.

    def __cinit__(self, NetworkLayout layout):
        cdef i64 edge
        self.own, self.goal = layout.net, layout.net.factors - 1
        require(self.goal >= 0 and self.own.kinds[self.goal] == LINEAR, "goal")
        self.own.bounds = <i64*>self.zeros(sizeof(i64), 2LL * self.own.factors)
        memcpy(self.own.bounds, layout.net.bounds, 2 * sizeof(i64) * self.own.factors)
        self.net = self.propagator.net = &self.own
        self.propagator.goal, self.guide = self.goal, self.best_sample
        self.terms = <int*>self.zeros(sizeof(int), self.own.variables)
        memset(self.terms, 0xFF, self.own.variables * sizeof(int))
        for edge in range(self.own.starts[self.goal], self.own.edges):
            self.terms[self.own.scope[edge]] = edge

    def adopt(self, sample, i64 cost):
        """Take a solution that was found elsewhere, if it is better."""
        cdef const int* given = sample_in(sample, self.net)
        require(-LARGEST_SUM < cost < LARGEST_SUM, "cost")
        if cost < self.cost:
            self.keep(given, cost)

    cdef void begin(self) noexcept nogil:
        self.cost, self.floor = LARGEST_SUM, self.least_cost()
        self.style, self.guided, self.probing = LOWEST, True, True
        self.demand(LARGEST_SUM)

    cdef void save_if_best(self) noexcept nogil:
        pass

    cdef inline i64 least_cost(self) noexcept nogil:
        return self.domains.totals[2 * self.goal]

    cdef void demand(self, i64 ceiling) noexcept nogil:
        self.net.bounds[2 * self.goal + 1] = ceiling
        self.propagator.schedule(self.goal)

    cdef void keep(self, const int* sample, i64 cost) noexcept nogil:
        memcpy(self.best_sample, sample, self.net.variables * sizeof(int))
        self.cost = cost
        self.demand(cost - 1)

    cdef void arrive(self) noexcept nogil:
        self.keep(self.saved, self.least_cost())
        self.patience = 0
        self.retreat(False)

    cdef void back_to(self, i64 height) noexcept nogil:
        """The ceiling may have fallen since that decision was made."""
        Backtracking.back_to(self, height)
        self.propagator.schedule(self.goal)

    cdef void decide(self) noexcept nogil:
        if not self.depth:
            self.floor = self.least_cost()
        Backtracking.decide(self)

    cdef void choose_strategy(self) noexcept nogil:
        Backtracking.choose_strategy(self)
        self.guided, self.probing = random_below(&self.random, 4), not random_below(&self.random, 4)

    cdef i64 probe(self, int variable, int position) noexcept nogil:
        """The least cost with this position, as far as propagation shows it."""
        cdef i64 mark = self.domains.trail_size, least = LARGEST_SUM
        close_others(self.domains, self.net, variable, position)
        if self.propagator.propagate(self.domains.work + PROBE_WORK) != FAILED:
            least = self.least_cost()
        self.propagator.undo(mark)
        return least

    cdef int pick_position(self, int variable) noexcept nogil:
        cdef Domains* domains = self.domains
        if self.guided and self.cost < LARGEST_SUM and is_open(domains, variable, self.guide[variable]):
            return self.guide[variable]
        if self.terms[variable] >= 0 and domains.spreads[self.terms[variable]]:
            if self.style != RANDOM or domains.sizes[variable] > PROBES:
                return domains.extremes[self.terms[variable]].first
        cdef int best = Backtracking.pick_position(self, variable), position = domains.lows[variable]
        if not self.probing:
            return best
        cdef i64 until = domains.work + PROBE_WORK, cost, least = self.probe(variable, best)
        while position >= 0 and least > self.least_cost() and domains.work < until:
            cost = least if position == best else self.probe(variable, position)
            if cost < least:
                best, least = position, cost
            position += 1
            if domains.sizes[variable] > PROBES:
                position = max(position, domains.highs[variable])
            position = next_open(domains, variable, position)
        return best
