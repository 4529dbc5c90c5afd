# The state of each algorithm, as far as the kinds of factor need to see it.

cdef enum Verdict:
    FAILED, PENDING, STABLE, ENTAILED


cdef enum:
    NARROWED_TERM = -2147483647


cdef struct Removal:
    u64 bits
    int word  # Within the variable's words.
    # Or ~factor, to record that a factor became entailed. Or NARROWED_TERM, and then `word` is an edge of a
    # sum and `bits` its earlier extremes.
    int variable


cdef struct Step:
    i64 time, load


cdef struct Domains:
    i64* word_starts
    u64* words  # The open positions of variable v, from words[word_starts[v]].
    int* sizes
    int* lows  # [variable]: its first open position,
    int* highs  # and its last.
    u8* entailed  # [factor]
    Pair* extremes  # [edge] of a sum: the positions of its least and its greatest open term,
    i64* spreads  # and how far those terms are apart.
    i64* totals  # [factor, 2] of a sum: the least and the greatest that it can still be.
    int* matched  # [edge] of a distinct factor: its position in the last matching.
    Pair* rests  # [factor]: how long a distinct factor goes without a matching.
    Removal* trail
    i64 trail_size
    int* changed  # A ring of the variables that have lost positions,
    int changed_first, changed_count
    int* causes  # and for each, 0 if it is not in the ring, else 2 + the one factor that need not hear of it.
    i64 work
    int* counts  # The rest is scratch, of `Net.scratch` + 2 items.
    int* items
    int* ends
    u8* marks  # All 0 between uses.
    Step* steps
    Digraph graph


cdef struct Flow:
    i64* starts  # The message from the variable of edge e to its factor is messages[starts[e]:starts[e + 1]].
    double* messages
    i64* blocks  # [edge + factor]: where the layer before that edge begins in `forward` and `backward`.
    double* forward
    double* backward
    double* scratch  # All 0 between uses.


cdef struct Frontier:
    int* nodes
    int* next_nodes
    u8* marks  # All 0 between uses.
    Step* steps
    i64 work


cdef inline bint is_open(const Domains* domains, int variable, int position) noexcept nogil:
    return domains.words[domains.word_starts[variable] + (position >> 6)] >> (position & 63) & 1


cdef inline int scan_up(const Domains* domains, int variable, int position) noexcept nogil:
    cdef const u64* words = domains.words + domains.word_starts[variable]
    cdef int word = position >> 6
    cdef u64 bits = words[word] & bits_from(position)
    while not bits:
        word += 1
        bits = words[word]
    return word * 64 + lowest_bit(bits)


cdef inline int scan_down(const Domains* domains, int variable, int word) noexcept nogil:
    cdef const u64* words = domains.words + domains.word_starts[variable]
    while not words[word]:
        word -= 1
    return word * 64 + 63 - leading_zeros(words[word])


cdef inline int next_open(const Domains* domains, int variable, int position) noexcept nogil:
    """The first open position from `position` on, or -1."""
    return scan_up(domains, variable, position) if position <= domains.highs[variable] else -1


cdef int random_open(const Domains* domains, int variable, u64* random) noexcept nogil:
    cdef const u64* words = domains.words + domains.word_starts[variable]
    cdef int word = domains.lows[variable] >> 6, skipped = random_below(random, domains.sizes[variable]), _
    while skipped >= count_bits(words[word]):
        skipped -= count_bits(words[word])
        word += 1
    cdef u64 bits = words[word]
    for _ in range(skipped):
        bits &= bits - 1
    return word * 64 + lowest_bit(bits)


