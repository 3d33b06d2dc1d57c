from libcpp.vector cimport vector

from .words cimport i64


cdef class Tableau:
    cdef int dim
    cdef i64 index
    cdef vector[i64] generators, adjugate, products
    cdef vector[int] members, support
    cdef vector[char] wanted, present, changed

    cdef bint take_first_basis(self) except -1
    cdef bint is_independent(self, int g) noexcept
    cdef bint load(self, generators) except -1
    cdef int reset(self) except -1
    cdef bint move_to(self, vector[int]& simplex) except -1
    cdef bint exchange(self, int entering) noexcept
