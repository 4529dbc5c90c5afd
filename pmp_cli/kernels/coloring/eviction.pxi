# Local search over proper colorings that leave some vertices out.

cdef enum:
    HEAVIEST = 1 << 20


cdef class EvictionWalk(WalkState):
    """An uncolored vertex takes the color whose holders among its neighbors weigh least, evicts them, and
    gains weight. This follows the conflict optimizer of Crombez, da Fonseca, Gerard and Gonzalez-Lorenzo
    (2022). It has no table by vertex and color, so any graph fits. Each cost is multiplied by a random factor
    from 1 to 1 + `noise`. The `weight` of each vertex is the caller's, who may hand it to the next walk.

    `violated` lists the uncolored vertices, whose value is `colors`. `best` squeezes them in, and `run`
    counts the edges that this breaks, so its count may rise while fewer vertices are left out.
    """

    cdef Graph graph
    cdef const uint8_t[:, ::1] allowed
    cdef int32_t[::1] weight
    cdef int64_t[::1] cost  # By color.
    cdef int32_t colors, squeezed  # How many vertices `whole` had to take in.
    cdef int64_t noise, broken
    cdef object whole

    def __cinit__(
        self, Graph graph not None, int32_t colors, double noise, int32_t[::1] weight not None,
        const uint8_t[:, ::1] allowed=None,
    ):
        require(colors > 0 and 0 <= noise <= 2, "number of colors or noise")
        require(weight.shape[0] == graph.vertices, "weight shape")
        require_range(weight, 1, HEAVIEST, "weight")
        require(allowed is None or np.shape(allowed) == (graph.vertices, colors), "list shape")
        self.graph, self.colors, self.allowed = graph, colors, allowed
        self.allocate(graph.vertices, graph.vertices)
        self.weight, self.cost, self.noise = weight, np.empty(colors + 1, np.int64), <int64_t>(1024 * noise)

    def start(self, sample, uint64_t seed):
        self.begin(sample, self.colors, seed)
        self.squeezed = -1
        self.run(0)

    cdef void load(self) noexcept nogil:
        cdef int32_t vertex
        cdef int64_t at
        cdef bint clashes
        for vertex in range(self.graph.vertices):
            clashes = self.allowed is not None and not self.allowed[vertex, self.value[vertex]]
            for at in range(self.graph.offsets[vertex], self.graph.offsets[vertex + 1]):
                clashes |= self.value[self.graph.neighbors[at]] == self.value[vertex]
            if clashes:
                self.assign(vertex, self.colors)
                self.add_violated(vertex)

    cdef void step(self) noexcept nogil:
        cdef int32_t vertex = self.any_violated(), other
        cdef int64_t* cost = &self.cost[0]
        cdef const int32_t* value = &self.value[0]
        cdef int32_t* weight = &self.weight[0]
        cdef const int32_t* neighbors = &self.graph.neighbors[0]
        cdef int64_t first = self.graph.offsets[vertex], last = self.graph.offsets[vertex + 1]
        cdef int64_t at, color, key, best = 0, least = INT64_MAX, colors = self.colors, noise = self.noise
        for color in range(colors + 1):
            cost[color] = 0
        for at in range(first, last):
            cost[value[neighbors[at]]] += weight[neighbors[at]]
        cdef uint64_t salt = next_random(&self.random) | 1
        for color in range(colors):
            salt *= 0xD1342543DE82EF95ULL
            key = cost[color] * ((1 << 20) + <int64_t>(salt >> 54) * noise) + <int64_t>(salt >> 54)
            if key < least and (self.allowed is None or self.allowed[vertex, color]):
                least, best = key, color
        self.credit -= 80 + 2 * colors + 2 * (last - first)
        self.drop_violated(vertex)
        self.assign(vertex, best)
        weight[vertex] += cost[best] > 0
        for at in range(first, last):
            if not cost[best]:
                break
            other = neighbors[at]
            if value[other] == best:
                cost[best] -= weight[other]
                self.assign(other, colors)
                self.add_violated(other)
        if weight[vertex] == HEAVIEST:
            for other in range(self.graph.vertices):
                weight[other] -= weight[other] >> 1

    def run(self, int64_t work):
        if WalkState.run(self, work) != self.squeezed:
            self.whole, self.squeezed = WalkState.best(self), self.fewest
            self.broken = self.graph.squeeze(self.whole, self.colors, self.allowed)
        return self.broken

    def best(self):
        require(self.whole is not None, "the walk has not been started")
        return self.whole.copy()
