"""Linear-time simplification of formulas, and quick looks at them."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

from pmp_cli.kernels.passing.blocks import occurrences
from pmp_cli.process.sharing import shared_loop

include "../shared/checks.pxi"
include "../shared/prefetch.pxi"
include "scopes.pxi"

cdef enum:
    SLOTS = 4096
    CHECKED_AT_ONCE = 1 << 18


def may_repeat(const int64_t[::1] starts, const int32_t[::1] literals):
    """A quick test, which is false only if no clause names a variable twice."""
    require_offsets(starts, literals.shape[0])

    def look(int64_t first, int64_t last):
        cdef int64_t clause, entry, other
        cdef int32_t variable
        cdef int32_t seen[SLOTS]  # The last clause with a variable of these low bits.
        cdef bint found = False
        with nogil:
            for entry in range(SLOTS):
                seen[entry] = -1
            for clause in range(first, last):
                found |= starts[clause + 1] - starts[clause] > 64
                if found:
                    break
                for entry in range(starts[clause], starts[clause + 1]):
                    variable = variable_of(literals[entry])
                    if seen[variable & (SLOTS - 1)] == clause:
                        for other in range(starts[clause], entry):
                            found |= variable == variable_of(literals[other])
                    seen[variable & (SLOTS - 1)] = clause
        return found

    return any(shared_loop(look, starts.shape[0] - 1, literals.shape[0]))


def shortest_clause(const int64_t[::1] starts):
    """Its length, which is huge where there is no clause."""
    return extreme_steps(starts)[0]


def present_literals(const int32_t[::1] literals, int64_t variables):
    """Whether each literal occurs, by its code. It reads no further once all have."""
    cdef uint8_t[::1] present = np.zeros(2 * variables, np.uint8)
    cdef int64_t first = 0, last, entry, missing = 2 * variables
    while missing and first < literals.shape[0]:
        last = min(first + CHECKED_AT_ONCE, literals.shape[0])
        require_literals(literals[first:last], variables)
        with nogil:
            for entry in range(first, last):
                missing -= 1 - present[code_of(literals[entry])]
                present[code_of(literals[entry])] = 1
        first = last
    return np.asarray(present).view(bool)


def literal_counts(const int32_t[::1] literals, int64_t variables):
    """How often each literal occurs, by its code."""
    require_literals(literals, variables)
    cdef int32_t[::1] counts = np.zeros(2 * variables, np.int32)
    cdef int64_t entry, last = literals.shape[0] - 1
    with nogil:
        for entry in range(last + 1):
            prefetch(&counts[code_of(literals[min(entry + AHEAD, last)])])
            counts[code_of(literals[entry])] += 1
    return np.asarray(counts)


def residual(const int64_t[::1] starts, const int32_t[::1] literals, const uint8_t[::1] allowed):
    """Drop satisfied clauses, tautologies, and false or repeated literals.

    `allowed[2v + x]` says whether variable v may take the value x. Return the new starts and literals, and
    which of the old literals remain.
    """
    cdef int64_t variables = allowed.shape[0] // 2, entry, size = 0, clauses = 0, clause, begin
    require_clauses(starts, literals, variables)
    cdef int64_t[::1] new_starts = np.zeros(starts.shape[0], np.int64)
    cdef int32_t[::1] new_literals = np.empty(literals.shape[0], np.int32)
    cdef uint8_t[::1] kept = np.zeros(literals.shape[0], np.uint8)
    cdef uint8_t[::1] seen = np.zeros(2 * variables, np.uint8)
    cdef int32_t code
    cdef bint satisfied
    with nogil:
        for clause in range(starts.shape[0] - 1):
            begin, satisfied = size, False
            for entry in range(starts[clause], starts[clause + 1]):
                code = code_of(literals[entry])  # As an index of `allowed`, the value that falsifies it.
                if not allowed[code] or seen[code ^ 1]:
                    satisfied = True
                if allowed[code ^ 1] and not seen[code]:
                    seen[code] = kept[entry] = True
                    new_literals[size] = literals[entry]
                    size += 1
            for entry in range(begin, size):
                seen[code_of(new_literals[entry])] = False
            if satisfied:
                size = begin
                for entry in range(starts[clause], starts[clause + 1]):
                    kept[entry] = False
            else:
                clauses += 1
                new_starts[clauses] = size
    return np.asarray(new_starts)[:clauses + 1], np.asarray(new_literals)[:size], np.asarray(kept).view(bool)


def propagate_units(const int64_t[::1] starts, const int32_t[::1] literals, uint8_t[::1] allowed):
    """Narrow `allowed` by unit propagation on a `residual` formula. Return False on a contradiction."""
    cdef int64_t variables = allowed.shape[0] // 2, entry, at, head = 0, tail
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] lists
    offsets, lists = occurrences(starts, literals, variables)
    lengths = np.diff(starts).astype(np.int32)
    cdef int32_t[::1] open_literals = lengths
    cdef int32_t[::1] queue = np.empty(lengths.shape[0], np.int32)  # Clauses with one open literal at most.
    cdef int32_t clause, code
    short = np.flatnonzero(lengths <= 1)
    tail = len(short)
    np.asarray(queue)[:tail] = short
    while head < tail:
        clause, code = queue[head], -1
        head += 1
        for entry in range(starts[clause], starts[clause + 1]):
            if allowed[code_of(literals[entry]) ^ 1]:
                code = code_of(literals[entry])
        if code < 0:
            return False
        if allowed[code]:
            allowed[code] = False
            for at in range(offsets[code ^ 1], offsets[(code ^ 1) + 1]):
                open_literals[lists[at]] -= 1
                if open_literals[lists[at]] == 1:
                    queue[tail] = lists[at]
                    tail += 1
    return True


def fix_pure_literals(const int64_t[::1] starts, const int32_t[::1] literals, uint8_t[::1] allowed):
    """Make true, until none is left, each literal of a `residual` formula whose negation does not occur."""
    cdef int64_t variables = allowed.shape[0] // 2, entry, at, head = 0, tail = 0
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] lists
    offsets, lists = occurrences(starts, literals, variables)
    cdef int32_t[::1] uses = np.diff(offsets).astype(np.int32)
    cdef int32_t[::1] queue = np.empty(2 * variables, np.int32)  # Literals that no longer occur.
    cdef uint8_t[::1] satisfied = np.zeros(starts.shape[0], np.uint8)
    cdef int32_t code, clause
    for code in range(2 * variables):
        if uses[code] == 0:
            queue[tail] = code
            tail += 1
    while head < tail:
        code = queue[head] ^ 1
        head += 1
        if uses[code] == 0 or not allowed[code ^ 1]:
            continue
        allowed[code] = False
        for at in range(offsets[code], offsets[code + 1]):
            clause = lists[at]
            if not satisfied[clause]:
                satisfied[clause] = True
                for entry in range(starts[clause], starts[clause + 1]):
                    uses[code_of(literals[entry])] -= 1
                    if uses[code_of(literals[entry])] == 0:
                        queue[tail] = code_of(literals[entry])
                        tail += 1
