"""Exact linear algebra on integer vectors: in the kernel where 64 bits suffice, and otherwise by Sage."""

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq, mpz, pack, unpack

from .._kernel.rank import spans_modulo_a_prime
from .._kernel.tableau import Tableau
from .._numbers import Vector, clear_denominators, dot, from_sage
from .inverses import scaled_inverse
from .matrices import integer_matrix


def determinant(vectors: Sequence[Vector]) -> int:
    """Return the absolute value of the determinant of a basis."""
    found = Tableau(len(vectors)).dual_basis(vectors)
    return found[2] if found else abs(int(integer_matrix(vectors).determinant()))


def dual_basis(vectors: Sequence[Vector]) -> tuple[list[Vector], int]:
    """Return (D times the dual basis, D), where D is the absolute value of the determinant."""
    _, adjugate, index = first_basis(vectors)
    return adjugate, index


def first_basis(vectors: Sequence[Vector]) -> tuple[list[int], list[Vector], int]:
    """Return the positions of the first basis among spanning vectors, and its :func:`dual_basis`."""
    size = len(vectors[0])
    if found := Tableau(size).dual_basis(vectors):
        return found
    members = list(range(size) if len(vectors) == size else integer_matrix(vectors).pivot_rows())
    inverse, index = scaled_inverse([vectors[i] for i in members])
    return members, [tuple(map(int, column)) for column in zip(*inverse, strict=True)], index


def independent_rows(rows: Sequence[Vector]) -> list[int]:
    """Return the positions of the rows that do not depend on the earlier ones."""
    return list(integer_matrix(rows).transpose().rref().pivots()) if rows else []


def combinations_of_columns(rows: Sequence[Vector], coefficients: Sequence[Vector]) -> list[Vector]:
    """Return, for each row, its products with the vectors of coefficients. Those are best sparse."""
    columns, combined = list(zip(*rows, strict=True)), []
    for vector in coefficients:
        total = [0] * len(rows)
        for column, c in zip(columns, vector, strict=True):
            if c:
                total = [x + c * y for x, y in zip(total, column, strict=True)]
        combined.append(total)
    return list(zip(*combined, strict=True)) if combined else [()] * len(rows)


def zero_pattern(rows: Sequence[Vector], points: Sequence[Vector]) -> list[Vector]:
    """Return, for each point, the positions of the rows that vanish on it. None may be negative on it."""
    # So the values on one point can be had at once, as the digits of one integer.
    bits = (_largest(rows) * _largest(points) * len(rows[0])).bit_length()
    columns = [
        pack([max(x, 0) for x in column], bits) - pack([max(-x, 0) for x in column], bits)
        for column in zip(*rows, strict=True)
    ]
    last = mpz(1) << bits * len(rows)
    return [
        tuple([i for i, value in enumerate(unpack(last + dot(point, columns), bits)) if not value])
        for point in points
    ]


def _largest(rows: Sequence[Vector]) -> int:
    return max(max(map(max, rows)), -min(map(min, rows)))


def solve_rational(square: Sequence[Sequence[Any]], right: Sequence[Sequence[Any]]) -> list[list[mpq]]:
    """Return X with ``square * X = right``, for a small positive definite matrix."""
    size = len(square)
    rows = [[*map(mpq, a), *b] for a, b in zip(square, right, strict=True)]
    for i in range(size):
        rows[i] = pivot = [x / rows[i][i] for x in rows[i]]
        for j, row in enumerate(rows):
            if j != i and row[i]:
                rows[j] = [x - row[i] * y for x, y in zip(row, pivot, strict=True)]
    return [row[size:] for row in rows]


def kernel(rows: Sequence[Vector]) -> list[Vector]:
    """Return integer vectors that are a rational basis of those orthogonal to the rows."""
    if not rows[0] or (len(rows) >= len(rows[0]) and spans_modulo_a_prime(rows)):
        return []
    echelon = integer_matrix(rows).rref()
    pivots = echelon.pivots()
    basis = []
    for free in sorted(set(range(len(rows[0]))) - set(pivots)):
        vector = [0] * len(rows[0])
        vector[free] = 1
        for i, column in enumerate(pivots):
            vector[column] = -from_sage(echelon[i, free])
        basis.append(clear_denominators(vector)[0])
    return basis


# Sage loads its matrix classes on first use, which takes longer than most polytopes do.
first_basis([(2**64, 1), (1, 0)])
kernel([(1, 1)])
