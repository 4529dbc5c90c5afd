# Large-neighborhood search (Shaw, 1998). An *episode* holds most of the current solution, and searches the
# rest for a few conflicts. It proves nothing.
#
# A neighborhood has a pool of variables and a way to free some of them. It grows when its episodes run to
# their end and shrinks when they do not, and gets more work the more it has gained.

cdef enum:
    DECIDING  # The variables that, taken in order, determine the rest of the solution.
    FLAGS  # Those of two positions, which hold the order of tasks but not their times.
    POOLS

cdef enum:
    SCATTERED, ADJACENT, CONNECTED, ALIKE, WAYS

cdef enum:
    EPISODE_CONFLICTS = 40
    STALE_EPISODES = 400  # After so many in vain, the search jumps to a worse solution.
    SURVEY_EPISODES = 64
    FEWEST_FLAGS = 8


cdef struct Neighborhood:
    double size, spent, gains


cdef class Lns(BranchAndBound):
    """It must `adopt` a solution before it runs. `guide` is the current one."""

    cdef const i64* values  # [choice]
    cdef Neighborhood[POOLS * WAYS] neighborhoods
    cdef Neighborhood* chosen  # NULL while it surveys.
    cdef int* pools[POOLS]
    cdef int[POOLS] pool_sizes
    cdef int* queue  # The variables to hold,
    cdef int queued, held  # and how many of them have had their turn.
    cdef u8* pooled  # [variable]: in the episode's pool and not freed.
    cdef i64 current, stride, episodes, stale, began, root_size, prefix
    cdef int root_undecided
    cdef bint rooted, surveying, gained, overrun

    def __cinit__(self, NetworkLayout layout):
        cdef Net* net = self.net
        cdef int pool
        self.values = <i64*>self.hold(layout.values, np.int64, net.offsets[net.variables])
        self.guide = <int*>self.zeros(sizeof(int), net.variables)
        self.queue = <int*>self.zeros(sizeof(int), net.variables)
        self.pooled = <u8*>self.zeros(sizeof(u8), net.variables)
        for pool in range(POOLS):
            self.pools[pool] = <int*>self.zeros(sizeof(int), net.variables)

    cdef void begin(self) noexcept nogil:
        cdef int k
        BranchAndBound.begin(self)
        self.rooted, self.chosen, self.current = False, NULL, LARGEST_SUM
        self.episodes = self.stale = self.pool_sizes[<int>DECIDING] = self.pool_sizes[<int>FLAGS] = 0
        for k in range(POOLS * WAYS):
            self.neighborhoods[k] = Neighborhood(4, 0, 0)

    cdef void keep(self, const int* sample, i64 cost) noexcept nogil:
        memcpy(self.guide, sample, self.net.variables * sizeof(int))
        if cost < self.current:
            self.stale = 0
        self.current = cost
        if self.chosen:
            self.demand(cost - 1)
        if cost <= self.cost:
            memcpy(self.best_sample, sample, self.net.variables * sizeof(int))
            self.cost = cost

    cdef void decide(self) noexcept nogil:
        cdef int variable
        if not self.rooted:
            self.take_root()
            return
        while self.held < self.queued:
            variable = self.queue[self.held]
            self.held += 1
            if self.domains.sizes[variable] > 1 and is_open(self.domains, variable, self.guide[variable]):
                self.branch(Span(variable, self.guide[variable], self.guide[variable]))
                self.prefix, self.last_conflict = self.height, -1
                return
        Backtracking.decide(self)

    cdef void take_root(self) noexcept nogil:
        cdef int variable
        self.rooted, self.root_size, self.root_undecided = True, self.domains.trail_size, self.undecided
        for variable in range(self.net.variables):
            if self.domains.sizes[variable] == 2:
                self.enlist(FLAGS, variable)
        self.restart()

    cdef inline void enlist(self, int pool, int variable) noexcept nogil:
        self.pools[pool][self.pool_sizes[pool]] = variable
        self.pool_sizes[pool] += 1

    cdef void arrive(self) noexcept nogil:
        cdef i64 cost = self.least_cost(), k
        if self.surveying:
            self.pool_sizes[<int>DECIDING] = 0
            for k in range(min(self.prefix, self.height)):
                if not self.decisions[k].refuted:
                    self.enlist(DECIDING, self.decisions[k].span.variable)
            if cost < self.current:
                self.keep(self.saved, cost)
            self.restart()
            return
        self.gained |= cost < self.current
        self.keep(self.saved, cost)
        self.back_to(self.prefix)
        self.demand(max(cost - self.stride, -LARGEST_SUM))
        self.stride, self.conflicts = min(2 * self.stride, 1LL << 60), 0

    cdef bint restart_is_due(self) noexcept nogil:
        """A search that ends early goes on into what was held."""
        if self.height <= self.prefix:
            self.prefix = self.height
            self.overrun |= self.held == self.queued
        return self.conflicts >= (self.patience // 4 if self.overrun else self.patience)

    cdef void run_out(self) noexcept nogil:
        self.overrun, self.finished = True, not self.rooted
        if self.rooted:
            self.restart()

    cdef void restart(self) noexcept nogil:
        """End an episode, and begin the next."""
        cdef Neighborhood* last = self.chosen
        if last:
            last.size = max(2, last.size * (1.1 if self.overrun else 0.9))
            last.spent += (self.domains.work - self.began) / (1 + last.gains)
            last.gains = 0.97 * last.gains + self.gained
        self.propagator.undo(self.root_size)
        self.height = self.depth = self.prefix = self.held = self.queued = 0
        self.undecided, self.began, self.stride = self.root_undecided, self.domains.work, 1
        self.gained = self.overrun = False
        self.choose_strategy()
        self.patience = EPISODE_CONFLICTS + (min(self.stale, self.episodes // 16) >> 1)
        self.surveying, self.chosen = self.episodes % SURVEY_EPISODES == 0, NULL
        self.episodes += 1
        self.stale += 1
        if self.surveying:
            self.survey()
        else:
            self.free_some()

    cdef void survey(self) noexcept nogil:
        """Hold the variables in order, the goal's last, to see which of them the earlier ones leave open.

        One that is in a single factor is only that factor's slack, and is never held.
        """
        cdef int variable, late
        for late in range(1 + (arity_of(self.net, self.goal) > 1)):
            for variable in range(self.net.originals):
                if (self.terms[variable] >= 0) == late:
                    if self.net.incidence_starts[variable] + 1 < self.net.incidence_starts[variable + 1]:
                        self.queue[self.queued] = variable
                        self.queued += 1
        self.guided = True
        self.demand(LARGEST_SUM)

    cdef void free_some(self) noexcept nogil:
        cdef int k, other, choice = 0
        for k in range(WAYS * (1 + (self.pool_sizes[<int>FLAGS] >= FEWEST_FLAGS))):
            if self.neighborhoods[k].spent < self.neighborhoods[choice].spent:
                choice = k
        cdef const int* pool = self.pools[choice // WAYS]
        cdef int count = self.pool_sizes[choice // WAYS]
        self.chosen = self.neighborhoods + choice
        self.chosen.size = min(self.chosen.size, count)
        cdef int wanted = <int>(self.chosen.size * (0.75 + random_unit(&self.random) / 2) + 0.5)
        self.set_terms()
        for k in range(count):
            self.pooled[pool[k]] = True
        for k in range(4 * count):
            if wanted <= 0:
                break
            wanted -= self.free_around(pool, count, choice % WAYS, wanted)
        for k in range(count):
            if self.pooled[pool[k]]:
                other = random_below(&self.random, self.queued + 1)
                self.queue[self.queued], self.pooled[pool[k]] = self.queue[other], False
                self.queue[other] = pool[k]
                self.queued += 1
        self.domains.work += 100 + 12 * count

    cdef void set_terms(self) noexcept nogil:
        """Ask for a better solution, or another as good, or after long stagnation for any near the best."""
        self.guided, self.probing = False, random_below(&self.random, 2)
        if self.stale > STALE_EPISODES:
            memcpy(self.guide, self.best_sample, self.net.variables * sizeof(int))
            self.current, self.stale, self.style, self.stride = self.cost, 0, RANDOM, 1LL << 60
            self.demand(LARGEST_SUM)
        elif random_below(&self.random, 2):
            self.style = RANDOM if self.style == SAVED else self.style
            self.demand(self.current)
        else:
            self.guided = random_below(&self.random, 2)
            self.demand(self.current - 1)

    cdef inline int release(self, int variable) noexcept nogil:
        cdef int was_held = self.pooled[variable]
        self.pooled[variable] = False
        return was_held

    cdef inline double value_of(self, int variable) noexcept nogil:
        return self.values[self.net.offsets[variable] + self.guide[variable]]

    cdef int free_around(self, const int* pool, int count, int way, int wanted) noexcept nogil:
        """Free a random variable of the pool, and some that belong with it. Return how many."""
        cdef Net* net = self.net
        cdef int place = random_below(&self.random, count), variable = pool[place], k, factor
        cdef int freed = self.release(variable), most = 1 + random_below(&self.random, wanted + 1)
        cdef const i64* incidence
        cdef double reach = 0
        if way == ALIKE and random_below(&self.random, 2):
            reach = self.value_of(pool[random_below(&self.random, count)]) - self.value_of(variable)
            reach, most = fabs(reach) * wanted / count, wanted
        for k in range(1, 0 if way == SCATTERED else 16 * most if way == CONNECTED else count):
            if freed >= (wanted if way == ALIKE else most):
                break
            self.domains.work += 15
            place = following(place, count)
            if way == CONNECTED:  # A random walk.
                incidence = net.incidence_starts + variable
                if incidence[0] == incidence[1]:
                    break
                factor = net.incidence[incidence[0] + random_below(&self.random, incidence[1] - incidence[0])]
                factor = net.owners[factor]
                if factor != self.goal:
                    place = random_below(&self.random, arity_of(net, factor))
                    variable = net.scope[net.starts[factor] + place]
                    freed += self.release(variable)
            elif way == ADJACENT or fabs(self.value_of(pool[place]) - self.value_of(variable)) <= reach:
                freed += self.release(pool[place])
        return freed
