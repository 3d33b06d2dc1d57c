"""
Choose the short lattice vector that splits a cone.

Floating point only picks the integer row operations, which are exact and checked for overflow.
Rounding errors can make the vector longer and the decomposition larger, but not wrong.
"""

from libc.math cimport fabs, rint, sqrt
from libcpp.vector cimport vector

from .words cimport WORD, i64, i128, is_word, modulo, poll, u64


cdef int reduce_basis(i64* basis, int m) except -1:
    """LLL-reduce the rows, as far as double precision allows."""
    cdef vector[double] storage = vector[double](2 * m * m + m)
    cdef double* orthogonal = storage.data()
    cdef double* mu = orthogonal + m * m
    cdef double* norms = mu + m * m
    cdef double* star
    cdef i64* row
    cdef double x
    cdef i64 factor
    cdef bint imprecise
    cdef int k = 0, j, c
    cdef u64 steps = 0
    while k < m and steps < 400 * <u64>m * m:
        poll(&steps)
        row, star = basis + k * m, orthogonal + k * m
        for c in range(m):
            star[c] = <double>row[c]
        for j in range(k):
            x = 0
            for c in range(m):
                x += star[c] * orthogonal[j * m + c]
            mu[k * m + j] = x = x / norms[j]
            for c in range(m):
                star[c] -= x * orthogonal[j * m + c]
        imprecise = False
        for j in range(k - 1, -1, -1):
            if fabs(mu[k * m + j]) <= 0.51:
                continue
            x = rint(mu[k * m + j])
            if not fabs(x) < <double>WORD:
                return 0
            factor = <i64>x
            for c in range(m):
                if not is_word(row[c] - <i128>factor * basis[j * m + c]):
                    return 0
            for c in range(m):
                row[c] = <i64>(row[c] - <i128>factor * basis[j * m + c])
            for c in range(j):
                mu[k * m + c] -= x * mu[j * m + c]
            mu[k * m + j] -= x
            imprecise = imprecise or fabs(x) > 1e4
        if imprecise:
            continue
        x = 1e-30  # keeps a norm that cancelled completely away from zero
        for c in range(m):
            x += star[c] * star[c]
        norms[k] = x
        if k and x < (0.9 - mu[k * m + k - 1] * mu[k * m + k - 1]) * norms[k - 1]:
            for c in range(m):
                row[c], row[c - m] = row[c - m], row[c]
            k -= 1
        else:
            k += 1
    return 0


cdef inline i64 centred(i64 x, i64 index) noexcept:
    if -index <= 2 * x <= index:
        return x
    x = modulo(x, index)
    return x - index if 2 * x > index else x


cdef inline void consider(
    const i64* a, const i64* b, int sign, int m, i64 index, i64* best, double* least
) noexcept:
    """Keep a + sign * b if it is the best so far. A piece costs about the square root of its index."""
    cdef double cost = 0
    cdef int c
    for c in range(m):
        cost += sqrt(fabs(<double>centred(a[c] + sign * b[c], index)))
        if cost >= least[0]:
            return
    if cost > 0:
        least[0] = cost
        for c in range(m):
            best[c] = centred(a[c] + sign * b[c], index)


cdef int choose_short_vector(i64* basis, int m, i64 index, i64* best) except -1:
    """
    Reduce a basis of a lattice that strictly contains ``index * Z^m``, and choose a vector of it.

    The entries of the vector are at most ``index / 2`` in size, and one is positive.
    """
    cdef double least = 1e300
    cdef int i, j
    reduce_basis(basis, m)
    for i in range(m):
        consider(basis + i * m, basis, 0, m, index, best, &least)
    for i in range(m):
        for j in range(i):
            consider(basis + i * m, basis + j * m, 1, m, index, best, &least)
            consider(basis + i * m, basis + j * m, -1, m, index, best, &least)
    if least == 1e300:
        raise ArithmeticError("a cone of index 1 cannot be split")
    for i in range(m):
        if best[i] > 0:
            return 0
    for i in range(m):
        best[i] = -best[i]
    return 0


def short_vector(rows, index):
    """Return the reduced basis and the chosen vector. All the numbers given must be words."""
    cdef int m = len(rows), i
    cdef vector[i64] basis = [x for row in rows for x in row]
    cdef vector[i64] best = vector[i64](m)
    choose_short_vector(basis.data(), m, index, best.data())
    cdef list entries = basis
    return [entries[i * m : (i + 1) * m] for i in range(m)], best
