"""
Sum the generating functions of cones of small index, as power series modulo primes.

A cone of dimension m with apex s adds ``t^m exp(-t <xi, s>) S(s + cone)(t xi)``. The sum is
kept for each form modulo each prime; ``xi`` numbers those, as ``form * primes + prime``. It is also kept for
each of the apices r * s, with r in a range of ``residues``.
"""

from libc.string cimport memcpy

from .words cimport (
    add, half, i128, invert, lift, make_field, modulo, mul, neg, poll, reciprocal, reduce, strided_dot, sub,
    nearly_reduce, reduce_any, u128,
)
from .walk cimport Walk, begin_walk, has_opposite_points, take_steps

from . import SingularForm

cdef enum:
    CHUNK = 128  # lattice points handled at a time


cdef class SeriesSum:
    def __init__(self, primes, int dim, int order, Py_ssize_t forms):
        cdef Py_ssize_t i
        cdef int a, k = order + 1
        cdef Field* f
        cdef u64* inverse
        cdef u64* bernoulli
        cdef u64 factorial
        self.dim, self.terms, self.primes = dim, k, len(primes)
        self.forms_mod_p = forms * self.primes
        self.group = Group()
        self.inverse_factorials.resize(self.primes * (k + 1))
        self.reciprocals.resize(self.primes * (k + 1))
        self.bernoulli.resize(self.primes * k)
        for i in range(self.primes):
            poll(&self.calls)
            self.fields.push_back(make_field(primes[i]))
            f = &self.fields[i]
            inverse, bernoulli = &self.inverse_factorials[i * (k + 1)], &self.bernoulli[i * k]
            factorial = f.one
            for a in range(1, k + 1):
                self.reciprocals[i * (k + 1) + a] = factorial
                factorial = mul(factorial, lift(a, f), f)
            inverse[k] = invert(factorial, f)
            for a in range(k, 0, -1):
                self.reciprocals[i * (k + 1) + a] = mul(self.reciprocals[i * (k + 1) + a], inverse[a], f)
                inverse[a - 1] = mul(inverse[a], lift(a, f), f)
            bernoulli[0] = f.one  # B_a / a!, the coefficients of the inverse of (exp(x) - 1) / x
            for a in range(1, k):
                bernoulli[a] = neg(strided_dot(inverse + 2, bernoulli + a - 1, -1, a, f), f)
        self.shifts.resize(self.forms_mod_p)
        self.scaled.resize(self.forms_mod_p * dim)
        self.centres.resize(self.forms_mod_p)
        self.values.resize(max(CHUNK, dim))
        self.running.resize(2 * max(CHUNK, dim))
        self.logarithm.resize(k)
        self.even.resize(k)
        self.elements.resize(2 * CHUNK * dim)
        self.apex.resize(dim)

    cdef int restart(self, i64 first, Py_ssize_t residues) except -1:
        """Set the sums to zero, for the residues first, first + 1, ..."""
        cdef Py_ssize_t xi
        self.first, self.residues = first, residues
        self.numerators.clear()  # unlike assign, resize turns a lack of memory into an exception
        self.numerators.resize(self.forms_mod_p * residues * self.terms)
        self.moments.resize(self.forms_mod_p * residues * self.terms)
        self.denominators.resize(self.forms_mod_p)
        for xi in range(self.forms_mod_p):
            self.denominators[xi] = self.fields[xi % self.primes].one
        return 0

    cdef int normalize(self) except -1:
        """Divide out the denominators, which each series collects so as to invert only once."""
        cdef Py_ssize_t xi, i, size = self.residues * self.terms
        cdef Field* f
        cdef u64 inverse
        for xi in range(self.forms_mod_p):
            f = &self.fields[xi % self.primes]
            inverse, self.denominators[xi] = invert(self.denominators[xi], f), f.one
            for i in range(xi * size, (xi + 1) * size):
                self.numerators[i] = mul(self.numerators[i], inverse, f)
        return 0

    cdef u64 rescale(self, Py_ssize_t xi, u64 denominator, int sign) except 0:
        """Take in the denominator of a new term, and return the factor for that term's numerator."""
        cdef Field* f = &self.fields[xi % self.primes]
        cdef u64 previous = self.denominators[xi]
        if not denominator:
            raise SingularForm
        self.denominators[xi] = mul(previous, denominator, f)
        return previous if sign > 0 else neg(previous, f)

    cdef void exponential(self, u64 x, Py_ssize_t prime, u64* series) noexcept:
        cdef Field* f = &self.fields[prime]
        cdef u64 running = f.one
        cdef int a
        for a in range(self.terms):
            series[a] = mul(running, self.inverse_factorials[prime * (self.terms + 1) + a], f)
            running = mul(running, x, f)

    cdef void todd(self, const u64* z, Py_ssize_t prime, u64 factor) noexcept:
        """Set ``even`` to factor * prod (t z_j / 2) / sinh(t z_j / 2), in powers of t^2, by power sums."""
        cdef Field f = self.fields[prime]
        cdef u64* squares = self.values.data()
        cdef u64* running = self.running.data()
        cdef u64* previous = running + self.dim
        cdef u64* logarithm = self.logarithm.data()
        cdef u64* even = self.even.data()
        cdef u64 total
        cdef int a, j
        for j in range(self.dim):
            squares[j] = mul(z[j], z[j], &f)
            running[j] = f.one
        even[0] = factor
        for a in range(1, (self.terms + 1) // 2):
            if a % 2:
                previous, running = running, previous
                for j in range(self.dim):
                    running[j] = mul(previous[j], squares[j], &f) if a > 1 else squares[j]
            total = strided_dot(running, previous if a % 2 else running, 1, self.dim, &f)
            # a times the coefficient of t^2a in the logarithm is -B_2a / (2 (2a)!) times the power sum.
            logarithm[a] = neg(half(mul(total, self.bernoulli[prime * self.terms + 2 * a], &f), &f), &f)
            total = strided_dot(logarithm + 1, even + a - 1, -1, a, &f)
            even[a] = mul(total, self.reciprocals[prime * (self.terms + 1) + a], &f)

    cdef void add_power_sums(self, const Field* field, int count, int terms, u64* sums) noexcept:
        """Add the sums of the powers 0, 1, ... of the first ``values`` to ``sums``."""
        cdef Field f = field[0]
        cdef const u64* values = self.values.data()
        cdef const u64* previous = values
        cdef const u64* running = values
        cdef u64* following
        cdef u128 total = 0
        cdef int i, a
        for i in range(count):
            total += values[i]
        sums[0] = add(sums[0], lift(count, &f), &f)
        if terms > 1:
            sums[1] = add(sums[1], mul(reduce(total, &f), f.squared, &f), &f)
        # The sum of the a-th powers is a scalar product of powers half as high, which is seldom reduced.
        for a in range(2, terms):
            if a % 2:
                following = self.running.data() + (CHUNK if a % 4 == 1 else 0)
                for i in range(count):
                    following[i] = mul(running[i], values[i], &f)
                previous = running
                running = following
            sums[a] = add(sums[a], strided_dot(running, previous if a % 2 else running, 1, count, &f), &f)

    cdef void add_moments(self, Py_ssize_t residue, int count) noexcept:
        """Add the power sums of each form over the points in the second half of ``elements``."""
        cdef const u64* points = <u64*>self.elements.data() + CHUNK * self.dim
        cdef u64* values = self.values.data()
        cdef Py_ssize_t xi, prime = 0
        cdef int i, m = self.dim
        cdef Field f
        for xi in range(self.forms_mod_p):
            f = self.fields[prime]
            for i in range(count):
                values[i] = add(self.centres[xi], strided_dot(points + i * m, &self.scaled[xi * m], 1, m, &f), &f)
            self.add_power_sums(&f, count, self.terms, &self.moments[(xi * self.residues + residue) * self.terms])
            prime = prime + 1 if prime + 1 < self.primes else 0

    cdef int add_shifted_points(self, const Cone* cone) except -1:
        """Add the moments of the parallelepiped at each apex."""
        cdef int m = self.dim, count, i, j
        cdef i64 N = cone.index, q = self.denominator, period = N * q, done = 0, x
        cdef i64* elements = self.elements.data()
        cdef i64* apex = self.apex.data()
        cdef Py_ssize_t r
        while done < N:
            count = <int>min(<i64>CHUNK, N - done)
            done += count
            for i in range(count):
                for j in range(m):
                    elements[i * m + j] = q * self.group.current[j] if N > 1 else 0
                if N > 1:
                    self.group.advance()
            for j in range(m):
                apex[j] = cone.apex[j] if self.first else 0
            for r in range(self.residues):
                poll(&self.calls)
                for j in range(m):
                    for i in range(count):
                        x = elements[i * m + j] - apex[j]
                        elements[(CHUNK + i) * m + j] = x + period if x < 0 else x
                    apex[j] = modulo(apex[j] + cone.apex[j] - period, period)
                self.add_moments(r, count)
        return 0

    cdef int add_opposite_points(self, const Cone* cone) except -1:
        """
        Add the moments of a parallelepiped at a lattice point, where its centre is one of symmetry.

        A form has opposite values on opposite points, so one of each pair is visited, and only even powers are summed.
        The points on the boundary have no partner, and are added one by one. A walk by the first generator of the
        group changes the value by a constant, less the values on the rays whose coordinates wrap round.
        """
        cdef int m = self.dim, N = <int>cone.index, j, w, bits, radix = <int>self.group.radices[0], done, count, i
        cdef int singles = 0
        cdef const i64* generator = self.group.pivots.data()
        cdef const i64* start = self.group.current.data()
        cdef Py_ssize_t xi, prime
        cdef u64* table
        cdef Field* f
        cdef Walk walk
        cdef unsigned char wraps[CHUNK]
        cdef unsigned char is_inside[CHUNK]
        poll(&self.calls)
        self.changes.resize(32 * self.forms_mod_p)
        self.walked.resize(self.forms_mod_p)
        for xi in range(self.forms_mod_p):
            f, table = &self.fields[xi % self.primes], &self.changes[32 * xi]
            table[0], table[16] = strided_dot(<const u64*>generator, &self.scaled[xi * m], 1, m, f), 0
            for j in range(m):
                w, bits = 16 * (j // 4), 1 << j % 4
                for i in range(bits):
                    table[w + bits + i] = sub(table[w + i], cone.z[xi * m + j], f)
        for _ in range(N // radix):
            singles = self.add_single(singles, start, generator, 0, N)
            if radix % 2 == 0:
                singles = self.add_single(singles, start, generator, radix // 2, N)
            walk = begin_walk(start, generator, m, N)
            for xi in range(self.forms_mod_p if radix > 2 else 0):
                f = &self.fields[xi % self.primes]
                self.walked[xi] = add(self.centres[xi], strided_dot(<const u64*>start, &self.scaled[xi * m], 1, m, f), f)
            done = 0
            while done < (radix - 1) // 2:
                count = min(<int>CHUNK, (radix - 1) // 2 - done)
                if not take_steps(&walk, count, wraps, is_inside):
                    for i in range(count):
                        if not is_inside[i]:
                            singles = self.add_single(singles, start, generator, done + i + 1, N)
                            singles = self.add_single(singles, start, generator, -(done + i + 1), N)
                prime = 0
                for xi in range(self.forms_mod_p):
                    self.add_pairs(xi, &self.fields[prime], count, wraps, is_inside)
                    prime = prime + 1 if prime + 1 < self.primes else 0
                done += count
            self.group.advance()
        self.add_moments(0, singles)
        return 0

    cdef inline bint is_at_origin(self, const Cone* cone) noexcept:
        """Tell whether the coordinates of the apex are whole multiples of the generators."""
        cdef int j
        for j in range(self.dim if self.first else 0):
            if cone.apex[j]:
                return False
        return True

    cdef int add_single(self, int waiting, const i64* start, const i64* generator, int steps, int N) noexcept:
        """Queue the point so many steps from the start, or for a negative number its negative. Return the queue."""
        cdef int j, x
        if waiting == CHUNK:
            self.add_moments(0, waiting)
            waiting = 0
        for j in range(self.dim):
            x = <int>(start[j] + (-steps if steps < 0 else steps) * generator[j]) % N if steps else <int>start[j]
            self.elements[(CHUNK + waiting) * self.dim + j] = N - x if steps < 0 and x else x
        return waiting + 1

    cdef void add_pairs(
        self, Py_ssize_t xi, const Field* field, int count, const unsigned char* wraps, const unsigned char* is_inside
    ) noexcept:
        """Add the powers 0, 2, 4 and 6. Numbers are reduced only below 2p, and 128 products of those fit."""
        cdef Field f = field[0]
        cdef const u64* table = &self.changes[32 * xi]
        cdef u64* moments = &self.moments[xi * self.terms]
        cdef u64 value = self.walked[xi], square, twice = 2 * f.p
        cdef u128 second = 0, fourth = 0, sixth = 0, product
        cdef bint needs_sixth = self.terms > 6
        cdef int i, kept = 0
        for i in range(count):
            value += table[wraps[i] & 15] + table[16 + (wraps[i] >> 4)]
            value = min(value, value - twice)
            square = nearly_reduce(<u128>value * value, &f) & (0 - <u64>is_inside[i])
            product = <u128>square * square
            second += square
            fourth += product
            if needs_sixth:
                sixth += <u128>nearly_reduce(product, &f) * square
        for i in range(count):
            kept += is_inside[i]
        self.walked[xi] = value
        moments[0] = add(moments[0], lift(2 * kept, &f), &f)
        for i in range(2, self.terms, 2):
            square = mul(reduce(second, &f), f.squared, &f) if i == 2 else reduce_any(fourth if i == 4 else sixth, &f)
            moments[i] = add(moments[i], add(square, square, &f), &f)

    cdef int add_points(self, const Cone* cone) except -1:
        """Add a cone on its rays, or a unimodular one, by listing the points of its parallelepiped."""
        cdef int m = self.dim, k = self.terms, j, a
        cdef i64 N = cone.index, q = self.denominator, period = N * q
        cdef Py_ssize_t xi, prime, r
        cdef const u64* z
        cdef u64* moments
        cdef u64* numerators
        cdef Field* f
        cdef u64 total, unit, denominator

        for prime in range(self.primes):
            f = &self.fields[prime]
            unit = mul(reciprocal(period, f), f.squared, f)  # the points come as plain integers
            xi = prime
            while xi < self.forms_mod_p:
                z, total = cone.z + xi * m, 0
                for j in range(m):
                    total = add(total, z[j], f)
                    self.scaled[xi * m + j] = mul(z[j], unit, f) if period > 1 else 0
                self.centres[xi] = sub(self.shifts[xi], half(total, f), f)
                xi += self.primes
        self.moments.assign(self.moments.size(), 0)
        if N > 1:
            self.group.generate(cone.basis, m, m, N, False)
        if q == 1 and self.residues == 1 and not self.is_shifted and has_opposite_points(m, k, N) and self.is_at_origin(cone):
            self.add_opposite_points(cone)
        else:
            self.add_shifted_points(cone)

        prime = 0
        for xi in range(self.forms_mod_p):
            f, z = &self.fields[prime], cone.z + xi * m
            denominator = f.one
            for j in range(m):
                denominator = mul(denominator, neg(z[j], f), f)
            self.todd(z, prime, self.rescale(xi, denominator, cone.sign))
            for r in range(self.residues):
                poll(&self.calls)
                moments = &self.moments[(xi * self.residues + r) * k]
                numerators = &self.numerators[(xi * self.residues + r) * k]
                for a in range(k):
                    moments[a] = mul(moments[a], self.inverse_factorials[prime * (k + 1) + a], f)
                    total = strided_dot(self.even.data(), moments + a, -2, a // 2 + 1, f)
                    numerators[a] = add(mul(numerators[a], denominator, f), total, f)
            prime = prime + 1 if prime + 1 < self.primes else 0
        return 0

    cdef int add_classes(self, const Cone* cone) except -1:
        """
        Add a cone on its normals, in time linear in their index N.

        The normals map the lattice into Z^m, with N classes. ``table`` holds the series of the orthant
        in each class, and takes one coordinate after another: ``new = t old + exp(t z) shifted new``.
        """
        cdef int m = self.dim, k = self.terms, i, j, a
        cdef i64 N = cone.index, q = self.denominator, g, start, length, step, x
        cdef vector[i64] generator = vector[i64](m), zero = vector[i64](m), targets, gaps, lengths
        cdef vector[int] successors = vector[int](m * N)
        cdef vector[char] seen = vector[char](N)
        cdef vector[u64] storage = vector[u64](4 * k)
        cdef u64* growth = storage.data()
        cdef u64* todd = growth + k
        cdef u64* carry = todd + k
        cdef u64* fresh = carry + k
        cdef u64* series
        cdef int* successor
        cdef Py_ssize_t xi, prime, r
        cdef Field* f
        cdef u64 scale, denominator, factor, total

        self.group.generate(cone.basis, m, m, N, True)
        for j in range(m):
            for i in range(m):
                generator[i] = modulo(cone.basis[i * m + j], N)
            for g in range(N):
                poll(&self.calls)
                start = self.group.position(self.group.current.data(), zero.data())
                successors[j * N + start] = self.group.position(self.group.current.data(), generator.data())
                self.group.advance()
            length, g = 1, successors[j * N]
            while g:
                length, g = length + 1, successors[j * N + g]
            lengths.push_back(length)
        # The lattice points are ceil(apex) + y, with y >= 0 in the class of -ceil(apex).
        for r in range(self.residues):
            poll(&self.calls)
            generator.assign(m, 0)
            for j in range(m):
                x = modulo(<i128>cone.apex[j] * (self.first + r), N * q)
                step = (x + q - 1) // q
                gaps.push_back(step * q - x)
                for i in range(m):
                    generator[i] = modulo(generator[i] - <i128>step * cone.basis[i * m + j], N)
            targets.push_back(self.group.position(generator.data(), zero.data()))

        for xi in range(self.forms_mod_p):
            prime = xi % self.primes
            f = &self.fields[prime]
            denominator = f.one
            self.table.clear()
            self.table.resize(N * k)
            self.table[0] = f.one
            for j in range(m):
                successor, length = &successors[j * N], lengths[j]
                scale = mul(cone.z[xi * m + j], lift(length, f), f)
                self.exponential(cone.z[xi * m + j], prime, growth)
                total = f.one
                for a in range(k):
                    todd[a] = mul(total, self.bernoulli[prime * k + a], f)
                    total = mul(total, scale, f)
                scale = neg(scale, f)
                denominator = mul(denominator, scale, f)
                seen.assign(N, 0)
                for start in range(N):
                    if seen[start]:
                        continue
                    # Once round the cycle by Horner's rule, to close the recurrence at its start.
                    g = start
                    for a in range(k):
                        carry[a] = 0
                    for step in range(length):
                        poll(&self.calls)
                        g = successor[g]
                        seen[g] = 1
                        for a in range(k - 1, -1, -1):
                            carry[a] = add(strided_dot(growth, carry + a, -1, a + 1, f), self.table[g * k + a], f)
                    for a in range(k):
                        self.table[start * k + a] = strided_dot(todd, carry + a, -1, a + 1, f)
                    for step in range(length - 1):
                        poll(&self.calls)
                        series = &self.table[g * k]
                        g = successor[g]
                        for a in range(k):
                            fresh[a] = strided_dot(growth, series + a, -1, a + 1, f)
                            if a:
                                fresh[a] = add(fresh[a], mul(scale, self.table[g * k + a - 1], f), f)
                        memcpy(&self.table[g * k], fresh, k * sizeof(u64))

            factor = self.rescale(xi, denominator, cone.sign)
            scale = mul(reciprocal(q, f), f.squared, f)
            for r in range(self.residues):
                poll(&self.calls)
                total = mul(strided_dot(<u64*>&gaps[r * m], cone.z + xi * m, 1, m, f), scale, f)
                self.exponential(add(total, self.shifts[xi], f), prime, growth)
                series = &self.numerators[(xi * self.residues + r) * k]
                for a in range(k):
                    total = strided_dot(growth, &self.table[targets[r] * k + a], -1, a + 1, f)
                    series[a] = add(mul(series[a], denominator, f), mul(total, factor, f), f)
        return 0
