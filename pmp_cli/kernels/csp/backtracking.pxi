# Depth-first dives that keep arc consistency, with randomized restarts.
#
# Variables are chosen by the ratio of domain size to weighted degree (Boussemart, Hemery, Lecoutre and Sais,
# 2004) and last conflict. Restarts follow Luby's sequence and take turns at the ways to choose a value.
#
# Chance and weights only order the branches. Whatever is closed at the root, or kept as a nogood, has been
# refuted, so a failure at the root shows that there is no solution.

cdef enum:
    RESTART_CONFLICTS = 50
    LONGEST_NOGOOD = 64
    ORDERED_SPLIT = 16  # A variable that is compared by size may be halved from this many positions on,
    WIDE_SPLIT = 256  # and any is from this many on.

cdef enum:
    SAVED, LOWEST, RANDOM, HIGHEST


cdef struct Decision:
    i64 trail_size
    Span span
    int undecided
    bint refuted  # The search has gone on to the rest of the domain.


cdef class Backtracking(Arrays):
    cdef Propagator propagator
    cdef Net* net
    cdef Domains* domains
    cdef Frontier frontier
    cdef u64 random
    cdef i64 until, conflicts, patience, luby_count, luby_term
    cdef i64 height  # Of `decisions`.
    cdef int depth  # How many of them are not refuted.
    cdef int fewest, undecided, last_conflict, style
    cdef bint halving, finished
    cdef readonly bint exhausted
    cdef Decision* decisions
    cdef int* order  # The first `undecided` of these include every variable with several open positions.
    cdef int* saved  # [variable]: the position that it last had.
    cdef int* best_sample
    cdef double* weights  # [variable]
    cdef u8* ordered  # [variable]

    def __cinit__(self, NetworkLayout layout not None):
        cdef Net* net = &layout.net
        cdef i64 edge
        self.propagator = Propagator(layout)
        self.net, self.domains, self.finished = net, &self.propagator.domains, True
        make_frontier(&self.frontier, net, self)
        make_nogoods(&self.propagator.nogoods, net, self.propagator)
        self.decisions = <Decision*>self.zeros(sizeof(Decision), net.offsets[net.variables])
        self.order = <int*>self.zeros(sizeof(int), net.variables)
        self.saved = <int*>self.zeros(sizeof(int), net.variables)
        self.best_sample = <int*>self.zeros(sizeof(int), net.variables)
        self.weights = <double*>self.zeros(sizeof(double), net.variables)
        self.ordered = <u8*>self.zeros(sizeof(u8), net.variables)
        for edge in range(net.edges):
            if net.slopes[edge] or net.kinds[net.owners[edge]] == CUMULATIVE:
                self.ordered[net.scope[edge]] = True

    def start(self, sample, u64 seed):
        cdef Net* net = self.net
        cdef const int* given = NULL if sample is None else sample_in(sample, net)
        cdef int variable
        cdef i64 degree
        forget_nogoods(&self.propagator.nogoods, net)
        self.propagator.reset()
        self.random, self.undecided = seed, 0
        for variable in range(net.variables):
            if given and is_open(self.domains, variable, given[variable]):
                self.saved[variable] = given[variable]
            else:
                self.saved[variable] = random_open(self.domains, variable, &self.random)
            degree = net.incidence_starts[variable + 1] - net.incidence_starts[variable]
            self.weights[variable] = degree * (1 + random_unit(&self.random) / 16)
            if variable >= net.originals:
                self.weights[variable] /= 16
            if degree:
                self.order[self.undecided] = variable
                self.undecided += 1
        self.height = self.depth = self.conflicts = self.until = self.domains.work = 0
        self.luby_count = self.luby_term = 1
        self.patience, self.last_conflict, self.style = RESTART_CONFLICTS, -1, SAVED
        self.fewest = net.factors + 1
        self.halving = self.finished = self.exhausted = False
        self.begin()

    def run(self, i64 work):
        cdef Verdict verdict
        self.until += work
        with nogil:
            while not self.finished and self.fewest and self.domains.work < self.until:
                verdict = self.propagator.propagate(self.until)
                if verdict == FAILED:
                    self.retreat(True)
                elif verdict == STABLE:
                    self.decide()
        return self.fewest

    def best(self):
        return copy_out(self.best_sample, np.int32, self.net.variables)

    cdef void begin(self) noexcept nogil:
        self.save_if_best()

    cdef void save_if_best(self) noexcept nogil:
        """Keep the saved positions if they break fewer factors than any before."""
        cdef int factor, broken = 0
        for factor in range(self.net.factors):
            broken += not factor_holds(self.net, &self.frontier, factor, self.saved)
        self.domains.work += 10LL * self.net.edges
        if broken < self.fewest:
            self.fewest = broken
            memcpy(self.best_sample, self.saved, self.net.variables * sizeof(int))

    cdef int pick_variable(self) noexcept nogil:
        cdef int variable, size, k = 0, best = -1
        cdef double best_weight = 0, best_size = 1
        self.domains.work += 20 + 2LL * self.undecided
        while k < self.undecided:
            variable = self.order[k]
            size = self.domains.sizes[variable]
            if size == 1:
                self.saved[variable] = self.domains.lows[variable]
                self.undecided -= 1
                self.order[k], self.order[self.undecided] = self.order[self.undecided], variable
                continue
            if best < 0 or self.weights[variable] * best_size > best_weight * size:
                best, best_weight, best_size = variable, self.weights[variable], size
            k += 1
        if self.last_conflict >= 0 and self.domains.sizes[self.last_conflict] > 1:
            return self.last_conflict
        self.last_conflict = -1
        return best

    cdef int pick_position(self, int variable) noexcept nogil:
        if self.style == SAVED and is_open(self.domains, variable, self.saved[variable]):
            return self.saved[variable]
        if self.style == LOWEST:
            return self.domains.lows[variable]
        if self.style == HIGHEST:
            return self.domains.highs[variable]
        self.domains.work += min(self.domains.sizes[variable], 200)
        return random_open(self.domains, variable, &self.random)

    cdef void decide(self) noexcept nogil:
        cdef int variable = self.pick_variable()
        if variable < 0:
            self.arrive()
            return
        cdef int position = self.pick_position(variable)
        cdef int low = self.domains.lows[variable], high = self.domains.highs[variable]
        cdef int middle = low + (high - low) // 2
        if self.domains.sizes[variable] < (
            ORDERED_SPLIT if self.halving and self.ordered[variable] else WIDE_SPLIT
        ):
            self.branch(Span(variable, position, position))
        elif position <= middle:
            self.branch(Span(variable, low, middle))
        else:
            self.branch(Span(variable, middle + 1, high))

    cdef void branch(self, Span span) noexcept nogil:
        """Narrow a variable to a span that has some of its open positions, but not all."""
        self.decisions[self.height] = Decision(self.domains.trail_size, span, self.undecided, False)
        self.height += 1
        self.depth += 1
        keep_range(self.domains, self.net, span.variable, span.low, span.high)

    cdef void arrive(self) noexcept nogil:
        """Every variable is decided, and `saved` is a solution."""
        self.save_if_best()
        self.finished = True

    cdef void run_out(self) noexcept nogil:
        self.finished = self.exhausted = True

    cdef inline double influence(self, i64 edge) noexcept nogil:
        """How much say a variable still has in a factor."""
        if self.net.kinds[self.net.owners[edge]] == LINEAR:
            return self.domains.spreads[edge]
        return self.domains.sizes[self.net.scope[edge]] > 1

    cdef void blame_trail(self, i64 first) noexcept nogil:
        """Share a failure among the variables that lost positions on the way to it."""
        cdef i64 k, count = 0
        for k in range(first, self.domains.trail_size):
            count += self.domains.trail[k].variable >= 0
        for k in range(first, self.domains.trail_size):
            if self.domains.trail[k].variable >= 0:
                self.weights[self.domains.trail[k].variable] += 4.0 / count

    cdef void blame_factor(self, int factor) noexcept nogil:
        """Share a failure among the factor's variables that were free before the last decision."""
        cdef Net* net = self.net
        cdef i64 edge
        cdef double total = 0
        for edge in range(net.starts[factor], net.starts[factor + 1]):
            total += self.influence(edge)
        for edge in range(net.starts[factor], net.starts[factor + 1] if total else 0):
            self.weights[net.scope[edge]] += 2 * self.influence(edge) / total
        self.domains.work += 30 + 4 * arity_of(net, factor)

    cdef void back_to(self, i64 height) noexcept nogil:
        """Take back this decision and the later ones."""
        if height < self.height:
            self.propagator.undo(self.decisions[height].trail_size)
            self.undecided = self.decisions[height].undecided
        while height < self.height:
            self.height -= 1
            self.depth -= not self.decisions[self.height].refuted

    cdef void retreat(self, bint failed) noexcept nogil:
        """Refute the last decision that stands, after a failure or because its solution is known."""
        if not self.depth:
            self.run_out()
            return
        cdef i64 height = self.height - 1
        while self.decisions[height].refuted:
            height -= 1
        cdef Span span = self.decisions[height].span
        if failed:
            self.blame_trail(self.decisions[height].trail_size)
        self.back_to(height)
        if failed and self.propagator.culprit >= 0:
            self.blame_factor(self.propagator.culprit)
        self.conflicts += 1
        if self.depth:
            self.decisions[height].refuted, self.height = True, height + 1
            if self.restart_is_due():
                self.restart()
                return
        if self.last_conflict < 0:
            self.last_conflict = span.variable
        close_range(self.domains, self.net, span.variable, span.low, span.high)

    cdef bint restart_is_due(self) noexcept nogil:
        return self.conflicts >= self.patience

    cdef void record_nogoods(self) noexcept nogil:
        """Each refuted decision, with those that stand before it."""
        cdef Span[LONGEST_NOGOOD] spans
        cdef int length = 0
        cdef i64 k = 0
        while k < self.height and length < LONGEST_NOGOOD:
            spans[length] = self.decisions[k].span
            if self.decisions[k].refuted:
                add_nogood(&self.propagator.nogoods, self.net, spans, length + 1)
            else:
                length += 1
            k += 1

    cdef void restart(self) noexcept nogil:
        self.record_nogoods()
        self.back_to(0)
        self.save_if_best()
        if self.luby_count & -self.luby_count == self.luby_term:  # Knuth's reluctant doubling.
            self.luby_count, self.luby_term = self.luby_count + 1, 1
        else:
            self.luby_term *= 2
        # The unit grows too, since a search that has lasted is likely to be a refutation.
        self.patience = (RESTART_CONFLICTS + self.luby_count) * self.luby_term
        self.choose_strategy()

    cdef void choose_strategy(self) noexcept nogil:
        cdef int variable
        self.conflicts, self.last_conflict = 0, -1
        self.style = max(random_below(&self.random, 5) - 1, <int>SAVED)
        self.halving = random_below(&self.random, 2)
        self.domains.work += self.net.variables
        for variable in range(self.net.variables):
            self.weights[variable] = 0.85 * self.weights[variable] + 1e-30
