# BP and SP on not-equal constraints.
#
# A vertex sends ν(c): for BP the probability of color c, for SP that of being forced to c. The two ends of an
# edge take turns, so one slot an edge holds both messages: a vertex reads its neighbor's and writes its own.
#
# For BP the slot holds 1 − ν(c), summed from the other colors. Near the threshold BP's odds span many orders
# of magnitude, and rounding them off at 10⁻⁷ acts as a temperature at which a few edges stay violated.
#
# A vertex keeps a weight for each color (BP), or for each set Y of colors (SP): A(Y) = Π (1 − Σ_{c∈Y} ν(c)),
# the probability that all of Y is free, negated where |Y| is even, as inclusion–exclusion wants it. All the
# equations are homogeneous in these weights, so they may be rescaled.

cdef enum:
    MOST_SURVEY_COLORS = 24


cdef inline vec floored(vec factor) noexcept nogil:
    return vmax(factor, splat(1e-7 if sizeof(real) == 4 else 1e-14))


cdef inline real least_complement() noexcept nogil:
    """The floor of BP. Weights are rescaled after every two factors, and must not underflow meanwhile."""
    return 1e-17 if sizeof(real) == 4 else 1e-100


cdef inline int single(int color, bint survey) noexcept nogil:
    """Where the weight of one color lies."""
    return 1 << color if survey else color


cdef inline void rescale(vec* weight, int q, bint survey) noexcept nogil:
    cdef vec scale = splat(1e-37 if sizeof(real) == 4 else 1e-300)
    cdef int i
    for i in range(q):
        scale += weight[single(i, survey)]
    scale = splat(1) / scale
    for i in range(survey, single(q, survey)):
        weight[i] *= scale


cdef inline void reinforce(vec* weight, real factor, int q, bint survey) noexcept nogil:
    """Raising the weight of the likeliest color is the same as a message that forbids all others."""
    cdef vec most = splat(0)
    cdef int color
    for color in range(q):
        most = vmax(most, weight[single(color, survey)])
    for color in range(q):
        weight[single(color, survey)] *= if_less(weight[single(color, survey)], most, splat(1), splat(factor))


cdef inline void absorb(const vec* message, vec* weight, vec* spare, int q, bint survey) noexcept nogil:
    cdef int color, lower
    spare[0] = splat(1)
    for color in range(q):
        if survey:
            for lower in range(1 << color):
                spare[(1 << color) + lower] = spare[lower] - message[color]
                weight[(1 << color) + lower] *= floored(spare[(1 << color) + lower])
        else:
            weight[color] *= message[color]


cdef inline void merge_lanes(vec* weight, int distance, int q, bint survey) noexcept nogil:
    cdef int i
    cdef vec other
    rescale(weight, q, survey)
    for i in range(survey, single(q, survey)):
        other = swap_lanes(weight[i], distance)
        weight[i] *= vmax(other, -other)


cdef inline vec cavity(
    const vec* message, const vec* weight, vec* spare, vec* out, int q, bint survey
) noexcept nogil:
    """Fill `out` with the unnormalized reply to `message`, in a slot's form, and return the normalizer."""
    cdef vec total = splat(0), upper, term
    cdef int color, i
    if not survey:
        for color in range(q):
            spare[color] = weight[color] / message[color]
            out[color] = total
            total += spare[color]
        upper = splat(0)
        for color in range(q - 1, 0, -1):
            upper += spare[color]
            out[color - 1] += upper
        return total
    # Inclusion–exclusion: P(only c is free) = Σ_{Y∋c} ±A(Y), and P(some color is free) = Σ_{Y≠∅} ±A(Y).
    # Folding one color away at a time gives all of these in O(2^q).
    spare[0] = splat(1)
    for color in range(q):
        for i in range(1 << color):
            spare[(1 << color) + i] = spare[i] - message[color]
    for color in range(q - 1, -1, -1):
        upper = splat(0)
        for i in range(1 << color):
            term = spare[(1 << color) + i]
            if color == q - 1:
                term = weight[(1 << color) + i] / floored(term)
                spare[i] = weight[i] / floored(spare[i]) if i else splat(0)
            upper = upper + term if i else term
            spare[i] += term
        out[color] = vmax(upper, splat(0))
        total += out[color]
    return vmax(total, spare[0])


