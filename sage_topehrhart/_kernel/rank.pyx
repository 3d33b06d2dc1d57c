"""A quick proof that vectors span their space."""

from libcpp.vector cimport vector

from .words cimport poll, u64

cdef enum:
    PRIME = 2147483647


def spans_modulo_a_prime(rows):
    """Return True only if the rows span the space. They almost always do so modulo the prime if at all."""
    cdef Py_ssize_t dim = len(rows[0]), rank = 0, i, j, column
    cdef vector[u64] echelon = vector[u64](dim * dim)
    cdef vector[Py_ssize_t] pivots
    cdef u64* row
    cdef u64 a, b, calls = 0
    for entries in rows:
        poll(&calls)
        row = &echelon[rank * dim]
        for j in range(dim):
            row[j] = entries[j] % <object>PRIME
        for i in range(rank):
            a, b = echelon[i * dim + pivots[i]], PRIME - row[pivots[i]]
            if b != PRIME:
                for j in range(dim):
                    row[j] = (a * row[j] + b * echelon[i * dim + j]) % <u64>PRIME
        for column in range(dim):
            if row[column]:
                pivots.push_back(column)
                rank += 1
                break
        if rank == dim:
            return True
    return False
