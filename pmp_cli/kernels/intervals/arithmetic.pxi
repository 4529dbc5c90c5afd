# The propagators of sums, maxima and products. Each is exact once its variables are fixed.

cdef int latest_peer(Store* s, const int* views, const i64* weights, int count, int own) noexcept nogil:
    """Of the other terms with the same weight, the one that rose last."""
    cdef int k, latest = NONE
    for k in range(1, count):
        if k != own and weights[k] == weights[own]:
            if latest == NONE or s.risen_at[views[k]] > s.risen_at[latest]:
                latest = views[k]
    s.work += count
    return latest


cdef inline void linear(Store* s, const int* views, const i64* weights, int count, i64 slack) noexcept nogil:
    cdef int k, view, parent
    cdef i64 room
    for k in range(1, count):
        slack -= weights[k] * s.low[views[k]]
    if slack < 0:
        make_true(s, views[0] ^ 1)
    elif is_true(s, views[0]):
        for k in range(1, count):
            view, room = views[k], slack if weights[k] == 1 else slack // weights[k]
            if high(s, view) - s.low[view] > room:
                parent = NONE
                if s.risen_at[view ^ 1] > s.round_began and s.rises[view ^ 1] >= CYCLE_SUSPECT:
                    parent = latest_peer(s, views, weights, count, k)
                lift(s, view ^ 1, -s.low[view] - room, parent)


cdef void maximum(Store* s, const int* views, int count) noexcept nogil:
    cdef int k, result = views[0], supports = 0, support = views[1]
    cdef i64 most = high(s, support)
    for k in range(1, count):
        not_below(s, result, views[k])
    for k in range(1, count):
        most = max(most, high(s, views[k]))
        if high(s, views[k]) >= s.low[result]:
            supports, support = supports + 1, views[k]
    if supports == 1:
        not_below(s, support, result)
    at_most(s, result, most)


cdef inline i64 ceiling_of(i64 dividend, i64 divisor) noexcept nogil:
    """The divisor is positive."""
    return dividend // divisor + (dividend % divisor > 0)


cdef void divide(Store* s, int result, int factor, int divisor) noexcept nogil:
    """Bound one factor of a product, if the sign of the other is known."""
    cdef int side
    cdef i64 least
    if high(s, divisor) <= 0:
        divisor, result = divisor ^ 1, result ^ 1
    if s.low[divisor] >= 0 and (s.low[result] > 0 or high(s, result) < 0):
        at_least(s, divisor, 1)
    if s.low[divisor] > 0:
        for side in range(2):
            least = s.low[result ^ side]
            at_least(s, factor ^ side, ceiling_of(least, high(s, divisor) if least > 0 else s.low[divisor]))


cdef extern from *:
    bint overflows "__builtin_mul_overflow" (i64 a, i64 b, i64* product) nogil


cdef inline i64 times(i64 a, i64 b) noexcept nogil:
    """Past what any variable can take, a product stands at that limit."""
    cdef i64 exact
    if overflows(a, b, &exact):
        return LARGEST if (a < 0) == (b < 0) else -LARGEST
    return max(-LARGEST, min(exact, LARGEST))


cdef void product(Store* s, int result, int x, int y) noexcept nogil:
    cdef i64 a = times(s.low[x], s.low[y]), b = times(s.low[x], high(s, y))
    cdef i64 c = times(high(s, x), s.low[y]), d = times(high(s, x), high(s, y))
    at_least(s, result, min(a, b, c, d))
    at_most(s, result, max(a, b, c, d))
    divide(s, result, x, y)
    divide(s, result, y, x)
    s.work += 60
