# DSATUR (Brélaz, 1979), in memory that is linear in the graph.

cdef struct Rank:
    int64_t key  # The colors among the neighbors, then the degree.
    int32_t vertex


cdef inline void rise(Rank* heap, int32_t* place, int64_t at, Rank rank) noexcept nogil:
    while at and heap[(at - 1) >> 1].key < rank.key:
        heap[at] = heap[(at - 1) >> 1]
        place[heap[at].vertex] = at
        at = (at - 1) >> 1
    heap[at], place[rank.vertex] = rank, at


cdef inline int32_t pop_highest(Rank* heap, int32_t* place, int64_t size) noexcept nogil:
    """`size` is that of the heap afterwards."""
    cdef int32_t highest = heap[0].vertex
    cdef int64_t at = 0, child = 1
    while child < size:
        child += heap[child + 1].key > heap[child].key and child + 1 < size
        heap[at] = heap[child]
        place[heap[at].vertex] = at
        at, child = child, 2 * child + 1
    rise(heap, place, at, heap[size])
    place[highest] = -1
    return highest


cdef color_by_saturation(Adjacency graph):
    """Color next the vertex that sees most colors. Each has a bit for the colors up to its degree, among
    which it finds its own. The few that see a higher color look through their neighbors instead."""
    result = np.full(graph.vertices + 1, -1, np.int32)
    cdef int32_t[::1] colors = result, place = np.empty_like(result)
    cdef int64_t[::1] ranks = np.empty(2 * graph.vertices + 2, np.int64)
    cdef uint8_t[::1] seen = np.zeros(graph.neighbors.shape[0] // 8 + 2 * graph.vertices + 1, np.uint8)
    cdef const int64_t* offsets = &graph.offsets[0]
    cdef Rank* heap = <Rank*>&ranks[0]
    cdef uint8_t* bits
    cdef int64_t size, at, look, vertex, other, color
    cdef bint known
    with nogil:
        for vertex in range(graph.vertices):
            rise(heap, &place[0], vertex, Rank(offsets[vertex + 1] - offsets[vertex], vertex))
        for size in range(graph.vertices - 1, -1, -1):
            vertex, color = pop_highest(heap, &place[0], size), 0
            bits = &seen[(offsets[vertex] >> 3) + 2 * vertex]
            while bits[color >> 3] >> (color & 7) & 1:
                color += 1
            for at in range(offsets[vertex], offsets[vertex + 1]):
                other = graph.neighbors[at]
                if place[other] < 0:
                    continue
                if color <= offsets[other + 1] - offsets[other] + 8:
                    bits = &seen[(offsets[other] >> 3) + 2 * other + (color >> 3)]
                    known = bits[0] >> (color & 7) & 1
                    bits[0] |= 1 << (color & 7)
                else:
                    known = False
                    for look in range(offsets[other], offsets[other + 1]):
                        known |= colors[graph.neighbors[look]] == color
                if not known:
                    rise(heap, &place[0], place[other], Rank(heap[place[other]].key + (1LL << 32), other))
            colors[vertex] = color
    return result[:graph.vertices]
