"""The work of the kernel, in steps of about a nanosecond. It chooses among exact methods, nothing more."""

from libc.math cimport INFINITY, exp

from .walk cimport has_opposite_points


cdef double direct_cost(const Workload* w, bint dual, double index) noexcept:
    """The cost of summing a cone without splitting it."""
    cdef double m = w.dim, k = w.terms
    cdef double todd = 1.5 * w.forms_mod_p * (m * (3 + k / 2) + k * k / 8 + w.residues * (k * k / 4 + 5 * k))
    if dual and index > 1:
        if index * k > 2**24:  # memory
            return INFINITY
        return 300 + 20 * m * m + todd + index * m * (40 + w.forms_mod_p * k * (k + 8))
    if index >= 2**31 - 1:
        return INFINITY
    if w.at_lattice_point and index < 2**15 and has_opposite_points(<int>min(m, 99), k, <long long>index):
        return 600 + 20 * m * m + todd + index * (1.2 + w.forms_mod_p * (0.8 + 0.12 * k))
    return (0 if index <= 1 else 150 + 20 * m * m) + todd + index * w.residues * (3 * m + w.forms_mod_p * (m + 1.5 * k))


cdef inline double smaller(double log_index, double m) noexcept:
    # A short vector has entries of about index^(1 - 1/m) / 4.
    return max(0.0, log_index * (1 - 1 / m) - 1.3)


cdef double split_cost(const Workload* w, bint dual, double log_index) noexcept:
    """The cost of splitting a cone once, and summing the pieces in the cheapest way."""
    cdef double m = w.dim
    cdef double node = 300 + 15 * m * m * m + 4 * w.forms_mod_p * m * m
    if log_index > 40:  # too large for words
        node += 1e5 + 4e3 * m * m
    return node + m * least_cost(w, dual, smaller(log_index, m))


cdef double least_cost(const Workload* w, bint dual, double log_index) noexcept:
    if log_index <= 0:
        return direct_cost(w, dual, 1)
    if log_index > 22:
        return split_cost(w, dual, log_index)
    return min(direct_cost(w, dual, exp(log_index)), split_cost(w, dual, log_index))


def kernel_steps(dim, order, forms_mod_p, residues, dual, log_index):
    """Estimate the steps to sum one cone."""
    cdef Workload w = Workload(dim, order + 1, forms_mod_p, residues, residues == 1)
    return least_cost(&w, dual, log_index)


def unimodular_count(double dim, double log_index):
    """Estimate the number of cones in a decomposition down to index 1."""
    cdef double count = 1
    while log_index > 0:
        count *= dim
        log_index = smaller(log_index, dim)
    return count
