"""Dedekind sums of numbers of up to two words, from the quotients of Euclid's algorithm."""

from .words cimport i128, u64, u128

DEDEKIND_LIMIT = 2**120


cdef inline u128 from_python(number) except? 0:
    return <u128><u64>(number >> 64) << 64 | <u64>(number & 0xFFFFFFFFFFFFFFFF)


cdef inline object to_python(i128 x):
    return int(<long long>(x >> 64)) << 64 | <u64>x


def scaled_dedekind_sum(p, g):
    """
    Return ``12 g s(p, g)`` for coprime 0 < p < g below the limit.

    With ``p / g = [0; a_1, ..., a_n]`` and p' the inverse of p modulo g, it is
    ``g (a_1 - a_2 + ...) + p + p'``, less 3 g for odd n and g for even n. No number on the way exceeds g.
    """
    cdef u128 a = from_python(g), b = from_python(p), quotient, before = 0, denominator = 1
    cdef i128 alternating = 0
    cdef bint odd = False
    while b:
        quotient = a // b if a >> 64 else <u64>a // <u64>b
        a, b = b, a - quotient * b
        before, denominator = denominator, quotient * denominator + before
        odd = not odd
        alternating += <i128>quotient if odd else -<i128>quotient
    # The last convergent but one has the denominator p' for odd n, and g - p' for even n.
    if odd:
        return g * to_python(alternating - 3) + p + to_python(before)
    return g * to_python(alternating) + p - to_python(before)
