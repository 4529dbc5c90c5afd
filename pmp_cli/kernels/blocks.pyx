"""Occurrence lists, and their arrangement in blocks of 8 variables for the vector sweeps.

Occurrence lists are indexed by literal code: list 2v holds the constraints in which variable v is positive,
and list 2v + 1 those in which it is negative. An edge of a graph counts as two positive literals.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

include "checks.pxi"

cdef extern from *:
    int trailing_zeros "__builtin_ctzll" (uint64_t bits) nogil
    void prefetch "__builtin_prefetch" (const void* address) nogil

cdef enum:
    WINDOW = 48  # How many variables are considered for a block.
    BLOCK_ROWS = 2  # What a block costs beyond its rows, counted in rows,
    SOLO_ROWS = 4  # and what a solo block does.
    AHEAD = 24

SERIAL = 63  # The stage of the variables that fit in no other.


def occurrences(const int64_t[::1] starts, const int32_t[::1] literals, int64_t variables, bint entries=0):
    """Return offsets and lists of constraints or, with `entries`, of positions in `literals`."""
    require_clauses(starts, literals, variables)
    cdef int64_t total = literals.shape[0], entry, code
    cdef int32_t[::1] ends = np.zeros(2 * variables + 1, np.int32)
    cdef int32_t[::1] lists = np.empty(total, np.int32)
    cdef int32_t constraint
    with nogil:
        for entry in range(total):
            ends[code_of(literals[entry])] += 1
        for code in range(2 * variables):
            ends[code + 1] += ends[code]
        for constraint in range(starts.shape[0] - 2, -1, -1):
            for entry in range(starts[constraint + 1] - 1, starts[constraint] - 1, -1):
                if entry >= 2 * AHEAD:
                    prefetch(&ends[code_of(literals[entry - 2 * AHEAD])])
                    prefetch(&lists[ends[code_of(literals[entry - AHEAD])] - 1])
                code = code_of(literals[entry])
                ends[code] -= 1
                lists[ends[code]] = entry if entries else constraint
    return np.asarray(ends).astype(np.int64), np.asarray(lists)


cdef int64_t require_lists(const int64_t[::1] offsets, const int32_t[::1] lists, int64_t limit) except -1:
    require_offsets(offsets, lists.shape[0])
    require_range(lists, 0, limit, "constraint")
    return (offsets.shape[0] - 1) // 2


def stages(const int64_t[::1] offsets, const int32_t[::1] lists, int64_t constraints):
    """Give each variable a stage, such that those of one stage below SERIAL share no constraint."""
    cdef int64_t variables = require_lists(offsets, lists, constraints), variable, entry
    cdef uint64_t[::1] taken = np.zeros(constraints, np.uint64)
    cdef uint8_t[::1] stage = np.zeros(variables, np.uint8)
    cdef uint64_t near
    with nogil:
        for variable in range(variables):
            near = 0
            for entry in range(offsets[2 * variable], offsets[2 * variable + 2]):
                prefetch(&taken[lists[min(entry + AHEAD, lists.shape[0] - 1)]])
                near |= taken[lists[entry]]
            stage[variable] = trailing_zeros(~near | (1ULL << 63))
            for entry in range(offsets[2 * variable], offsets[2 * variable + 2]):
                taken[lists[entry]] |= 1ULL << stage[variable]
    return np.asarray(stage)


def pack(const int64_t[::1] offsets, const int32_t[::1] lists, int64_t constraints, const int32_t[::1] order):
    """Form blocks greedily from variables in `order`. Return their members, −1 padded, and solo flags.

    A solo block names its variable in every lane.
    """
    require_range(order, 0, require_lists(offsets, lists, constraints), "variable")
    cdef int64_t count = order.shape[0], head = 0, blocks = 0, at, entry, apart, size, height, side, code
    cdef int32_t[::1] queue = np.array(order)
    cdef int32_t[:, ::1] members = np.empty((count, 8), np.int32)
    cdef uint8_t[::1] solo = np.zeros(count, np.uint8)
    cdef uint8_t[::1] used = np.zeros(constraints, np.uint8)
    cdef int64_t heights[2]
    cdef int32_t variable
    cdef int i
    with nogil:
        while head < count:
            size = apart = heights[0] = heights[1] = 0
            for at in range(head, min(head + WINDOW, count)):
                if at + 16 < count:
                    prefetch(&offsets[2 * queue[at + 16]])
                    prefetch(&lists[offsets[2 * queue[at + 8]]])
                variable = queue[at]
                for entry in range(offsets[2 * variable], offsets[2 * variable + 2]):
                    if used[lists[entry]]:
                        break
                else:
                    for entry in range(offsets[2 * variable], offsets[2 * variable + 2]):
                        used[lists[entry]] = True
                    for side in range(2):
                        code = 2 * variable + side
                        height = offsets[code + 1] - offsets[code]
                        heights[side] = max(heights[side], height)
                        apart += (height + 7) // 8
                    # Move it to the front of the queue, keeping the rest in order.
                    for entry in range(at, head + size, -1):
                        queue[entry] = queue[entry - 1]
                    queue[head + size] = variable
                    size += 1
                    if size == 8:
                        break
            for at in range(head, head + size):
                for entry in range(offsets[2 * queue[at]], offsets[2 * queue[at] + 2]):
                    used[lists[entry]] = False
            if heights[0] + heights[1] + BLOCK_ROWS <= apart + size * SOLO_ROWS:
                for i in range(8):
                    members[blocks, i] = queue[head + i] if i < size else -1
                blocks += 1
            else:
                for at in range(head, head + size):
                    for i in range(8):
                        members[blocks, i] = queue[at]
                    solo[blocks] = True
                    blocks += 1
            head += size
    return np.array(members[:blocks]), np.array(solo[:blocks])


def spread(
    const int64_t[::1] offsets, const int32_t[::1] lists, const int32_t[:, ::1] members,
    const uint8_t[::1] solo, int32_t padding,
):
    """Lay the members' lists out as [row, lane]. Return where each block's two groups begin, and the rows."""
    require_offsets(offsets, lists.shape[0])
    require_range(members, -1, (offsets.shape[0] - 1) // 2, "variable")
    require(members.shape[0] == solo.shape[0] and members.shape[1] == 8, "block shape")
    cdef int64_t groups = 2 * solo.shape[0], group, height, code, entry, at
    cdef int64_t[::1] bounds = np.zeros(groups + 1, np.int64)
    cdef bint alone
    cdef int i
    for group in range(groups):
        height = 0
        for i in range(8):
            if members[group // 2, i] >= 0:
                code = 2 * members[group // 2, i] + group % 2
                height = max(height, offsets[code + 1] - offsets[code])
        bounds[group + 1] = bounds[group] + ((height + 7) // 8 if solo[group // 2] else height)
    cdef int32_t[::1] rows = np.full(8 * bounds[groups], padding, np.int32)
    with nogil:
        for group in range(groups):
            alone = solo[group // 2]
            for i in range(1 if alone else 8):
                if group + 4 < groups and members[group // 2 + 2, i] >= 0:
                    prefetch(&lists[offsets[2 * members[group // 2 + 2, i] + group % 2]])
                if members[group // 2, i] >= 0:
                    code, at = 2 * members[group // 2, i] + group % 2, 8 * bounds[group] + i
                    for entry in range(offsets[code], offsets[code + 1]):
                        rows[at] = lists[entry]
                        at += 1 if alone else 8
    return np.asarray(bounds), np.asarray(rows).reshape(-1, 8)


def renumber(int32_t[::1] index, int32_t constraints):
    """Renumber the constraints by first use, which makes that use sequential. Return the new numbers."""
    require_range(index, 0, constraints + 1, "constraint")
    cdef int32_t[::1] number = np.full(constraints + 1, -1, np.int32)
    cdef int32_t count = 0, known
    cdef int64_t at
    number[constraints] = constraints
    with nogil:
        for at in range(index.shape[0]):
            prefetch(&number[index[min(at + AHEAD, index.shape[0] - 1)]])
            known = number[index[at]]
            number[index[at]] = count if known < 0 else known
            index[at] = count if known < 0 else known
            count += known < 0
    return np.asarray(number)[:constraints]
