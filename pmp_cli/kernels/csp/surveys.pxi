# Perturbed SP(m). A survey is a distribution over the subsets of a variable's choices, indexed by bit mask.
#
# Summed over supersets (the zeta transform), the survey of an intersection is the product of the surveys.
# Each factor comes as tables from `pmp_cli.csp.lifting`, over the sets of nodes that it reaches.

cdef struct Lift:
    # For one edge: how many sets of nodes lie before and after it, going each way, and where its tables are.
    i64 forward_before, forward_after, backward_before, backward_after
    i64 forward_table  # [forward_before, subset]: a set after the edge, or -1.
    i64 backward_table  # [backward_after, subset]: a set before the edge, or -1.
    i64 outward_table  # [forward_before, backward_after]: the subset that joins them.


cdef inline void sum_supersets(double* survey, i64 size, double sign) noexcept nogil:
    """The zeta transform, or with `sign` -1 its inverse. No other entry depends on that of the empty set."""
    cdef i64 bit = 1, block, k
    while bit < size:
        block = 0
        while block < size:
            for k in range(block, block + bit):
                survey[k] += sign * survey[k + bit]
            block += 2 * bit
        bit *= 2
    survey[0] = 0


cdef void lifted_step(const double* source, i64 sources, const int* table, const double* survey, i64 size,
                      double* target, i64 targets) noexcept nogil:
    cdef i64 state, subset
    fill(target - 1, targets + 1, 0)
    for state in range(sources):
        if source[state] > 0:
            for subset in range(1, size):
                target[table[state * size + subset]] += source[state] * survey[subset]
    normalize(target, targets)


