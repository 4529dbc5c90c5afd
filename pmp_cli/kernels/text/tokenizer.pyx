"""Scanners for the bulk of a file.

A scanner starts at `at` and halts at the first token from `stop` on, or earlier at anything it does not
know or has no room for. The reader deals with that place and calls again. Bytes objects end in a NUL, which
is neither a digit nor white space, so no loop here needs its own test for the end of the text.
"""

from libc.stdint cimport INT32_MAX, INT64_MAX, UINT64_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t

cdef extern from *:
    """
    #include <string.h>
    static inline uint64_t load_eight(const uint8_t *bytes) {
        uint64_t word;
        memcpy(&word, bytes, 8);
    #if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        word = __builtin_bswap64(word);
    #endif
        return word;
    }
    """
    uint64_t load_eight(const uint8_t *bytes) nogil
    int __builtin_ctzll(uint64_t word) nogil

cdef enum:  # In place of a clause's weight.
    HARD_CLAUSE = -1
    WEIGHT_UNREAD = -2

HARD, UNREAD = HARD_CLAUSE, WEIGHT_UNREAD


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return <uint8_t>(byte - c'0') < 10


cdef inline bint is_space(uint8_t byte) noexcept nogil:
    return (byte == c' ') | (<uint8_t>(byte - c'\t') < 5)


cdef inline bint is_newline(uint8_t byte) noexcept nogil:
    return (byte == c'\n') | (byte == c'\r')


cdef inline const uint8_t *past_blanks(const uint8_t *p) noexcept nogil:
    while is_space(p[0]) and not is_newline(p[0]):
        p += 1
    return p


cdef inline const uint8_t *line_end(const uint8_t *p, const uint8_t *end) noexcept nogil:
    while p < end and not is_newline(p[0]):
        p += 1
    return p


cdef inline bint opens_comment(const uint8_t *p, const uint8_t *first, const uint8_t *end) noexcept nogil:
    """Any word that begins with `c` at the start of a line, or a lone `c` further along."""
    if p[0] | 32 != c'c':
        return False
    if p + 1 == end or is_space(p[1]):
        return True
    while p > first and is_space((p - 1)[0]) and not is_newline((p - 1)[0]):
        p -= 1
    return p == first or is_newline((p - 1)[0])


cdef inline uint64_t non_digits(uint64_t digits) noexcept nogil:
    """The top bit of each byte that is over 9."""
    return ((digits + 0x7676767676767676ULL) | digits) & 0x8080808080808080ULL


cdef inline uint32_t value_of(uint64_t digits, int length) noexcept nogil:
    """The number in the first `length` of eight bytes that each hold a digit's value."""
    digits <<= 64 - 8 * length
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFULL
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFFULL
    return <uint32_t>(digits * 10000 + (digits >> 32))


cdef inline const uint8_t *number(const uint8_t *p, const uint8_t *end, int64_t *value) noexcept nogil:
    """Read an unsigned 31-bit number that fills its token. Return what follows it, or NULL."""
    cdef uint64_t word, others
    cdef int length
    cdef int64_t total = 0
    if end - p >= 8:
        # Up to seven digits at once, with no branch on how many there are.
        word = load_eight(p) ^ 0x3030303030303030ULL
        others = non_digits(word)
        if others:
            length = __builtin_ctzll(others) >> 3
            if length == 0 or not is_space(p[length]):
                return NULL
            value[0] = value_of(word, length)
            return p + length
    if not is_digit(p[0]):
        return NULL
    while is_digit(p[0]):
        total = total * 10 + (p[0] - c'0')
        if total > INT32_MAX:
            return NULL
        p += 1
    value[0] = total
    return p if p == end or is_space(p[0]) else NULL


cdef const uint8_t *checked(bytes text, Py_ssize_t at, Py_ssize_t stop) except NULL:
    if text is None or not 0 <= at <= stop <= len(text):
        raise ValueError("the slice lies outside the text")
    return <const uint8_t *><const char *>text


