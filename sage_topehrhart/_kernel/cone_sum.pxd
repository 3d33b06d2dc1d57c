from libcpp.vector cimport vector

from .effort cimport Workload
from .series cimport Cone, SeriesSum
from .words cimport i64, u64


cdef class ConeSum(SeriesSum):
    cdef Workload workload
    cdef vector[vector[i64]] integers
    cdef vector[vector[u64]] form_values

    cdef Cone storage(self, int depth) except *
    cdef int decompose(self, Cone* cone, int depth) except -1
    cdef void replace_ray(self, const Cone* cone, const i64* b, int i, const u64* value, Cone* piece) noexcept
    cdef void replace_normal(self, const Cone* cone, const i64* b, int i, i64 value, Cone* piece) noexcept
