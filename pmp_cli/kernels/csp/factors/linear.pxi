# Sums between two bounds: exact messages over partial sums where those are few, else normal ones.

cdef inline i64 linear_total(const Net* net, int factor, const int* sample) noexcept nogil:
    cdef i64 edge, total = 0
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        total += net.labels[net.data[edge] + sample[net.scope[edge]]]
    return total


cdef inline i64 linear_excess(const Net* net, int factor, i64 total) noexcept nogil:
    """How far a total lies outside the bounds."""
    return max(net.bounds[2 * factor] - total, total - net.bounds[2 * factor + 1], 0)


cdef inline void set_extremes(const Net* net, Domains* domains, i64 edge, Pair extremes) noexcept nogil:
    cdef const i64* terms = net.labels + net.data[edge]
    cdef i64* totals = domains.totals + 2 * net.owners[edge]
    totals[0] += terms[extremes.first] - terms[domains.extremes[edge].first]
    totals[1] += terms[extremes.second] - terms[domains.extremes[edge].second]
    domains.extremes[edge], domains.spreads[edge] = extremes, terms[extremes.second] - terms[extremes.first]


cdef int seek_extreme(const Net* net, Domains* domains, i64 edge, int sign, i64 goal) noexcept nogil:
    """The open position whose term times `sign` is least. None is below `goal`."""
    cdef const i64* terms = net.labels + net.data[edge]
    cdef int variable = net.scope[edge], best = domains.highs[variable], position = domains.lows[variable]
    if net.slopes[edge]:
        return position if net.slopes[edge] == sign else best
    while position >= 0 and sign * terms[best] > goal:
        if sign * terms[position] < sign * terms[best]:
            best = position
        position = next_open(domains, variable, position + 1)
        domains.work += 3
    return best


cdef void linear_reset(const Net* net, Domains* domains, int factor) noexcept nogil:
    cdef i64 edge
    cdef Pair found
    domains.totals[2 * factor] = domains.totals[2 * factor + 1] = 0
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        domains.totals[2 * factor] += label_at(net, edge, domains.extremes[edge].first)
        domains.totals[2 * factor + 1] += label_at(net, edge, domains.extremes[edge].second)
        found.first = seek_extreme(net, domains, edge, 1, -LARGEST_SUM)
        found.second = seek_extreme(net, domains, edge, -1, -LARGEST_SUM)
        set_extremes(net, domains, edge, found)


cdef inline i64 linear_slack(const Net* net, const Domains* domains, int factor) noexcept nogil:
    cdef const i64* totals = domains.totals + 2 * factor
    return min(net.bounds[2 * factor + 1] - totals[0], totals[1] - net.bounds[2 * factor])


cdef inline bint linear_is_entailed(const Net* net, const Domains* domains, int factor) noexcept nogil:
    cdef const i64* totals = domains.totals + 2 * factor
    return net.bounds[2 * factor] <= totals[0] and totals[1] <= net.bounds[2 * factor + 1]


cdef inline bint linear_notice(const Net* net, Domains* domains, int factor, i64 edge) noexcept nogil:
    """Take in a change to the edge's variable. Return whether the sum needs revising."""
    cdef const i64* terms = net.labels + net.data[edge]
    cdef Pair old = domains.extremes[edge], new = old
    if not is_open(domains, net.scope[edge], old.first):
        new.first = seek_extreme(net, domains, edge, 1, terms[old.first])
    if not is_open(domains, net.scope[edge], old.second):
        new.second = seek_extreme(net, domains, edge, -1, -terms[old.second])
    if terms[new.second] - terms[new.first] == domains.spreads[edge]:
        domains.extremes[edge] = new  # These serve every earlier state as well.
        return False
    domains.trail[domains.trail_size] = Removal(<u64>old.first << 32 | <u64>old.second, edge, NARROWED_TERM)
    domains.trail_size += 1
    domains.work += 20
    set_extremes(net, domains, edge, new)
    return linear_slack(net, domains, factor) < net.scales[factor] or linear_is_entailed(net, domains, factor)


cdef bint keep_terms(const Net* net, Domains* domains, i64 edge, i64 least, i64 most) noexcept nogil:
    cdef const i64* terms = net.labels + net.data[edge]
    cdef int variable = net.scope[edge], slope = net.slopes[edge], first, end, word, bit
    cdef u64 pending, lost
    domains.work += 25
    if slope:
        first = position_from(net, domains, edge, least if slope > 0 else -most, slope)
        end = position_from(net, domains, edge, (most if slope > 0 else -least) + 1, slope)
        return keep_range(domains, net, variable, first, end - 1)
    for word in range(domains.lows[variable] >> 6, (domains.highs[variable] >> 6) + 1):
        pending, lost = domains.words[domains.word_starts[variable] + word], 0
        while pending:
            bit = lowest_bit(pending)
            pending &= pending - 1
            lost |= <u64>(not least <= terms[64 * word + bit] <= most) << bit
            domains.work += 2
        if not close_bits(domains, net, variable, word, lost, -1):
            return False
    return True


cdef Verdict linear_revise(const Net* net, Domains* domains, int factor) noexcept nogil:
    """Close the terms that put a bound out of reach."""
    cdef i64 edge, least, most, slack = linear_slack(net, domains, factor)
    if slack < 0:
        return FAILED
    if linear_is_entailed(net, domains, factor):
        return ENTAILED
    if slack >= net.scales[factor]:
        return STABLE
    domains.work += arity_of(net, factor)
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        if domains.spreads[edge] > slack:
            least = domains.totals[2 * factor + 1] - label_at(net, edge, domains.extremes[edge].second)
            most = domains.totals[2 * factor] - label_at(net, edge, domains.extremes[edge].first)
            least, most = net.bounds[2 * factor] - least, net.bounds[2 * factor + 1] - most
            if not keep_terms(net, domains, edge, max(least, -LARGEST_SUM), min(most, LARGEST_SUM)):
                return FAILED
    return STABLE


