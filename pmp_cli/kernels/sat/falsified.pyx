"""The check of an assignment against clauses as they were read. It shares nothing with the searches."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t


def mark_false(
    const int64_t[::1] starts not None,
    const int32_t[::1] literals not None,
    const uint8_t[::1] truth not None,
    uint8_t[::1] marks not None,
):
    """Mark each clause that has no true literal. The middle entry of `truth` is that of literal 0."""
    cdef Py_ssize_t clause
    cdef int64_t at, middle = truth.shape[0] // 2
    cdef uint64_t place
    cdef uint8_t holds
    cdef bint wrong = starts.shape[0] != marks.shape[0] + 1 or truth.shape[0] == 0
    with nogil:
        for clause in range(0 if wrong else marks.shape[0]):
            if not 0 <= starts[clause] <= starts[clause + 1] <= literals.shape[0]:
                wrong = True
                break
            holds = 0
            for at in range(starts[clause], starts[clause + 1]):
                place = literals[at] + middle
                if place >= <uint64_t>truth.shape[0]:
                    wrong = True
                    break
                holds |= truth[place]
            marks[clause] = not holds
    if wrong:
        raise ValueError("the clauses must lie among the literals, and each literal must have a truth")
