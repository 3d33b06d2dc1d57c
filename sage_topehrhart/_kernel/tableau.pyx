"""Walk through the simplices of a triangulation, keeping the inverse of each by fraction-free pivots."""

cimport cython

from .words cimport WORD, Divisor, divide_exactly, i64, i128, is_word, make_divisor, poll, u64


@cython.final
cdef class Tableau:
    """
    Row j of ``adjugate`` has the product ``index`` with generator ``members[j]``, and 0 with the other
    members. A member -1 is a unit vector. ``changed`` marks the rows written since it was last cleared.
    """

    def __init__(self, int dim):
        self.dim = dim
        self.products.resize(dim)
        self.support.resize(dim)

    def dual_basis(self, generators):
        """Return the first basis among the generators, its ``adjugate`` and ``index``; None beyond words."""
        cdef int m = self.dim, j
        if not self.load(generators) or not self.take_first_basis():
            return None
        cdef list entries = self.adjugate, members = self.members
        order = sorted(range(m), key=members.__getitem__)
        return sorted(members), [tuple(entries[j * m : (j + 1) * m]) for j in order], self.index

    cdef bint take_first_basis(self) except -1:
        """Make the first basis among the generators the members. Return False if a number leaves the words."""
        cdef int g, rank = 0
        cdef u64 calls = 0
        for g in range(<int>self.wanted.size()):
            poll(&calls)
            if rank < self.dim and self.is_independent(g):
                if not self.exchange(g):
                    return False
                self.wanted[g], rank = 1, rank + 1
        if rank < self.dim:
            raise ValueError("the vectors do not span their space")
        return True

    cdef bint is_independent(self, int g) noexcept:
        cdef int m = self.dim, j, c
        cdef i128 x
        for j in range(m):
            if self.members[j] < 0:
                x = 0
                for c in range(m):
                    x += <i128>self.generators[g * m + c] * self.adjugate[j * m + c]
                if x:
                    return True
        return False

    cdef bint load(self, generators) except -1:
        """Take new generators. Return False unless all their sums, and products with words, stay in range."""
        cdef object limit = WORD // (self.dim * len(generators))
        entries = [x for generator in generators for x in generator]
        if max(entries) >= limit or min(entries) <= -limit:
            return False
        self.generators = entries
        self.wanted.assign(len(generators), 0)
        self.reset()
        return True

    cdef int reset(self) except -1:
        cdef int j, m = self.dim
        self.index = 1
        self.members.assign(m, -1)
        self.changed.assign(m, 1)
        self.present.assign(self.wanted.size(), 0)
        self.adjugate.assign(m * m, 0)
        for j in range(m):
            self.adjugate[j * m + j] = 1
        return 0

    cdef bint move_to(self, vector[int]& simplex) except -1:
        """Make these generators the members. Return False, and start afresh, if a number leaves the words."""
        cdef bint fits = True
        cdef int g
        cdef u64 calls = 0
        for g in simplex:
            self.wanted[g] = 1
        for g in simplex:
            if fits and not self.present[g]:
                poll(&calls)
                fits = self.exchange(g)
        for g in simplex:
            self.wanted[g] = 0
        if not fits:
            self.reset()
        return fits

    cdef bint exchange(self, int entering) noexcept:
        cdef int m = self.dim, j, c, leaving = -1
        cdef const i64* generator = &self.generators[entering * m]
        cdef i64* products = self.products.data()
        cdef i64* row
        cdef i64* pivot
        cdef i64 index = WORD
        cdef i128 x, limit = <i128>WORD * self.index
        cdef Divisor divisor = make_divisor(self.index)
        cdef int* support = self.support.data()
        cdef int size = 0
        for c in range(m):
            if generator[c]:
                support[size], size = c, size + 1
        for j in range(m):
            x, row = 0, &self.adjugate[j * m]
            for c in range(size):
                x += <i128>generator[support[c]] * row[support[c]]
            if not is_word(x):
                return False
            products[j] = <i64>x
            if x and -index < x < index and (self.members[j] < 0 or not self.wanted[self.members[j]]):
                leaving, index = j, <i64>(-x if x < 0 else x)
        if leaving < 0:
            return False
        pivot = &self.adjugate[leaving * m]
        if products[leaving] < 0:
            for c in range(m):
                pivot[c] = -pivot[c]
        for j in range(m):
            if j == leaving or (products[j] == 0 and index == self.index):
                continue
            row, self.changed[j] = &self.adjugate[j * m], 1
            for c in range(m):
                x = <i128>index * row[c] - <i128>products[j] * pivot[c]
                if not -limit < x < limit:
                    return False
                row[c] = divide_exactly(x, divisor)
        if self.members[leaving] >= 0:
            self.present[self.members[leaving]] = 0
        self.members[leaving], self.present[entering], self.changed[leaving] = entering, 1, 1
        self.index = index
        return True