cdef enum Pass:
    FORWARD, BACKWARD, OUTWARD


cdef inline void linear_step(const Net* net, Flow* flow, int factor, i64 edge, Pass direction,
                             double* out) noexcept nogil:
    """One layer of the dynamic program. Sums that leave the window land in a spare slot, or saturate."""
    cdef Window here = net.windows[edge + factor], there = net.windows[edge + factor + 1]
    cdef i64 under = net.saturates[2 * factor] - 1, over = there.width - net.saturates[2 * factor + 1]
    cdef const double* message = flow.messages + flow.starts[edge]
    cdef const i64* blocks = flow.blocks + edge + factor
    cdef double* before = (flow.backward if direction == BACKWARD else flow.forward) + blocks[0]
    cdef double* after = (flow.forward if direction == FORWARD else flow.backward) + blocks[1]
    cdef i64 shift, k
    cdef double weight
    cdef int x
    if direction == FORWARD:
        fill(after - 1, there.width + 2, 0)
    elif direction == BACKWARD:
        fill(before, here.width, 0)
    for x in range(extent(net, net.scope[edge])):
        shift, weight = here.low + net.labels[net.data[edge] + x] - there.low, message[x]
        if weight == 0:  # Only a closed position has no weight.
            if direction == OUTWARD:
                out[x] = 0
        elif direction == FORWARD:
            for k in range(here.width):
                after[min(max(k + shift, under), over)] += weight * before[k]
        elif direction == BACKWARD:
            for k in range(here.width):
                before[k] += weight * after[min(max(k + shift, under), over)]
        else:
            weight = 0
            for k in range(here.width):
                weight += before[k] * after[min(max(k + shift, under), over)]
            out[x] = weight
    if direction == FORWARD:
        normalize(after, there.width)
    elif direction == BACKWARD:
        normalize(before, here.width)


cdef inline double* moments(const Flow* flow, int factor, i64 edge) noexcept nogil:
    """The mean and variance of an edge's term. After the last edge come those of the whole sum."""
    return flow.forward + flow.blocks[edge + factor]


cdef void normal_absorb(const Net* net, Flow* flow, int factor, i64 edge) noexcept nogil:
    """Bring the moments up to date with the edge's message."""
    cdef const double* message = flow.messages + flow.starts[edge]
    cdef const i64* terms = net.labels + net.data[edge]
    cdef double* own = moments(flow, factor, edge)
    cdef double* whole = moments(flow, factor, net.starts[factor + 1])
    cdef double mean = 0, variance = 0
    cdef int x
    for x in range(extent(net, net.scope[edge])):
        mean += message[x] * terms[x]
    for x in range(extent(net, net.scope[edge])):
        variance += message[x] * (terms[x] - mean) * (terms[x] - mean)
    whole[0] += mean - own[0]
    whole[1] += variance - own[1]
    own[0], own[1] = mean, variance


cdef void normal_prepare(const Net* net, Flow* flow, int factor) noexcept nogil:
    """Add up the moments afresh, so that rounding does not build up from sweep to sweep."""
    cdef i64 edge
    fill(moments(flow, factor, net.starts[factor + 1]), 2, 0)
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        fill(moments(flow, factor, edge), 2, 0)
        normal_absorb(net, flow, factor, edge)


cdef inline double log_normal_below(double z) noexcept nogil:
    if z > 8:
        return 0
    if z < -25:
        return -z * z / 2 - log(-2.5066282746310002 * z)
    return log(erfc(-0.7071067811865476 * z) / 2)


cdef inline double log_normal_between(double low, double high, double width) noexcept nogil:
    if low + high > 0:  # The lower tail is the one that keeps its precision.
        low, high = -high, -low
    if width * (1 - low) < 0.3:
        return log(width / 2.5066282746310002) - (low + high) * (low + high) / 8
    cdef double upper = log_normal_below(high)
    if low < min(high, 0.0) - 8:
        return upper
    return upper + log1p(-min(exp(log_normal_below(low) - upper), 0.999))


cdef void normal_message(const Net* net, const Flow* flow, int factor, i64 edge, double* out) noexcept nogil:
    """Take the rest of the sum to be normal. As the other messages harden, its variance goes to 0."""
    cdef const double* message = flow.messages + flow.starts[edge]
    cdef const double* own = moments(flow, factor, edge)
    cdef const double* whole = moments(flow, factor, net.starts[factor + 1])
    cdef double scale = 1 / sqrt(max(whole[1] - own[1], 1e-4)), mean, top = -INFINITY
    cdef double low = net.bounds[2 * factor] - 0.5, high = net.bounds[2 * factor + 1] + 0.5
    cdef double width = (<double>net.bounds[2 * factor + 1] - net.bounds[2 * factor] + 1) * scale
    cdef int x, size = extent(net, net.scope[edge])
    for x in range(size):
        if message[x] > 0:
            mean = whole[0] - own[0] + net.labels[net.data[edge] + x]
            out[x] = log_normal_between((low - mean) * scale, (high - mean) * scale, width)
            top = max(top, out[x])
    for x in range(size):
        out[x] = exp(out[x] - top) if message[x] > 0 and out[x] > top - 40 else 0
