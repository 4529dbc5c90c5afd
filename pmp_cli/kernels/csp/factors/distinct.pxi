# allDifferent. Its messages are those of BP on one at-most-one factor for each label, the Bethe approximation
# of the permanent, or on exactly-one factors when there are no labels to spare.
#
# An edge stores the odds that its variable takes each label. When a sweep comes to the factor, these are
# replaced by their sums over the later edges, and the sums over the earlier ones grow as the sweep goes by.
# So a sweep is O(nd), and no large odds are ever subtracted.

cdef double SMALLEST_ODDS = 1e-12


cdef bint distinct_holds(const Net* net, Frontier* frontier, int factor, const int* sample) noexcept nogil:
    cdef i64 edge, label
    cdef bint holds = True
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        label = net.labels[net.data[edge] + sample[net.scope[edge]]]
        if label >= 0:
            holds &= not frontier.marks[label]
            frontier.marks[label] = 1
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        label = net.labels[net.data[edge] + sample[net.scope[edge]]]
        if label >= 0:
            frontier.marks[label] = 0
    return holds


cdef enum:
    NOBODY = -1
    TAKEN = -2
    SEVERAL = -3


cdef Verdict distinct_revise(const Net* net, Domains* domains, int factor, u8* tight) noexcept nogil:
    """Close the labels that are taken, and count the rest: with none to spare, each must find a variable."""
    cdef int* holders = domains.counts  # [label]: the one free edge that has it open, or one of the above.
    cdef int variable, position, free = 0, available = 0, shared = 0
    cdef i64 edge, label, before = domains.trail_size
    cdef bint unlabeled = False
    for label in range(label_count(net, factor)):
        holders[label] = NOBODY
    domains.work += label_count(net, factor) + 6 * (net.starts[factor + 1] - net.starts[factor])
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        if domains.sizes[net.scope[edge]] == 1:
            label = net.labels[net.data[edge] + domains.lows[net.scope[edge]]]
            if label >= 0:
                if holders[label] == TAKEN:
                    return FAILED
                holders[label] = TAKEN
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        variable = net.scope[edge]
        if domains.sizes[variable] == 1:
            continue
        free += 1
        domains.work += 5 * domains.sizes[variable]
        position = domains.lows[variable]
        while position >= 0:
            label = net.labels[net.data[edge] + position]
            if label < 0:
                unlabeled = True
            elif holders[label] == TAKEN:
                if not close(domains, net, variable, position, -1):
                    return FAILED
            elif holders[label] == NOBODY:
                holders[label] = edge
                available += 1
            elif holders[label] != edge:
                holders[label] = SEVERAL
                shared += 1
            position = next_open(domains, variable, position + 1)
    if not shared:
        return ENTAILED
    if available < free and not unlabeled:
        return FAILED
    tight[0] = available == free and not unlabeled
    if tight[0]:
        for label in range(label_count(net, factor)):
            edge = holders[label]
            if edge >= 0 and not keep_label(net, domains, edge, label):
                return FAILED
    return distinct_match(net, domains, factor, free) if domains.trail_size == before else STABLE


cdef bint keep_label(const Net* net, Domains* domains, i64 edge, i64 label) noexcept nogil:
    cdef int variable = net.scope[edge], position = domains.lows[variable]
    while position >= 0:
        if net.labels[net.data[edge] + position] != label and not close(domains, net, variable, position, -1):
            return False
        position = next_open(domains, variable, position + 1)
    return True


cdef inline double* earlier_odds(const Net* net, const Flow* flow, int factor) noexcept nogil:
    """By label, with a spare slot at -1."""
    return flow.forward + flow.blocks[net.starts[factor] + factor]


cdef void distinct_prepare(const Net* net, Flow* flow, const Domains* domains, int factor,
                           double* own) noexcept nogil:
    cdef double* sums = earlier_odds(net, flow, factor)
    cdef double* odds
    cdef const i64* labels
    cdef i64 edge
    cdef int x
    fill(sums - 1, label_count(net, factor) + 1, 0)
    for edge in range(net.starts[factor + 1] - 1, net.starts[factor] - 1, -1):
        if domains.sizes[net.scope[edge]] > 1:
            odds, labels = flow.messages + flow.starts[edge], net.labels + net.data[edge]
            for x in range(extent(net, net.scope[edge])):
                own[x], odds[x] = odds[x], sums[labels[x]]
            for x in range(extent(net, net.scope[edge])):
                sums[labels[x]] += own[x]
    fill(sums - 1, label_count(net, factor) + 1, 0)


cdef void distinct_message(const Net* net, const Flow* flow, int factor, i64 edge, bint tight,
                           double* out) noexcept nogil:
    cdef const double* earlier = earlier_odds(net, flow, factor)
    cdef const double* later = flow.messages + flow.starts[edge]
    cdef const i64* labels = net.labels + net.data[edge]
    cdef double unused = SMALLEST_ODDS if tight else 1
    cdef int x
    for x in range(extent(net, net.scope[edge])):
        out[x] = 1 / (unused + earlier[labels[x]] + later[x]) if labels[x] >= 0 else 1


cdef void distinct_absorb(const Net* net, Flow* flow, i64 edge, const double* belief, const double* incoming,
                          double scale, double gamma, int drawn) noexcept nogil:
    """Store the perturbed odds. `incoming` times `scale` is what `distinct_message` gave."""
    cdef double* earlier = earlier_odds(net, flow, net.owners[edge])
    cdef double* odds = flow.messages + flow.starts[edge]
    cdef double* masses = flow.scratch + 1
    cdef const i64* labels = net.labels + net.data[edge]
    cdef int x, size = extent(net, net.scope[edge])
    cdef double other, total
    for x in range(size):
        masses[labels[x]] += belief[x]
    for x in range(size):
        odds[x] = 0
        if belief[x] > 0:
            other = max(1 - masses[labels[x]], 1e-15) * incoming[x] * scale
            total = masses[labels[x]] + other
            odds[x] = ((1 - gamma) * belief[x] + gamma * total * (x == drawn)) / (
                (1 - gamma) * other + total * (SMALLEST_ODDS + gamma * (labels[x] != labels[drawn]))
            )
            earlier[labels[x]] += odds[x]
    for x in range(size):
        masses[labels[x]] = 0
