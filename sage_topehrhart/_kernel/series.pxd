from libcpp.vector cimport vector

from .group cimport Group
from .words cimport Field, i64, u64


cdef struct Cone:
    # A simplicial cone, in the coordinates of its generators: its rays, or if dual its facet normals.
    bint dual
    int sign
    i64 index  # N, that of the generators in their lattice
    i64* basis  # N times the coordinates of a basis of that lattice, by rows
    i64* apex  # in [0, N q): N q times its coordinates, or if dual q times the normals' values on it
    u64* z  # for each form and prime: the form's values on the rays, or if dual its coordinates


cdef class SeriesSum:
    cdef int dim, terms
    cdef Py_ssize_t primes, forms_mod_p, residues
    cdef i64 first, denominator
    cdef u64 calls
    cdef bint is_shifted  # whether any of the ``shifts`` may differ from zero
    cdef vector[Field] fields
    cdef vector[u64] inverse_factorials, reciprocals, bernoulli
    cdef vector[u64] numerators, denominators, shifts
    cdef vector[u64] moments, scaled, centres, values, running, logarithm, even, table, changes, walked
    cdef vector[i64] elements, apex
    cdef Group group

    cdef int restart(self, i64 first, Py_ssize_t residues) except -1
    cdef int normalize(self) except -1
    cdef int add_points(self, const Cone* cone) except -1
    cdef int add_classes(self, const Cone* cone) except -1
    cdef void add_power_sums(self, const Field* field, int count, int terms, u64* sums) noexcept
    cdef void add_moments(self, Py_ssize_t residue, int count) noexcept
    cdef int add_shifted_points(self, const Cone* cone) except -1
    cdef int add_opposite_points(self, const Cone* cone) except -1
    cdef inline bint is_at_origin(self, const Cone* cone) noexcept
    cdef int add_single(self, int waiting, const i64* start, const i64* generator, int steps, int N) noexcept
    cdef void add_pairs(
        self, Py_ssize_t xi, const Field* field, int count, const unsigned char* wraps, const unsigned char* is_inside
    ) noexcept
    cdef void todd(self, const u64* z, Py_ssize_t prime, u64 factor) noexcept
    cdef void exponential(self, u64 x, Py_ssize_t prime, u64* series) noexcept
    cdef u64 rescale(self, Py_ssize_t xi, u64 denominator, int sign) except 0
