# CUMULATIVE, whose views are the capacity and then each task's start, length and height.

cdef void timetable(Store* s, const int* tasks, int count, int capacity) noexcept nogil:
    """Keep each task off the times at which the compulsory parts of the others leave it no room."""
    cdef Event* profile = s.events  # The load is `value` from `key` to the next key.
    cdef i64* parts = s.marks  # [task, (begin, end, height)] of the compulsory part.
    cdef const int* task
    cdef int t, k, events = 0, steps = 0
    cdef i64 load = 0, peak = 0
    for t in range(count):
        task = tasks + 3 * t
        parts[3 * t], parts[3 * t + 1] = high(s, task[0]), s.low[task[0]] + s.low[task[1]]
        parts[3 * t + 2] = s.low[task[2]]
        if parts[3 * t] < parts[3 * t + 1] and parts[3 * t + 2] > 0:
            for k in range(2):
                profile[events].key, profile[events].value = parts[3 * t + k], (1 - 2 * k) * parts[3 * t + 2]
                events += 1
    sort_events(s, profile, events)
    for k in range(events):
        load += profile[k].value
        if k + 1 == events or profile[k + 1].key != profile[k].key:
            profile[steps].key, profile[steps].value = profile[k].key, load
            steps, peak = steps + 1, max(peak, load)
    at_least(s, capacity, peak)
    for t in range(count):
        task = tasks + 3 * t
        if s.failed:
            return
        if s.low[task[2]] > high(s, capacity):
            at_most(s, task[1], 0)
        elif s.low[task[1]] > 0:
            at_most(s, task[2], high(s, capacity))
            if peak + high(s, task[2]) > high(s, capacity) and steps:
                fit(s, task, parts + 3 * t, steps, high(s, capacity))


cdef inline int step_at(Store* s, int steps, i64 time) noexcept nogil:
    """The last step of the profile that begins at or before this time, or else the first."""
    cdef int first = 0, middle
    while steps - first > 1:
        middle = (first + steps) >> 1
        if s.events[middle].key <= time:
            first = middle
        else:
            steps = middle
    s.work += 20
    return first


cdef void fit(Store* s, const int* task, const i64* part, int steps, i64 capacity) noexcept nogil:
    cdef Event* profile = s.events
    cdef i64 start = s.low[task[0]], length = s.low[task[1]], end = high(s, task[0]) + length, room
    cdef int k
    if is_fixed(s, task[0]) and is_fixed(s, task[2]):
        return
    k = step_at(s, steps, start)
    while k + 1 < steps and profile[k].key < start + length:
        room = capacity - profile[k].value
        if part[0] <= profile[k].key < part[1]:
            room += part[2]
            at_most(s, task[2], room)
        if s.low[task[2]] > room:
            start = profile[k + 1].key
        k += 1
        s.work += 3
    k = min(step_at(s, steps, end - 1), steps - 2)
    while k >= 0 and profile[k + 1].key > end - length:
        room = capacity - profile[k].value + (part[2] if part[0] <= profile[k].key < part[1] else 0)
        if s.low[task[2]] > room:
            end = min(end, profile[k].key)
        k -= 1
        s.work += 3
    at_least(s, task[0], start)
    at_most(s, task[0], end - length)