def count_numbers(bytes text, Py_ssize_t at, Py_ssize_t stop):
    """Count the runs of digits that begin in `text[at + 1 : stop + 1]`, and those that begin with 0."""
    cdef const uint8_t *first = checked(text, at, stop)
    cdef Py_ssize_t numbers = 0, zeros = 0, i, block
    cdef uint8_t some_numbers, some_zeros, fresh
    with nogil:
        while at < stop:
            block = min(stop - at, 256)  # At most 128 runs, so byte counters do, and the loop vectorizes.
            some_numbers = some_zeros = 0
            for i in range(at, at + block):
                fresh = not is_digit(first[i])
                some_numbers += fresh & is_digit(first[i + 1])
                some_zeros += fresh & (first[i + 1] == c'0')
            numbers += some_numbers
            zeros += some_zeros
            at += block
    return numbers, zeros


def skip_comments(bytes text, Py_ssize_t at, Py_ssize_t stop):
    """Pass over white space and comments, and return the position reached."""
    cdef const uint8_t *first = checked(text, at, stop)
    cdef const uint8_t *end = first + len(text)
    cdef const uint8_t *p = first + at
    with nogil:
        while p < first + stop:
            if is_space(p[0]):
                p += 1
            elif opens_comment(p, first, end):
                p = line_end(p, end)
            else:
                break
    return p - first


cdef inline const uint8_t *weight(
    const uint8_t *p, const uint8_t *end, uint64_t top, int64_t *value
) noexcept nogil:
    """Read `h` or a weight that fills its token. Return what follows it, or NULL."""
    cdef uint64_t total = 0
    cdef const uint8_t *after = p
    if p[0] | 32 == c'h':
        total, after = top, p + 1
    else:
        while is_digit(after[0]):
            if total > (UINT64_MAX - 1 - (after[0] - c'0')) // 10:
                return NULL
            total = total * 10 + (after[0] - c'0')
            after += 1
        if after > p and after[0] == c'.':  # PySAT writes a float as 2.0.
            after += 1
            while after[0] == c'0':
                after += 1
    if after == p or not (after == end or is_space(after[0])) or <uint64_t>INT64_MAX < total < top:
        return NULL
    value[0] = HARD_CLAUSE if total >= top else <int64_t>total
    return after


def scan_clauses(
    bytes text,
    Py_ssize_t at,
    Py_ssize_t stop,
    int32_t[::1] literals not None,
    Py_ssize_t filled,
    int64_t[::1] ends not None,
    int64_t highest,
    int64_t[::1] weights=None,
    uint64_t top=0,
):
    """Append literals on variables up to `highest` after the first `filled`, and note where clauses end.

    With `weights`, a clause whose entry there is UNREAD opens with its weight, which is HARD from `top` on.
    Return the position reached, the literals now filled, the ends written and the highest variable seen.
    """
    cdef const uint8_t *first = checked(text, at, stop)
    cdef const uint8_t *end = first + len(text)
    cdef const uint8_t *p = first + at
    cdef const uint8_t *after
    cdef Py_ssize_t closed = 0
    cdef int64_t value = 0, seen = 0, negative = 0
    if not 0 <= filled <= literals.shape[0]:
        raise ValueError("more literals are filled than there is room for")
    cdef bint weighted = weights is not None
    if weighted and weights.shape[0] <= ends.shape[0]:
        raise ValueError("there must be more weights than ends")
    with nogil:
        while p < first + stop:
            if weighted and weights[closed] == WEIGHT_UNREAD:
                after = weight(p, end, top, &weights[closed])
                if after != NULL:
                    p = after + 1
                    continue
            else:
                negative = p[0] == c'-'
                after = number(p + (negative | (p[0] == c'+')), end, &value)
            if after == NULL:
                if is_space(p[0]):
                    p += 1
                elif opens_comment(p, first, end):
                    p = line_end(p, end)
                else:
                    break
                continue
            if value:
                if value > highest or filled == literals.shape[0]:
                    break
                literals[filled] = <int32_t>((value ^ -negative) + negative)
                filled += 1
                seen = max(seen, value)
            else:
                if negative or closed == ends.shape[0]:
                    break
                ends[closed] = filled
                closed += 1
            p = after + 1
    return min(p - first, len(text)), filled, closed, seen


