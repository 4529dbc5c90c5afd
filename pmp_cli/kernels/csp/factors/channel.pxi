# Two lists that point at each other: an edge's label is an index into the other list.

cdef struct Side:
    i64 first
    int count


cdef inline Side channel_side(const Net* net, int factor, bint second) noexcept nogil:
    """A lone list is its own second."""
    cdef int count = net.bounds[2 * factor + 1]
    if second and count < arity_of(net, factor):
        return Side(net.starts[factor] + count, arity_of(net, factor) - count)
    return Side(net.starts[factor], count)


cdef inline bint points_back(const Net* net, Side other, i64 target, i64 index,
                             const int* sample) noexcept nogil:
    return 0 <= target < other.count and sampled(net, other.first + target, sample) == index


cdef double channel_penalty(const Net* net, Frontier* frontier, int factor, const int* sample) noexcept nogil:
    cdef Side own = channel_side(net, factor, False), other = channel_side(net, factor, True)
    cdef int index, strays = 0
    for index in range(own.count):
        strays += not points_back(net, other, sampled(net, own.first + index, sample), index, sample)
    frontier.work += 6 * own.count
    return strays


cdef void channel_scores(const Net* net, int factor, i64 edge, const int* sample, double* out) noexcept nogil:
    cdef bint second = edge - net.starts[factor] >= net.bounds[2 * factor + 1]
    cdef Side other = channel_side(net, factor, not second)
    cdef i64 target, index = edge - channel_side(net, factor, second).first
    cdef int x
    for x in range(extent(net, net.scope[edge])):
        target = label_at(net, edge, x)
        out[x] = other.first + target != edge and not points_back(net, other, target, index, sample)


cdef bint keep_answered(const Net* net, Domains* domains, Side own, Side other) noexcept nogil:
    """Close the labels that cannot point back, and make the target of a decided edge do so."""
    cdef int index, variable, position, answer
    cdef i64 target, edge
    cdef bint answered
    for index in range(own.count):
        variable = net.scope[own.first + index]
        position = domains.lows[variable]
        domains.work += 10 + 12 * domains.sizes[variable]
        while position >= 0:
            target, answered = label_at(net, own.first + index, position), False
            if 0 <= target < other.count:
                edge = other.first + target
                answer = position_from(net, domains, edge, index, 1)
                answered = answer <= domains.highs[net.scope[edge]] and label_at(net, edge, answer) == index
                answered = answered and is_open(domains, net.scope[edge], answer)
                if answered and domains.sizes[variable] == 1:
                    close_others(domains, net, net.scope[edge], answer)
            if not answered and not close(domains, net, variable, position, -1):
                return False
            position = next_open(domains, variable, position + 1)
    return True


cdef Verdict channel_revise(const Net* net, Domains* domains, int factor) noexcept nogil:
    cdef Side first = channel_side(net, factor, False), second = channel_side(net, factor, True)
    if not keep_answered(net, domains, first, second):
        return FAILED
    if first.count == second.count and first.first != second.first:
        return STABLE if keep_answered(net, domains, second, first) else FAILED
    return STABLE
