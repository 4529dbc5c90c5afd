# Depth-first search. It picks variables by dom/wdeg, then by earliest start, then by dom/wdeg again.

cdef enum:
    FOUND, EXHAUSTED, GAVE_UP, PAUSED  # As `Ending` in `csp/intervals/search.py`.

cdef enum:
    LINEAR, EQUALS, ELEMENT, MAXIMUM, PRODUCT, DISTINCT, CIRCUIT, CUMULATIVE, VALUES  # As `Kind`.

cdef enum:
    PHASES = 3
    MOST_PROBED = 40


cdef struct Decision:
    i64 changes  # The length of the trail before it.
    i64 value
    int view
    bint exact  # The view equals the value; otherwise it is at most that.


cdef struct Search:
    int objective  # The view to make small.
    i64 ceiling, conflicts
    const int* preferred  # [variable]: its view that is better when small.
    const int* anchors  # [variable, 2]: for the order of two times, those two. Otherwise 0.
    i64* guide  # [variable]
    bint guided, saves, aims, probes, dominance
    double shuffles
    double* weight
    double* priority  # [variable]: random, to break ties.
    double bump, time_unit
    i64* postponed  # [view]: its bound while it waits for another to push it on.
    int* agenda  # The variables of each phase. The first `unfixed` include all that are not fixed.
    int begins[PHASES]
    i64 unfixed[PHASES]
    int last_conflict
    Decision* decisions
    i64 depth, room
    uint64_t random


