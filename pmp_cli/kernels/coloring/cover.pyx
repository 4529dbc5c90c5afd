"""Focused Metropolis search for an exact cover, among sets of options that share no item."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np

include "../shared/checks.pxi"
include "../shared/splitmix.pxi"


@cython.final
cdef class CoverWalk:
    """Item i has the options `options[starts[i]:starts[i + 1]]`. The first `primary` must be covered."""

    cdef const int64_t[::1] starts, firsts
    cdef const int32_t[::1] options, items  # The items of option o are `items[firsts[o]:firsts[o + 1]]`.
    cdef int32_t[::1] bare, places  # The primary items that are not covered, and the place of each.
    cdef readonly int32_t[::1] owners  # The option that covers each item, or -1.
    cdef int32_t primary, count
    cdef uint64_t state

    def __init__(self, starts, options, firsts, items, int32_t primary, uint64_t seed):
        self.starts, self.options, self.firsts, self.items = starts, options, firsts, items
        require_offsets(starts, len(options))
        require_offsets(firsts, len(items))
        require_range(options, 0, len(firsts) - 1, "an option")
        require_range(items, 0, len(starts) - 1, "an item")
        require(0 <= primary < len(starts) and extreme_steps(starts)[0] > 0, "an item without options")
        self.bare, self.places = np.arange(primary, dtype=np.int32), np.arange(primary, dtype=np.int32)
        self.owners = np.full(len(starts) - 1, -1, np.int32)
        self.primary, self.count, self.state = primary, primary, seed

    def run(self, int64_t steps, double noise):
        """Offer a random bare item one of its options, so many times. Return how many items are bare.

        The option may evict one other freely, and each further one with the probability `noise`.
        """
        cdef int32_t item, option, evicted, owner, previous
        cdef int64_t at, first
        cdef uint64_t state = self.state, draw
        with nogil:
            while steps > 0 and self.count:
                steps -= 1
                draw = next_random(&state)
                item = self.bare[(draw >> 32) * self.count >> 32]
                first = self.starts[item]
                option = self.options[first + ((draw & 0xFFFFFFFFU) * (self.starts[item + 1] - first) >> 32)]
                evicted, previous = 0, -1
                for at in range(self.firsts[option], self.firsts[option + 1]):
                    owner = self.owners[self.items[at]]
                    evicted += (owner >= 0) & (owner != previous)
                    previous = owner
                while evicted > 1 and random_unit(&state) < noise:
                    evicted -= 1
                if evicted <= 1:
                    self.take(option)
        self.state = state
        return self.count

    cdef void take(self, int32_t option) noexcept nogil:
        cdef int32_t item, owner, other
        cdef int64_t at, entry
        for at in range(self.firsts[option], self.firsts[option + 1]):
            item = self.items[at]
            owner = self.owners[item]
            if owner >= 0:
                for entry in range(self.firsts[owner], self.firsts[owner + 1]):
                    other = self.items[entry]
                    if other < self.primary and self.owners[other] >= 0:
                        self.bare[self.count], self.places[other] = other, self.count
                        self.count += 1
                    self.owners[other] = -1
            self.owners[item] = option
            if item < self.primary:
                self.count -= 1
                other = self.bare[self.count]
                self.bare[self.places[item]], self.places[other] = other, self.places[item]
