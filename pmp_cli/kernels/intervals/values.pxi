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


cdef void distinct(Store* s, int* views, int count, i64* settled) noexcept nogil:
    """The first `settled` views are fixed, and the listed ones among the others lack their values."""
    cdef int done = settled[0], j, k
    cdef i64 least = s.low[views[0]], most = least
    for k in range(done, count):
        if is_fixed(s, views[k]):
            views[done], views[k] = views[k], views[done]
            for j in range(count):
                if j != done:
                    remove(s, views[j], s.low[views[done]])
            done += 1
            s.work += 4 * count
    if done != settled[0]:
        assign(s, settled, done)
    for k in range(count):
        least, most = min(least, s.low[views[k]]), max(most, high(s, views[k]))
        if k >= done and not s.listed[views[k] >> 1]:
            for j in range(done):
                remove(s, views[k], s.low[views[j]])
            s.work += 3 * done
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
