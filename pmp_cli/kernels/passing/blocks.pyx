"""Occurrence lists, and their arrangement in blocks of 8 variables for the vector sweeps.

Occurrence lists are indexed by literal code: list 2v holds the constraints in which variable v is positive,
and list 2v + 1 those in which it is negative. An edge of a graph counts as two positive literals.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

import numpy as np

from pmp_cli.process.sharing import loop_spans, shared_loop, shared_map

include "../shared/checks.pxi"
include "../shared/prefetch.pxi"
include "occurrences.pxi"
include "padding.pxi"

cdef extern from *:
    int trailing_zeros "__builtin_ctzll" (uint64_t bits) nogil

cdef enum:
    WINDOW = 48  # How many variables are considered for a block.
    BLOCK_ROWS = 2  # What a block costs beyond its rows, counted in rows,
    SOLO_ROWS = 4  # and what a solo block does.

SERIAL = 63  # The stage of the variables that fit in no other.


cdef int64_t require_lists(const int64_t[::1] offsets, const int32_t[::1] lists, int64_t limit) except -1:
    require_offsets(offsets, lists.shape[0])
    require_range(lists, 0, limit, "constraint")
    return (offsets.shape[0] - 1) // 2


def stages(const int64_t[::1] offsets, const int32_t[::1] lists, int64_t constraints, among=None):
    """Give each variable a stage, such that those of one stage below SERIAL share no constraint.

    With the mask `among`, the other variables are passed over.
    """
    cdef int64_t variables = require_lists(offsets, lists, constraints), variable, entry
    cdef const uint8_t[::1] wanted = np.ones(variables, np.uint8) if among is None else among.view(np.uint8)
    require(wanted.shape[0] == variables, "mask of variables")
    cdef uint64_t[::1] taken = np.zeros(constraints, np.uint64)
    cdef uint8_t[::1] stage = np.zeros(variables, np.uint8)
    cdef uint64_t near
    with nogil:
        for variable in range(variables):
            if not wanted[variable]:
                continue
            near = 0
            for entry in range(offsets[2 * variable], offsets[2 * variable + 2]):
                prefetch(&taken[lists[min(entry + AHEAD, lists.shape[0] - 1)]])
                near |= taken[lists[entry]]
            stage[variable] = trailing_zeros(~near | (1ULL << 63))
            for entry in range(offsets[2 * variable], offsets[2 * variable + 2]):
                taken[lists[entry]] |= 1ULL << stage[variable]
    return np.asarray(stage)


def pack(
    const int64_t[::1] offsets, const int32_t[::1] lists, int64_t constraints, const int32_t[::1] order,
    bint unrelated,
):
    """Form blocks greedily from variables in `order`. Return their members, −1 padded, and solo flags.

    A solo block names its variable in every lane. Variables known to be `unrelated` share no constraint.
    """
    if not unrelated:
        require_lists(offsets, lists, constraints)
    require_range(order, 0, (offsets.shape[0] - 1) // 2, "variable")
    cdef int64_t count = order.shape[0], head = 0, blocks = 0, at, entry, apart, size, height, side, code, end
    cdef int32_t[::1] queue = np.array(order)
    cdef int32_t[:, ::1] members = np.empty((count, 8), np.int32)
    cdef uint8_t[::1] solo = np.zeros(count, np.uint8)
    cdef uint8_t[::1] used = np.zeros(0 if unrelated else constraints, np.uint8)
    cdef int64_t heights[2]
    cdef int32_t variable
    cdef int i
    with nogil:
        while head < count:
            size = apart = heights[0] = heights[1] = 0
            for at in range(head, min(head + WINDOW, count)):
                if at + 16 < count:
                    prefetch(&offsets[2 * queue[at + 16]])
                    if not unrelated:
                        prefetch(&lists[offsets[2 * queue[at + 8]]])
                variable = queue[at]
                end = offsets[2 * variable + (0 if unrelated else 2)]
                for entry in range(offsets[2 * variable], end):
                    if used[lists[entry]]:
                        break
                else:
                    for entry in range(offsets[2 * variable], end):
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
            for at in range(head, head if unrelated else head + size):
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
    cdef int64_t groups = 2 * solo.shape[0]
    cdef int64_t[::1] bounds = np.zeros(groups + 1, np.int64)

    def measure(int64_t first, int64_t last):
        cdef int64_t group, height, code
        cdef int i
        with nogil:
            for group in range(first, last):
                height = 0
                for i in range(8):
                    if members[group // 2, i] >= 0:
                        code = 2 * members[group // 2, i] + group % 2
                        height = max(height, offsets[code + 1] - offsets[code])
                bounds[group + 1] = (height + 7) // 8 if solo[group // 2] else height

    shared_loop(measure, groups, 8 * groups)
    np.cumsum(bounds, out=np.asarray(bounds))
    cdef int32_t[::1] rows = np.empty(8 * bounds[groups], np.int32)

    def fill(int64_t first, int64_t last):
        cdef const int32_t* source = &lists[0]
        cdef int32_t* target = &rows[0]
        cdef int64_t group, code, entry, at
        cdef bint alone
        cdef int i
        with nogil:
            for group in range(first, last):
                for at in range(8 * bounds[group], 8 * bounds[group + 1]):
                    target[at] = padding
                alone = solo[group // 2]
                for i in range(1 if alone else 8):
                    if group + 8 < groups and members[group // 2 + 4, i] >= 0:
                        prefetch(&offsets[2 * members[group // 2 + 4, i]])
                    if group + 4 < groups and members[group // 2 + 2, i] >= 0:
                        prefetch(source + offsets[2 * members[group // 2 + 2, i] + group % 2])
                    if members[group // 2, i] >= 0:
                        code, at = 2 * members[group // 2, i] + group % 2, 8 * bounds[group] + i
                        for entry in range(offsets[code], offsets[code + 1]):
                            target[at] = source[entry]
                            at += 1 if alone else 8

    shared_loop(fill, groups, rows.shape[0])
    return np.asarray(bounds), np.asarray(rows).reshape(-1, 8)


def cells(const int64_t[::1] starts, const int32_t[::1] literals, const uint8_t[::1] chunk):
    """For each constraint, the four lowest chunks among its variables, in order, and then its own number."""
    require_offsets(starts, literals.shape[0])
    cdef uint64_t[::1] keys = np.empty(starts.shape[0] - 1, np.uint64)

    def fill(int64_t begin, int64_t end):
        require_literals(literals[starts[begin]:starts[end]], chunk.shape[0])
        cdef int64_t constraint, entry
        cdef uint64_t first, second, third, fourth, new
        with nogil:
            for constraint in range(begin, end):
                first = second = third = fourth = 255
                for entry in range(starts[constraint], starts[constraint + 1]):
                    new = chunk[variable_of(literals[entry])]
                    first, new = min(first, new), max(first, new)
                    second, new = min(second, new), max(second, new)
                    third, fourth = min(third, new), min(fourth, max(third, new))
                keys[constraint] = first << 56 | second << 48 | third << 40 | fourth << 32 | constraint

    shared_loop(fill, keys.shape[0], literals.shape[0])
    return np.asarray(keys)


def renumber(int32_t[::1] index, const uint64_t[::1] keys):
    """Number the constraints in the order of their sorted `cells`, in `index` too. Return the new numbers."""
    cdef int64_t constraints = keys.shape[0]
    cdef int32_t[::1] number = np.full(constraints + 1, constraints, np.int32)

    def invert(int64_t first, int64_t last):
        cdef int64_t at
        with nogil:
            for at in range(first, last):
                prefetch(&number[min(<uint32_t>keys[min(at + AHEAD, last - 1)], constraints)])
                number[min(<uint32_t>keys[at], constraints)] = at

    def replace(int64_t first, int64_t last):
        require_range(index[first:last], 0, constraints + 1, "constraint")
        cdef int64_t at
        with nogil:
            for at in range(first, last):
                prefetch(&number[index[min(at + AHEAD, last - 1)]])
                index[at] = number[index[at]]

    shared_loop(invert, constraints, constraints)
    shared_loop(replace, index.shape[0], index.shape[0])
    return np.asarray(number)[:constraints]


def separate_padding(int32_t[::1] index, const int64_t[::1] tasks, int32_t constraints):
    """Give each task, which has `index[tasks[t]:tasks[t + 1]]`, its own number for padding."""
    require_offsets(tasks, index.shape[0])
    require(constraints + PADDING_GAP * tasks.shape[0] < 2147483647, "too many constraints")
    cdef int64_t task, i
    with nogil:
        for task in range(1, tasks.shape[0] - 1):
            for i in range(tasks[task], tasks[task + 1]):
                index[i] += PADDING_GAP * task * (index[i] == constraints)