cdef class Surveys(NetworkSweeper):
    """Bit b of a subset is the variable's b-th choice among those that the network leaves open."""

    cdef Lift* lifts
    cdef int* tables
    cdef int* bit_counts  # [variable]
    cdef i64* likeliest  # [variable]: its likeliest subset at the last sweep,
    cdef double* likelihoods  # and the probability of that.
    cdef double* incoming
    cdef double* product
    cdef double* survey
    cdef double* belief
    cdef double* weights  # [subset]: |y| ** m.
    cdef int* tiers

    def __cinit__(self, NetworkLayout layout, lifts, tables, double parisi):
        cdef Net* net = self.net
        cdef Flow* flow = &self.flow
        cdef i64 edge, size, largest = 1, most_entries = 0, end = 1
        cdef int variable, factor
        cdef Lift* lift
        require(0 <= parisi <= 1, "Parisi parameter")
        self.lifts = <Lift*>self.hold(lifts, np.int64, 7LL * net.edges)
        self.tables = <int*>self.hold(tables, np.int32, len(tables))
        self.bit_counts = <int*>self.zeros(sizeof(int), net.variables)
        for variable in range(net.variables):
            if net.incidence_starts[variable] < net.incidence_starts[variable + 1]:
                require(self.domains.sizes[variable] <= 30, "domain for surveys")
                self.bit_counts[variable] = self.domains.sizes[variable]
            size = 1LL << self.bit_counts[variable]
            largest = max(largest, size)
            size *= net.incidence_starts[variable + 1] - net.incidence_starts[variable]
            most_entries = max(most_entries, size)
        self.check_lifts(lifts, tables)
        for factor in range(net.factors):
            for edge in range(net.starts[factor], net.starts[factor + 1]):
                flow.starts[edge + 1] = flow.starts[edge] + (1LL << self.bit_counts[net.scope[edge]])
                lift, flow.blocks[edge + factor] = self.lifts + edge, end
                end += max(lift.forward_before, lift.backward_before) + 1
            flow.blocks[net.starts[factor + 1] + factor] = end
            end += 2
        flow.messages = <double*>self.zeros(sizeof(double), flow.starts[net.edges])
        flow.forward = <double*>self.zeros(sizeof(double), end)
        flow.backward = <double*>self.zeros(sizeof(double), end)
        for factor in range(net.factors):
            flow.forward[flow.blocks[net.starts[factor] + factor]] = 1
            flow.backward[flow.blocks[net.starts[factor + 1] + factor]] = 1
        self.likeliest = <i64*>self.zeros(sizeof(i64), net.variables)
        self.likelihoods = <double*>self.zeros(sizeof(double), net.variables)
        self.incoming = <double*>self.zeros(sizeof(double), most_entries)
        self.product = <double*>self.zeros(sizeof(double), largest)
        self.survey = <double*>self.zeros(sizeof(double), largest)
        self.tiers = <int*>self.zeros(sizeof(int), largest)
        self.belief = <double*>self.zeros(sizeof(double), net.scratch)
        members = np.bitwise_count(np.arange(largest)).astype(np.float64)
        self.weights = <double*>self.hold((members > 0) * members**parisi, np.float64, largest)

    cdef int check_lifts(self, lifts, tables) except -1:
        cdef Net* net = self.net
        cdef i64 edge, size, count = len(tables)
        cdef bint first, last
        cdef Lift* lift
        cdef set checked = set()
        require(lifts.min(initial=0) >= 0 and lifts.reshape(-1, 7)[:, :4].max(initial=0) < 2**30, "lifts")
        for edge in range(net.edges):
            lift, size = self.lifts + edge, 1LL << self.bit_counts[net.scope[edge]]
            first, last = edge == net.starts[net.owners[edge]], edge + 1 == net.starts[net.owners[edge] + 1]
            require(lift.forward_before == (1 if first else self.lifts[edge - 1].forward_after), "lifts")
            require(lift.backward_after == (1 if last else self.lifts[edge + 1].backward_before), "lifts")
            uses = [(lift.outward_table, lift.forward_before * lift.backward_after, 0, size)]
            if not last:
                uses.append((lift.forward_table, lift.forward_before * size, -1, lift.forward_after))
            if not first:
                uses.append((lift.backward_table, lift.backward_after * size, -1, lift.backward_before))
            for start, length, least, end in set(uses) - checked:
                table = tables[start:start + length]
                require(start + length <= count and ((table >= least) & (table < end)).all(), "lifted table")
            checked.update(uses)
        return 0

    def clusters(self):
        """Each variable's likeliest set of choices, and its probability."""
        cdef Net* net = self.net
        chosen = self.propagator.allowed
        cdef u8* out = <u8*>address(chosen, np.bool_, chosen.size)
        cdef int variable, bit
        cdef i64 choice
        for variable in range(net.variables):
            bit = 0
            for choice in range(net.offsets[variable], net.offsets[variable + 1]):
                if net.allowed[choice] and self.bit_counts[variable]:
                    out[choice] &= self.likeliest[variable] >> bit & 1
                    bit += 1
        return chosen, copy_out(self.likelihoods, np.float64, net.variables)

    cdef i64 subset_of(self, int variable, int only) noexcept nogil:
        """The subset with just position `only`, or with all the open positions if that is -1."""
        cdef int x, bit = 0
        cdef i64 subset = 0
        for x in range(extent(self.net, variable) if self.bit_counts[variable] else 0):
            if self.net.allowed[self.net.offsets[variable] + x]:
                subset |= <i64>(x == only if only >= 0 else is_open(self.domains, variable, x)) << bit
                bit += 1
        return subset

    cdef void narrow(self, int variable) noexcept nogil:
        cdef i64 k, subset, whole = self.subset_of(variable, -1), size = 1LL << self.bit_counts[variable]
        cdef double* survey
        self.likeliest[variable], self.likelihoods[variable] = whole, 1
        for k in range(self.net.incidence_starts[variable], self.net.incidence_starts[variable + 1]):
            survey = self.flow.messages + self.flow.starts[self.net.incidence[k]]
            for subset in range(size):
                if subset & ~whole:
                    survey[subset & whole] += survey[subset]
                    survey[subset] = 0
            survey[0] = 0
            survey[whole] += FLOOR
            normalize(survey, size)

    cdef void step_forward(self, int factor, i64 edge) noexcept nogil:
        cdef Flow* flow = &self.flow
        cdef Lift* lift = self.lifts + edge
        lifted_step(
            flow.forward + flow.blocks[edge + factor], lift.forward_before,
            self.tables + lift.forward_table,
            flow.messages + flow.starts[edge], flow.starts[edge + 1] - flow.starts[edge],
            flow.forward + flow.blocks[edge + factor + 1], lift.forward_after,
        )

    cdef void step_backward(self, int factor, i64 edge) noexcept nogil:
        cdef Flow* flow = &self.flow
        cdef Lift* lift = self.lifts + edge
        lifted_step(
            flow.backward + flow.blocks[edge + factor + 1], lift.backward_after,
            self.tables + lift.backward_table,
            flow.messages + flow.starts[edge], flow.starts[edge + 1] - flow.starts[edge],
            flow.backward + flow.blocks[edge + factor], lift.backward_before,
        )

    cdef void receive(self, int factor, i64 edge, i64 size, double* out) noexcept nogil:
        """The factor's survey, summed over supersets."""
        cdef const double* before = self.flow.forward + self.flow.blocks[edge + factor]
        cdef const double* after = self.flow.backward + self.flow.blocks[edge + factor + 1]
        cdef Lift* lift = self.lifts + edge
        cdef const int* table = self.tables + lift.outward_table
        cdef i64 left, right, subset
        self.seek(factor, edge)
        fill(out, size, 0)
        for left in range(lift.forward_before):
            for right in range(lift.backward_after):
                out[table[left * lift.backward_after + right]] += before[left] * after[right]
        for subset in range(size):
            out[subset] *= self.weights[subset]
        normalize(out, size)
        out[size - 1] += FLOOR
        sum_supersets(out, size, 1)
        self.work += 60 + 2 * lift.forward_before * lift.backward_after
        self.work += size * (lift.forward_before + lift.backward_after + 8 + lowest_bit(size))

    cdef void invert(self, double* survey, i64 size) noexcept nogil:
        """From sums over supersets back to a distribution, weighted by |y| ** m."""
        cdef i64 subset
        sum_supersets(survey, size, -1)
        for subset in range(size):
            survey[subset] = max(survey[subset], 0.0) * self.weights[subset]
        normalize(survey, size)

    cdef int draw_from_survey(self, int variable, i64 size) noexcept nogil:
        cdef i64 subset, best = size - 1
        cdef int x, bit = 0
        memcpy(self.survey, self.product, size * sizeof(double))
        self.invert(self.survey, size)
        for subset in range(size - 1, 0, -1):
            if self.survey[subset] > self.survey[best]:
                best = subset
        self.likeliest[variable], self.likelihoods[variable] = best, self.survey[best]
        sum_supersets(self.survey, size, 1)
        for x in range(extent(self.net, variable)):
            self.belief[x] = 0
            if self.net.allowed[self.net.offsets[variable] + x]:
                self.belief[x] = self.survey[1LL << bit]
                bit += 1
        return self.draw(variable, self.belief)

    cdef void update(self, int variable, double gamma) noexcept nogil:
        cdef Net* net = self.net
        cdef i64 k, edge, subset, count = 0, size = 1LL << self.bit_counts[variable]
        cdef i64 whole = self.subset_of(variable, -1), drawn
        cdef double* incoming = self.incoming
        cdef double* survey
        if not self.bit_counts[variable]:  # In no factor.
            self.draw(variable, self.marginals + net.offsets[variable])
            return
        for subset in range(size):
            self.product[subset] = subset != 0 and (subset & ~whole) == 0
        for k in range(net.incidence_starts[variable], net.incidence_starts[variable + 1]):
            edge = net.incidence[k]
            if not self.domains.entailed[net.owners[edge]]:
                self.receive(net.owners[edge], edge, size, incoming)
                multiply(self.product, self.tiers, incoming, size, count)
                incoming += size
                count += 1
        merge_tiers(self.product, self.tiers, size)
        drawn = self.subset_of(variable, self.draw_from_survey(variable, size))
        incoming = self.incoming
        for k in range(net.incidence_starts[variable], net.incidence_starts[variable + 1]):
            edge = net.incidence[k]
            if not self.domains.entailed[net.owners[edge]]:
                survey = self.flow.messages + self.flow.starts[edge]
                for subset in range(1, size):
                    survey[subset] = self.product[subset] / incoming[subset]
                self.invert(survey, size)
                for subset in range(size):
                    survey[subset] *= 1 - gamma
                survey[drawn] += gamma
                survey[whole] += TRACE
                self.outdate(net.owners[edge], edge)
                incoming += size
