# Sets of decisions that cannot all hold, kept from one restart to the next (Lecoutre, Sais, Tabary and Vidal,
# 2007). Each watches its first two spans. To forget them costs only time.

cdef enum:
    MOST_NOGOODS = 1 << 16
    MOST_SPANS = 1 << 20


cdef struct Span:
    int variable, low, high  # It holds if the variable has no open position outside low..high.


cdef struct Nogoods:
    Span* spans
    int* starts  # Nogood n is spans[starts[n]:starts[n + 1]].
    int count
    # Linked lists of 1 + watch, where watch 2n + k is on span k of nogood n. Each choice has a list for the
    # spans of that one position, and after those each variable has one for its wider spans.
    int* heads
    int* links


cdef int make_nogoods(Nogoods* nogoods, const Net* net, Arrays owner) except -1:
    nogoods.spans = <Span*>owner.zeros(sizeof(int), 3 * MOST_SPANS)
    nogoods.starts = <int*>owner.zeros(sizeof(int), MOST_NOGOODS + 1)
    nogoods.heads = <int*>owner.zeros(sizeof(int), net.offsets[net.variables] + net.variables)
    nogoods.links = <int*>owner.zeros(sizeof(int), 2 * MOST_NOGOODS)
    return 0


cdef void forget_nogoods(Nogoods* nogoods, const Net* net) noexcept nogil:
    if nogoods.count:
        memset(nogoods.heads, 0, (net.offsets[net.variables] + net.variables) * sizeof(int))
    nogoods.count = 0


cdef inline void watch_span(Nogoods* nogoods, const Net* net, Span span, int watch) noexcept nogil:
    cdef int* head = nogoods.heads + net.offsets[net.variables] + span.variable
    if span.low == span.high:
        head = nogoods.heads + net.offsets[span.variable] + span.low
    nogoods.links[watch], head[0] = head[0], watch + 1


cdef void add_nogood(Nogoods* nogoods, const Net* net, const Span* spans, int length) noexcept nogil:
    """Two or more spans, none of which holds yet. The last are watched, as they are the last to hold."""
    cdef int k
    if nogoods.count == MOST_NOGOODS or nogoods.starts[nogoods.count] + length > MOST_SPANS:
        forget_nogoods(nogoods, net)
    cdef int start = nogoods.starts[nogoods.count]
    for k in range(length):
        nogoods.spans[start + k] = spans[length - 1 - k]
    for k in range(2):
        watch_span(nogoods, net, nogoods.spans[start + k], 2 * nogoods.count + k)
    nogoods.count += 1
    nogoods.starts[nogoods.count] = start + length


cdef inline bint span_holds(const Domains* domains, Span span) noexcept nogil:
    return span.low <= domains.lows[span.variable] and domains.highs[span.variable] <= span.high


cdef bint visit_watches(Nogoods* nogoods, const Net* net, Domains* domains, int* link) noexcept nogil:
    cdef Span* spans
    cdef Span other
    cdef int watch, k, length
    while link[0]:
        watch = link[0] - 1
        spans = nogoods.spans + nogoods.starts[watch >> 1]
        other = spans[1 - (watch & 1)]
        domains.work += 20
        if span_holds(domains, spans[watch & 1]):
            if 0 <= next_open(domains, other.variable, other.low) <= other.high:
                k, length = 2, nogoods.starts[(watch >> 1) + 1] - nogoods.starts[watch >> 1]
                while k < length and span_holds(domains, spans[k]):
                    k += 1
                domains.work += 10 + 3 * k
                if k < length:
                    spans[k], spans[watch & 1] = spans[watch & 1], spans[k]
                    link[0] = nogoods.links[watch]
                    watch_span(nogoods, net, spans[watch & 1], watch)
                    continue
                if not close_range(domains, net, other.variable, other.low, other.high):
                    return False
        link = nogoods.links + watch
    return True


cdef inline bint nogoods_revise(Nogoods* nogoods, const Net* net, Domains* domains,
                                int variable) noexcept nogil:
    if not visit_watches(nogoods, net, domains, nogoods.heads + net.offsets[net.variables] + variable):
        return False
    return domains.sizes[variable] > 1 or visit_watches(
        nogoods, net, domains, nogoods.heads + net.offsets[variable] + domains.lows[variable]
    )
