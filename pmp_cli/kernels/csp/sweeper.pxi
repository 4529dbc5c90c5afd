# What BP and SP share: the sequential sweep, products that cannot underflow, and forward-backward passes.

cdef double FLOOR = 1e-12  # Added to each message from a factor, whose largest entry is 1.
cdef double TIER = 1e-100

cdef enum:
    TIER_INTERVAL = 16  # FLOOR to this power, times TIER, is still a normal number.
    DETOUR = 8  # How many times its length a sweep may walk up and down a factor's layers.


cdef inline double floor_message(double* message, i64 size, double top, double floor) noexcept nogil:
    """Scale a message so that `top` becomes 1, floor it, and return what it was divided by."""
    cdef i64 x
    if not top > 1e-290:
        fill(message, size, 1)
        return 1
    cdef double scale = 1 / top
    for x in range(size):
        message[x] = min(message[x] * scale, 1.0) + floor
    return top


cdef inline void multiply(double* product, int* tiers, const double* message, i64 size,
                          i64 count) noexcept nogil:
    """Take in message number `count`. Entry x of the product stands for product[x] * TIER ** tiers[x]."""
    cdef i64 x
    for x in range(size):
        product[x] *= message[x]
    if count % TIER_INTERVAL == TIER_INTERVAL - 1:
        for x in range(size):
            while 0 < product[x] < TIER:
                product[x] /= TIER
                tiers[x] += 1


cdef inline void merge_tiers(double* product, int* tiers, i64 size) noexcept nogil:
    """Bring a product to one scale, and clear the tiers."""
    cdef int least = 1 << 30
    cdef i64 x
    for x in range(size):
        while 0 < product[x] < TIER:
            product[x] /= TIER
            tiers[x] += 1
        if product[x] > 0:
            least = min(least, tiers[x])
    for x in range(size):
        product[x] *= 1 if tiers[x] == least else TIER if tiers[x] == least + 1 else 0
        tiers[x] = 0


