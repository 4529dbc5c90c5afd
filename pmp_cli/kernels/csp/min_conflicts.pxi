# Min-conflicts with constraint weights, after Morris's breakout method.
#
# A step takes a broken factor and makes the best change to one of its variables. Where no change helps, the
# factor grows heavier. An auxiliary variable follows its *definition*, the first factor in which it comes
# last, so that a move is judged by its effect on the constraint as written.

cdef enum:
    CANDIDATES = 12  # The variables of a factor that a step considers.
    TRIALS = 12  # The positions tried for a variable that others follow.
    STALL = 16  # Weights cannot free a factor that blocks itself, so a move is forced after these steps.
    STRAYS = 8  # A diagram's penalty counts at most this many wrong values.

cdef double TIE = 1e-9


cdef struct Move:
    double change
    int variable, position
    int ties  # How many moves seen so far are as good.


cdef class MinConflicts(Arrays):
    cdef Propagator propagator
    cdef Net* net
    cdef Domains* domains
    cdef Frontier frontier
    cdef u64 random
    cdef double noise
    cdef i64 patience, bumps, steps, last_move, until
    cdef int fewest
    cdef int* sample
    cdef int* best_sample
    cdef int* unsaved  # The variables that may differ from `best_sample`,
    cdef u8* is_unsaved
    cdef int unsaved_count
    cdef i64* tabu  # [choice]: the step from which it may be taken again.
    cdef i64* slots  # Factor f has weights[slots[f]:slots[f + 1]]: one, or one a label if it is distinct.
    cdef double* weights
    cdef int* takers  # By slot: how many variables take that label.
    cdef i64* totals  # [factor]: the value of a sum, or the surplus takers of a distinct factor.
    cdef double* units  # [factor]: 1 / the typical step of a sum.
    cdef double* penalties  # [factor]: 0 if it holds.
    cdef int* broken
    cdef int* places  # [factor]: 1 + its index in `broken`, or 0.
    cdef int broken_count
    cdef int* definitions  # [variable]: its edge in its definition, or -1.
    cdef int* defined  # [factor]: the variable that it defines, or -1.
    cdef u8* leads  # [variable]: whether others follow it.
    cdef Pair* journal  # The variables changed by the move in hand, with their old positions.
    cdef int journal_size
    cdef double* scores
    cdef double* own_scores  # Of one factor.
    cdef double* differences

    def __cinit__(self, NetworkLayout layout not None, double noise, i64 patience):
        """`noise` is the chance of an uphill move at a minimum. Weights fade after `patience` bumps."""
        cdef Net* net = &layout.net
        cdef int factor
        self.propagator = Propagator(layout)
        self.net, self.domains, self.noise, self.patience = net, &self.propagator.domains, noise, patience
        make_frontier(&self.frontier, net, self)
        self.slots = <i64*>self.zeros(sizeof(i64), net.factors + 1)
        for factor in range(net.factors):
            self.slots[factor + 1] = self.slots[factor] + (
                label_count(net, factor) if net.kinds[factor] == DISTINCT else 1
            )
        self.sample = <int*>self.zeros(sizeof(int), net.variables)
        self.best_sample = <int*>self.zeros(sizeof(int), net.variables)
        self.unsaved = <int*>self.zeros(sizeof(int), net.variables)
        self.is_unsaved = <u8*>self.zeros(sizeof(u8), net.variables)
        self.tabu = <i64*>self.zeros(sizeof(i64), net.offsets[net.variables])
        self.weights = <double*>self.zeros(sizeof(double), self.slots[net.factors])
        self.takers = <int*>self.zeros(sizeof(int), self.slots[net.factors])
        self.totals = <i64*>self.zeros(sizeof(i64), net.factors)
        self.units = <double*>self.zeros(sizeof(double), net.factors)
        self.penalties = <double*>self.zeros(sizeof(double), net.factors)
        self.broken = <int*>self.zeros(sizeof(int), net.factors)
        self.places = <int*>self.zeros(sizeof(int), net.factors)
        self.definitions = <int*>self.hold(np.full(net.variables, -1, np.int32), np.int32, net.variables)
        self.defined = <int*>self.hold(np.full(net.factors, -1, np.int32), np.int32, net.factors)
        self.leads = <u8*>self.zeros(sizeof(u8), net.variables)
        self.journal = <Pair*>self.zeros(sizeof(int), 4LL * net.variables)
        self.scores = <double*>self.zeros(sizeof(double), net.scratch + 1)
        self.own_scores = <double*>self.zeros(sizeof(double), net.scratch)
        self.differences = <double*>self.zeros(sizeof(double), net.scratch + 1)
        for factor in range(net.factors):
            self.study(factor)

    cdef void study(self, int factor) noexcept:
        cdef Net* net = self.net
        cdef i64 edge, last = net.starts[factor]
        cdef double step = 0, count = 0
        for edge in range(net.starts[factor], net.starts[factor + 1]):
            if net.scope[edge] > net.scope[last]:
                last = edge
            if net.kinds[factor] == LINEAR and self.domains.sizes[net.scope[edge]] > 1:
                step += self.domains.spreads[edge] / sqrt(self.domains.sizes[net.scope[edge]] - 1)
                count += 1
        self.units[factor] = count / step if step > 0 else 1
        cdef int variable = net.scope[last]
        if variable < net.originals or self.definitions[variable] >= 0 or net.kinds[factor] >= DISTINCT:
            return
        if self.domains.sizes[variable] > 1 and net.starts[factor + 1] - net.starts[factor] > 1:
            self.definitions[variable], self.defined[factor] = last, variable
            for edge in range(net.starts[factor], net.starts[factor + 1]):
                self.leads[net.scope[edge]] |= edge != last

    def start(self, sample, u64 seed):
        cdef Net* net = self.net
        cdef const int* given = NULL if sample is None else sample_in(sample, net)
        cdef int variable, factor
        cdef i64 edge
        self.random = seed
        for variable in range(net.variables):
            if given and is_open(self.domains, variable, given[variable]):
                self.sample[variable] = given[variable]
            else:
                self.sample[variable] = random_open(self.domains, variable, &self.random)
        fill(self.weights, self.slots[net.factors], 1)
        memset(self.takers, 0, self.slots[net.factors] * sizeof(int))
        memset(self.tabu, 0, net.offsets[net.variables] * sizeof(i64))
        memset(self.places, 0, net.factors * sizeof(int))
        self.broken_count = self.bumps = self.steps = self.last_move = self.until = 0
        for factor in range(net.factors):
            self.totals[factor] = linear_total(net, factor, self.sample) if net.kinds[factor] == LINEAR else 0
            if net.kinds[factor] == DISTINCT:
                for edge in range(net.starts[factor], net.starts[factor + 1]):
                    self.take(factor, net.labels[net.data[edge] + self.sample[net.scope[edge]]], 1)
            self.judge(factor)
        self.fewest, self.frontier.work = self.broken_count, 0
        memcpy(self.best_sample, self.sample, net.variables * sizeof(int))

    def run(self, i64 work):
        self.until += work
        with nogil:
            while self.broken_count and self.frontier.work < self.until:
                self.step()
                if self.broken_count < self.fewest:
                    self.save()
        return self.fewest

    def best(self):
        return copy_out(self.best_sample, np.int32, self.net.variables)

    cdef void save(self) noexcept nogil:
        cdef int k
        for k in range(self.unsaved_count):
            self.best_sample[self.unsaved[k]] = self.sample[self.unsaved[k]]
            self.is_unsaved[self.unsaved[k]] = False
        self.fewest, self.unsaved_count = self.broken_count, 0

    cdef inline double sum_penalty(self, int factor, i64 total) noexcept nogil:
        cdef i64 excess = linear_excess(self.net, factor, total)
        return 0.25 + excess * self.units[factor] if excess else 0

    cdef inline double take(self, int factor, i64 label, int change) noexcept nogil:
        """Add or remove a taker of a label, and return the change in cost."""
        if label < 0:
            return 0
        cdef i64 slot = self.slots[factor] + label
        self.takers[slot] += change
        if self.takers[slot] - (change > 0) == 0:
            return 0
        self.totals[factor] += change
        return change * self.weights[slot]

    cdef inline double judge(self, int factor) noexcept nogil:
        """Update a factor's penalty and its place among the broken, and return the penalty's change."""
        cdef Net* net = self.net
        cdef double penalty = self.totals[factor]
        cdef int last
        if net.kinds[factor] == MATRIX:
            penalty = not matrix_holds(net, factor, self.sample)
        elif net.kinds[factor] == DIAGRAM:
            penalty = diagram_strays(net, &self.frontier, factor, self.sample, STRAYS)
        elif net.kinds[factor] == LINEAR:
            penalty = self.sum_penalty(factor, self.totals[factor])
        elif net.kinds[factor] != DISTINCT:
            penalty = global_penalty(net, &self.frontier, factor, self.sample)
        if penalty > 0 and not self.places[factor]:
            self.broken[self.broken_count] = factor
            self.broken_count += 1
            self.places[factor] = self.broken_count
        elif penalty == 0 and self.places[factor]:
            self.broken_count -= 1
            last = self.broken[self.broken_count]
            self.broken[self.places[factor] - 1], self.places[last] = last, self.places[factor]
            self.places[factor] = 0
        penalty, self.penalties[factor] = penalty - self.penalties[factor], penalty
        return penalty

    cdef double assign(self, int variable, int position) noexcept nogil:
        """Change one variable, and return the change in cost."""
        cdef Net* net = self.net
        cdef int factor, old = self.sample[variable]
        cdef const i64* labels
        cdef double change = 0
        cdef i64 k
        self.sample[variable] = position
        if not self.is_unsaved[variable]:
            self.is_unsaved[variable], self.unsaved[self.unsaved_count] = True, variable
            self.unsaved_count += 1
        for k in range(net.incidence_starts[variable], net.incidence_starts[variable + 1]):
            factor, labels = net.owners[net.incidence[k]], net.labels + net.data[net.incidence[k]]
            self.frontier.work += 12
            if net.kinds[factor] == DISTINCT:
                change += self.take(factor, labels[old], -1)
                change += self.take(factor, labels[position], 1)
                self.judge(factor)
                continue
            if net.kinds[factor] == LINEAR:
                self.totals[factor] += labels[position] - labels[old]
            change += self.weights[self.slots[factor]] * self.judge(factor)
        return change

    cdef void score(self, int variable, i64 first, i64 end, const int* edges) noexcept nogil:
        """Fill `scores` with what each position of a variable would cost in the factors of these edges."""
        cdef Net* net = self.net
        cdef int x, factor, size = extent(net, variable), old = self.sample[variable]
        cdef const i64* labels
        cdef i64 k, rest, slot
        cdef double running = 0
        fill(self.scores, size, 0)
        fill(self.differences, size + 1, 0)
        self.frontier.work += 30 + 6 * size
        for k in range(first, end):
            factor, labels = net.owners[edges[k]], net.labels + net.data[edges[k]]
            slot = self.slots[factor]
            if net.kinds[factor] == MATRIX:
                self.frontier.work += matrix_penalize(
                    net, edges[k], self.sample, self.weights[slot], self.differences
                )
                continue
            self.frontier.work += 10 + 2 * size
            if net.kinds[factor] == LINEAR:
                rest = self.totals[factor] - labels[old]
                for x in range(size):
                    self.scores[x] += self.weights[slot] * self.sum_penalty(factor, rest + labels[x])
            elif net.kinds[factor] == DISTINCT:
                for x in range(size):
                    if labels[x] >= 0 and self.takers[slot + labels[x]] > (labels[x] == labels[old]):
                        self.scores[x] += self.weights[slot + labels[x]]
            elif net.kinds[factor] != DIAGRAM:
                global_scores(net, &self.frontier, factor, edges[k], self.sample, self.own_scores)
                for x in range(size):
                    self.scores[x] += self.weights[slot] * self.own_scores[x]
            else:
                for x in range(size):
                    if x == old:
                        self.scores[x] += self.weights[slot] * self.penalties[factor]
                    elif is_open(self.domains, variable, x):
                        self.sample[variable] = x
                        self.scores[x] += self.weights[slot] * diagram_strays(
                            net, &self.frontier, factor, self.sample, STRAYS
                        )
                self.sample[variable] = old
        for x in range(size):
            running += self.differences[x]
            self.scores[x] += running

    cdef double move(self, int variable, int position) noexcept nogil:
        """Change a variable and those that follow it, and return the change in cost."""
        cdef Net* net = self.net
        cdef int follower, factor, x, done = 0
        cdef i64 k
        self.journal[0], self.journal_size = Pair(variable, self.sample[variable]), 1
        cdef double change = self.assign(variable, position)
        while done < self.journal_size:
            variable = self.journal[done].first
            done += 1
            if not self.leads[variable]:
                continue
            for k in range(net.incidence_starts[variable], net.incidence_starts[variable + 1]):
                factor = net.owners[net.incidence[k]]
                follower = self.defined[factor]
                if follower > variable and self.places[factor] and self.journal_size < 2LL * net.variables:
                    self.score(follower, follower, follower + 1, self.definitions)
                    x = self.domains.lows[follower]
                    while x >= 0 and self.scores[x] > 0:
                        x = next_open(self.domains, follower, x + 1)
                    if x >= 0:
                        self.journal[self.journal_size] = Pair(follower, self.sample[follower])
                        self.journal_size += 1
                        change += self.assign(follower, x)
        return change

    cdef double attempt(self, int variable, int position) noexcept nogil:
        cdef double change = self.move(variable, position)
        cdef int k
        for k in range(self.journal_size - 1, -1, -1):
            self.assign(self.journal[k].first, self.journal[k].second)
        return change

    cdef int pick_source(self, int variable, int factor) noexcept nogil:
        """For an auxiliary variable, usually one of the variables that it follows."""
        cdef Net* net = self.net
        cdef int definition, source
        cdef i64 first, end
        while self.definitions[variable] >= 0 and random_below(&self.random, 16):
            definition = net.owners[self.definitions[variable]]
            if definition == factor:
                break
            first, end = net.starts[definition], net.starts[definition + 1]
            source = net.scope[first + random_below(&self.random, end - first)]
            if self.domains.sizes[source] > 1:
                variable = source
            self.frontier.work += 10
        return variable

    cdef void consider(self, int variable, Move* best) noexcept nogil:
        """Let a variable's positions compete for `best`. One that is tabu must improve the cost."""
        cdef Net* net = self.net
        cdef const i64* incidence = net.incidence_starts + variable
        cdef int x, trial, size = extent(net, variable), first = 0, trials = size
        cdef double change
        if self.leads[variable]:
            first, trials = random_below(&self.random, size), min(size, <int>TRIALS)
        else:
            self.score(variable, incidence[0], incidence[1], net.incidence)
        for trial in range(trials):
            x = first + trial if first + trial < size else first + trial - size
            if x == self.sample[variable] or not is_open(self.domains, variable, x):
                continue
            if self.leads[variable]:
                change = self.attempt(variable, x)
            else:
                change = self.scores[x] - self.scores[self.sample[variable]]
            if change > best.change + TIE:
                continue
            if change > -TIE and self.tabu[net.offsets[variable] + x] > self.steps:
                continue
            best.ties = 1 if change < best.change - TIE else best.ties + 1
            if best.ties == 1 or not random_below(&self.random, best.ties):
                best.change, best.variable, best.position = change, variable, x

    cdef void step(self) noexcept nogil:
        cdef Net* net = self.net
        cdef int factor = self.broken[random_below(&self.random, self.broken_count)]
        cdef i64 arity = net.starts[factor + 1] - net.starts[factor], slot = self.slots[factor]
        cdef i64 k, edge, label, choice, clash = -1, offset = random_below(&self.random, arity)
        cdef int variable, considered = 0
        cdef Move best = Move(INFINITY, 0, 0, 0)
        self.steps += 1
        self.frontier.work += 50
        for k in range(arity):
            edge = net.starts[factor] + (k + offset if k + offset < arity else k + offset - arity)
            variable = net.scope[edge]
            self.frontier.work += 3
            if net.kinds[factor] == DISTINCT:  # Only the takers of one overused label are of interest.
                label = net.labels[net.data[edge] + self.sample[variable]]
                if clash < 0 and label >= 0 and self.takers[self.slots[factor] + label] > 1:
                    clash, slot = label, self.slots[factor] + label
                if clash < 0 or label != clash:
                    continue
            if self.domains.sizes[variable] == 1:
                continue
            self.consider(self.pick_source(variable, factor), &best)
            considered += 1
            if considered == CANDIDATES:
                break
        if best.change > -TIE:
            self.bump(slot)
        cdef bint stalled = self.steps - self.last_move > STALL + 4LL * self.broken_count
        if best.ties and (best.change < TIE or stalled or random_unit(&self.random) < self.noise):
            choice = net.offsets[best.variable] + self.sample[best.variable]
            self.tabu[choice], self.last_move = self.steps + 3 + random_below(&self.random, 8), self.steps
            self.move(best.variable, best.position)

    cdef void bump(self, i64 slot) noexcept nogil:
        cdef i64 k, count = self.slots[self.net.factors]
        self.weights[slot] += 1
        self.bumps += 1
        if self.bumps >= max(self.patience, count // 16):
            self.bumps = 0
            self.frontier.work += count
            for k in range(count):  # Whole numbers keep sums of weights exact.
                self.weights[k] = 1 + <i64>(0.75 * (self.weights[k] - 1))
