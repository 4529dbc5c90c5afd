# Domains, the trail and the queue. `pmp_cli/model/intervals.py` says what views and literals are.

cdef enum:
    NONE = -1
    CYCLE_SUSPECT = 4  # From this many rises in one propagation, a bound remembers which other raised it.

cdef i64 LARGEST = 1LL << 62


cdef struct Change:
    i64* cell
    i64 before


cdef struct Event:
    i64 key
    i64 value


cdef struct Queue:
    int* items
    int first, count, room


cdef struct Store:
    int variables, constraints
    # The model.
    const int* kinds
    const i64* starts
    int* scope
    const i64* weights
    const i64* numbers
    const int* guards  # [constraint]: the literal without which it says nothing.
    # Those in `watchers[watches[w]:watches[w + 1]]` wake when view w rises, or with w = 2·variables + v, when
    # variable v loses an inner value.
    const i64* watches
    const int* watchers
    const uint8_t* costly  # [constraint]: it waits until the others are done.

    i64* low  # [view]
    # A listed variable has the value x if `gone[origin[variable] + x]` is 0, and `size` values in all.
    const uint8_t* listed
    const i64* origin
    i64* gone
    i64* size
    i64* settled  # [constraint]: how many of a DISTINCT's variables have given up their value.

    Change* trail
    i64 changes, trail_room
    i64 level  # A number that no earlier stretch of the trail had.
    i64* saved_at  # [view]: the level at which its bound was last put on the trail.

    Queue queues[2]
    uint8_t* queued  # [constraint], and then [view] for its precedences.
    bint failed, out_of_memory, thorough
    int culprit  # The constraint that ran last.
    i64 work

    # How each view has risen since `round_began`, on a clock that counts rises.
    i64 clock, round_began
    i64* risen_at
    int* rises
    int* parent  # The view that it is a fixed distance above, if that is known.
    bint skipped  # Whether a rise has ever been left unpropagated.

    # Precedences that a neighborhood adds: each view has a list of those that follow it by a length.
    int* first_arc
    int* next_arc
    int* arc_head
    int* arc_length
    int arcs

    Event* events  # Scratch, like `marks`.
    i64* marks


cdef inline i64 high(Store* s, int view) noexcept nogil:
    return -s.low[view ^ 1]


cdef inline bint is_fixed(Store* s, int view) noexcept nogil:
    return s.low[view] == -s.low[view ^ 1]


cdef inline bint is_true(Store* s, int literal) noexcept nogil:
    return s.low[literal] + (literal & 1) > 0


cdef inline bint has(Store* s, int view, i64 value) noexcept nogil:
    if value < s.low[view] or value > high(s, view):
        return False
    return not (s.listed[view >> 1] and s.gone[s.origin[view >> 1] + (-value if view & 1 else value)])


cdef inline void assign(Store* s, i64* cell, i64 value) noexcept nogil:
    """Set a cell until the search goes back."""
    cdef Change* larger
    if s.changes == s.trail_room:
        larger = <Change*>realloc(s.trail, (2 * s.trail_room + 1024) * sizeof(Change))
        if larger == NULL:
            s.out_of_memory = s.failed = True
            return
        s.trail, s.trail_room = larger, 2 * s.trail_room + 1024
    s.trail[s.changes].cell, s.trail[s.changes].before = cell, cell[0]
    s.changes += 1
    cell[0] = value


cdef inline void enqueue(Store* s, int item, int priority) noexcept nogil:
    cdef Queue* queue = &s.queues[priority]
    s.queued[item] = True
    queue.items[ring_place(queue.first, queue.count, queue.room)] = item
    queue.count += 1


cdef inline int dequeue(Store* s) noexcept nogil:
    cdef Queue* queue = &s.queues[0 if s.queues[0].count else 1]
    if not queue.count:
        return NONE
    cdef int item = queue.items[queue.first]
    queue.first, queue.count = following(queue.first, queue.room), queue.count - 1
    s.queued[item] = False
    return item


cdef void undo(Store* s, i64 changes) noexcept nogil:
    """Go back to a fixpoint, at which the trail had this length."""
    s.work += s.changes - changes
    while s.changes > changes:
        s.changes -= 1
        s.trail[s.changes].cell[0] = s.trail[s.changes].before
    while dequeue(s) != NONE:
        pass
    s.failed, s.level, s.round_began, s.culprit = s.out_of_memory, s.level + 1, s.clock, NONE