cdef bint propagate(Store* s, i64 until) noexcept nogil:
    """Return whether it came to an end, which may be a failure, before its work reached `until`."""
    cdef int c, count, kind, side
    cdef int* views
    while not s.failed:
        if s.work >= until:
            return False
        c = dequeue(s)
        if c == NONE:
            s.round_began = s.clock
            break
        if c >= s.constraints:
            follow_arcs(s, c - s.constraints)
            continue
        kind, views, count = s.kinds[c], s.scope + s.starts[c], s.starts[c + 1] - s.starts[c]
        s.culprit = c
        s.work += 12 + 3 * count * (kind != ELEMENT)
        if kind == LINEAR:
            linear(s, views, s.weights + s.starts[c], count, s.numbers[c])
        elif kind == EQUALS:
            equals(s, views[0], views[1], s.numbers[c])
        elif kind == ELEMENT:
            element(s, views[0], views[1], views + 2, s.numbers[c])
        elif kind == MAXIMUM:
            maximum(s, views, count)
        elif kind == PRODUCT:
            product(s, views[0], views[1], views[2])
        elif kind == DISTINCT:
            distinct(s, views, count, &s.settled[c])
        elif kind == CIRCUIT:
            circuit(s, views, count, s.numbers[c])
        elif kind == VALUES:
            count_values(s, views[0], views + 1, count - 1)
        elif not s.numbers[c]:
            timetable(s, views + 1, count // 3, views[0])
            if s.thorough and not s.failed:
                overload(s, views + 1, count // 3, views[0])
        elif s.thorough:
            for side in range(2):
                find_edges(s, views + 1, count // 3, side)
    return True


cdef inline double width(Store* s, int variable) noexcept nogil:
    return high(s, 2 * variable) - s.low[2 * variable]


cdef int most_constrained(Store* s, Search* t, const int* variables, int count) noexcept nogil:
    """An order is as small as its two times are tight (Grimes and Hebrard, 2015)."""
    cdef int k, v, a, b, best = NONE
    cdef double size, weight, score, most = -1
    for k in range(count):
        v = variables[k]
        a, b, weight = t.anchors[2 * v], t.anchors[2 * v + 1], t.weight[v]
        if v == t.last_conflict:
            return v
        if a:
            size, weight = (1 + width(s, a) + width(s, b)) / t.time_unit, weight + t.weight[a] + t.weight[b]
        else:
            size = s.size[v] if s.listed[v] else min(width(s, v) + 1, 50 + width(s, v) / t.time_unit)
        score = weight * t.priority[v] / size
        if score > most:
            best, most = v, score
    return best


cdef int earliest(Store* s, Search* t, const int* variables, int count) noexcept nogil:
    """The view with the earliest start that is not postponed; among equals, one that is urgent.

    Under `dominance`, a task that was postponed in vain is a failure (Le Pape et al., 1994).
    """
    cdef int k, view, best = NONE, waiting = NONE
    cdef double urgency, most = 0
    for k in range(count):
        view = t.preferred[variables[k]]
        if t.postponed[view] == s.low[view]:
            if waiting == NONE or high(s, view) < high(s, waiting):
                waiting = view
            continue
        urgency = t.priority[view >> 1] / (1 + width(s, view >> 1))
        if best == NONE or s.low[view] < s.low[best] or (s.low[view] == s.low[best] and urgency > most):
            best, most = view, urgency
    if t.dominance and waiting != NONE and (best == NONE or high(s, waiting) < s.low[best]):
        s.failed, s.culprit = True, NONE
    return waiting if best == NONE else best


cdef i64 cheapest_value(Store* s, Search* t, int view) noexcept nogil:
    """Try each value, and return the one that leaves the lowest bound on the objective."""
    cdef i64 value, changes = s.changes, best = s.low[view], least = INT64_MAX
    cdef int ties = 0
    for value in range(s.low[view], high(s, view) + 1):
        if has(s, view, value):
            s.level += 1
            fix(s, view, value)
            if propagate(s, s.work + 1000000) and not s.failed and s.low[t.objective] <= least:
                ties = ties + 1 if s.low[t.objective] == least else 1
                if not random_below(&t.random, ties):
                    best, least = value, s.low[t.objective]
            undo(s, changes)
    return best


cdef void choose_value(Store* s, Search* t, int view, bint by_time, Decision* decision) noexcept nogil:
    cdef int v = view >> 1, a = t.anchors[2 * v], b = t.anchors[2 * v + 1]
    cdef i64 value = s.low[view], guide = -t.guide[v] if view & 1 else t.guide[v]
    cdef bint narrow = not by_time and (s.listed[v] or width(s, v) == 1)
    if t.guided and not by_time and has(s, view, guide):
        if not narrow and guide != value:  # A wide variable reaches its guide from each side in turn.
            view, guide = view ^ 1, -guide
        value = guide
    elif a != b:
        view = 2 * v
        value = s.low[2 * a] + width(s, a) * random_unit(&t.random) < s.low[2 * b] + width(s, b) / 2
    elif not narrow:
        if t.postponed[view] == value or t.postponed[view ^ 1] == s.low[view ^ 1]:
            value += (high(s, view) - value) >> 1
    elif t.probes and (s.size[v] <= MOST_PROBED or not s.listed[v]):
        value = cheapest_value(s, t, view)
    elif random_unit(&t.random) < t.shuffles:
        value += random_below(&t.random, high(s, view) - value + 1)
        while not has(s, view, value):
            value += 1
    decision.changes, decision.view, decision.value = s.changes, view, value
    decision.exact = narrow or a != b


cdef int choose_view(Store* s, Search* t, bint* by_time) noexcept nogil:
    cdef int phase, k, count
    cdef int* variables
    for phase in range(PHASES):
        if t.aims and phase == 1 and not is_fixed(s, t.objective):
            by_time[0] = True
            return t.objective
        variables, count, k = t.agenda + t.begins[phase], t.unfixed[phase], 0
        s.work += 8 * count
        while k < count:
            if is_fixed(s, 2 * variables[k]):
                count -= 1
                variables[k], variables[count] = variables[count], variables[k]
            else:
                k += 1
        if count != t.unfixed[phase]:
            assign(s, &t.unfixed[phase], count)
        if count:
            by_time[0] = phase == 1
            if by_time[0]:
                return earliest(s, t, variables, count)
            return t.preferred[most_constrained(s, t, variables, count)]
    return NONE


cdef void measure_times(Store* s, Search* t) noexcept nogil:
    """Widths count relative to the mean of the wide ones, so that the unit of time does not matter."""
    cdef int v, count = 1
    cdef double total = 1
    for v in range(s.variables):
        if width(s, v) > 1 and (s.watches[2 * s.variables + v] == s.watches[2 * s.variables + v + 1]):
            total, count = total + width(s, v), count + 1
    t.time_unit = total / count


cdef void blame(Store* s, Search* t) noexcept nogil:
    cdef i64 k, first = s.starts[s.culprit], end = s.starts[s.culprit + 1]
    for k in range(first, end):
        t.weight[s.scope[k] >> 1] += t.bump * min(1, 4.0 / (end - first))
    t.bump *= 1.002
    if t.bump > 1e100:
        for k in range(s.variables):
            t.weight[k] = max(t.weight[k] * 1e-100, 1e-100)
        t.bump *= 1e-100


cdef void save_values(Store* s, Search* t) noexcept nogil:
    cdef int v
    for v in range(s.variables):
        if is_fixed(s, 2 * v):
            t.guide[v] = s.low[2 * v]
    s.work += 2 * s.variables


cdef void decide(Store* s, Search* t, int view, bint by_time) noexcept nogil:
    cdef Decision* decision
    if t.depth == t.room:
        decision = <Decision*>realloc(t.decisions, (2 * t.room + 64) * sizeof(Decision))
        if decision == NULL:
            s.out_of_memory = s.failed = True
            return
        t.decisions, t.room = decision, 2 * t.room + 64
    decision = t.decisions + t.depth
    choose_value(s, t, view, by_time, decision)
    t.depth, s.level, s.culprit = t.depth + 1, s.level + 1, NONE
    at_most(s, decision.view, decision.value)
    if decision.exact:
        at_least(s, decision.view, decision.value)


cdef void refute(Store* s, Search* t) noexcept nogil:
    """Take the other branch of the last decision."""
    t.depth -= 1
    cdef Decision* decision = t.decisions + t.depth
    undo(s, decision.changes)
    if decision.exact:
        remove(s, decision.view, decision.value)
    else:
        at_least(s, decision.view, decision.value + 1)
        assign(s, &t.postponed[decision.view], decision.value + 1)
    at_most(s, t.objective, t.ceiling)


cdef int search(Store* s, Search* t, i64 until) noexcept nogil:
    cdef int view
    cdef bint by_time = False
    while propagate(s, until):
        if s.failed:
            if s.culprit != NONE:
                blame(s, t)
            if t.saves:
                save_values(s, t)
            if not t.depth or s.out_of_memory:
                return EXHAUSTED
            if t.conflicts <= 0:
                return GAVE_UP
            t.conflicts -= 1
            view = t.decisions[t.depth - 1].view
            if t.last_conflict == NONE or is_fixed(s, 2 * t.last_conflict):
                t.last_conflict = view >> 1
            refute(s, t)
        elif t.conflicts < 0:
            return GAVE_UP
        else:
            if not t.time_unit:
                measure_times(s, t)
            view = choose_view(s, t, &by_time)
            if view == NONE:
                return FOUND
            if not s.failed:
                decide(s, t, view, by_time)
    return PAUSED
