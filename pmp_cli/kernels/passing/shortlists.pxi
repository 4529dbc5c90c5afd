# Copies of the clauses that do not rest, for a sweep that visits only those.

cdef enum:
    NONE_LISTED = -1

cdef extern from *:
    const float RESTING "0.97f"  # A clause rests if all its w are above this.


cdef struct Shortlist:
    Clauses clauses
    int32_t* origins  # Where the warnings of each belong.
    int64_t room  # For edges, and for half as many clauses.


cdef inline int64_t find_awake(Tile tile, Desk desk, int32_t* found) noexcept nogil:
    """List the clauses on the desk that do not rest, without a branch on that. Return how many there are."""
    cdef int64_t clause, end, at = 0, count = 0
    cdef vec past = overhang(tile.length)
    cdef bint awake
    if tile.length:
        for clause in range(tile.count):
            found[count] = clause
            count += any_less(vmax((<vec*>(desk.w + at))[0], past), RESTING)
            at += tile.length
        return count
    for clause in range(tile.count):
        awake, end = False, tile.starts[clause + 1] - tile.starts[0]
        while at + WIDTH < end:
            awake |= any_less((<vec*>(desk.w + at))[0], RESTING)
            at += WIDTH
        found[count] = clause
        count += awake | any_less(vmax((<vec*>(desk.w + at))[0], overhang(end - at)), RESTING)
        at = end
    return count


cdef inline bint extend(Shortlist* short, Tile tile, Desk desk) noexcept nogil:
    """Add the clauses on the desk that do not rest. Return whether there was room."""
    cdef Clauses kept = short.clauses
    cdef int32_t* awake = <int32_t*>desk.u
    cdef int32_t* origins = short.origins + kept.count
    cdef int64_t* ends = kept.starts + kept.count + 1
    cdef int64_t i, at, last, shift, base = tile.starts[0], end = kept.starts[kept.count]
    if max(end + tile.starts[tile.count] - base, 2 * (kept.count + tile.count)) > short.room:
        return False
    cdef int64_t count = find_awake(tile, desk, awake)
    for i in range(count):
        origins[i] = tile.starts[awake[i]]
        at, last = tile.starts[awake[i]] - base, tile.starts[awake[i] + 1] - base
        shift = end - at
        ends[i] = end = last + shift
        while at < last:
            memcpy(kept.literals + shift + at, desk.literals + at, 4 * WIDTH)
            memcpy(kept.warnings + shift + at, desk.warnings + at, 2 * WIDTH)
            at += WIDTH
    short.clauses.count += count
    return True


cdef void hand_back(Shortlist* short, uint16_t* warnings) noexcept nogil:
    """Copy the warnings to where they belong, in pieces that overlap rather than touch a neighbor."""
    cdef Clauses kept = short.clauses
    cdef int64_t clause, at, end, shift
    for clause in range(kept.count):
        shift = short.origins[clause] - kept.starts[clause]
        at, end = kept.starts[clause], kept.starts[clause + 1]
        while at + 4 < end:
            memcpy(warnings + shift + at, kept.warnings + at, 8)
            at += 4
        if end - kept.starts[clause] >= 4:
            memcpy(warnings + shift + end - 4, kept.warnings + end - 4, 8)
        else:
            warnings[shift + at] = kept.warnings[at]
            warnings[shift + (at + end) // 2] = kept.warnings[(at + end) // 2]
            warnings[shift + end - 1] = kept.warnings[end - 1]
    short.clauses.count = NONE_LISTED
