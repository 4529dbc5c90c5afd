# The update of a few clauses at once, on one thread's desk. All steps but one ignore where clauses end.

cdef enum:
    WARNING_UNIT = 11  # Warnings and their sums count in units of 2^−11,
    RATIO_UNIT = 6  # and ρ in units of 2^−6,
    LEAST_RATIO = -24  # up from this.
    RATIO_BITS = 12
    RATIO_MASK = (1 << RATIO_BITS) - 1
    TILE = 256  # About this many edges go through each step together, so that no step waits for another.
    GAP = 16  # Spare entries after a run of clauses, which whole vectors may overwrite.


cdef struct Clauses:
    int64_t count
    int64_t* starts
    int32_t* literals
    uint16_t* warnings


cdef struct Desk:
    # What one thread works on.
    int32_t* table  # By signed literal. Entry 0 takes the spare lanes.
    int32_t* literals
    uint16_t* warnings
    real* u
    real* w


cdef struct Tile:
    # The clauses that are on a desk.
    const int64_t* starts
    int64_t count
    int64_t length  # That of them all, if it is the same and fits a vector; else 0.


cdef inline vec overhang(int64_t length) noexcept nogil:
    """1 in the lanes of a clause's last vector that lie past its end, and 0 in the others."""
    return if_less(lane_numbers(), splat((length - 1) % WIDTH + 1), splat(0), splat(1))


cdef inline void multiply(Tile tile, Desk desk) noexcept nogil:
    """Set each edge's w to the product of its clause's u. The next clause overwrites the overhang."""
    cdef int64_t clause, first, end, at = 0
    cdef vec product, past = overhang(tile.length)
    if tile.length:
        while at < tile.count * tile.length:
            (<vec*>(desk.w + at))[0] = product_of_lanes(vmax((<vec*>(desk.u + at))[0], past))
            at += tile.length
        return
    for clause in range(tile.count):
        first, end = tile.starts[clause] - tile.starts[0], tile.starts[clause + 1] - tile.starts[0]
        product, at = splat(1), first
        while at + WIDTH < end:
            product *= (<vec*>(desk.u + at))[0]
            at += WIDTH
        product = product_of_lanes(product * vmax((<vec*>(desk.u + at))[0], overhang(end - first)))
        while at >= first:
            (<vec*>(desk.w + at))[0] = product
            at -= WIDTH


cdef inline void update(Tile tile, Desk desk, const int32_t* coming) noexcept nogil:
    """Renew the warnings on the desk, and prefetch the table for as many `coming` literals."""
    cdef int64_t row, rows = (tile.starts[tile.count] - tile.starts[0] + WIDTH - 1) // WIDTH
    cdef integers ratio, warning
    cdef vec* u = <vec*>desk.u
    cdef vec* w = <vec*>desk.w
    for row in range(rows):
        ratio = as_integers(gather(<real*>desk.table, desk.literals + WIDTH * row)) & RATIO_MASK
        ratio = (ratio << (WARNING_UNIT - RATIO_UNIT)) - widen(desk.warnings + WIDTH * row)
        u[row] = as_reals((ratio << (MANTISSA - WARNING_UNIT)) + LEAST_RATIO * (1 << MANTISSA))
    for row in range(rows):
        u[row] = splat(1) / (splat(1) + power_of_two(as_integers(u[row])))
    u[rows] = splat(1)  # The last clause may overhang into this.
    multiply(tile, desk)
    for row in range(rows):
        if coming:
            prefetch_lanes(<real*>desk.table, coming + WIDTH * row, 1)
        w[row] = vmax(splat(1) - w[row] / u[row], splat(2.0 ** -14))
    for row in range(rows):
        warning = to_integers(surprise(w[row]) * splat(1 << WARNING_UNIT) + splat(0.5))
        u[row] = as_reals((warning - widen(desk.warnings + WIDTH * row)) << RATIO_BITS)
        narrow(desk.warnings + WIDTH * row, warning)
    for row in range(rows):
        scatter_add(desk.table, desk.literals + WIDTH * row, <int32_t*>(u + row))
