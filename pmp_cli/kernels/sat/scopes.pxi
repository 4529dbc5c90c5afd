# A sample of the scopes of a formula's clauses, for `sat/recovery/screening.py`.

include "../shared/splitmix.pxi"


def sample_scopes(const int64_t[::1] starts, const int32_t[::1] literals, int64_t draws, int64_t longest):
    """Return how many clauses were read, how many of those are binary, and how many pairs of them have the
    same variables among their first `longest`. With as many `draws` as clauses, each is read."""
    cdef int64_t count = starts.shape[0] - 1, size = min(draws, count), turn, clause, entry, first, last
    cdef int64_t read = 0, binary = 0, pairs = 0, equal = 0
    cdef uint64_t state = 0, variable
    numbers = np.arange(size, dtype=np.uint64)
    cdef uint64_t[::1] picks = numbers
    if size < count:
        for turn in range(size):
            picks[turn] = random_below(&state, count)
        numbers.sort()

    hashes = np.zeros(size, np.uint64)
    cdef uint64_t[::1] scopes = hashes
    for turn in range(size):
        if turn and picks[turn] == picks[turn - 1]:
            continue
        clause = picks[turn]
        first, last = starts[clause], starts[clause + 1]
        require(0 <= first <= last <= literals.shape[0], "offsets do not fit their entries")
        for entry in range(first, min(last, first + longest)):
            variable = variable_of(literals[entry])
            scopes[read] += next_random(&variable)
        binary += last - first == 2
        read += 1

    hashes[:read].sort()
    for turn in range(1, read):
        equal = equal + 1 if scopes[turn] == scopes[turn - 1] else 0
        pairs += equal
    return read, binary, pairs
