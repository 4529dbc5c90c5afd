# For the kernels whose formula grows, by clauses that each end in 0.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free, realloc
from libc.string cimport memset

include "../shared/require.pxi"

cdef enum:
    END = 0  # Of a list. Nothing lies at this place.
    MOST = 2147483647


cdef void* grown(void* block, int64_t old_bytes, int64_t new_bytes) except NULL:
    """What is added holds zeros."""
    cdef char* larger = <char*>realloc(block, new_bytes)
    if larger == NULL:
        raise MemoryError
    memset(larger + old_bytes, 0, new_bytes - old_bytes)
    return larger


cdef int64_t highest_variable(const int32_t[::1] literals) noexcept:
    cdef int64_t entry, highest = 0
    for entry in range(literals.shape[0]):
        highest = max(highest, literals[entry], -<int64_t>literals[entry])
    return highest
