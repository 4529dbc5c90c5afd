# Layered graphs: tables, automata and the like. In a flow, slot -1 of each layer is the dead node.

cdef enum:
    REACHED = 1
    ALIVE = 2


cdef inline i64 first_arc_from(const Net* net, i64 node, int position) noexcept nogil:
    cdef i64 low = net.arc_starts[node], high = net.arc_starts[node + 1], middle
    while low < high:
        middle = (low + high) >> 1
        if net.arcs[middle].first < position:
            low = middle + 1
        else:
            high = middle
    return low


cdef int diagram_strays(const Net* net, Frontier* frontier, int factor, const int* sample,
                        int limit) noexcept nogil:
    """How often, up to `limit`, a walk along the sample must leave it: 0 exactly if the factor holds."""
    cdef int* nodes = frontier.nodes
    cdef int* found = frontier.next_nodes
    cdef int count = 1, found_count, strays = 0, position, target, k
    cdef i64 edge, node, arc, base
    cdef bint listed
    nodes[0] = 0
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        base, position, found_count = net.layer_starts[net.data[edge]], sample[net.scope[edge]], 0
        frontier.work += 15 * count
        for k in range(count):
            node = base + nodes[k]
            arc, listed = first_arc_from(net, node, position), False
            while True:
                if arc < net.arc_starts[node + 1] and net.arcs[arc].first == position:
                    target = net.arcs[arc].second
                elif listed:
                    break
                else:
                    target = net.fallbacks[node]
                if target >= 0 and not frontier.marks[target]:
                    frontier.marks[target] = REACHED
                    found[found_count] = target
                    found_count += 1
                arc, listed = arc + 1, True
        for k in range(found_count):
            frontier.marks[found[k]] = 0
        if not found_count:
            strays += 1
            node = base + nodes[0]
            found[0], found_count = net.fallbacks[node], 1
            if found[0] < 0 and net.arc_starts[node] < net.arc_starts[node + 1]:
                found[0] = net.arcs[net.arc_starts[node]].second
            if strays == limit or found[0] < 0:
                break
        nodes, found, count = found, nodes, found_count
    return strays


cdef inline int reach(Domains* domains, int count, int node) noexcept nogil:
    if domains.marks[node]:
        return count
    domains.marks[node] = REACHED
    domains.items[count] = node
    return count + 1


cdef bint diagram_descend(const Net* net, Domains* domains, int factor) noexcept nogil:
    """List the nodes that open positions reach, layer by layer. Return whether no open position strays."""
    cdef i64 first = net.starts[factor], arc, node
    cdef const i64* layers = net.layer_starts + net.data[first]
    cdef int layer, k, variable, low, high, position, listed, below, count = reach(domains, 0, 0)
    cdef bint entailed = True
    domains.ends[0], domains.ends[1] = 0, 1
    for layer in range(net.starts[factor + 1] - first):
        variable, below = net.scope[first + layer], layers[layer + 1] - layers[0]
        low, high = domains.lows[variable], domains.highs[variable]
        domains.work += 30 + 3 * domains.sizes[variable]
        for k in range(domains.ends[layer], domains.ends[layer + 1]):
            node, listed, position = layers[0] + domains.items[k], 0, -1
            arc = first_arc_from(net, node, low)
            while arc < net.arc_starts[node + 1] and net.arcs[arc].first <= high:
                if is_open(domains, variable, net.arcs[arc].first):
                    listed += net.arcs[arc].first != position
                    position = net.arcs[arc].first
                    if net.arcs[arc].second >= 0:
                        count = reach(domains, count, below + net.arcs[arc].second)
                    else:
                        entailed = False
                arc += 1
                domains.work += 6
            domains.work += 20
            if listed < domains.sizes[variable]:
                if net.fallbacks[node] >= 0:
                    count = reach(domains, count, below + net.fallbacks[node])
                else:
                    entailed = False
        domains.ends[layer + 2] = count
    return entailed


