# Checked arrays, and operations on bits and floats.

cdef extern from *:
    int lowest_bit "__builtin_ctzll"(u64 word) noexcept nogil
    int leading_zeros "__builtin_clzll"(u64 word) noexcept nogil
    int count_bits "__builtin_popcountll"(u64 word) noexcept nogil


cdef void* address(array, dtype, i64 size, bint writable=False) except? NULL:
    """The memory of a contiguous array of exactly this type and size."""
    cdef Py_buffer view
    require(isinstance(array, np.ndarray) and array.dtype == dtype and array.size == size, "array")
    require(not writable or array.flags.writeable, "read-only array")
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* memory = view.buf
    PyBuffer_Release(&view)
    return memory


cdef class Arrays:
    """Keeps alive the arrays that its C pointers point into."""

    cdef list held

    def __cinit__(self):
        self.held = []

    cdef void* hold(self, array, dtype, i64 size) except? NULL:
        self.held.append(array)
        return address(array, dtype, size)

    cdef void* zeros(self, i64 item_bytes, i64 size) except? NULL:
        return self.hold(np.zeros(item_bytes * size, np.uint8), np.uint8, item_bytes * size)

    cdef i64* hold_starts(self, array, i64 runs, i64 total) except NULL:
        """The starts of `runs` runs that fill an array of `total` items."""
        require(runs >= 0, "starts")
        cdef i64* starts = <i64*>self.hold(array, np.int64, runs + 1)
        require(starts[0] == 0 and starts[runs] == total and (array[1:] >= array[:runs]).all(), "starts")
        return starts


cdef object copy_out(const void* memory, dtype, i64 size):
    array = np.empty(size, dtype)
    memcpy(address(array, dtype, size), memory, array.nbytes)
    return array


cdef inline int following(int index, int size) noexcept nogil:
    """The next index of a ring."""
    return index + 1 if index + 1 < size else 0


cdef inline int ring_place(int first, int count, int size) noexcept nogil:
    """The index after `count` items of a ring that begin at `first`."""
    return first + count if count < size - first else count - (size - first)


cdef inline void fill(double* values, i64 count, double value) noexcept nogil:
    cdef i64 k
    for k in range(count):
        values[k] = value


cdef inline void normalize(double* values, i64 count) noexcept nogil:
    cdef double total = 0
    cdef i64 k
    for k in range(count):
        total += values[k]
    if total > 1e-300:
        total = 1 / total
        for k in range(count):
            values[k] *= total
