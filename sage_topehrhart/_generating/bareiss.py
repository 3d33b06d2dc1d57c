"""Dual bases in Python's integers, so that this route depends on none of the compiled loops."""

from collections.abc import Sequence

from .._numbers import Vector


def dual_basis(vectors: Sequence[Vector]) -> tuple[list[Vector], int]:
    """Return (D times the dual basis, D) for a basis of determinant D or -D, by Bareiss's elimination."""
    size, previous = len(vectors), 1
    columns = enumerate(zip(*vectors, strict=True))
    rows = [[*column, *[int(i == j) for j in range(size)]] for i, column in columns]
    for i in range(size):
        first = next(j for j in range(i, size) if rows[j][i])
        rows[i], rows[first] = rows[first], rows[i]
        pivot = rows[i]
        for j, row in enumerate(rows):
            if j != i:
                p, r = pivot[i], row[i]
                rows[j] = [(p * x - r * y) // previous for x, y in zip(row, pivot, strict=True)]
        previous = pivot[i]
    return [tuple(row[size:] if previous > 0 else [-x for x in row[size:]]) for row in rows], abs(previous)
