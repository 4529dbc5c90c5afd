# Perturbed belief propagation: each message from a variable is (1 - γ)·BP + γ·δ(sample).

# On loops BP overcounts until it is certain, and a wrong certainty outlasts the perturbation. So a soft run
# raises the floor by this much while γ is small. BP at γ = 0 and Gibbs sampling at γ = 1 stay as they are.
cdef double SOFTNESS = 0.01
cdef double TRACE = 1e-40  # Keeps every open position of a message above 0, so that some path has weight.


cdef i64 layer_size(const Net* net, int factor, i64 edge) noexcept nogil:
    """The values that a factor keeps for the layer before an edge."""
    cdef i64 first = net.starts[factor]
    if net.kinds[factor] == DIAGRAM:
        return diagram_width(net, net.data[first] + edge - first)
    if net.kinds[factor] == LINEAR:
        return 2 if net.approximate[factor] else net.windows[edge + factor].width
    return label_count(net, factor) if net.kinds[factor] == DISTINCT and edge == first else 0


def belief_entries(NetworkLayout layout not None):
    """How many numbers `Beliefs` would keep."""
    cdef Net* net = &layout.net
    cdef i64 edge, entries = 0
    cdef int factor
    for factor in range(net.factors):
        for edge in range(net.starts[factor], net.starts[factor + 1]):
            entries += extent(net, net.scope[edge]) + 2 * layer_size(net, factor, edge)
    return entries


