# BP and SP on clauses.
#
# A variable sends each clause u, the probability that its literal is false (for SP: forced to be false). The
# clause keeps only the product of its u, and answers w = 1 − product / u. So an edge costs one scattered read
# and one write to the same place, whatever the clause's length, in a table of one number a clause.
# A soft clause's product has one more factor, its strength, so that w never falls below 1 − strength.

cdef enum:
    REFRESH_PERIOD = 64  # Sweeps between recomputations of the products, whose rounding errors add up.


cdef inline real least_u() noexcept nogil:
    return 1e-7 if sizeof(real) == 4 else 1e-14


cdef inline vec answer(vec others) noexcept nogil:
    return vmax(splat(1) - others, splat(1e-6 if sizeof(real) == 4 else 1e-12))


cdef void weigh_in_logs(const vec* others, int64_t middle, int64_t end, bint solo, vec* out) noexcept nogil:
    """Redo the two products of w where both underflow, scaled alike so that the larger is merely tiny."""
    cdef double logs[2][8]
    cdef double top, tiny = log(1e-15 if sizeof(real) == 4 else 1e-100)
    cdef int64_t row
    cdef int i, side
    for i in range(WIDTH):
        logs[0][i] = logs[1][i] = 0
    for row in range(end):
        for i in range(WIDTH):
            logs[<int>(row >= middle)][0 if solo else i] += log(lane(answer(others[row]), i))
    for i in range(WIDTH):
        top = max(logs[0][0 if solo else i], logs[1][0 if solo else i])
        for side in range(2):
            (<real*>&out[side])[i] = <real>exp(logs[side][0 if solo else i] + max(0.0, tiny - top))