cdef bint diagram_ascend(const Net* net, Domains* domains, int factor, int layer) noexcept nogil:
    """Mark the reached nodes of a layer that lead on, and close the positions that none of them uses."""
    cdef i64 first = net.starts[factor], arc, node
    cdef const i64* layers = net.layer_starts + net.data[first]
    cdef const u8* below = domains.marks + (layers[layer + 1] - layers[0])
    cdef int variable = net.scope[first + layer], k, listed, blankets = 0
    cdef int low = domains.lows[variable], high = domains.highs[variable], position = low
    cdef bint blanket, leads, alive
    while position >= 0:
        domains.counts[position] = 0
        position = next_open(domains, variable, position + 1)
    for k in range(domains.ends[layer], domains.ends[layer + 1]):
        node, listed, alive = layers[0] + domains.items[k], 0, False
        # A live fallback supports every position but those that the node lists.
        blanket = net.fallbacks[node] >= 0 and below[net.fallbacks[node]] == ALIVE
        blankets += blanket
        arc = first_arc_from(net, node, low)
        while arc < net.arc_starts[node + 1] and net.arcs[arc].first <= high:
            if is_open(domains, variable, net.arcs[arc].first):
                leads = net.arcs[arc].second >= 0 and below[net.arcs[arc].second] == ALIVE
                domains.counts[net.arcs[arc].first] += leads - blanket
                alive |= leads
                listed += 1
            arc += 1
        if alive or blanket and listed < domains.sizes[variable]:
            domains.marks[domains.items[k]] = ALIVE
    position = low
    while position >= 0:
        if domains.counts[position] + blankets == 0 and not close(domains, net, variable, position, factor):
            return False
        position = next_open(domains, variable, position + 1)
    return True


cdef Verdict diagram_revise(const Net* net, Domains* domains, int factor) noexcept nogil:
    cdef int arity = net.starts[factor + 1] - net.starts[factor], layer, k
    cdef Verdict verdict = ENTAILED if diagram_descend(net, domains, factor) else STABLE
    if domains.ends[arity] == domains.ends[arity + 1]:
        verdict = FAILED
    elif verdict == STABLE:
        domains.marks[domains.items[domains.ends[arity]]] = ALIVE
        for layer in range(arity - 1, -1, -1):
            if not diagram_ascend(net, domains, factor, layer):
                verdict = FAILED
                break
    for k in range(domains.ends[arity + 1]):
        domains.marks[domains.items[k]] = 0
    return verdict


cdef inline i64 diagram_width(const Net* net, i64 layer) noexcept nogil:
    return net.layer_starts[layer + 1] - net.layer_starts[layer]


cdef void diagram_forward(const Net* net, Flow* flow, int factor, i64 edge) noexcept nogil:
    cdef const double* message = flow.messages + flow.starts[edge]
    cdef const double* before = flow.forward + flow.blocks[edge + factor]
    cdef double* after = flow.forward + flow.blocks[edge + factor + 1]
    cdef i64 layer = net.data[edge], base = net.layer_starts[layer], node, arc
    cdef double weight, unlisted
    fill(after - 1, diagram_width(net, layer + 1) + 1, 0)
    for node in range(base, net.layer_starts[layer + 1]):
        weight, unlisted = before[node - base], 1
        if weight > 0:
            for arc in range(net.arc_starts[node], net.arc_starts[node + 1]):
                after[net.arcs[arc].second] += weight * message[net.arcs[arc].first]
                unlisted -= message[net.arcs[arc].first]
            after[net.fallbacks[node]] += weight * max(unlisted, 0.0)
    normalize(after, diagram_width(net, layer + 1))


cdef void diagram_backward(const Net* net, Flow* flow, int factor, i64 edge) noexcept nogil:
    cdef const double* message = flow.messages + flow.starts[edge]
    cdef double* before = flow.backward + flow.blocks[edge + factor]
    cdef const double* after = flow.backward + flow.blocks[edge + factor + 1]
    cdef i64 layer = net.data[edge], base = net.layer_starts[layer], node, arc
    cdef double total, unlisted
    for node in range(base, net.layer_starts[layer + 1]):
        total, unlisted = 0, 1
        for arc in range(net.arc_starts[node], net.arc_starts[node + 1]):
            total += message[net.arcs[arc].first] * after[net.arcs[arc].second]
            unlisted -= message[net.arcs[arc].first]
        before[node - base] = total + max(unlisted, 0.0) * after[net.fallbacks[node]]
    normalize(before, diagram_width(net, layer))


cdef void diagram_message(const Net* net, const Flow* flow, int factor, i64 edge, double* out) noexcept nogil:
    cdef const double* before = flow.forward + flow.blocks[edge + factor]
    cdef const double* after = flow.backward + flow.blocks[edge + factor + 1]
    cdef i64 layer = net.data[edge], base = net.layer_starts[layer], node, arc
    cdef int x, size = extent(net, net.scope[edge])
    cdef double weight, fallback, blanket = 0
    fill(out, size, 0)
    for node in range(base, net.layer_starts[layer + 1]):
        weight, fallback = before[node - base], after[net.fallbacks[node]]
        if weight > 0:
            blanket += weight * fallback
            for arc in range(net.arc_starts[node], net.arc_starts[node + 1]):
                out[net.arcs[arc].first] += weight * (after[net.arcs[arc].second] - fallback)
    for x in range(size):
        out[x] = max(out[x] + blanket, 0.0)
