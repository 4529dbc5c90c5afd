# The propagators that look at single values. Each is exact once its variables are fixed.

cdef enum:
    MOST_PERMUTED = 100  # Up to here, a permutation also looks for values that one variable alone can take.


cdef inline void equals(Store* s, int literal, int view, i64 value) noexcept nogil:
    if not has(s, view, value):
        make_true(s, literal ^ 1)
    elif is_fixed(s, view):
        make_true(s, literal)
    elif is_true(s, literal):
        fix(s, view, value)
    elif is_true(s, literal ^ 1):
        remove(s, view, value)


cdef inline bint may_equal(Store* s, int a, int b) noexcept nogil:
    if is_fixed(s, a):
        return has(s, b, s.low[a])
    if is_fixed(s, b):
        return has(s, a, s.low[b])
    return s.low[a] <= high(s, b) and s.low[b] <= high(s, a)


cdef void element(Store* s, int index, int result, const int* entries, i64 first) noexcept nogil:
    cdef i64 i, least = high(s, result), most = s.low[result]
    cdef int entry
    cdef bint constants = True
    s.work += 5 * (high(s, index) - s.low[index])
    for i in range(s.low[index], high(s, index) + 1):
        if has(s, index, i):
            entry = entries[i - first]
            if may_equal(s, entry, result):
                least, most = min(least, s.low[entry]), max(most, high(s, entry))
                constants &= is_fixed(s, entry)
            else:
                remove(s, index, i)
    if s.failed:
        return
    if is_fixed(s, index):
        not_below(s, result, entries[s.low[index] - first])
        not_below(s, entries[s.low[index] - first], result)
        return
    at_least(s, result, least)
    at_most(s, result, most)
    if constants and s.listed[result >> 1] and not s.failed:
        least, most = s.low[result], high(s, result)
        memset(s.marks, 0, (most - least + 1) * sizeof(i64))
        for i in range(s.low[index], high(s, index) + 1):
            if has(s, index, i) and least <= s.low[entries[i - first]] <= most:
                s.marks[s.low[entries[i - first]] - least] = 1
        for i in range(least + 1, most):
            if not s.marks[i - least]:
                remove(s, result, i)
        s.work += 3 * (most - least + high(s, index) - s.low[index])


cdef i64 clear_table(Store* s, int count) noexcept nogil:
    """Make `marks` an empty hash table for so many values, and return its mask."""
    cdef i64 size = 2, k
    while 2 * size <= 3 * count:
        size *= 2
    for k in range(size):
        s.marks[k] = INT64_MIN
    return size - 1


cdef inline i64* slot_of(Store* s, i64 mask, i64 value) noexcept nogil:
    """The one that holds the value, or else the empty one that would."""
    cdef i64 at = (<u64>value * 0x9E3779B97F4A7C15ULL >> 32) & mask
    while s.marks[at] != value and s.marks[at] != INT64_MIN:
        at = (at + 1) & mask
    return s.marks + at


cdef inline bint insert(Store* s, i64 mask, i64 value) noexcept nogil:
    """Return whether it is new."""
    cdef i64* slot = slot_of(s, mask, value)
    cdef bint is_new = slot[0] != value
    slot[0] = value
    return is_new


cdef void avoid_table(Store* s, int view, i64 mask) noexcept nogil:
    """Move both bounds off the values in the table."""
    cdef int side
    cdef i64 value, sign
    for side in range(2):
        value, sign = s.low[view ^ side], 1 - 2 * side
        while slot_of(s, mask, sign * value)[0] != INT64_MIN:
            value += 1
            s.work += 3
        at_least(s, view ^ side, value)


cdef void count_values(Store* s, int result, const int* views, int count) noexcept nogil:
    cdef i64 mask = clear_table(s, count), least = INT64_MAX, most = INT64_MIN
    cdef int k, taken = 0, unfixed = 0
    for k in range(count):
        if is_fixed(s, views[k]):
            taken += insert(s, mask, s.low[views[k]])
            least, most = min(least, s.low[views[k]]), max(most, s.low[views[k]])
        else:
            unfixed += 1
    at_least(s, result, taken)
    at_most(s, result, taken + unfixed)
    if not s.failed and high(s, result) == taken:  # No new value is allowed.
        for k in range(count):
            at_least(s, views[k], least)
            at_most(s, views[k], most)
    elif not s.failed and s.low[result] == taken + unfixed:  # No old one is.
        for k in range(count):
            if not is_fixed(s, views[k]):
                avoid_table(s, views[k], mask)


cdef void distinct(Store* s, int* views, int count, i64* settled) noexcept nogil:
    """The first `settled` views are fixed, and the listed ones among the others lack their values."""
    cdef int before = settled[0], done = before, j, k
    cdef i64 least = s.low[views[0]], most = least, mask = clear_table(s, count)
    for k in range(before, count):
        if is_fixed(s, views[k]):
            views[done], views[k] = views[k], views[done]
            done += 1
    if done != before:
        assign(s, settled, done)
    for k in range(done):
        s.failed |= not insert(s, mask, s.low[views[k]])
    for k in range(done, count):
        if s.listed[views[k] >> 1]:
            for j in range(before, done):
                remove(s, views[k], s.low[views[j]])
            s.work += 4 * (done - before)
        else:
            avoid_table(s, views[k], mask)
    for k in range(count):
        least, most = min(least, s.low[views[k]]), max(most, high(s, views[k]))
    s.work += 4 * count
    if most - least < count - 1:
        s.failed = True
    elif most - least == count - 1 and count <= MOST_PERMUTED:
        only_takers(s, views, count, done, least)


cdef void only_takers(Store* s, const int* views, int count, int done, i64 least) noexcept nogil:
    cdef int k, takers, taker = NONE
    cdef i64 value
    memset(s.marks, 0, count * sizeof(i64))
    for k in range(done):
        s.marks[s.low[views[k]] - least] = 1
    for value in range(least, least + count):
        if not s.marks[value - least]:
            takers, k = 0, done
            while k < count and takers < 2:
                if has(s, views[k], value):
                    takers, taker = takers + 1, views[k]
                k += 1
            s.work += 3 * (k - done)
            s.failed |= takers == 0
            if takers == 1:
                fix(s, taker, value)


cdef void circuit(Store* s, const int* successors, int count, i64 first) noexcept nogil:
    """No path of fixed arcs may close while a node outside it has to be visited."""
    cdef i64* after = s.marks  # The arcs that were fixed on entry.
    cdef i64* entered = s.marks + count
    cdef i64* needed = s.marks + 2 * count
    cdef int node, end, missing, wanted = 0
    memset(entered, 0, count * sizeof(i64))
    for node in range(count):
        needed[node], after[node] = not has(s, successors[node], first + node), NONE
        wanted += needed[node]
        if needed[node] and is_fixed(s, successors[node]):
            after[node] = s.low[successors[node]] - first
            s.failed |= entered[after[node]]
            entered[after[node]] = 1
    if s.failed:
        return
    for node in range(count):
        if after[node] != NONE and not entered[node]:
            end, missing = node, wanted
            while after[end] != NONE:
                missing -= 1
                after[end], end = NONE, after[end]
            if missing > needed[end]:
                remove(s, successors[end], first + node)
    for node in range(count):
        if after[node] != NONE:  # It lies on a cycle, so the nodes that do not are left out.
            while after[node] >= 0:
                end = after[node]
                after[node], node = NONE - 1, end
            for end in range(count):
                if after[end] != NONE - 1:
                    fix(s, successors[end], first + end)
            return