cdef class ClauseSweeper(Sweeper):
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] literals
    cdef const double[::1] strengths
    cdef object whole_messages, whole_weights
    cdef real* products
    cdef uint64_t[::1] truth  # Room for the sample, as a bit for each variable.
    cdef vec* u
    cdef vec* weight
    cdef vec* pin
    cdef object pin_array
    cdef bint fragile  # Whether a clause is so long that its product can underflow.
    cdef bint refreshing  # Whether the tasks now recompute the products.
    cdef bint lost  # Whether a product underflowed when it was last recomputed.
    cdef readonly object table  # [clause]: the `products`.
    cdef readonly object messages  # [row, lane]: u.
    cdef readonly object weights  # [block, value, lane]: Π w over the clauses that the value fails.

    def __cinit__(self, layout, const int64_t[::1] starts, const int32_t[::1] literals, bint survey):
        self.attach(layout, starts.shape[0] - 1, 2, survey)
        require_clauses(starts, literals, self.place.shape[0])
        self.starts, self.literals, self.strengths = starts, literals, None
        self.scratch_size = self.tallest
        self.fragile = extreme_steps(starts)[1] > (5 if sizeof(real) == 4 else 21)
        self.table = vectors((self.extent // 8 + 1,)).reshape(-1)
        self.truth = np.empty(self.place.shape[0] // 64 + 1, np.uint64)
        self.messages, self.weights = vectors((self.rows,)), vectors((self.blocks, 2))
        self.products = <real*>address(self.table)
        self.u, self.weight = address(self.messages), address(self.weights)
        self.whole_messages, self.whole_weights = self.messages, self.weights

    def move_to(self, layout):
        """Go on in the first layout, or in a residual one to which `messages` and `table` have been moved."""
        require(self.strengths is None and not self.pin, "soft clauses or pins in a residual layout")
        self.move(layout)
        self.scratch_size = self.tallest
        self.messages, self.weights = self.whole_messages[:self.rows], self.whole_weights[:self.blocks]
        self.table[self.constraints:self.extent] = 0

    def randomize(self):
        cdef int64_t row
        self.weights[:] = 1
        with nogil:
            for row in range(self.rows * PARTS):
                self.u[row] = vmax(uniform(self.seed, <uint32_t>row, False), splat(least_u()))
            self.refresh()

    def adopt(self):
        """Start from what `messages` now holds."""
        cdef int64_t row
        self.weights[:] = 1
        with nogil:
            for row in range(self.rows * PARTS):
                self.u[row] = -vmax(-vmax(self.u[row], splat(least_u())), splat(-1))
            self.refresh()

    def pins(self):
        """[block, lane], to be written: 1 holds a variable true, −1 false, and 0 leaves it free.

        A pinned variable tells its clauses that it is certain. Its `weights` still show what they tell it.
        """
        if self.pin_array is None:
            self.pin_array = vectors((self.blocks,))
            self.pin = address(self.pin_array)
        return self.pin_array

    def soften(self, const double[::1] strengths):
        """Give the clauses, as the layout numbers them, strengths from 0.01 to 1."""
        require(strengths.shape[0] == self.constraints, "strengths")
        self.strengths = strengths
        self.refresh()

    cdef void refresh(self) noexcept nogil:
        """Recompute the products, in a sweep of its own that the threads share."""
        cdef int64_t i
        for i in range(self.constraints):
            self.products[i] = 1 if self.strengths is None else <real>self.strengths[i]
        for i in range(self.constraints, self.extent):
            self.products[i] = 0  # So padding answers w = 1.
        self.refreshing = True
        self.lead(NULL)
        self.refreshing = self.lost = False
        for i in range(self.task_underflow.shape[0]):
            self.lost |= self.task_underflow[i]

    cdef void perform(self, int64_t task, int64_t member, vec* scratch) noexcept nogil:
        if self.refreshing:
            self.multiply_in(task)
        else:
            Sweeper.perform(self, task, member, scratch)

    cdef void multiply_in(self, int64_t task) noexcept nogil:
        cdef int64_t first = self.bounds[2 * self.tasks[task]], last = self.bounds[2 * self.tasks[task + 1]]
        cdef int64_t i
        cdef const int32_t* index = &self.index[0, 0]
        cdef fenv_t saved
        flush_denormals(&saved)
        for i in range(PARTS * first, PARTS * last):  # The lanes of a row share no clause, but for padding.
            if i + PARTS * LOOKAHEAD < PARTS * self.rows:
                prefetch_lanes(self.products, index + WIDTH * i + 8 * LOOKAHEAD, 1)
            scatter(self.products, index + WIDTH * i, gather(self.products, index + WIDTH * i) * self.u[i])
        self.task_underflow[task] = fetestexcept(FE_UNDERFLOW) != 0
        fesetenv(&saved)

    cdef void end_sweep(self, bint underflow) noexcept nogil:
        # A product that underflows is right to read as 0, but division cannot bring it back.
        self.sweeps += 1
        if (self.fragile and (underflow or self.lost)) or self.sweeps % REFRESH_PERIOD == 0:
            self.refresh()

    cdef bint breaks(self, int32_t constraint) noexcept nogil:
        cdef int64_t entry
        for entry in range(self.starts[constraint], self.starts[constraint + 1]):
            if self.value_of(variable_of(self.literals[entry])) == (self.literals[entry] > 0):
                return False
        return True

    cdef int64_t count_violated(self) noexcept nogil:
        """Gather the sample into bits first, which fit in the cache, and then stream the literals."""
        cdef const int32_t* literals = &self.literals[0]
        cdef uint64_t* truth = &self.truth[0]
        cdef uint64_t holds
        cdef int64_t clause, entry, count = 0
        cdef int32_t variable
        memset(truth, 0, 8 * self.truth.shape[0])
        for variable in range(self.place.shape[0]):
            truth[variable >> 6] |= <uint64_t>(self.value_of(variable) > 0) << (variable & 63)
        for clause in range(self.checked):
            holds = 0
            for entry in range(self.starts[clause], self.starts[clause + 1]):
                variable = variable_of(literals[entry])
                holds |= (truth[variable >> 6] >> (variable & 63)) ^ (<uint32_t>literals[entry] >> 31)
            count += ~holds & 1
        return count

    cdef void update(self, int32_t first, int32_t last, Pass* work) noexcept nogil:
        cdef real* products = self.products
        cdef vec* others = work.scratch
        cdef vec one = splat(1), zero = splat(0), gamma = splat(work.gamma), rest = one - gamma
        cdef vec polarization = zero, change = zero
        cdef vec weight[2]
        cdef vec total, belief, true, moved, same, opposite, pull, u
        cdef vec* sent
        cdef vec* kept
        cdef const int32_t* index
        cdef int64_t limits[3]
        cdef int64_t row, top, step, part, block, piece
        cdef int side
        cdef bint solo, fetch, large = self.constraints * sizeof(real) > CACHED_BYTES
        for piece in range(<int64_t>first * PARTS, <int64_t>last * PARTS):
            block, part = <uint64_t>piece // PARTS, <uint64_t>piece % PARTS
            top, solo = self.bounds[2 * block], self.solo[block]
            if solo and part:
                continue
            step = 1 if solo else PARTS
            index, sent = &self.index[top, WIDTH * part], self.u + top * PARTS + part
            kept = self.weight + 2 * block * PARTS + part
            for side in range(3):
                limits[side] = (self.bounds[2 * block + side] - top) * (PARTS if solo else 1)
            fetch = large and self.bounds[2 * block + 2] + STREAM_AHEAD <= self.rows

            # Side 0 has the positive literals, so its product is the weight of false.
            for side in range(2):
                total = one
                for row in range(limits[side], limits[side + 1]):
                    if fetch:
                        prefetch_lanes(products, index + WIDTH * step * row + 8 * LOOKAHEAD, 1)
                        prefetch(index + WIDTH * step * row + 8 * STREAM_AHEAD)
                        prefetch(sent + step * row + PARTS * STREAM_AHEAD)
                    u = gather(products, index + WIDTH * step * row) / sent[step * row]
                    others[row] = u
                    total *= answer(u)
                weight[side] = product_of_lanes(total) if solo else total
            if any_less(weight[0] + weight[1], 1e-20 if sizeof(real) == 4 else 1e-200):
                weigh_in_logs(others, limits[1], limits[2], solo, weight)
            if self.reinforced:
                same = if_less(weight[0], weight[1], splat(work.doubt), one)
                weight[1] *= if_less(weight[1], weight[0], splat(work.doubt), one)
                weight[0] *= same

            belief = weight[1] / (weight[0] + weight[1])
            true = belief
            if self.squared:
                true = true * true / (true * true + (one - true) * (one - true))
            true = if_less(uniform(work.key, piece, solo), true, one, zero)
            if self.pin:
                true = if_less(zero, self.pin[piece], one, if_less(self.pin[piece], zero, zero, true))
                gamma = vmax(splat(work.gamma), self.pin[piece] * self.pin[piece])
                rest = one - gamma
            moved = belief - splat(0.5)
            polarization += moved * moved * splat(2.0 / WIDTH if solo else 2)
            if work.measure_change:
                moved = belief - kept[PARTS] / (kept[PARTS] + kept[0])
                change = vmax(change, vmax(moved, -moved))
            kept[0], kept[PARTS] = weight[0], weight[1]
            (<vec*>self.drawn)[piece] = true
            if solo and PARTS > 1:
                repeat_first_part(kept, 2)
                repeat_first_part(<vec*>self.drawn + piece, 1)

            # With S = same / w and O = opposite, BP sends S / (S + O) and SP sends S(1 − O) / (S + O − SO).
            for side in range(2):
                opposite = weight[1 - side]
                same = weight[side] * (one - opposite) if self.survey else weight[side]
                pull = vmax(gamma * (true if side else one - true), splat(least_u()))
                total = rest * same
                for row in range(limits[side], limits[side + 1]):
                    u = total / (same + opposite * answer(others[row])) + pull
                    sent[step * row] = u
                    scatter(products, index + WIDTH * step * row, others[row] * u)
        report(work, polarization, change)
