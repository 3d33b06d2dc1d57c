"""Sum over the chains of cyclic flats, in power series modulo a prime. See ``_routes/counting/by_cuts.py``."""

from libcpp.vector cimport vector

from .words cimport Field, add, lift, make_field, mul, neg, poll, sub, u64


cdef inline void multiply(u64* series, Py_ssize_t start, Py_ssize_t length, Py_ssize_t step, const Field* f) noexcept:
    """Multiply a series that has no terms below ``start`` by ``1 - t^step``."""
    cdef Py_ssize_t i
    for i in range(length - 1, start + step - 1, -1):
        series[i] = sub(series[i], series[i - step], f)


cdef inline void divide(u64* series, Py_ssize_t start, Py_ssize_t length, Py_ssize_t step, const Field* f) noexcept:
    cdef Py_ssize_t i
    for i in range(start + step, length):
        series[i] = add(series[i], series[i - step], f)


def count_by_chains(flats, Py_ssize_t n, u64 prime):
    """
    Return the number of lattice points of the n-th dilate, modulo a prime.

    Each of the ``flats`` is (the sides of its box, its value, the pairs (earlier flat, multiplicity) below it).
    The last is the whole set.
    """
    cdef Field f = make_field(prime)
    cdef Py_ssize_t length = n * flats[len(flats) - 1][1] + 1, k, i, j, side, start
    cdef vector[Py_ssize_t] starts
    cdef vector[u64] table
    cdef u64* series
    cdef const u64* other
    cdef u64 factor, calls = 0
    table.resize(len(flats) * length)
    for k, (sides, value, below) in enumerate(flats):
        series = &table[k * length]
        series[0] = 1  # the empty chain
        for j, multiplicity in below:
            poll(&calls)
            other = &table[j * length]
            if multiplicity == 1:
                for i in range(starts[j], length):
                    series[i] = add(series[i], other[i], &f)
            else:
                factor = lift(multiplicity % <object>prime, &f)
                for i in range(starts[j], length):
                    series[i] = add(series[i], mul(other[i], factor, &f), &f)
        for side in sides:
            poll(&calls)
            multiply(series, 0, length, n * side + 1, &f)
            divide(series, 0, length, 1, &f)
        if k == len(flats) - 1:
            return series[length - 1]
        start = n * value + 1
        starts.push_back(start)
        for i in range(length):
            series[i] = neg(series[i], &f) if i >= start else 0
        for side in sides:
            poll(&calls)
            divide(series, start, length, n * side + 1, &f)
            multiply(series, start, length, 1, &f)
