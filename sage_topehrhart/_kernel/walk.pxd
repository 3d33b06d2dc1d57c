# Walk through the multiples of an element of (Z/N)^m, for m <= 8 and N < 2^15. Four coordinates share a word,
# in fields of 16 bits, whose top bits are free to show the result of a comparison.

from .words cimport i64, u64

cdef extern from *:
    const u64 ONES "0x0001000100010001ULL"
    const u64 TOPS "0x8000800080008000ULL"
    const u64 GATHER "0x0001000200040008ULL"  # times bits at the foot of the fields, it puts them side by side from bit 48


cdef struct Walk:
    u64 order
    u64 position[2]
    u64 step[2]


cdef inline bint has_opposite_points(int dim, double terms, i64 index) noexcept:
    """Tell whether a group and a series fit a walk, and the group is large enough to gain by one."""
    return dim <= 8 and terms <= 8 and 16 < index < 2**15


cdef inline Walk begin_walk(const i64* start, const i64* generator, int dim, int order) noexcept:
    """Fields that are not needed stay at 1."""
    cdef Walk walk
    cdef int j
    walk.order = order
    walk.position[0] = walk.position[1] = walk.step[0] = walk.step[1] = 0
    for j in range(8):
        walk.position[j // 4] |= <u64>(start[j] if j < dim else 1) << 16 * (j % 4)
        walk.step[j // 4] |= <u64>(generator[j] if j < dim else 0) << 16 * (j % 4)
    return walk


cdef inline bint take_steps(Walk* walk, int count, unsigned char* wraps, unsigned char* is_inside) noexcept:
    """
    For each step, note the bits of the coordinates that wrap round, and whether none of them lands on 0.

    Return whether none ever does.
    """
    cdef u64 N = walk.order, low = walk.position[0], high = walk.position[1], first, second
    cdef u64 low_step = walk.step[0], high_step = walk.step[1], gap = TOPS - N * ONES
    cdef bint inside, always = True
    cdef int i
    for i in range(count):
        low += low_step
        high += high_step
        first, second = ((low + gap) & TOPS) >> 15, ((high + gap) & TOPS) >> 15
        low -= first * N
        high -= second * N
        wraps[i] = <unsigned char>((first | second << 4) * GATHER >> 48)
        inside = ((low + (TOPS - ONES)) & (high + (TOPS - ONES)) & TOPS) == TOPS
        is_inside[i] = inside
        always &= inside
    walk.position[0], walk.position[1] = low, high
    return always
