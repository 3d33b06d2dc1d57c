"""The finite abelian group that a cone's lattice is modulo its generators."""

cimport cython

from .words cimport extended_gcd, i64, modulo


@cython.final
cdef class Group:
    """
    A subgroup of order N < 2^31 in (Z/N)^m, so that sums of two products fit in a word.

    In echelon form, each element is one combination of the pivots with digits below the radices.
    """

    cdef int generate(self, const i64* vectors, int count, int m, i64 order, bint transposed) except -1:
        """Become the group that so many rows, or columns, generate. The current element is zero."""
        cdef i64 size = 1, leading, g, s, t, a, b
        cdef i64* pivot
        cdef i64* row
        cdef int i, c, column = 0
        self.m, self.order, self.rank = m, order, 0
        self.rest.resize(count * m)
        for i in range(count):
            for c in range(m):
                self.rest[i * m + c] = modulo(vectors[c * count + i if transposed else i * m + c], order)
        self.pivots.assign(min(m, 32) * m, 0)  # each radix is at least 2
        self.radices.clear()
        self.columns.clear()
        while size < order and column < m:
            pivot, leading = self.pivots.data() + self.rank * m, order
            for i in range(count):
                row = self.rest.data() + i * m
                if row[column]:
                    g = extended_gcd(leading, row[column], &s, &t)
                    a, b = leading // g, row[column] // g
                    for c in range(column + 1, m):
                        pivot[c], row[c] = (
                            modulo(s * pivot[c] + t * row[c], order),
                            modulo(a * row[c] - b * pivot[c], order),
                        )
                    leading = g
            if leading != order:
                pivot[column] = leading
                self.columns.push_back(column)
                self.radices.push_back(order // leading)
                size *= order // leading
                self.rank += 1
            column += 1
        if size != order:
            raise ArithmeticError("the lattice of a cone does not have the index stated")
        self.digits.assign(self.rank, 0)
        self.scratch.resize(self.rank)
        self.current.assign(m, 0)
        return 0

    cdef void advance(self) noexcept:
        """Move on to another element; N calls meet each element once."""
        cdef int i = self.rank - 1, c
        cdef i64 x
        # The later pivots span a subgroup, whose cosets can be walked from any starting point.
        while i >= 0 and self.digits[i] + 1 == self.radices[i]:
            self.digits[i] = 0
            i -= 1
        if i >= 0:
            self.digits[i] += 1
            for c in range(self.m):
                x = self.current[c] + self.pivots[i * self.m + c]
                self.current[c] = x - self.order if x >= self.order else x

    cdef i64 position(self, const i64* left, const i64* right) noexcept:
        """Return the number in [0, N) of a sum of two elements. Zero has number 0."""
        cdef i64 number = 0, x
        cdef int i, j, column
        for i in range(self.rank):
            column = self.columns[i]
            x = modulo(left[column] + right[column], self.order)
            for j in range(i):
                x = modulo(x - self.scratch[j] * self.pivots[j * self.m + column], self.order)
            self.scratch[i] = x // self.pivots[i * self.m + column]
            number = number * self.radices[i] + self.scratch[i]
        return number
