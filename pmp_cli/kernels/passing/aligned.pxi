# Arrays that start on a cache line.

REAL = np.float32 if sizeof(real) == 4 else np.float64


cdef aligned_zeros(int64_t size):
    """This many bytes."""
    room = np.zeros(size + 64, np.uint8)
    skip = -room.ctypes.data % 64
    return room[skip:skip + size]


cdef vectors(shape):
    """Zeros of this shape with a last axis of 8 lanes."""
    cdef int64_t size = 8 * sizeof(real)
    for extent in shape:
        size *= extent
    return aligned_zeros(size).view(REAL).reshape(*shape, 8)


cdef vec* address(array) except? NULL:
    return <vec*><size_t>array.ctypes.data
