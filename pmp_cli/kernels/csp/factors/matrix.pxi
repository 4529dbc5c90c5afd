# Binary relations. Rows are run-length coded, so that orders, distances and not-equal cost O(d), not O(d²).

cdef inline bint row_allows(const Net* net, i64 row, int position) noexcept nogil:
    if position < 64:
        return net.row_masks[row] >> position & 1
    cdef i64 low = net.row_starts[row], high = net.row_starts[row + 1], middle
    while low < high:
        middle = (low + high) >> 1
        if position < net.runs[middle].first:
            high = middle
        elif position >= net.runs[middle].second:
            low = middle + 1
        else:
            return True
    return False


cdef inline bint matrix_holds(const Net* net, int factor, const int* sample) noexcept nogil:
    cdef i64 edge = net.starts[factor]
    return row_allows(net, net.data[edge] + sample[net.scope[edge]], sample[net.scope[edge + 1]])


cdef inline bint row_is_supported(const Net* net, Domains* domains, i64 row, int other,
                                  int first) noexcept nogil:
    """Whether the row allows an open position of `other`, the first of which is `first`."""
    cdef i64 k
    cdef int position = first
    for k in range(net.row_starts[row], net.row_starts[row + 1]):
        domains.work += 4
        if position < net.runs[k].first:
            position = next_open(domains, other, net.runs[k].first)
            if position < 0:
                return False
        if position < net.runs[k].second:
            return True
    return False


cdef inline bint matrix_revise(const Net* net, Domains* domains, i64 edge, int other) noexcept nogil:
    """Close the positions of the edge's variable that `other` no longer supports."""
    if domains.sizes[other] > net.tolerance[edge]:
        return True
    cdef int variable = net.scope[edge], factor = net.owners[edge], word, bit
    cdef u64 pending, lost, columns = domains.words[domains.word_starts[other]]
    cdef bint narrow = extent(net, other) <= 64
    cdef int first = domains.lows[other]
    cdef i64 row
    if domains.sizes[other] == 1 and extent(net, variable) <= 64:
        row = net.data[partner(net, edge)] + first
        return close_bits(domains, net, variable, 0, ~net.row_masks[row], factor)
    domains.work += 2 * domains.sizes[variable]
    for word in range(domains.lows[variable] >> 6, (domains.highs[variable] >> 6) + 1):
        pending, lost = domains.words[domains.word_starts[variable] + word], 0
        while pending:
            bit = lowest_bit(pending)
            pending &= pending - 1
            row = net.data[edge] + 64 * word + bit
            if not net.row_masks[row] & columns:
                if narrow or not row_is_supported(net, domains, row, other, first):
                    lost |= 1ULL << bit
        if not close_bits(domains, net, variable, word, lost, factor):
            return False
    return True


cdef bint matrix_is_entailed(const Net* net, const Domains* domains, int factor) noexcept nogil:
    cdef i64 edge = net.starts[factor], row, k
    cdef int variable = net.scope[edge], other = net.scope[edge + 1]
    cdef int x = domains.lows[variable], first = domains.lows[other], uncovered
    while x >= 0:
        row, uncovered = net.data[edge] + x, first
        for k in range(net.row_starts[row], net.row_starts[row + 1]):
            if net.runs[k].first <= uncovered < net.runs[k].second:
                uncovered = next_open(domains, other, net.runs[k].second)
        if uncovered >= 0:
            return False
        x = next_open(domains, variable, x + 1)
    return True


cdef inline void matrix_message(const Net* net, const Flow* flow, i64 edge, double* below,
                                double* out) noexcept nogil:
    """The matrix times the other variable's message, through that message's running sums."""
    cdef i64 other = partner(net, edge), k
    cdef const double* message = flow.messages + flow.starts[other]
    cdef const i64* rows = net.row_starts + net.data[edge]
    cdef double total = 0
    cdef int x
    below[0] = 0
    for x in range(flow.starts[other + 1] - flow.starts[other]):
        total += message[x]
        below[x + 1] = total
    for x in range(flow.starts[edge + 1] - flow.starts[edge]):
        total = 0
        for k in range(rows[x], rows[x + 1]):
            total += below[net.runs[k].second] - below[net.runs[k].first]
        out[x] = total


cdef inline i64 matrix_penalize(const Net* net, i64 edge, const int* sample, double weight,
                                double* steps) noexcept nogil:
    """Add the weight to the forbidden positions, as differences between neighbors. Return the work."""
    cdef i64 other = partner(net, edge), k
    cdef i64 row = net.data[other] + sample[net.scope[other]]
    steps[0] += weight
    for k in range(net.row_starts[row], net.row_starts[row + 1]):
        steps[net.runs[k].first] -= weight
        steps[net.runs[k].second] += weight
    return 12 + 2 * (net.row_starts[row + 1] - net.row_starts[row])