cdef class NetworkSweeper(Arrays):
    cdef readonly Propagator propagator
    cdef readonly bint solved
    cdef readonly double change  # How far a belief moved in the last sweep.
    cdef Net* net
    cdef Domains* domains
    cdef Flow flow
    cdef Frontier frontier
    cdef u64 random
    cdef int* drawn  # [variable]: the sample.
    cdef double* marginals  # [choice]
    cdef int* free  # The variables with several open positions.
    cdef int* live  # The factors that are not entailed.
    cdef int* known_sizes  # [variable]: its size when its messages were last brought into line.
    cdef int free_count, live_count, position, suspect
    cdef i64 sweep, work
    cdef double polarization, moved

    # Forward values are current up to the layer before edge `ahead`, and backward ones from that before
    # `behind`. A factor whose layers the sweep visits in scattered order takes in news only every `periods`
    # visits, which keeps its cost linear and its fixed points the same.
    cdef i64* ahead
    cdef i64* behind
    cdef int* periods
    cdef int* visits

    def __cinit__(self, NetworkLayout layout not None, *_):
        cdef Net* net = &layout.net
        self.propagator = Propagator(layout)
        self.net, self.domains = net, &self.propagator.domains
        make_frontier(&self.frontier, net, self)
        self.drawn = <int*>self.zeros(sizeof(int), net.variables)
        self.marginals = <double*>self.zeros(sizeof(double), net.offsets[net.variables])
        self.free = <int*>self.zeros(sizeof(int), net.variables)
        self.live = <int*>self.zeros(sizeof(int), net.factors)
        self.known_sizes = <int*>self.zeros(sizeof(int), net.variables)
        self.ahead = <i64*>self.zeros(sizeof(i64), net.factors)
        self.behind = <i64*>self.zeros(sizeof(i64), net.factors)
        self.periods = <int*>self.zeros(sizeof(int), net.factors)
        self.visits = <int*>self.zeros(sizeof(int), net.factors)
        self.flow.starts = <i64*>self.zeros(sizeof(i64), net.edges + 1)
        self.flow.blocks = <i64*>self.zeros(sizeof(i64), <i64>net.edges + net.factors + 1)
        self.find_scattered()

    cdef void find_scattered(self) noexcept:
        cdef Net* net = self.net
        cdef i64 k, edge, arity
        cdef int factor
        for factor in range(net.factors):
            self.ahead[factor] = net.starts[factor]
        for k in range(net.edges):  # For now `ahead` is the last edge visited and `behind` the way walked.
            edge = net.incidence[k]
            factor = net.owners[edge]
            self.behind[factor] += max(edge - self.ahead[factor], self.ahead[factor] - edge)
            self.ahead[factor] = edge
        for factor in range(net.factors):
            arity = net.starts[factor + 1] - net.starts[factor]
            self.periods[factor] = arity // DETOUR if self.behind[factor] > DETOUR * arity else 1
            self.forget(factor)

    def reset(self, u64 seed):
        """Draw new messages over the network's choices. Then run the propagator and call `settle`."""
        cdef int variable
        cdef i64 k
        self.random = seed
        self.propagator.reset()
        for variable in range(self.net.variables):
            self.drawn[variable] = random_open(self.domains, variable, &self.random)
            self.known_sizes[variable] = 0
            fill(self.marginals + self.net.offsets[variable], extent(self.net, variable), 1)
        for k in range(self.flow.starts[self.net.edges]):
            self.flow.messages[k] = 0.5 + random_unit(&self.random)

    def settle(self):
        """Bring messages, beliefs and the sample into line with what the propagator has closed."""
        cdef Net* net = self.net
        cdef int variable, factor
        self.free_count = self.live_count = self.position = self.suspect = 0
        self.solved = False
        for variable in range(net.variables):
            if self.domains.sizes[variable] > 1:
                self.free[self.free_count] = variable
                self.free_count += 1
            if self.known_sizes[variable] != self.domains.sizes[variable]:
                self.known_sizes[variable] = self.domains.sizes[variable]
                self.confine(variable, self.marginals + net.offsets[variable])
                self.narrow(variable)
                if not is_open(self.domains, variable, self.drawn[variable]):
                    self.drawn[variable] = self.domains.lows[variable]
        for factor in range(net.factors):
            self.forget(factor)
            if not self.domains.entailed[factor]:
                self.live[self.live_count] = factor
                self.live_count += 1

    def run(self, gammas, polarization, violated, double epsilon, i64 work, state=None):
        """Sweep at each γ, pausing when work runs out, and return the number of sweeps finished.

        Stop at a solution if `epsilon` is 0, and otherwise once no belief moves by that much.
        """
        cdef i64 count = len(gammas), done = 0, until = self.work + work
        cdef Pace* pace = pace_in(state)
        cdef double* schedule = <double*>address(gammas, np.float64, count, pace != NULL)
        cdef double* polarizations = <double*>address(polarization, np.float64, count, True)
        cdef i64* violations = NULL if violated is None else <i64*>address(violated, np.int64, count, True)
        cdef fenv_t saved
        require(((gammas >= 0) & (gammas <= 1)).all(), "gamma")
        self.solved, self.change = False, INFINITY
        with nogil:
            flush_denormals(&saved)
            while done < count and self.advance(pace.gamma if pace else schedule[done], until):
                polarizations[done] = self.polarization / self.free_count if self.free_count else 1
                if pace:
                    schedule[done] = steer(pace, polarizations[done])
                self.change = self.moved
                if violations:
                    violations[done] = self.count_violated()
                self.solved = epsilon == 0 and self.sample_holds()
                done += 1
                if self.solved or self.change < epsilon:
                    break
            fesetenv(&saved)
        return done

    def sample(self):
        return copy_out(self.drawn, np.int32, self.net.variables)

    def beliefs(self):
        return copy_out(self.marginals, np.float64, self.net.offsets[self.net.variables])

    def violated(self):
        return self.count_violated()

    cdef bint advance(self, double gamma, i64 until) noexcept nogil:
        """Go on with the current sweep, and return whether it ended."""
        if self.work >= until:
            return False
        if self.position == 0:
            self.sweep += 1
            self.polarization = self.moved = 0
            self.work += 20
        while self.position < self.free_count:
            self.update(self.free[self.position], gamma)
            self.position += 1
            if self.work >= until and self.position < self.free_count:
                return False
        self.position = 0
        return True

    cdef i64 count_violated(self) noexcept nogil:
        cdef i64 count = 0
        cdef int k
        for k in range(self.live_count):
            count += not factor_holds(self.net, &self.frontier, self.live[k], self.drawn)
        return count

    cdef bint sample_holds(self) noexcept nogil:
        """Begins at the factor that was broken last time, which usually still is."""
        cdef int _
        for _ in range(self.live_count):
            if not factor_holds(self.net, &self.frontier, self.live[self.suspect], self.drawn):
                return False
            self.suspect = following(self.suspect, self.live_count)
        return True

    cdef void confine(self, int variable, double* weights) noexcept nogil:
        """Make `weights` a distribution that is positive on exactly the open positions."""
        cdef int x
        for x in range(extent(self.net, variable)):
            weights[x] = weights[x] + FLOOR if is_open(self.domains, variable, x) else 0
        normalize(weights, extent(self.net, variable))

    cdef int draw(self, int variable, double* belief) noexcept nogil:
        """Normalize and record a belief, and sample from it."""
        cdef double* marginal = self.marginals + self.net.offsets[variable]
        cdef double rest = random_unit(&self.random), moved = self.moved, squares = 0
        cdef int x, drawn = self.drawn[variable], size = extent(self.net, variable)
        normalize(belief, size)
        for x in range(size):
            moved = max(moved, fabs(belief[x] - marginal[x]))
            squares += belief[x] * belief[x]
            marginal[x] = belief[x]
            if rest >= 0 and belief[x] > 0:
                drawn = x
            rest -= belief[x]
        self.moved = moved
        self.polarization += squares
        self.drawn[variable] = drawn
        self.work += 30 + 5 * size
        return drawn

    cdef inline void forget(self, int factor) noexcept nogil:
        self.ahead[factor], self.behind[factor] = self.net.starts[factor], self.net.starts[factor + 1]
        self.visits[factor] = 0

    cdef inline void seek(self, int factor, i64 edge) noexcept nogil:
        """Make the layers on both sides of an edge current."""
        while self.ahead[factor] < edge:
            self.step_forward(factor, self.ahead[factor])
            self.ahead[factor] += 1
        while self.behind[factor] > edge + 1:
            self.behind[factor] -= 1
            self.step_backward(factor, self.behind[factor])

    cdef inline void outdate(self, int factor, i64 edge) noexcept nogil:
        """Note that the message on an edge has changed."""
        if self.periods[factor] == 1:
            self.ahead[factor], self.behind[factor] = edge, edge + 1
        else:
            self.visits[factor] += 1
            if self.visits[factor] >= self.periods[factor]:
                self.forget(factor)

    cdef void update(self, int variable, double gamma) noexcept nogil:
        """Gather a variable's messages, draw its value, and send its perturbed messages."""

    cdef void narrow(self, int variable) noexcept nogil:
        """Take a variable's closed positions out of the messages that it sends."""

    cdef void step_forward(self, int factor, i64 edge) noexcept nogil:
        """Compute the forward layer after an edge from the one before it."""

    cdef void step_backward(self, int factor, i64 edge) noexcept nogil:
        """Compute the backward layer before an edge from the one after it."""
