# Adjacency lists.

include "../shared/prefetch.pxi"


cdef class Adjacency:
    """Vertex v meets `neighbors[i]` for i from `offsets[v]` to `offsets[v + 1]`; if `numbered`, along
    `edges[i]`."""

    cdef readonly int32_t vertices
    cdef const int32_t[:, ::1] ends
    cdef int64_t[::1] offsets
    cdef int32_t[::1] neighbors
    cdef int32_t[::1] edges

    def __cinit__(self, const int32_t[:, ::1] ends, int32_t vertices, bint numbered=False):
        require(ends.shape[1] == 2 and ends.shape[0] < 1073741824 and vertices >= 0, "edge shape")
        require_range(ends, 0, vertices, "vertex")
        self.vertices, self.ends = vertices, ends
        self.offsets = np.zeros(vertices + 1, np.int64)
        self.neighbors = np.empty(2 * ends.shape[0], np.int32)
        self.edges = np.empty(2 * ends.shape[0] if numbered else 0, np.int32)
        cdef int32_t edge, vertex
        cdef int side
        cdef bint looped = False
        with nogil:
            for edge in range(ends.shape[0]):
                looped |= ends[edge, 0] == ends[edge, 1]
                self.offsets[ends[edge, 0]] += 1
                self.offsets[ends[edge, 1]] += 1
            for vertex in range(vertices):
                self.offsets[vertex + 1] += self.offsets[vertex]
            for edge in range(ends.shape[0] - 1, -1, -1):
                for side in range(2):
                    if edge >= AHEAD:
                        prefetch(&self.offsets[ends[edge - AHEAD, side]])
                        prefetch(&self.neighbors[self.offsets[ends[edge - AHEAD // 2, side]] - 1])
                    vertex = ends[edge, side]
                    self.offsets[vertex] -= 1
                    self.neighbors[self.offsets[vertex]] = ends[edge, 1 - side]
                    if numbered:
                        self.edges[self.offsets[vertex]] = edge
        require(not looped, "loop")
