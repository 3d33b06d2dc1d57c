from libcpp.vector cimport vector

from .words cimport i64


cdef class Group:
    cdef int m, rank
    cdef i64 order
    cdef vector[i64] rest, pivots, radices, digits, current, scratch
    cdef vector[int] columns

    cdef int generate(self, const i64* vectors, int count, int m, i64 order, bint transposed) except -1
    cdef void advance(self) noexcept
    cdef i64 position(self, const i64* left, const i64* right) noexcept