cdef inline void wake(Store* s, int watch) noexcept nogil:
    cdef i64 k
    cdef int c
    s.work += 2 * (s.watches[watch + 1] - s.watches[watch])
    for k in range(s.watches[watch], s.watches[watch + 1]):
        c = s.watchers[k]
        if not s.queued[c] and not is_true(s, s.guards[c] ^ 1):
            enqueue(s, c, s.costly[c])


cdef bint on_cycle(Store* s, int view) noexcept nogil:
    """Whether parents lead in a circle, along which bounds would rise for ever (as in Bellman-Ford)."""
    cdef int marked = view
    cdef i64 steps = 0
    while s.risen_at[view] > s.round_began and s.parent[view] != NONE:
        view, steps = s.parent[view], steps + 1
        s.work += 2
        if view == marked:
            return True
        if not steps & (steps - 1):
            marked = view
    return False


cdef void lift(Store* s, int view, i64 value, int parent) noexcept nogil:
    cdef int variable = view >> 1, sign = 1 - 2 * (view & 1)
    cdef i64 x, lost = 0
    cdef i64* gone
    if value > high(s, view):
        s.failed = True
        return
    if s.listed[variable]:
        gone = s.gone + s.origin[variable]
        while gone[sign * value]:  # It ends at the other bound, which is never gone.
            value, parent = value + 1, NONE
        for x in range(s.low[view], value):
            lost += not gone[sign * x]
        s.work += value - s.low[view]
        assign(s, &s.size[variable], s.size[variable] - lost)
    if s.saved_at[view] != s.level:
        s.saved_at[view] = s.level
        assign(s, &s.low[view], value)
    s.low[view] = value
    s.rises[view] = s.rises[view] + 1 if s.risen_at[view] > s.round_began else 1
    s.clock += 1
    s.risen_at[view], s.parent[view] = s.clock, parent
    s.work += 12
    if s.rises[view] % CYCLE_SUSPECT == 0 and on_cycle(s, view):
        s.failed = True
    elif s.rises[view] > 500 + s.variables and not is_fixed(s, view):
        s.skipped = True  # Bounds that creep are left to the search. Every constraint still sees the end.
    else:
        wake(s, view)
        if s.skipped and is_fixed(s, view):
            wake(s, view ^ 1)
        if s.first_arc[view] != NONE and not s.queued[s.constraints + view]:
            enqueue(s, s.constraints + view, 0)


cdef inline void at_least(Store* s, int view, i64 value, int parent=NONE) noexcept nogil:
    """Give a `parent` only if `view - parent` is at least `value - low[parent]` in every solution."""
    if value > s.low[view]:
        lift(s, view, value, parent)


cdef inline void at_most(Store* s, int view, i64 value) noexcept nogil:
    at_least(s, view ^ 1, -value)


cdef inline void not_below(Store* s, int view, int other) noexcept nogil:
    at_least(s, view, s.low[other], other)
    at_least(s, other ^ 1, s.low[view ^ 1], view ^ 1)


cdef inline void make_true(Store* s, int literal) noexcept nogil:
    at_least(s, literal, 1 - (literal & 1))


cdef inline void fix(Store* s, int view, i64 value) noexcept nogil:
    at_least(s, view, value)
    at_most(s, view, value)


cdef void remove(Store* s, int view, i64 value) noexcept nogil:
    """A variable that is not listed loses a value only at one of its bounds."""
    cdef int variable = view >> 1
    if value == s.low[view]:
        lift(s, view, value + 1, NONE)
    elif value == high(s, view):
        lift(s, view ^ 1, 1 - value, NONE)
    elif s.listed[variable] and has(s, view, value):
        assign(s, &s.gone[s.origin[variable] + (-value if view & 1 else value)], 1)
        assign(s, &s.size[variable], s.size[variable] - 1)
        wake(s, 2 * s.variables + variable)


cdef void sort_events(Store* s, Event* events, int count) noexcept nogil:
    """Shellsort, by key."""
    cdef int gap = 1, i, j
    cdef Event moved
    while gap < count // 6:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            moved, j = events[i], i
            while j >= gap and events[j - gap].key > moved.key:
                events[j] = events[j - gap]
                j -= gap
            events[j] = moved
        s.work += 10 * count
        gap //= 3