cdef class Beliefs(NetworkSweeper):
    cdef double* incoming  # The messages to the variable in hand, end to end,
    cdef double* scales  # and what each was divided by.
    cdef double* belief
    cdef int* tiers
    cdef double* spare
    cdef i64* prepared  # [factor]: the last sweep that came to it.
    cdef i64* edge_costs  # [factor]
    cdef double softness

    def __cinit__(self, NetworkLayout layout, bint soft=False):
        self.softness = SOFTNESS if soft else 0
        cdef Net* net = self.net
        cdef Flow* flow = &self.flow
        cdef i64 edge, size, degree, end = 1, most_edges = 0, most_entries = 0
        cdef int factor, variable
        for edge in range(net.edges):
            flow.starts[edge + 1] = flow.starts[edge] + extent(net, net.scope[edge])
        self.edge_costs = <i64*>self.zeros(sizeof(i64), net.factors)
        for factor in range(net.factors):
            self.edge_costs[factor] = <i64>(net.costs[factor] / (net.starts[factor + 1] - net.starts[factor]))
            for edge in range(net.starts[factor], net.starts[factor + 1] + 1):
                flow.blocks[edge + factor], size = end, layer_size(net, factor, edge)
                end += size + 1 if size else 0  # Neighbors share the spare slot between them.
        for variable in range(net.variables):
            degree = net.incidence_starts[variable + 1] - net.incidence_starts[variable]
            most_edges = max(most_edges, degree)
            most_entries = max(most_entries, degree * extent(net, variable))
        flow.messages = <double*>self.zeros(sizeof(double), flow.starts[net.edges])
        flow.forward = <double*>self.zeros(sizeof(double), end)
        flow.backward = <double*>self.zeros(sizeof(double), end)
        flow.scratch = <double*>self.zeros(sizeof(double), net.scratch + 1)
        self.incoming = <double*>self.zeros(sizeof(double), most_entries)
        self.scales = <double*>self.zeros(sizeof(double), most_edges)
        self.belief = <double*>self.zeros(sizeof(double), net.scratch)
        self.tiers = <int*>self.zeros(sizeof(int), net.scratch)
        self.spare = <double*>self.zeros(sizeof(double), net.scratch + 1)
        self.prepared = <i64*>self.zeros(sizeof(i64), net.factors)
        for factor in range(net.factors):
            if net.kinds[factor] == DIAGRAM or net.kinds[factor] == LINEAR:
                edge = net.starts[factor + 1]
                flow.forward[flow.blocks[net.starts[factor] + factor]] = 1
                fill(flow.backward + flow.blocks[edge + factor], layer_size(net, factor, edge), 1)

    cdef void narrow(self, int variable) noexcept nogil:
        cdef i64 k
        for k in range(self.net.incidence_starts[variable], self.net.incidence_starts[variable + 1]):
            self.confine(variable, self.flow.messages + self.flow.starts[self.net.incidence[k]])

    cdef void step_forward(self, int factor, i64 edge) noexcept nogil:
        if self.net.kinds[factor] == DIAGRAM:
            diagram_forward(self.net, &self.flow, factor, edge)
        else:
            linear_step(self.net, &self.flow, factor, edge, FORWARD, NULL)

    cdef void step_backward(self, int factor, i64 edge) noexcept nogil:
        if self.net.kinds[factor] == DIAGRAM:
            diagram_backward(self.net, &self.flow, factor, edge)
        else:
            linear_step(self.net, &self.flow, factor, edge, BACKWARD, NULL)

    cdef inline void receive(self, int factor, i64 edge, double gamma, double* out) noexcept nogil:
        cdef Net* net = self.net
        if net.kinds[factor] == MATRIX:
            matrix_message(net, &self.flow, edge, self.spare, out)
        elif net.kinds[factor] == DIAGRAM:
            self.seek(factor, edge)
            diagram_message(net, &self.flow, factor, edge, out)
        elif net.kinds[factor] == DISTINCT:
            if self.prepared[factor] != self.sweep:
                self.prepared[factor] = self.sweep
                distinct_prepare(net, &self.flow, self.domains, factor, self.spare)
            distinct_message(net, &self.flow, factor, edge, self.propagator.tight[factor], out)
        elif net.kinds[factor] != LINEAR:
            global_message(net, &self.frontier, factor, edge, self.drawn, gamma, out)
        elif net.approximate[factor]:
            if self.prepared[factor] != self.sweep:
                self.prepared[factor] = self.sweep
                normal_prepare(net, &self.flow, factor)
            normal_message(net, &self.flow, factor, edge, out)
        else:
            self.seek(factor, edge)
            linear_step(net, &self.flow, factor, edge, OUTWARD, out)

    cdef inline void send(self, int factor, i64 edge, const double* incoming, double gamma,
                          int drawn) noexcept nogil:
        cdef double* message = self.flow.messages + self.flow.starts[edge]
        cdef const double* belief = self.belief
        cdef int x, size = self.flow.starts[edge + 1] - self.flow.starts[edge]
        cdef double total = 0
        for x in range(size):
            message[x] = belief[x] / incoming[x]
            total += message[x]
        total = max(1 - gamma, TRACE) / total
        for x in range(size):
            message[x] *= total
        message[drawn] += gamma
        if self.net.approximate[factor]:
            normal_absorb(self.net, &self.flow, factor, edge)
        elif self.net.kinds[factor] != MATRIX:
            self.outdate(factor, edge)

    cdef void update(self, int variable, double gamma) noexcept nogil:
        cdef Net* net = self.net
        cdef double* belief = self.belief
        cdef double* incoming = self.incoming
        cdef int x, factor, drawn, size = extent(net, variable)
        cdef i64 k, edge, count = 0
        cdef double top, floor = FLOOR + (self.softness * (1 - gamma) ** 4 if gamma > 0 else 0)
        for x in range(size):
            belief[x] = is_open(self.domains, variable, x)
        for k in range(net.incidence_starts[variable], net.incidence_starts[variable + 1]):
            edge = net.incidence[k]
            factor = net.owners[edge]
            if not self.domains.entailed[factor]:
                self.receive(factor, edge, gamma, incoming)
                top = 0
                for x in range(size):
                    top = max(top, incoming[x] if belief[x] > 0 else 0)
                self.scales[count] = floor_message(incoming, size, top, floor)
                multiply(belief, self.tiers, incoming, size, count)
                self.work += self.edge_costs[factor]
                incoming += size
                count += 1
        if count >= TIER_INTERVAL:
            merge_tiers(belief, self.tiers, size)
        drawn = self.draw(variable, belief)
        for x in range(size):
            belief[x] += TRACE * is_open(self.domains, variable, x)
        incoming, count = self.incoming, 0
        for k in range(net.incidence_starts[variable], net.incidence_starts[variable + 1]):
            edge = net.incidence[k]
            factor = net.owners[edge]
            if not self.domains.entailed[factor]:
                if net.kinds[factor] == DISTINCT:
                    distinct_absorb(net, &self.flow, edge, belief, incoming, self.scales[count], gamma, drawn)
                else:
                    self.send(factor, edge, incoming, gamma, drawn)
                incoming += size
                count += 1
