from .words cimport i64


cdef int choose_short_vector(i64* basis, int m, i64 index, i64* best) except -1