cdef void overload(Store* s, const int* tasks, int count, int capacity) noexcept nogil:
    """Fail if the tasks that lie within some window need more energy than it has."""
    cdef const int* task
    cdef int t, k, stride = 1 + count // 100
    cdef i64 begin
    cdef double energy, room = high(s, capacity) * (1 + 1e-9)  # So that rounding refutes nothing.
    for t in range(count):
        s.events[t].key, s.events[t].value = high(s, tasks[3 * t]) + max(0, s.low[tasks[3 * t + 1]]), t
        s.events[count + t].key = s.low[tasks[3 * t]]
    sort_events(s, s.events, count)
    sort_events(s, s.events + count, count)
    for t in range(0, (count + stride - 1) // stride):
        begin, energy = s.events[count + t * stride].key, 0
        if t and begin == s.events[count + (t - 1) * stride].key:
            continue
        for k in range(count):
            task = tasks + 3 * s.events[k].value
            if s.low[task[0]] >= begin and s.low[task[1]] > 0:
                energy += <double>s.low[task[1]] * s.low[task[2]]
                s.failed |= energy > room * (s.events[k].key - begin)
        s.work += 4 * count


cdef void find_edges(Store* s, const int* tasks, int count, int side) noexcept nogil:
    """On a resource of capacity 1, a task that cannot run before or among some others follows them all.

    This is Nuijten's edge finding (1994). With `side` 1, time runs backward.
    """
    cdef Event* order = s.events  # Earliest starts, and the tasks that have them.
    cdef i64* ends = s.marks  # The latest, by place in that order, like these:
    cdef i64* lengths = s.marks + count
    cdef i64* finishes = s.marks + 2 * count  # How soon those of the set from here on can all be done.
    cdef int i, k, view
    cdef i64 load, finish, ahead, bound
    for i in range(count):
        order[i].key, order[i].value = s.low[tasks[3 * i] ^ side] - side * max(0, s.low[tasks[3 * i + 1]]), i
    sort_events(s, order, count)
    for i in range(count):
        lengths[i] = max(0, s.low[tasks[3 * order[i].value + 1]])
        ends[i] = high(s, tasks[3 * order[i].value] ^ side) + (1 - side) * lengths[i]
    for k in range(count):  # The set is that of the tasks that must end by this one's end.
        load, finish, ahead = 0, -LARGEST, -LARGEST
        for i in range(count - 1, -1, -1):
            if ends[i] <= ends[k] and lengths[i]:
                load += lengths[i]
                finish = max(finish, order[i].key + load)
            finishes[i] = finish
        s.failed |= finish > ends[k]
        for i in range(count):
            if ends[i] <= ends[k] and lengths[i]:
                ahead, load = max(ahead, order[i].key + load), load - lengths[i]
            elif lengths[i] and max(ahead, order[i].key + load) + lengths[i] > ends[k]:
                bound = finish if ahead + lengths[i] > ends[k] else finishes[i]
                view = tasks[3 * order[i].value] ^ side
                at_least(s, view, bound + side * lengths[i])
    s.work += 5 * count * count


cdef void add_arc(Store* s, int tail, int head, int length) noexcept nogil:
    s.arc_head[s.arcs], s.arc_length[s.arcs], s.next_arc[s.arcs] = head, length, s.first_arc[tail]
    s.first_arc[tail] = s.arcs
    s.arcs += 1
    if not s.queued[s.constraints + tail]:
        enqueue(s, s.constraints + tail, 0)


cdef inline void follow_arcs(Store* s, int view) noexcept nogil:
    cdef int arc = s.first_arc[view]
    while arc != NONE:
        at_least(s, s.arc_head[arc], s.low[view] + s.low[s.arc_length[arc]], view)
        arc = s.next_arc[arc]
        s.work += 5


cdef void chain(Store* s, const int* tasks, int count, const i64* values, const uint8_t* held) noexcept nogil:
    """Have the held tasks pass the resource on to each other as they do under `values`, at whatever times.

    Each takes from those that ended last before it (after Policella et al., 2004). That adds at most two
    precedences for each task, since all but the last that it takes from are left with nothing.
    """
    cdef i64* left = s.marks  # By place in the order of starts: what a task has yet to pass on.
    cdef i64* ends = s.marks + count
    cdef const int* task
    cdef const int* giver
    cdef int t, k, latest, kept = 0
    cdef i64 wanted, given
    for t in range(count):
        task = tasks + 3 * t
        if held[task[0] >> 1] and values[task[1] >> 1] > 0:
            s.events[kept].key, s.events[kept].value = values[task[0] >> 1], t
            kept += 1
    sort_events(s, s.events, kept)
    for t in range(kept):
        task = tasks + 3 * s.events[t].value
        wanted = left[t] = values[task[2] >> 1]
        ends[t] = s.events[t].key + values[task[1] >> 1]
        while wanted > 0:
            latest = NONE
            for k in range(t):
                if left[k] > 0 and ends[k] <= s.events[t].key and (latest == NONE or ends[k] > ends[latest]):
                    latest = k
            s.work += 2 * t
            if latest == NONE:  # The rest is capacity that no task has used yet.
                break
            giver, given = tasks + 3 * s.events[latest].value, min(wanted, left[latest])
            wanted, left[latest] = wanted - given, left[latest] - given
            add_arc(s, giver[0], task[0], giver[1])
            add_arc(s, task[0] ^ 1, giver[0] ^ 1, giver[1])
