"""Groups whose members must all differ in color, without the pairs that they stand for."""

from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np

include "../shared/checks.pxi"

cdef extern from *:
    int trailing_zeros "__builtin_ctzll" (uint64_t bits) nogil


cdef class Incidence:
    """Group g has `members[starts[g]:starts[g + 1]]`. Member m is in `groups[offsets[m]:offsets[m + 1]]`."""

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] members
    cdef int64_t[::1] offsets
    cdef int32_t[::1] groups
    cdef int32_t count

    def __init__(self, const int64_t[::1] starts, const int32_t[::1] members, int32_t count):
        require_offsets(starts, members.shape[0])
        require_range(members, 0, count, "member")
        self.starts, self.members, self.count = starts, members, count
        self.offsets, self.groups = np.zeros(count + 1, np.int64), np.empty(members.shape[0], np.int32)
        cdef int64_t at, group
        with nogil:
            for at in range(members.shape[0]):
                self.offsets[members[at]] += 1
            for at in range(count):
                self.offsets[at + 1] += self.offsets[at]
            for group in range(starts.shape[0] - 2, -1, -1):
                for at in range(starts[group], starts[group + 1]):
                    self.offsets[members[at]] -= 1
                    self.groups[self.offsets[members[at]]] = group

    def first_fit(self, int32_t[::1] waiting, int32_t[::1] colors, int32_t least):
        """Give each of those `waiting` the first of the 64 colors from `least` on that its groups have free.

        Those that get none move to the front, in their order. Return how many they are.
        """
        require(colors.shape[0] == self.count, "a color for each member")
        require_range(waiting, 0, self.count, "member")
        cdef uint64_t[::1] used = np.zeros(self.starts.shape[0], np.uint64)  # By group, a bit for each color.
        cdef uint64_t free
        cdef int64_t left = 0, place, at
        cdef int32_t member
        with nogil:
            for place in range(waiting.shape[0]):
                member, free = waiting[place], ~(<uint64_t>0)
                for at in range(self.offsets[member], self.offsets[member + 1]):
                    free &= ~used[self.groups[at]]
                if free:
                    colors[member] = least + trailing_zeros(free)
                    for at in range(self.offsets[member], self.offsets[member + 1]):
                        used[self.groups[at]] |= free & -free
                else:
                    waiting[left] = member
                    left += 1
        return left

    def pairs(self, const int32_t[::1] chosen, int64_t work):
        """Each pair of one of those `chosen` and a higher member that shares a group with it.

        It stops after the one at which the work is spent. Return the pairs, and how many were dealt with.
        """
        require_range(chosen, 0, self.count, "member")
        found = np.empty((work + self.count, 2), np.int32)
        cdef int32_t[:, ::1] ends = found
        cdef int32_t[::1] met = np.full(self.count, -1, np.int32)  # The last one that each was paired with.
        cdef int64_t done = 0, filled = 0, at, entry
        cdef int32_t member, group, other
        with nogil:
            while done < chosen.shape[0] and work > 0:
                member = chosen[done]
                for at in range(self.offsets[member], self.offsets[member + 1]):
                    group = self.groups[at]
                    work -= self.starts[group + 1] - self.starts[group]
                    for entry in range(self.starts[group], self.starts[group + 1]):
                        other = self.members[entry]
                        if other > member and met[other] != member:
                            met[other], ends[filled, 0], ends[filled, 1] = member, member, other
                            filled += 1
                done += 1
        return found[:filled].copy(), done