def skip_clause_lines(bytes text, Py_ssize_t at, Py_ssize_t stop, bint weighted):
    """Pass over comments and the lines whose only literal 0 is their last, and return the position reached.

    An `h` begins a clause anywhere, as a line does.
    """
    cdef const uint8_t *first = checked(text, at, stop)
    cdef const uint8_t *end = first + len(text)
    cdef const uint8_t *p = first + at
    cdef const uint8_t *q
    cdef const uint8_t *word
    cdef bint closed
    with nogil:
        while p < first + stop:
            if is_space(p[0]):
                p += 1
                continue
            if opens_comment(p, first, end):
                p = line_end(p, end)
                continue
            q, closed = p, False
            while not (closed or ends_row(q, end) or opens_comment(q, first, end)):
                word = q
                while q[0] == c'0':
                    q += 1
                closed = (q == end or is_space(q[0])) and not (weighted and word == p)
                while q < end and not is_space(q[0]):
                    q += 1
                q = past_blanks(q)
            if not (closed and (ends_row(q, end) or q[0] | 32 == c'h' or opens_comment(q, first, end))):
                break
            p = q
    return p - first


cdef inline const uint8_t *past_weight(const uint8_t *p) noexcept nogil:
    cdef const uint8_t *digits = p + (p[0] == c'-' or p[0] == c'+')
    if not is_digit(digits[digits[0] == c'.']):
        return p
    p = digits
    while is_digit(p[0]) or p[0] == c'.':
        p += 1
    if p[0] | 32 == c'e' and is_digit(p[1 + (p[1] == c'-' or p[1] == c'+')]):
        p += 2
        while is_digit(p[0]):
            p += 1
    return p


def scan_edges(
    bytes text,
    Py_ssize_t at,
    Py_ssize_t stop,
    int32_t[::1] ends not None,
    int64_t lowest,
    int64_t highest,
):
    """Write the two ends of each `e` line whose vertices lie from `lowest` to `highest`.

    Return the position reached, the number of ends written, and whether an edge had a weight.
    """
    cdef const uint8_t *first = checked(text, at, stop)
    cdef const uint8_t *end = first + len(text)
    cdef const uint8_t *p = first + at
    cdef const uint8_t *after
    cdef const uint8_t *rest
    cdef Py_ssize_t filled = 0
    cdef int64_t a = 0, b = 0
    cdef bint weighted = False
    with nogil:
        while p < first + stop:
            if is_space(p[0]):
                p += 1
            elif p[0] | 32 == c'e' and is_space(p[1]) and filled + 2 <= ends.shape[0]:
                after = number(past_blanks(p + 1), end, &a)
                if after != NULL:
                    after = number(past_blanks(after), end, &b)
                if after == NULL or min(a, b) < lowest or max(a, b) > highest:
                    break
                if not is_newline(after[0]):
                    after = past_blanks(after)
                    rest = past_blanks(past_weight(after))
                    if not (rest == end or is_newline(rest[0]) or opens_comment(rest, first, end)):
                        break
                    weighted |= rest != after
                    after = rest
                ends[filled] = <int32_t>a
                ends[filled + 1] = <int32_t>b
                filled += 2
                p = after
            elif opens_comment(p, first, end):
                p = line_end(p, end)
            else:
                break
    return p - first, filled, weighted


include "buffer.pxi"
include "rows.pxi"
include "labels.pxi"
