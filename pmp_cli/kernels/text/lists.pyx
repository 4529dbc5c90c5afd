"""Python's lists of lists of integers as flat arrays."""

from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.stdint cimport int64_t

import numpy as np


def flattened(list rows not None, int bits):
    """The offsets at which the rows begin, and their numbers.

    None unless each row is a plain list or tuple of plain integers below 2^`bits` in magnitude.
    """
    cdef int64_t total = 0, number, limit = 1LL << bits
    cdef int overflow = 0
    cdef Py_ssize_t place = 0
    offsets = np.zeros(len(rows) + 1, np.int64)
    cdef int64_t[::1] starts = offsets
    for row in rows:
        if type(row) is not list and type(row) is not tuple:
            return None
        starts[place + 1] = starts[place] + len(row)
        place += 1
    flat = np.empty(starts[place], np.int64)
    cdef int64_t[::1] numbers = flat
    for row in rows:
        for item in row:
            if type(item) is not int or total == numbers.shape[0]:
                return None
            number = PyLong_AsLongLongAndOverflow(item, &overflow)
            if overflow or not -limit < number < limit:
                return None
            numbers[total] = number
            total += 1
    return (offsets, flat) if total == numbers.shape[0] else None
