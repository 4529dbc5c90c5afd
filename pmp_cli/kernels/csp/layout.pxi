# A network's arrays, validated once, and the read-only indexes that every algorithm shares.

cdef enum:
    MATRIX, DIAGRAM, LINEAR, DISTINCT, CIRCUIT, CUMULATIVE, CHANNEL

cdef enum:
    EXACT_SUM_STEPS = 4096  # A sum is exact if its dynamic program takes this many steps,
    EXACT_SUM_WIDTH = 128  # or has this many partial sums to a layer.

cdef i64 LARGEST_SUM = 1LL << 62
cdef i64 LARGEST_GLOBAL_LABEL = 1LL << 32


cdef struct Pair:
    int first  # A run's first position, or an arc's position.
    int second  # The position after a run, or an arc's target.


cdef struct Window:
    i64 low  # The least partial sum that a layer of a sum's dynamic program tells apart.
    i64 width


cdef struct Net:
    # As in `Network`.
    int variables, originals, factors, edges
    i64* offsets
    u8* allowed
    int* kinds
    i64* starts
    i64* bounds
    int* scope
    i64* data
    i64* row_starts
    Pair* runs
    i64* layer_starts
    i64* arc_starts
    Pair* arcs
    int* fallbacks
    i64* labels

    int* owners  # [edge]: its factor.
    i64* incidence_starts  # The edges of variable v are incidence[incidence_starts[v]:...[v + 1]].
    int* incidence
    u64* row_masks  # [row]: the allowed positions below 64.
    int* tolerance  # [edge] of a matrix: the most positions that one of its rows forbids.
    int* slopes  # [edge] of a sum: 1 if its terms never fall, else -1 if they never rise, else 0.
    Window* windows  # [edge + factor] of a sum: the layer before that edge.
    u8* saturates  # [factor, 2] of a sum: whether it is free below, and free above.
    u8* approximate  # [factor]: a sum too wide for dynamic programming.
    double* costs  # [factor]: the work of its BP messages in one sweep.
    i64* scales  # [factor]: the widest spread of a sum's terms, or the area of a small task.
    i64 scratch  # At least any domain's size, diagram's nodes, scope's length and number of labels.
    i64 most_arcs  # In the graph of a distinct factor or a circuit.
    i64 term_steps  # How often the terms of all sums change from one position to the next.


cdef inline int extent(const Net* net, int variable) noexcept nogil:
    return <int>(net.offsets[variable + 1] - net.offsets[variable])


cdef inline int arity_of(const Net* net, int factor) noexcept nogil:
    return <int>(net.starts[factor + 1] - net.starts[factor])


cdef inline i64 label_at(const Net* net, i64 edge, int position) noexcept nogil:
    return net.labels[net.data[edge] + position]


cdef inline int label_count(const Net* net, int factor) noexcept nogil:
    return <int>net.bounds[2 * factor + 1]


cdef int* sample_in(sample, const Net* net) except? NULL:
    cdef int* positions = <int*>address(sample, np.int32, net.variables)
    cdef int variable
    for variable in range(net.variables):
        require(0 <= positions[variable] < extent(net, variable), "sample")
    return positions


cdef inline i64 partner(const Net* net, i64 edge) noexcept nogil:
    """The other edge of a matrix."""
    return 2 * net.starts[net.owners[edge]] + 1 - edge


cdef inline u64 bits_from(int position) noexcept nogil:
    return ~0ULL << (position & 63)


cdef inline u64 bits_through(int position) noexcept nogil:
    return ~0ULL >> (63 - (position & 63))


