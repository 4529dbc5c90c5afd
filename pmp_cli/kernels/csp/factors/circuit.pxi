# Circuits. Edge k of the factor is node k, and its label is the node that follows it.

cdef inline int successor(const Net* net, int factor, int node, int position) noexcept nogil:
    """-1 for a label that is no node."""
    cdef i64 label = label_at(net, net.starts[factor] + node, position)
    return label if 0 <= label < arity_of(net, factor) else -1


cdef Pair follow_sample(const Net* net, Frontier* frontier, int factor, const int* sample,
                        int cut) noexcept nogil:
    """Count the cycles of several nodes, and the nodes on any cycle. No path goes on from node `cut`.

    Afterwards `frontier.next_nodes[frontier.nodes[n] - 1]` says whether node n leads to `cut`.
    """
    cdef const int* scope = net.scope + net.starts[factor]
    cdef int* walks = frontier.nodes  # [node]: 1 + the node from which it was first reached.
    cdef int start, node, entry, length, count = arity_of(net, factor)
    cdef Pair found = Pair(0, 0)
    memset(walks, 0, count * sizeof(int))
    frontier.work += 12 * count
    if cut >= 0:
        walks[cut], frontier.next_nodes[cut] = cut + 1, True
    for start in range(count):
        if walks[start]:
            continue
        node, frontier.next_nodes[start] = start, False
        while node >= 0 and not walks[node]:
            walks[node] = start + 1
            node = successor(net, factor, node, sample[scope[node]])
        if node >= 0 and walks[node] != start + 1:
            frontier.next_nodes[start] = frontier.next_nodes[walks[node] - 1]
        elif node >= 0:
            entry, length = node, 1
            node = successor(net, factor, node, sample[scope[node]])
            while node != entry:
                node, length = successor(net, factor, node, sample[scope[node]]), length + 1
            found = Pair(found.first + (length > 1), found.second + length)
    return found


cdef double circuit_penalty(const Net* net, Frontier* frontier, int factor, const int* sample) noexcept nogil:
    cdef Pair found = follow_sample(net, frontier, factor, sample, -1)
    return fabs(found.first - 1) + (found.second < arity_of(net, factor))


cdef void circuit_scores(const Net* net, Frontier* frontier, int factor, i64 edge, const int* sample,
                         double* out) noexcept nogil:
    cdef const int* scope = net.scope + net.starts[factor]
    cdef int x, target, node = edge - net.starts[factor], count = arity_of(net, factor), entered = 0
    cdef int cycles = follow_sample(net, frontier, factor, sample, node).first
    cdef bint closes, strays
    for x in range(count):
        target = successor(net, factor, x, sample[scope[x]])
        if x != node and target >= 0 and not frontier.marks[target]:
            frontier.marks[target] = True
            entered += 1
    for x in range(extent(net, net.scope[edge])):
        target = successor(net, factor, node, x)
        closes = target >= 0 and target != node and frontier.next_nodes[frontier.nodes[target] - 1]
        strays = entered < count - 1 or target < 0 or frontier.marks[target] != 0
        out[x] = fabs(cycles + closes - 1) + strays
    memset(frontier.marks, 0, count)


cdef bint forbid_shortcuts(const Net* net, Domains* domains, int factor, int members) noexcept nogil:
    """A path of decided nodes may not close while a member lies off it. `counts` marks the members."""
    cdef i64 first = net.starts[factor]
    cdef int* onward = domains.items
    cdef int* entered = domains.ends
    cdef int start, node, variable, length, count = arity_of(net, factor)
    memset(entered, 0, count * sizeof(int))
    for node in range(count):
        variable, onward[node] = net.scope[first + node], -1
        if domains.sizes[variable] == 1:
            onward[node] = successor(net, factor, node, domains.lows[variable])
            if onward[node] < 0 or entered[onward[node]]:
                return False
            entered[onward[node]] = True
    for start in range(count):
        if onward[start] >= 0 and not entered[start]:
            node, length = start, 0
            while onward[node] >= 0:
                node, length = onward[node], length + 1
            if members > length + domains.counts[node]:
                if not close_labels(domains, net, first + node, start, start):
                    return False
    return True


cdef Verdict circuit_revise(const Net* net, Domains* domains, int factor) noexcept nogil:
    """The members, which cannot follow themselves, lie in one component, and no arc outside it is used."""
    cdef Digraph* graph = &domains.graph
    cdef const int* scope = net.scope + net.starts[factor]
    cdef int node, position, target, member = -1, members = 0, count = arity_of(net, factor)
    cdef i64 arcs = 0
    for node in range(count):
        graph.starts[node], domains.counts[node], position = arcs, True, domains.lows[scope[node]]
        while position >= 0:
            target = successor(net, factor, node, position)
            if target == node:
                domains.counts[node] = False
            elif target >= 0:
                graph.targets[arcs] = target
                arcs += 1
            position = next_open(domains, scope[node], position + 1)
        if domains.counts[node]:
            member, members = node, members + 1
    graph.starts[count] = arcs
    domains.work += 10 * arcs + 40 * count
    if not arcs or not forbid_shortcuts(net, domains, factor, members):
        return FAILED
    if not members or find_components(graph, count) == 1:
        return STABLE
    cdef int home = graph.components[member]
    for node in range(count):
        position = domains.lows[scope[node]]
        while position >= 0:
            target = successor(net, factor, node, position)
            if target < 0 or graph.components[node] != home or graph.components[target] != home:
                if target != node and not close(domains, net, scope[node], position, -1):
                    return FAILED
            position = next_open(domains, scope[node], position + 1)
    return STABLE
