# Checks on arrays as they enter a kernel, which then indexes them without bounds checks.

include "require.pxi"


cdef require_range(values, int64_t low, int64_t high, str what):
    """Every entry lies in [low, high)."""
    array = np.asarray(values)
    require(array.size == 0 or (low <= array.min() and array.max() < high), f"{what} out of range")


cdef require_offsets(const int64_t[::1] offsets, int64_t total):
    cdef Py_ssize_t i, count = offsets.shape[0]
    cdef bint rising = count > 0 and offsets[0] == 0 and offsets[count - 1] == total
    with nogil:
        for i in range(1, count):
            rising &= offsets[i - 1] <= offsets[i]
    require(rising and total < 2147483647 and count < 2147483647, "offsets do not fit their entries")


cdef (int64_t, int64_t) extreme_steps(const int64_t[::1] offsets) noexcept nogil:
    cdef int64_t least = 2147483647, most = 0, i
    for i in range(1, offsets.shape[0]):
        least, most = min(least, offsets[i] - offsets[i - 1]), max(most, offsets[i] - offsets[i - 1])
    return least, most


cdef require_literals(const int32_t[::1] literals, int64_t variables):
    require(0 <= variables < 1073741824, "too many variables")
    cdef int32_t limit = variables, wrong = 0
    cdef Py_ssize_t i
    with nogil:
        for i in range(literals.shape[0]):
            wrong |= (literals[i] == 0) | (literals[i] > limit) | (literals[i] < -limit)
    require(not wrong, "literal out of range")


cdef require_clauses(const int64_t[::1] starts, const int32_t[::1] literals, int64_t variables):
    require_offsets(starts, literals.shape[0])
    require_literals(literals, variables)


cdef inline int32_t variable_of(int32_t literal) noexcept nogil:
    return (literal if literal > 0 else -literal) - 1


cdef inline int32_t code_of(int32_t literal) noexcept nogil:
    """Literal codes run x₀, ¬x₀, x₁, ¬x₁ and so on."""
    return 2 * variable_of(literal) + (literal < 0)
