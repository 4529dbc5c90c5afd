# Global constraints. They have no exact messages, and answer for the other variables' sample.

cdef double global_penalty(const Net* net, Frontier* frontier, int factor, const int* sample) noexcept nogil:
    """0 exactly if the factor holds."""
    if net.kinds[factor] == CIRCUIT:
        return circuit_penalty(net, frontier, factor, sample)
    if net.kinds[factor] == CUMULATIVE:
        return cumulative_penalty(net, frontier, factor, sample)
    return channel_penalty(net, frontier, factor, sample)


cdef void global_scores(const Net* net, Frontier* frontier, int factor, i64 edge, const int* sample,
                        double* out) noexcept nogil:
    """How each position of an edge would leave the penalty, up to a constant."""
    if net.kinds[factor] == CIRCUIT:
        circuit_scores(net, frontier, factor, edge, sample, out)
    elif net.kinds[factor] == CUMULATIVE:
        cumulative_scores(net, frontier, factor, edge, sample, out)
    else:
        channel_scores(net, factor, edge, sample, out)


cdef void global_message(const Net* net, Frontier* frontier, int factor, i64 edge, const int* sample,
                         double gamma, double* out) noexcept nogil:
    """(1 - γ) to the power of the penalty, which says nothing at γ = 0 and is Gibbs sampling at γ = 1."""
    cdef double least = INFINITY, rate = log(max(1 - gamma, 1e-200))
    cdef int x, size = extent(net, net.scope[edge])
    global_scores(net, frontier, factor, edge, sample, out)
    for x in range(size):
        if net.allowed[net.offsets[net.scope[edge]] + x]:
            least = min(least, out[x])
    for x in range(size):
        out[x] = exp(rate * (out[x] - least)) if out[x] > least else 1


cdef Verdict global_revise(const Net* net, Domains* domains, int factor) noexcept nogil:
    if net.kinds[factor] == CIRCUIT:
        return circuit_revise(net, domains, factor)
    if net.kinds[factor] == CUMULATIVE:
        return cumulative_revise(net, domains, factor)
    return channel_revise(net, domains, factor)
