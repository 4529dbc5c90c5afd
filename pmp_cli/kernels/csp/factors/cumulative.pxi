# Tasks on one resource. Each has three edges: its start, length and height. The last edge is the capacity.

cdef i64 HORIZON = 1LL << 61


cdef inline int add_task(Step* steps, int count, i64 start, i64 end, i64 height) noexcept nogil:
    if start >= end or not height:
        return count
    steps[count], steps[count + 1] = Step(start, height), Step(end, -height)
    return count + 2


cdef int settle_profile(Step* steps, int count) noexcept nogil:
    """Turn changes of load into segments that cover all time. Segment k ends where step k + 1 begins."""
    cdef int j, k, gap = 1, segments = 0
    cdef Step step
    steps[count], steps[count + 1] = Step(-HORIZON, 0), Step(HORIZON, 0)
    count += 2
    while 9 * gap < count:
        gap = 3 * gap + 1
    while gap:  # Shell's sort.
        for k in range(gap, count):
            step, j = steps[k], k
            while j >= gap and steps[j - gap].time > step.time:
                steps[j] = steps[j - gap]
                j -= gap
            steps[j] = step
        gap //= 3
    for k in range(1, count):
        step = Step(steps[k].time, steps[segments].load + steps[k].load)
        segments += step.time > steps[segments].time
        steps[segments] = step
    return segments


cdef inline i64 sampled(const Net* net, i64 edge, const int* sample) noexcept nogil:
    return label_at(net, edge, sample[net.scope[edge]])


cdef int sample_profile(const Net* net, Frontier* frontier, int factor, const int* sample,
                        i64 without) noexcept nogil:
    """The profile of all tasks but the one whose start is the edge `without`."""
    cdef i64 edge, start
    cdef int count = 0
    for edge in range(net.starts[factor], net.starts[factor + 1] - 1, 3):
        if edge != without:
            start = sampled(net, edge, sample)
            count = add_task(
                frontier.steps, count, start, start + sampled(net, edge + 1, sample),
                sampled(net, edge + 2, sample),
            )
    frontier.work += 25 * arity_of(net, factor)
    return settle_profile(frontier.steps, count)


cdef double overload(const Step* steps, int segments, i64 capacity) noexcept nogil:
    cdef double area = capacity < 0
    cdef int k
    for k in range(1, segments - 1):
        area += <double>max(steps[k].load - capacity, 0) * (steps[k + 1].time - steps[k].time)
    return area


cdef double cumulative_penalty(const Net* net, Frontier* frontier, int factor,
                               const int* sample) noexcept nogil:
    cdef int segments = sample_profile(net, frontier, factor, sample, -1)
    cdef i64 capacity = sampled(net, net.starts[factor + 1] - 1, sample)
    return overload(frontier.steps, segments, capacity) / net.scales[factor]


cdef void cumulative_scores(const Net* net, Frontier* frontier, int factor, i64 edge, const int* sample,
                            double* out) noexcept nogil:
    """The area by which the edge's task would add to the overload."""
    cdef const Step* steps = frontier.steps
    cdef int role = (edge - net.starts[factor]) % 3, x, k, earliest = 0
    cdef int segments = sample_profile(net, frontier, factor, sample, edge - role)
    cdef i64 capacity = sampled(net, net.starts[factor + 1] - 1, sample), end, excess
    cdef i64[3] task
    if edge == net.starts[factor + 1] - 1:
        for x in range(extent(net, net.scope[edge])):
            out[x] = overload(steps, segments, label_at(net, edge, x)) / net.scales[factor]
        return
    for k in range(3):
        task[k] = sampled(net, edge - role + k, sample)
    for x in range(extent(net, net.scope[edge])):
        task[role], out[x] = label_at(net, edge, x), 0
        while steps[earliest + 1].time <= task[0]:
            earliest += 1
        k, end = earliest, task[0] + max(task[1], 0)
        while steps[k].time < end:
            excess = min(max(steps[k].load + task[2] - capacity, 0), task[2])
            out[x] += <double>excess * (min(steps[k + 1].time, end) - max(steps[k].time, task[0]))
            k += 1
        out[x] /= net.scales[factor]
        frontier.work += 5 + 4 * (k - earliest)


cdef bint fit_task(const Net* net, Domains* domains, i64 edge, int segments, i64 capacity) noexcept nogil:
    """Keep one task out of the segments that have no room for it."""
    cdef const Step* steps = domains.steps
    cdef i64 earliest = least_label(net, domains, edge), latest = most_label(net, domains, edge)
    cdef i64 length = least_label(net, domains, edge + 1), height = least_label(net, domains, edge + 2)
    cdef i64 reach = latest + most_label(net, domains, edge + 1), begin, end, room
    cdef int k
    for k in range(segments):
        begin, end, room = steps[k].time, steps[k + 1].time, capacity - steps[k].load
        if begin >= reach:
            break
        if end <= earliest:
            continue
        domains.work += 4
        if max(begin, latest) < min(end, earliest + length):  # It surely runs here, and is in the profile.
            if not close_labels(domains, net, edge + 2, room + height + 1, LARGEST_SUM):
                return False
        elif height > room:
            if length > 0 and not close_labels(domains, net, edge, begin - length + 1, end - 1):
                return False
            if latest < end:
                if not close_labels(domains, net, edge + 1, max(begin - earliest, 0) + 1, LARGEST_SUM):
                    return False
    domains.work += 20 + segments // 2
    return True


cdef Verdict cumulative_revise(const Net* net, Domains* domains, int factor) noexcept nogil:
    """Time-tabling: the parts that tasks occupy wherever they start make a profile, which all must fit."""
    cdef i64 edge, last = net.starts[factor + 1] - 1, peak = 0, capacity = most_label(net, domains, last)
    cdef const int* sizes = domains.sizes
    cdef int k, count = 0
    for edge in range(net.starts[factor], last, 3):
        count = add_task(
            domains.steps, count, most_label(net, domains, edge),
            least_label(net, domains, edge) + least_label(net, domains, edge + 1),
            least_label(net, domains, edge + 2),
        )
    domains.work += 6 * arity_of(net, factor) + 20 * count
    count = settle_profile(domains.steps, count)
    for k in range(count):
        peak = max(peak, domains.steps[k].load)
    if not close_labels(domains, net, last, -LARGEST_SUM, peak - 1):
        return FAILED
    for edge in range(net.starts[factor], last, 3):
        if max(sizes[net.scope[edge]], sizes[net.scope[edge + 1]], sizes[net.scope[edge + 2]]) > 1:
            if peak + most_label(net, domains, edge + 2) > capacity:
                if not fit_task(net, domains, edge, count, capacity):
                    return FAILED
    return STABLE
