"""Brion's sum over the vertices of a polytope, modulo primes."""

from libc.math cimport log
from libc.string cimport memcpy
from libcpp.map cimport map
from libcpp.vector cimport vector

from .cone_sum cimport ConeSum
from .effort cimport least_cost
from .series cimport Cone
from .tableau cimport Tableau
from .words cimport (
    WORD, Field, add, extended_gcd, i64, i128, is_word, lift, modulo, mul, poll, power, reciprocal, reduce,
    strided_dot, u64,
)


cdef class BrionSum(ConeSum):
    """
    The coefficients of ``n^top, n^(top - 1), ...`` in a combination of sums of ``<form, x>^M``.

    ``forms`` are integer vectors in the chart, with the constant first. Each of the ``powers`` is
    (index of a form, M, the residues of its coefficient times ``M! / (M + dim)!``).
    """

    cdef Tableau tableau
    cdef i64 top
    cdef vector[u64] forms, coefficients_of_powers, vertex, plain, adjugate_values, falling
    cdef vector[i64] power_forms, exponents, point, generators, adjugate, inside, lengths
    cdef map[i64, vector[u64]] sums
    cdef list prime_list

    def __init__(self, primes, int dim, int order, top, forms, powers):
        cdef Field* f
        cdef Py_ssize_t i
        ConeSum.__init__(self, primes, dim, order, len(forms))
        self.top, self.tableau, self.prime_list = top, Tableau(dim), list(primes)
        for form in forms:
            for i in range(self.primes):
                poll(&self.calls)
                f = &self.fields[i]
                for x in form:  # scaled once more, to be multiplied with plain integers
                    self.forms.push_back(mul(lift(x % primes[i], f), f.squared, f))
        for form, M, residues in powers:
            self.power_forms.push_back(form)
            self.exponents.push_back(M)
            for i in range(self.primes):
                self.coefficients_of_powers.push_back(lift(residues[i], &self.fields[i]))
        self.vertex.resize(self.forms_mod_p)
        self.plain.resize(dim + 1)
        self.falling.resize(self.terms)
        self.adjugate_values.resize(self.forms_mod_p * dim)
        self.generators.resize(dim * dim)
        self.adjugate.resize(dim * dim)
        self.lengths.resize(dim)

    def start_vertex(self, numerators, denominator, apex, apex_denominator, bint table):
        """
        Begin the vertex ``numerators / denominator``, with its cones at ``apex / apex_denominator``,
        or with ``table`` at all the multiples of that. Both denominators must be words.
        """
        cdef int m = self.dim, j
        cdef Py_ssize_t prime, xi
        cdef Field* f
        cdef u64 inverse
        self.start(0 if table else 1, apex_denominator if table else 1)
        self.denominator = apex_denominator
        self.point = [x % apex_denominator for x in apex]
        for prime in range(self.primes):
            f, p = &self.fields[prime], self.prime_list[prime]
            inverse = reciprocal(denominator, f)
            self.plain[0] = denominator
            for j in range(m):
                self.plain[j + 1] = numerators[j] % p
            xi = prime
            while xi < self.forms_mod_p:
                self.vertex[xi] = strided_dot(self.plain.data(), &self.forms[xi * (m + 1)], 1, m + 1, f)
                self.vertex[xi] = mul(self.vertex[xi], inverse, f)
                xi += self.primes

    def add_triangulation(self, generators, simplices, bint dual, double longest):
        """Add the cones that fit in words and take under ``longest`` steps; return the other simplices."""
        cdef int m = self.dim
        cdef Py_ssize_t i
        cdef vector[int] members
        if not self.tableau.load(generators):
            return list(simplices)
        self.inside.assign(m, 0)
        for i in range(<Py_ssize_t>self.tableau.generators.size()):
            self.inside[i % m] += self.tableau.generators[i]
        left = []
        for simplex in simplices:
            members = simplex
            if not (self.tableau.move_to(members) and self.add_simplex(dual, longest)):
                left.append(simplex)
        return left

    cdef void evaluate(self, const i64* vector, u64* values) noexcept:
        """Write the value of each form modulo each prime on a vector to every ``dim``-th place."""
        cdef int m = self.dim, j
        cdef Py_ssize_t prime, xi
        cdef Field* f
        for prime in range(self.primes):
            f = &self.fields[prime]
            for j in range(m):
                self.plain[j] = <u64>vector[j] + (f.p if vector[j] < 0 else 0)
            xi = prime
            while xi < self.forms_mod_p:
                values[xi * m] = strided_dot(self.plain.data(), &self.forms[xi * (m + 1) + 1], 1, m, f)
                xi += self.primes

    cdef bint add_simplex(self, bint dual, double longest) except -1:
        cdef int m = self.dim, j, c
        cdef Tableau tableau = self.tableau
        cdef Cone cone = self.storage(0)
        cdef i64* generators = self.generators.data()
        cdef i64* adjugate = self.adjugate.data()
        cdef Py_ssize_t xi
        cdef Field* f
        cdef u64 inverse
        cone.dual, cone.index = dual, tableau.index

        if dual and cone.index == 1:  # the common case: only the rays that the pivots changed are new
            if least_cost(&self.workload, True, 0) > longest:
                return False
            for j in range(m):
                if tableau.changed[j]:
                    self.evaluate(&tableau.adjugate[j * m], &self.adjugate_values[j])
                    tableau.changed[j] = 0
                cone.apex[j] = self.pair_with_apex(&tableau.generators[tableau.members[j] * m], 1)
            cone.z = self.adjugate_values.data()
            self.add_points(&cone)
            return True

        memcpy(adjugate, tableau.adjugate.data(), m * m * sizeof(i64))
        for j in range(m):
            memcpy(generators + j * m, &tableau.generators[tableau.members[j] * m], m * sizeof(i64))
            if not dual and self.is_open(adjugate + j * m):
                cone.sign = -cone.sign
                for c in range(j * m, (j + 1) * m):
                    generators[c], adjugate[c] = -generators[c], -adjugate[c]
        if cone.index > 1:
            self.choose_side(&cone)
        if not is_word(<i128>cone.index * self.denominator):
            return False
        if least_cost(&self.workload, cone.dual, log(cone.index)) > longest:
            return False
        for j in range(m):
            for c in range(m):
                cone.basis[c * m + j] = adjugate[j * m + c]
            cone.apex[j] = self.pair_with_apex((generators if cone.dual else adjugate) + j * m, cone.index)
            self.evaluate((adjugate if cone.dual else generators) + j * m, cone.z + j)
        if cone.dual:
            for xi in range(self.forms_mod_p):
                f = &self.fields[xi % self.primes]
                inverse = reciprocal(cone.index, f)
                for j in range(m):
                    cone.z[xi * m + j] = mul(cone.z[xi * m + j], inverse, f)
        self.decompose(&cone, 0)
        return True

    cdef i64 pair_with_apex(self, const i64* vector, i64 index) noexcept:
        cdef i64 total = 0
        cdef int c
        if self.denominator > 1:
            for c in range(self.dim):
                total = modulo(total + <i128>vector[c] * self.point[c], index * self.denominator)
        return total

    cdef bint is_open(self, const i64* normal) noexcept:
        """Tell whether the sum of all rays, perturbed lexicographically, points out of a facet."""
        cdef i128 total = 0
        cdef int c
        for c in range(self.dim):
            total += <i128>normal[c] * self.inside[c]
        for c in range(self.dim):
            if total:
                break
            total = normal[c]
        return total < 0

    cdef void choose_side(self, Cone* cone) noexcept:
        """Exchange rays and normals if the other side fits in words and is cheaper."""
        cdef int m = self.dim, j, c
        cdef i64* generators = self.generators.data()
        cdef i64* adjugate = self.adjugate.data()
        cdef i64 content, s, t, index, divisor = cone.index
        cdef i128 product = 1
        for j in range(m):
            content = cone.index
            for c in range(m):
                content = extended_gcd(content, modulo(adjugate[j * m + c], content), &s, &t)
            self.lengths[j] = cone.index // content
            # The other index is the product of these lengths, divided by this index.
            content = extended_gcd(self.lengths[j], divisor, &s, &t)
            divisor //= content
            product *= self.lengths[j] // content
            if not is_word(product):
                return
        index = <i64>product
        if least_cost(&self.workload, not cone.dual, log(index)) >= least_cost(
            &self.workload, cone.dual, log(cone.index)
        ):
            return
        for c in range(m * m):
            if not is_word(<i128>generators[c] * (index // self.lengths[c // m])):
                return
        for c in range(m * m):
            generators[c], adjugate[c] = (
                adjugate[c] // (cone.index // self.lengths[c // m]),
                generators[c] * (index // self.lengths[c // m]),
            )
        cone.dual, cone.index = not cone.dual, index

    def finish_vertex(self):
        """Multiply the vertex's series by the powers of its values, and add it to the sums of its period."""
        cdef int k = self.terms, j, count
        cdef vector[u64]* sums = &self.sums[self.residues]
        cdef Py_ssize_t i, prime, xi, r, place
        cdef i64 degree
        cdef Field* f
        cdef u64 running, term
        self.normalize()
        sums.resize(self.residues * k * self.primes)
        for i in range(<Py_ssize_t>self.exponents.size()):
            degree = self.exponents[i] + self.dim
            count = <int>max(0, min(k - (self.top - degree), degree + 1))
            for prime in range(self.primes if count else 0):
                poll(&self.calls)
                f, xi = &self.fields[prime], self.power_forms[i] * self.primes + prime
                running = self.coefficients_of_powers[i * self.primes + prime]
                for j in range(count):
                    self.falling[j] = running
                    running = mul(running, lift(degree - j, f), f)
                running = power(self.vertex[xi], degree - count + 1, f)
                for j in range(count - 1, -1, -1):
                    term, running = mul(self.falling[j], running, f), mul(running, self.vertex[xi], f)
                    for r in range(self.residues):
                        place = ((self.top - degree + j) * self.residues + r) * self.primes + prime
                        sums[0][place] = add(
                            sums[0][place], mul(term, self.numerators[(xi * self.residues + r) * k + j], f), f
                        )

    def totals(self):
        """Return {period: the sums}, flat: by falling degree, then by residue, then by prime."""
        cdef Py_ssize_t i
        return {
            item.first: [
                reduce(item.second[i], &self.fields[i % self.primes])
                for i in range(<Py_ssize_t>item.second.size())
            ]
            for item in self.sums
        }