cdef bint close_bits(Domains* domains, const Net* net, int variable, int word, u64 bits,
                     int cause) noexcept nogil:
    """Close positions, or return False and leave them if they are the last. `cause` is a factor or -1."""
    bits &= domains.words[domains.word_starts[variable] + word]
    if not bits:
        return True
    cdef int count = count_bits(bits) if bits & (bits - 1) else 1
    if count == domains.sizes[variable]:
        return False
    domains.words[domains.word_starts[variable] + word] ^= bits
    domains.sizes[variable] -= count
    if word == domains.lows[variable] >> 6:
        domains.lows[variable] = scan_up(domains, variable, 64 * word)
    if word == domains.highs[variable] >> 6:
        domains.highs[variable] = scan_down(domains, variable, word)
    domains.trail[domains.trail_size] = Removal(bits, word, variable)
    domains.trail_size += 1
    domains.work += 15
    if not domains.causes[variable]:
        domains.changed[ring_place(domains.changed_first, domains.changed_count, net.variables)] = variable
        domains.changed_count += 1
        domains.causes[variable] = cause + 2
    elif domains.causes[variable] != cause + 2:
        domains.causes[variable] = 1
    return True


cdef inline bint close(Domains* domains, const Net* net, int variable, int position,
                       int cause) noexcept nogil:
    return close_bits(domains, net, variable, position >> 6, 1ULL << (position & 63), cause)


cdef bint close_range(Domains* domains, const Net* net, int variable, int low, int high) noexcept nogil:
    """Close the positions from `low` to `high`, or return False and leave them if they are the last."""
    cdef int word
    cdef u64 bits
    if low <= domains.lows[variable] and domains.highs[variable] <= high:
        return False
    low, high = max(low, domains.lows[variable]), min(high, domains.highs[variable])
    for word in range(low >> 6, (high >> 6) + 1 if low <= high else 0):
        bits = bits_from(low) if word == low >> 6 else ~0ULL
        close_bits(domains, net, variable, word, bits & bits_through(min(high, 64 * word + 63)), -1)
    return True


cdef inline bint keep_range(Domains* domains, const Net* net, int variable, int low, int high) noexcept nogil:
    return close_range(domains, net, variable, 0, low - 1) and close_range(
        domains, net, variable, high + 1, domains.highs[variable]
    )


cdef inline void close_others(Domains* domains, const Net* net, int variable, int position) noexcept nogil:
    """Leave only `position`, which is open."""
    keep_range(domains, net, variable, position, position)


cdef int position_from(const Net* net, const Domains* domains, i64 edge, i64 label, int slope) noexcept nogil:
    """Among the labels times `slope`, which never fall: where `label` would stand within the open span."""
    cdef const i64* labels = net.labels + net.data[edge]
    cdef int low = domains.lows[net.scope[edge]], high = domains.highs[net.scope[edge]] + 1, middle
    if label <= slope * labels[low]:
        return low
    if label > slope * labels[high - 1]:
        return high
    cdef i64 guess = label - slope * labels[low]  # Labels are often consecutive.
    if guess < high - low and slope * labels[low + guess - 1] < label <= slope * labels[low + guess]:
        return low + guess
    while low < high:
        middle = (low + high) >> 1
        if slope * labels[middle] < label:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline i64 least_label(const Net* net, const Domains* domains, i64 edge) noexcept nogil:
    return label_at(net, edge, domains.lows[net.scope[edge]])


cdef inline i64 most_label(const Net* net, const Domains* domains, i64 edge) noexcept nogil:
    return label_at(net, edge, domains.highs[net.scope[edge]])


cdef bint close_labels(Domains* domains, const Net* net, i64 edge, i64 least, i64 most) noexcept nogil:
    """For an edge whose labels rise."""
    cdef int low = position_from(net, domains, edge, least, 1)
    return close_range(domains, net, net.scope[edge], low, position_from(net, domains, edge, most + 1, 1) - 1)


cdef int make_frontier(Frontier* frontier, const Net* net, Arrays owner) except -1:
    frontier.nodes = <int*>owner.zeros(sizeof(int), net.scratch)
    frontier.next_nodes = <int*>owner.zeros(sizeof(int), net.scratch)
    frontier.marks = <u8*>owner.zeros(sizeof(u8), net.scratch)
    frontier.steps = <Step*>owner.zeros(sizeof(i64), 2 * (net.scratch + 2))
    return 0