cdef class ColorSweeper(Sweeper):
    cdef const int32_t[:, ::1] ends
    cdef real* slot
    cdef real* color_of  # Room for the sample, by vertex.
    cdef vec* belief
    cdef vec* total
    cdef vec* prior  # [block, color]: 1 where the color is allowed. NULL where every color is.
    cdef vec* kept_incoming
    cdef vec* kept_weights
    cdef object prior_array, color_array
    cdef int stride
    cdef readonly object slots  # [edge, color], in the layout's numbering, padded to a multiple of 4 colors.
    cdef readonly object beliefs  # [block, color, lane]
    cdef readonly object totals  # [block, lane], if reinforced: P(some color is free), scaled like beliefs.

    def __cinit__(self, layout, const int32_t[:, ::1] ends, int colors, bint survey, allowed=None):
        require(1 <= colors <= (MOST_SURVEY_COLORS if survey else 1 << 24), "number of colors")
        require(ends.shape[1] == 2, "edge shape")
        self.attach(layout, ends.shape[0], colors, survey)
        require_range(ends, 0, self.place.shape[0], "vertex")
        self.ends, self.stride = ends, (colors + 3) // 4 * 4
        size = self.extent * self.stride
        self.slots = vectors((size // 8 + 1,)).reshape(-1)[:size].reshape(-1, self.stride)
        self.slot = <real*>address(self.slots)
        self.color_array = np.empty(self.place.shape[0], REAL)
        self.color_of = <real*>address(self.color_array)
        self.move_to(layout, allowed)

    def move_to(self, layout, allowed=None):
        """Go on in the first layout, or in a residual one to which `slots` have been moved."""
        self.move(layout)
        self.scratch_size = (self.tallest + 2) * self.stride + 3 * single(self.values, self.survey)
        self.slots[self.constraints:self.extent] = not self.survey
        self.beliefs, self.totals = vectors((self.blocks, self.values)), vectors((self.blocks,))
        self.belief, self.total, self.prior = address(self.beliefs), address(self.totals), NULL
        if allowed is not None:
            self.prior_array = vectors((self.blocks, self.values))
            self.prior_array[:] = allowed
            self.prior = address(self.prior_array)

    def randomize(self):
        cdef uint64_t state = self.seed
        cdef int64_t edge
        cdef int color
        cdef real total
        cdef real* message
        for edge in range(self.constraints):
            message, total = self.slot + edge * self.stride, 0
            for color in range(self.values):
                message[color] = <real>(random_unit(&state) + 1e-3)
                total += message[color]
            for color in range(self.values):
                message[color] = message[color] / total if self.survey else 1 - message[color] / total

    def record(self):
        """Run a plain sweep. Return what came in, as [row, color, lane], and the [block, weight, lane]."""
        incoming = vectors((self.rows, self.stride))
        weights = vectors((self.blocks, single(self.values, self.survey)))
        self.kept_incoming, self.kept_weights = address(incoming), address(weights)
        try:
            self.converge(1, 0)
        finally:
            self.kept_incoming = self.kept_weights = NULL
        return incoming[:, :self.values], weights

    cdef bint breaks(self, int32_t constraint) noexcept nogil:
        return self.value_of(self.ends[constraint, 0]) == self.value_of(self.ends[constraint, 1])

    cdef int64_t count_violated(self) noexcept nogil:
        cdef int64_t i, count = 0
        for i in range(self.place.shape[0]):
            self.color_of[i] = self.value_of(i)
        for i in range(self.checked):
            count += self.color_of[self.ends[i, 0]] == self.color_of[self.ends[i, 1]]
        return count

    cdef void keep(self, int64_t piece, const vec* incoming, const vec* weight) noexcept nogil:
        """Copy what `record` returns of one part of a block."""
        cdef int64_t block = piece // PARTS, part = piece % PARTS, top = self.bounds[2 * block], row, at, i
        cdef int64_t step = 1 if self.solo[block] else PARTS, width = single(self.values, self.survey)
        for row in range((self.bounds[2 * block + 2] - top) * PARTS // step):
            at = top * PARTS + part + row * step
            for i in range(self.stride):
                self.kept_incoming[(at // PARTS * self.stride + i) * PARTS + at % PARTS] = incoming[0]
                incoming += 1
        for i in range(self.survey, width):
            self.kept_weights[(block * width + i) * PARTS + part] = weight[i]
        if self.solo[block]:
            repeat_first_part(self.kept_weights + block * width * PARTS, width)

    cdef void update(self, int32_t first, int32_t last, Pass* work) noexcept nogil:
        # With a constant number of colors the loops unroll, and these arrays live in registers.
        cdef vec weight[32]
        cdef vec spare[32]
        cdef vec out[12]
        cdef vec pull[12]
        cdef int q = self.values
        cdef vec* room = work.scratch + self.tallest * self.stride * PARTS + single(q, self.survey)
        cdef vec* more = room + 2 * self.stride
        cdef int fixed = q if q <= UNROLLED_COLORS else 0
        if self.survey and fixed == 3:
            update_colors(self, first, last, work, 3, True, weight, spare, out, pull)
        elif self.survey and fixed == 4:
            update_colors(self, first, last, work, 4, True, weight, spare, out, pull)
        elif self.survey and fixed == 5:
            update_colors(self, first, last, work, 5, True, weight, spare, out, pull)
        elif self.survey:
            update_colors(self, first, last, work, q, True, more, more + (1 << q), room, room + self.stride)
        elif fixed == 3:
            update_colors(self, first, last, work, 3, False, weight, spare, out, pull)
        elif fixed == 4:
            update_colors(self, first, last, work, 4, False, weight, spare, out, pull)
        elif fixed == 5:
            update_colors(self, first, last, work, 5, False, weight, spare, out, pull)
        elif fixed == 6:
            update_colors(self, first, last, work, 6, False, weight, spare, out, pull)
        elif fixed == 7:
            update_colors(self, first, last, work, 7, False, weight, spare, out, pull)
        elif fixed == 8:
            update_colors(self, first, last, work, 8, False, weight, spare, out, pull)
        elif fixed == 9:
            update_colors(self, first, last, work, 9, False, weight, spare, out, pull)
        elif fixed == 10:
            update_colors(self, first, last, work, 10, False, weight, spare, out, pull)
        else:
            update_colors(self, first, last, work, q, False, more, more + q, room, room + self.stride)


cdef inline void update_colors(
    ColorSweeper self, int32_t first, int32_t last, Pass* work, int q, bint survey,
    vec* weight, vec* spare, vec* out, vec* pull,
) noexcept nogil:
    cdef int stride = (q + 3) // 4 * 4, width = single(q, survey), color, i
    cdef real* slots = self.slot
    cdef vec one = splat(1), zero = splat(0), gamma = splat(work.gamma)
    cdef vec polarization = zero, change = zero
    cdef vec left, taken, chosen, drawn, squares, moved, live, scale
    cdef vec* incoming = work.scratch
    cdef vec* belief
    cdef const vec* prior
    cdef const int32_t* index
    cdef int64_t row, rows, step, part, block, piece
    cdef bint solo, fetch, large = <int64_t>self.constraints * stride * sizeof(real) > CACHED_BYTES
    for color in range(q, stride):
        out[color] = zero
    for piece in range(<int64_t>first * PARTS, <int64_t>last * PARTS):
        block, part = <uint64_t>piece // PARTS, <uint64_t>piece % PARTS
        row, solo = self.bounds[2 * block], self.solo[block]
        if solo and part:
            continue
        rows = (self.bounds[2 * block + 2] - row) * (PARTS if solo else 1)
        index, step = &self.index[row, WIDTH * part], WIDTH if solo else 8
        belief = self.belief + block * q * PARTS + part
        prior = self.prior + block * q * PARTS + part if self.prior else NULL
        fetch = large and self.bounds[2 * block + 2] + STREAM_AHEAD <= self.rows

        for color in range(q):
            chosen = prior[color * PARTS] if prior else one
            weight[single(color, survey)] = chosen
            if survey:
                for i in range(1, 1 << color):
                    weight[(1 << color) + i] = -weight[i] * chosen
        for row in range(rows):
            if fetch:
                prefetch_lanes(slots, index + step * row + 8 * LOOKAHEAD, stride)
                prefetch(index + step * row + 8 * STREAM_AHEAD)
            for color in range(0, stride, 4):
                gather4(slots + color, index + step * row, stride, incoming + row * stride + color)
            absorb(incoming + row * stride, weight, spare, q, survey)
            if row % (4 if survey else 2) == 1 + 2 * survey:
                rescale(weight, q, survey)
        if solo:
            merge_lanes(weight, 1, q, survey)
            if WIDTH > 2:
                merge_lanes(weight, 2, q, survey)
            if WIDTH > 4:
                merge_lanes(weight, 4, q, survey)
        # Where contradictions have worn every weight down to nothing, any allowed color will do.
        for color in range(q):
            chosen = prior[color * PARTS] if prior else one
            weight[single(color, survey)] += chosen * splat(1e-36 if sizeof(real) == 4 else 1e-290)
        if self.reinforced:
            reinforce(weight, 1 / work.doubt, q, survey)
        rescale(weight, q, survey)
        if self.reinforced:
            scale = weight[1] if survey else one
            for i in range(2, width if survey else 0):
                scale += weight[i]
            self.total[piece] = scale
            if solo and PARTS > 1:
                repeat_first_part(self.total + piece, 1)
        if self.kept_weights:
            for i in range(survey, width):  # Through the scratch, so that `weight` may stay in registers.
                incoming[rows * stride + i] = weight[i]
            self.keep(piece, incoming, incoming + rows * stride)

        # The sample is the first color at which the running sum of beliefs passes a uniform number.
        scale = one
        for color in range(q):
            out[color] = weight[single(color, survey)]
        if self.squared:
            scale = zero
            for color in range(q):
                out[color] *= out[color]
                scale += out[color]
        left = uniform(work.key, piece, solo) * splat(0.99998) * scale
        taken = drawn = zero
        squares = splat(<real>(-1.0 / q))
        for color in range(q):
            scale = weight[single(color, survey)]
            if work.measure_change:
                moved = scale - belief[color * PARTS]
                change = vmax(change, vmax(moved, -moved))
            belief[color * PARTS] = scale
            squares += scale * scale
            left -= out[color]
            chosen = if_less(left, zero, one, zero)
            pull[color] = gamma * (chosen - taken if survey else one - (chosen - taken))
            if not survey:
                pull[color] = vmax(pull[color], splat(least_complement()))
            drawn += splat(color) * (chosen - taken)
            taken = chosen
        (<vec*>self.drawn)[piece] = drawn
        if solo and PARTS > 1:
            repeat_first_part(belief, q)
            repeat_first_part(<vec*>self.drawn + piece, 1)
        polarization += squares * splat(1.0 / WIDTH if solo else 1)

        for row in range(rows):
            live = below(index + step * row, self.constraints)  # Padding must go on sending ν = 0.
            scale = (one - gamma) / cavity(incoming + row * stride, weight, spare, out, q, survey)
            for color in range(q):
                out[color] = (out[color] * scale + pull[color]) * live
                if not survey:
                    out[color] += one - live
            for color in range(0, stride, 4):
                scatter4(slots + color, index + step * row, stride, out + color)
    report(work, polarization, change)
