# Occurrence lists, by a counting sort in two steps that both stay in the cache: first the literals are dealt
# into buckets by the high bits of their codes, and then each bucket is sorted by the low ones.

cdef enum:
    MOST_LOW_BITS = 13
    BUCKET_ENTRIES = 65536  # Buckets are made smaller while they hold more than this on average,
    MANY_BUCKETS = 256  # unless there are this many to deal into.


def occurrences(const int64_t[::1] starts, const int32_t[::1] literals, int64_t variables, bint entries=0):
    """Return offsets and lists of constraints or, with `entries`, of positions in `literals`."""
    cdef OccurrenceSort sort = OccurrenceSort(starts, literals, variables, entries)
    spans = range(len(sort.spans))
    shared_map(sort.count, spans, False)
    sort.make_room()
    shared_map(sort.deal, spans, False)
    shared_loop(sort.sort_buckets, sort.buckets, literals.shape[0])
    return np.asarray(sort.offsets), np.asarray(sort.lists)


cdef class OccurrenceSort:
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] literals
    cdef int64_t variables, buckets
    cdef int low_bits
    cdef bint entries
    cdef list spans  # Of constraints. Each has its own part of every bucket.
    cdef int64_t[:, ::1] places  # [span, bucket]: the size of that part, and then where it begins.
    cdef int64_t[::1] bounds  # [bucket]: where it begins.
    cdef uint16_t[::1] low  # [entry of lists]: the low bits of its code.
    cdef int64_t[::1] offsets
    cdef int32_t[::1] lists

    def __cinit__(self, starts, literals, int64_t variables, bint entries):
        self.starts, self.literals, self.variables, self.entries = starts, literals, variables, entries
        cdef int64_t total = self.literals.shape[0]
        require(0 <= variables < 1073741824, "too many variables")
        require_offsets(self.starts, total)
        cdef int64_t wanted = min(total // BUCKET_ENTRIES, <int64_t>MANY_BUCKETS)
        self.low_bits = MOST_LOW_BITS
        while self.low_bits and (2 * variables >> self.low_bits) + 1 < wanted:
            self.low_bits -= 1
        self.buckets = (2 * variables >> self.low_bits) + 1
        self.spans = loop_spans(self.starts.shape[0] - 1, total)
        self.places = np.zeros((len(self.spans), self.buckets), np.int64)
        self.bounds = np.zeros(self.buckets + 1, np.int64)
        self.offsets = np.zeros(2 * variables + 1, np.int64)
        self.lists, self.low = np.empty(total, np.int32), np.empty(total, np.uint16)

    def count(self, int64_t span):
        cdef int64_t first, last, entry
        first, last = self.spans[span]
        cdef const int32_t[::1] literals = self.literals[self.starts[first]:self.starts[last]]
        require_literals(literals, self.variables)
        cdef int64_t* sizes = &self.places[span, 0]
        cdef int low_bits = self.low_bits
        with nogil:
            for entry in range(literals.shape[0]):
                sizes[code_of(literals[entry]) >> low_bits] += 1

    cdef void make_room(self) noexcept:
        cdef int64_t bucket, span, size, at = 0
        for bucket in range(self.buckets):
            for span in range(self.places.shape[0]):
                size, self.places[span, bucket] = self.places[span, bucket], at
                at += size
            self.bounds[bucket + 1] = at

    def deal(self, int64_t span):
        cdef int64_t first, last, constraint, entry, at
        first, last = self.spans[span]
        cdef const int64_t* starts = &self.starts[0]
        cdef const int32_t* literals = &self.literals[0]
        cdef int64_t* places = &self.places[span, 0]
        cdef int32_t* lists = &self.lists[0]
        cdef uint16_t* low = &self.low[0]
        cdef int32_t code, low_bits = self.low_bits
        cdef bint entries = self.entries
        with nogil:
            for constraint in range(first, last):
                for entry in range(starts[constraint], starts[constraint + 1]):
                    code = code_of(literals[entry])
                    at = places[code >> low_bits]
                    places[code >> low_bits] = at + 1
                    lists[at], low[at] = entry if entries else constraint, code & ((1 << low_bits) - 1)
                    prefetch(lists + at + 16)
                    prefetch(low + at + 32)

    def sort_buckets(self, int64_t first, int64_t last):
        cdef int32_t[::1] unsorted = np.empty(extreme_steps(self.bounds)[1], np.int32)
        cdef int32_t* lists = &self.lists[0]
        cdef const uint16_t* low = &self.low[0]
        cdef int64_t bucket, begin, end, at, code, lowest
        cdef int64_t* own
        with nogil:
            for bucket in range(first, last):
                begin, end, lowest = self.bounds[bucket], self.bounds[bucket + 1], bucket << self.low_bits
                own = &self.offsets[lowest]
                own[0] = begin
                for at in range(begin, end):
                    own[low[at]] += 1
                    unsorted[at - begin] = lists[at]
                for code in range(1, min(1 << self.low_bits, self.offsets.shape[0] - lowest)):
                    own[code] += own[code - 1]
                for at in range(end - 1, begin - 1, -1):
                    own[low[at]] -= 1
                    lists[own[low[at]]] = unsorted[at - begin]
