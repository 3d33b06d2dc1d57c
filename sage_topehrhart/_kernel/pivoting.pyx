"""The simplex method on machine words, with fraction-free pivots. A number that leaves the words is an error."""

cimport cython
from libc.stdlib cimport llabs
from libcpp.vector cimport vector

from .words cimport WORD, Divisor, divide_exactly, i64, i128, is_word, make_divisor, poll, u64


@cython.final
cdef class Dictionary:
    """
    Row i of ``table``, over ``denominator``, is an affine function of the nonbasic slacks, with its constant first.

    The rows are the inequalities, the equations, the coordinates and the objective. ``slacks[j]`` is the inequality
    of column j, or -1 if that column stays zero. Only the rows that are ``enforced`` bind a step.
    """

    cdef Py_ssize_t width, inequalities, coordinates, objective
    cdef vector[i64] table, pivot_row
    cdef vector[Py_ssize_t] slacks
    cdef vector[char] enforced
    cdef i64 denominator
    cdef u64 calls
    cdef readonly bint is_feasible

    def __init__(self, Py_ssize_t dim, inequalities, equations):
        cdef Py_ssize_t i, j, best, width = dim + 1
        cdef vector[char] used = vector[char](width)
        cdef i64 x
        self.width, self.inequalities, self.denominator = width, len(inequalities), 1
        self.coordinates = self.inequalities + len(equations)
        self.objective = self.coordinates + dim
        self.table.resize((self.objective + 1) * width)
        for i, row in enumerate([*inequalities, *equations]):
            for j in range(width):
                self.table[i * width + j] = x = row[j]
                if not is_word(x):
                    raise OverflowError
        for j in range(dim):
            self.table[(self.coordinates + j) * width + j + 1] = 1
        self.slacks.assign(width, -1)
        self.enforced.assign(self.inequalities, 0)
        # The equations, and then some inequalities, take the places of the coordinates.
        for i in [*range(self.inequalities, self.coordinates), *range(self.inequalities)]:
            best = 0
            for j in range(1, width):
                x = self.entry(i, j)
                if x and not used[j] and (not best or llabs(x) < llabs(self.entry(i, best))):
                    best = j
            if best:
                self.pivot(i, best)
                used[best], self.slacks[best] = True, i if i < self.inequalities else -1
            elif i >= self.inequalities and self.entry(i, 0):
                return
        # Each violated inequality is raised to zero, while those that hold go on holding.
        for i in range(self.inequalities):
            if self.entry(i, 0) < 0:
                for j in range(self.inequalities):
                    self.enforced[j] = self.entry(j, 0) >= 0
                self.climb(i)
                if self.entry(i, 0) < 0:
                    return
        self.enforced.assign(self.inequalities, 1)
        self.is_feasible = True

    def maximum(self, form):
        """Return the numerators and a denominator of a point where a form is largest. There must be one."""
        cdef Py_ssize_t i, j
        cdef i128 total
        cdef vector[i64] coefficients = form
        for j in range(self.width):
            total = 0
            for i in range(self.width - 1):
                total += <i128>coefficients[i] * self.entry(self.coordinates + i, j)
                if not is_word(total):
                    raise OverflowError
            self.table[self.objective * self.width + j] = <i64>total
        self.climb(self.objective)
        return [self.entry(i, 0) for i in range(self.coordinates, self.objective)], self.denominator

    cdef inline i64 entry(self, Py_ssize_t row, Py_ssize_t column) noexcept:
        return self.table[row * self.width + column]

    cdef int climb(self, Py_ssize_t target) except -1:
        """Raise the objective as far as it goes, or an inequality until it holds."""
        cdef Py_ssize_t i, j, column, row, stalled = 0
        while target == self.objective or self.entry(target, 0) < 0:
            # The steepest column is taken; after many steps of length zero, Bland's rule prevents a cycle.
            column = 0
            for j in range(1, self.width):
                if self.slacks[j] >= 0 and self.entry(target, j) > 0 and (not column or (
                    self.slacks[j] < self.slacks[column] if stalled > 4 * self.width
                    else self.entry(target, j) > self.entry(target, column)
                )):
                    column = j
            if not column:
                break
            row = -1 if target == self.objective else target
            for i in range(self.inequalities):
                if self.enforced[i] and self.entry(i, column) < 0 and (
                    row < 0
                    or <i128>self.entry(i, 0) * llabs(self.entry(row, column))
                    < <i128>llabs(self.entry(row, 0)) * -self.entry(i, column)
                ):
                    row = i
            if row < 0:
                raise ArithmeticError("the linear program is unbounded")
            stalled = 0 if self.entry(row, 0) else stalled + 1
            self.pivot(row, column)
            self.slacks[column] = row
        return 0

    cdef int pivot(self, Py_ssize_t row, Py_ssize_t column) except -1:
        """Make a row the variable of a column. The entries are minors, so the divisions are exact."""
        cdef Py_ssize_t i, j
        cdef i64 size = llabs(self.entry(row, column)), sign = 1 if self.entry(row, column) > 0 else -1, factor
        cdef i128 x, limit = <i128>WORD * self.denominator
        cdef Divisor divisor = make_divisor(self.denominator)
        cdef i64* entries
        poll(&self.calls)
        self.pivot_row.assign(&self.table[row * self.width], &self.table[row * self.width] + self.width)
        for i in range(self.objective + 1):
            entries = &self.table[i * self.width]
            factor = sign * entries[column]
            if factor or size != self.denominator:
                for j in range(self.width):
                    x = <i128>entries[j] * size - <i128>factor * self.pivot_row[j]
                    if not -limit < x < limit:
                        raise OverflowError
                    entries[j] = divide_exactly(x, divisor)
                entries[column] = factor
        self.denominator = size
        return 0