cdef class NetworkLayout(Arrays):
    cdef Net net
    cdef object values
    cdef i64 rows, layers, label_count

    def __cinit__(self, network):
        cdef Net* net = &self.net
        choices, self.values = network.choices, network.choices.values
        net.variables, net.factors, net.edges = len(choices), len(network.kinds), len(network.scope)
        net.originals = network.originals
        require(0 <= net.originals <= net.variables, "number of original variables")
        self.rows, self.layers = len(network.row_starts) - 1, len(network.layer_starts) - 1
        self.label_count = len(network.labels)
        nodes = len(network.fallbacks)
        net.offsets = self.hold_starts(choices.offsets, net.variables, len(choices.allowed))
        net.allowed = <u8*>self.hold(choices.allowed, np.bool_, len(choices.allowed))
        net.kinds = <int*>self.hold(network.kinds, np.int32, net.factors)
        net.starts = self.hold_starts(network.starts, net.factors, net.edges)
        net.bounds = <i64*>self.hold(network.bounds, np.int64, 2LL * net.factors)
        net.scope = <int*>self.hold(network.scope, np.int32, net.edges)
        net.data = <i64*>self.hold(network.data, np.int64, net.edges)
        net.row_starts = self.hold_starts(network.row_starts, self.rows, len(network.runs))
        net.runs = <Pair*>self.hold(network.runs, np.int32, 2 * len(network.runs))
        net.layer_starts = self.hold_starts(network.layer_starts, self.layers, nodes)
        net.arc_starts = self.hold_starts(network.arc_starts, nodes, len(network.arcs))
        net.arcs = <Pair*>self.hold(network.arcs, np.int32, 2 * len(network.arcs))
        net.fallbacks = <int*>self.hold(network.fallbacks, np.int32, nodes)
        net.labels = <i64*>self.hold(network.labels, np.int64, self.label_count)

        sizes = np.diff(choices.offsets)
        require(sizes.min(initial=1) > 0 and sizes.max(initial=1) < 2**30, "domain")
        require(np.logical_or.reduceat(choices.allowed, choices.offsets[:net.variables]).all(), "domain")
        require(((network.scope >= 0) & (network.scope < net.variables)).all(), "scope")
        require((network.data >= 0).all() and np.diff(network.starts).all(), "factor")
        net.scratch = max(sizes.max(initial=1), np.diff(network.starts).max(initial=1))
        owners = np.repeat(np.arange(net.factors, dtype=np.int32), np.diff(network.starts))
        incidence = np.argsort(network.scope, kind="stable").astype(np.int32)
        require((np.diff(owners[incidence]) | np.diff(network.scope[incidence])).all(), "scope")
        net.owners = <int*>self.hold(owners, np.int32, net.edges)
        net.incidence = <int*>self.hold(incidence, np.int32, net.edges)
        degrees = np.bincount(network.scope + 1, minlength=net.variables + 1)
        net.incidence_starts = self.hold_starts(np.cumsum(degrees), net.variables, net.edges)
        net.row_masks = <u64*>self.zeros(sizeof(u64), self.rows)
        net.tolerance = <int*>self.zeros(sizeof(int), net.edges)
        net.slopes = <int*>self.zeros(sizeof(int), net.edges)
        net.windows = <Window*>self.zeros(sizeof(i64), 2 * (<i64>net.edges + net.factors))
        net.saturates = <u8*>self.zeros(sizeof(u8), 2LL * net.factors)
        net.approximate = <u8*>self.zeros(sizeof(u8), net.factors)
        net.costs = <double*>self.zeros(sizeof(double), net.factors)
        net.scales = <i64*>self.zeros(sizeof(i64), net.factors)
        self.index_factors()

    @property
    def costs(self):
        return copy_out(self.net.costs, np.float64, self.net.factors)

    cdef int index_factors(self) except -1:
        cdef Net* net = &self.net
        cdef Arrays temporary = Arrays()
        cdef int* row_ends = <int*>temporary.zeros(sizeof(int), self.rows)
        cdef int* row_sizes = <int*>temporary.zeros(sizeof(int), self.rows)
        cdef int* layer_ends = <int*>temporary.zeros(sizeof(int), self.layers)
        cdef int* layer_targets = <int*>temporary.zeros(sizeof(int), self.layers)
        cdef int factor
        cdef i64 edge, positions
        self.measure_rows(row_ends, row_sizes)
        self.measure_layers(layer_ends, layer_targets)
        for factor in range(net.factors):
            positions = 0
            for edge in range(net.starts[factor], net.starts[factor + 1]):
                positions += extent(net, net.scope[edge])
            net.costs[factor] = 20.0 * arity_of(net, factor) + 4.0 * positions
            if net.kinds[factor] == DISTINCT or net.kinds[factor] == CIRCUIT:
                net.most_arcs = max(net.most_arcs, positions + arity_of(net, factor))
            if net.kinds[factor] == MATRIX:
                self.index_matrix(factor, row_ends, row_sizes)
            elif net.kinds[factor] == DIAGRAM:
                self.index_diagram(factor, layer_ends, layer_targets)
            elif net.kinds[factor] == LINEAR:
                self.check_labels(factor, -LARGEST_SUM, LARGEST_SUM)
                self.index_linear(factor)
            elif CIRCUIT <= net.kinds[factor] <= CHANNEL:
                self.index_global(factor)
            else:
                require(net.kinds[factor] == DISTINCT and 0 <= net.bounds[2 * factor + 1] < 1 << 30, "kind")
                self.check_labels(factor, -1, net.bounds[2 * factor + 1] - 1)
                net.scratch = max(net.scratch, net.bounds[2 * factor + 1])
                net.costs[factor] *= 3
        return 0

    cdef int measure_rows(self, int* ends, int* sizes) except -1:
        cdef Net* net = &self.net
        cdef i64 row, k
        cdef Pair run
        for row in range(self.rows):
            for k in range(net.row_starts[row], net.row_starts[row + 1]):
                run = net.runs[k]
                require(ends[row] <= run.first < run.second, "run")
                ends[row] = run.second
                sizes[row] += run.second - run.first
                if run.first < 64:
                    net.row_masks[row] |= bits_from(run.first) & bits_through(min(run.second, 64) - 1)
        return 0

    cdef int measure_layers(self, int* ends, int* targets) except -1:
        """Find each layer's highest position and highest target."""
        cdef Net* net = &self.net
        cdef i64 layer, node, k
        cdef int position
        for layer in range(self.layers):
            for node in range(net.layer_starts[layer], net.layer_starts[layer + 1]):
                require(net.fallbacks[node] >= -1, "fallback")
                targets[layer] = max(targets[layer], net.fallbacks[node])
                position = 0
                for k in range(net.arc_starts[node], net.arc_starts[node + 1]):
                    require(net.arcs[k].first >= position and net.arcs[k].second >= -1, "arc")
                    position = net.arcs[k].first
                    targets[layer] = max(targets[layer], net.arcs[k].second)
                ends[layer] = max(ends[layer], position)
        return 0

    cdef int index_matrix(self, int factor, const int* ends, const int* sizes) except -1:
        cdef Net* net = &self.net
        cdef i64 edge, row, first = net.starts[factor]
        cdef int rows, columns
        require(net.starts[factor + 1] == first + 2, "matrix")
        for edge in range(first, first + 2):
            rows, columns = extent(net, net.scope[edge]), extent(net, net.scope[partner(net, edge)])
            require(net.data[edge] <= self.rows - rows, "matrix")
            for row in range(net.data[edge], net.data[edge] + rows):
                require(ends[row] <= columns, "matrix")
                net.tolerance[edge] = max(net.tolerance[edge], columns - sizes[row])
            net.costs[factor] += 2 * (net.row_starts[net.data[edge] + rows] - net.row_starts[net.data[edge]])
        return 0

    cdef int index_diagram(self, int factor, const int* ends, const int* targets) except -1:
        cdef Net* net = &self.net
        cdef i64 edge, layer, first = net.starts[factor], arity = net.starts[factor + 1] - first
        require(net.data[first] < self.layers - arity, "diagram")
        cdef i64* nodes = net.layer_starts + net.data[first]
        require(nodes[1] == nodes[0] + 1 and nodes[arity + 1] == nodes[arity] + 1, "diagram")
        for edge in range(first, first + arity):
            layer = net.data[edge]
            require(layer == net.data[first] + edge - first, "diagram")
            require(ends[layer] < extent(net, net.scope[edge]), "diagram")
            require(targets[layer] < net.layer_starts[layer + 2] - net.layer_starts[layer + 1], "diagram")
        net.scratch = max(net.scratch, nodes[arity + 1] - nodes[0])
        net.costs[factor] += 30 * arity + 12 * (nodes[arity] - nodes[0])
        net.costs[factor] += 4 * (net.arc_starts[nodes[arity]] - net.arc_starts[nodes[0]])
        return 0

    cdef int index_global(self, int factor) except -1:
        cdef Net* net = &self.net
        cdef int x, size, kind = net.kinds[factor], arity = arity_of(net, factor)
        cdef i64 edge, least, first = net.starts[factor]
        cdef double area = 0
        require(kind != CUMULATIVE or arity % 3 == 1, "tasks")
        require(kind != CHANNEL or 0 < net.bounds[2 * factor + 1] <= arity, "lists")
        for edge in range(first, first + arity):
            size, least = extent(net, net.scope[edge]), -LARGEST_GLOBAL_LABEL
            require(net.data[edge] <= self.label_count - size, "labels")
            if kind == CUMULATIVE and (edge - first) % 3 == 2:
                least = 0
                area += <double>label_at(net, edge, size - 1) * label_at(
                    net, edge - 1, extent(net, net.scope[edge - 1]) - 1
                )
            for x in range(size):
                require(least <= label_at(net, edge, x) <= LARGEST_GLOBAL_LABEL, "labels")
                least = label_at(net, edge, x) + 1
            if size > 1 and kind != CHANNEL:
                net.costs[factor] += (25.0 if kind == CUMULATIVE else 12.0) * arity
            net.costs[factor] += 30.0 * size
        net.scales[factor] = <i64>min(max(area / arity, 1.0), 1e18)
        return 0

    cdef int check_labels(self, int factor, i64 least, i64 most) except -1:
        cdef Net* net = &self.net
        cdef i64 edge, k, size
        for edge in range(net.starts[factor], net.starts[factor + 1]):
            size = extent(net, net.scope[edge])
            require(edge == net.starts[factor] or net.scope[edge - 1] < net.scope[edge], "scope")
            require(net.data[edge] <= self.label_count - size, "labels")
            for k in range(net.data[edge], net.data[edge] + size):
                require(least <= net.labels[k] <= most, "labels")
        return 0

    cdef (i64, i64) term_range(self, i64 edge) noexcept:
        cdef i64* terms = self.net.labels + self.net.data[edge]
        cdef i64 least = LARGEST_SUM, most = -LARGEST_SUM
        cdef int x, variable = self.net.scope[edge]
        for x in range(extent(&self.net, variable)):
            if self.net.allowed[self.net.offsets[variable] + x]:
                least, most = min(least, terms[x]), max(most, terms[x])
        return least, most

    cdef int index_linear(self, int factor) except -1:
        """Find the partial sums that matter in each layer, and decide whether they are few enough."""
        cdef Net* net = &self.net
        cdef i64 edge, first = net.starts[factor], end = net.starts[factor + 1]
        cdef i64 least, most, total_least = 0, total_most = 0, magnitude = 0, largest
        cdef i64* terms
        cdef bint rises, falls
        cdef int x
        for edge in range(first, end):
            terms, rises, falls, largest = net.labels + net.data[edge], False, False, 0
            for x in range(extent(net, net.scope[edge])):
                largest = max(largest, terms[x], -terms[x])
                rises |= x > 0 and terms[x] > terms[x - 1]
                falls |= x > 0 and terms[x] < terms[x - 1]
                net.term_steps += x > 0 and terms[x] != terms[x - 1]
            net.slopes[edge] = 1 if not falls else 0 if rises else -1
            magnitude += largest
            require(magnitude < LARGEST_SUM, "sum")
            least, most = self.term_range(edge)
            total_least += least
            total_most += most
            net.scales[factor] = max(net.scales[factor], most - least)
        require(-LARGEST_SUM <= net.bounds[2 * factor] <= net.bounds[2 * factor + 1] <= LARGEST_SUM, "bounds")
        cdef i64 low = max(net.bounds[2 * factor], total_least)
        cdef i64 high = min(net.bounds[2 * factor + 1], total_most)
        cdef bint free_below = low == total_least, free_above = high == total_most and not free_below
        cdef i64 before_least = 0, before_most = 0, bottom, top
        cdef double steps = 0, positions = 0
        net.saturates[2 * factor], net.saturates[2 * factor + 1] = free_below, free_above
        for edge in range(first, end + 1):
            # Where one side is free, all the partial sums that can no longer fail are one state.
            bottom = max(before_least, (high if free_below else low) - (total_most - before_most))
            top = min(before_most, (low if free_above else high) - (total_least - before_least))
            net.windows[edge + factor] = Window(bottom, max(top - bottom + 1, 1))
            if edge < end:
                least, most = self.term_range(edge)
                before_least += least
                before_most += most
                positions += extent(net, net.scope[edge])
                steps += <double>net.windows[edge + factor].width * extent(net, net.scope[edge])
        steps += net.windows[end + factor].width
        cdef double affordable = max(<double>EXACT_SUM_STEPS, EXACT_SUM_WIDTH * positions)
        net.approximate[factor] = low > high or steps > affordable
        net.costs[factor] += 50 * positions if net.approximate[factor] else 4 * steps + 30 * (end - first)
        return 0
