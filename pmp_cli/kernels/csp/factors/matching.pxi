# Hall sets of allDifferent, by a matching and its alternating cycles (Régin, 1994).
#
# A *place* is an edge's index within its factor. `owners` gives, for each label and for -1, the place that is
# matched to it, or -1.

cdef int largest_hall_set(const Net* net, Domains* domains, int factor, int free) noexcept nogil:
    """A Hall set of k variables needs k with at most k positions. Return the greatest such k, or 0."""
    cdef int* tally = domains.items
    cdef int size, smaller = 0, largest = 0
    cdef i64 edge
    memset(tally, 0, (free + 1) * sizeof(int))
    for edge in range(net.starts[factor], net.starts[factor + 1]):
        tally[min(domains.sizes[net.scope[edge]], free)] += 1
    for size in range(2, free):
        smaller += tally[size]
        if smaller >= size:
            largest = size
    return largest


cdef bint augment(const Net* net, Domains* domains, i64 first, int* owners, int newcomer) noexcept nogil:
    """Match one more place, by a breadth-first search for a free label."""
    cdef int* queue = domains.items
    cdef int* parents = domains.graph.path
    cdef int* positions = domains.ends  # [place]: the position by which its parent wants its label.
    cdef int place = newcomer, position = -1, owner, done = 0, count = 1, k
    cdef i64 label
    queue[0], domains.marks[newcomer] = newcomer, True
    while done < count and position < 0:
        place = queue[done]
        done += 1
        position = domains.lows[net.scope[first + place]]
        while position >= 0:
            domains.work += 5
            owner = owners[label_at(net, first + place, position)]
            if owner < 0:
                break
            if not domains.marks[owner]:
                domains.marks[owner], parents[owner], positions[owner] = True, place, position
                queue[count] = owner
                count += 1
            position = next_open(domains, net.scope[first + place], position + 1)
    for k in range(count):
        domains.marks[queue[k]] = 0
    while position >= 0:
        domains.matched[first + place], label = position, label_at(net, first + place, position)
        if label >= 0:
            owners[label] = place
        if place == newcomer:
            return True
        place, position = parents[place], positions[place]
    return False


cdef bint match_places(const Net* net, Domains* domains, int factor, int* owners, int largest) noexcept nogil:
    """Match the free places of at most `largest` positions, keeping what still holds of the last matching."""
    cdef i64 edge, label, first = net.starts[factor]
    cdef int variable
    memset(owners - 1, 0xFF, (label_count(net, factor) + 1) * sizeof(int))
    for edge in range(first, net.starts[factor + 1]):
        variable, label = net.scope[edge], label_at(net, edge, domains.matched[edge])
        if 1 < domains.sizes[variable] <= largest and label >= 0 and owners[label] < 0:
            if is_open(domains, variable, domains.matched[edge]):
                owners[label] = edge - first
    for edge in range(first, net.starts[factor + 1]):
        if 1 < domains.sizes[net.scope[edge]] <= largest:
            if owners[label_at(net, edge, domains.matched[edge])] != edge - first:
                if not augment(net, domains, first, owners, edge - first):
                    return False
    return True


cdef bint reserve_hall_sets(const Net* net, Domains* domains, int factor, int largest) noexcept nogil:
    """Close the labels of each Hall set to the variables outside it. The taken labels must be closed."""
    cdef Digraph* graph = &domains.graph
    cdef int* owners = domains.counts + 1
    cdef i64 first = net.starts[factor], arcs = 0
    cdef int place, variable, position, owner, component
    cdef int spare = net.starts[factor + 1] - first  # The node of all free labels, which leads everywhere.
    if not match_places(net, domains, factor, owners, largest):
        return False
    for place in range(spare):
        variable, graph.starts[place] = net.scope[first + place], arcs
        position = domains.lows[variable] if 1 < domains.sizes[variable] <= largest else -1
        if position < 0:
            graph.targets[arcs] = spare
            arcs += 1
        while position >= 0:
            owner = owners[label_at(net, first + place, position)]
            graph.targets[arcs] = owner if owner >= 0 else spare
            arcs += 1
            position = next_open(domains, variable, position + 1)
    graph.starts[spare], graph.starts[spare + 1] = arcs, arcs + spare
    for place in range(spare):
        graph.targets[arcs + place] = place
    domains.work += 10 * arcs + 30 * spare
    if find_components(graph, spare + 1) == 1:
        return True
    for place in range(spare):
        variable = net.scope[first + place]
        position = domains.lows[variable]
        domains.work += 4 * domains.sizes[variable]
        while position >= 0:
            owner = owners[label_at(net, first + place, position)]
            component = graph.components[owner if owner >= 0 else spare]
            if component != graph.components[spare] and component != graph.components[place]:
                if not close(domains, net, variable, position, -1):
                    return False
            position = next_open(domains, variable, position + 1)
    return True


cdef Verdict distinct_match(const Net* net, Domains* domains, int factor, int free) noexcept nogil:
    """Look for Hall sets, but the more often that has been in vain, the more revisions go without."""
    cdef Pair* rest = domains.rests + factor  # The revisions still to skip, and those to skip next time.
    cdef i64 before = domains.trail_size
    if rest.first:
        rest.first -= 1
        return STABLE
    cdef int largest = largest_hall_set(net, domains, factor, free)
    if largest and not reserve_hall_sets(net, domains, factor, largest):
        rest.second = 0
        return FAILED
    if largest:
        rest.second = min(rest.second + 1, 256) if domains.trail_size == before else rest.second // 2
        rest.first = rest.second // 8
    return STABLE
