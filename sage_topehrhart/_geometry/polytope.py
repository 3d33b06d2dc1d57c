"""A polytope in the lattice of its affine hull, where it is full-dimensional."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import lcm
from typing import Any

from gmpy2 import mpq, mpz, pack, unpack

from .._numbers import Vector, clear_denominators, dot, primitive
from .description import Description


@dataclass(frozen=True)
class Polytope:
    """
    The polytope ``step * P`` in a chart ``x -> origin + sum(x[i] * basis[i])`` of its hull.

    The chart maps ``Z^dim`` onto the lattice points of the hull, and the m-th dilate has the chart
    with ``m * origin``. If ``step`` is None, the hull of every allowed dilate of P meets the lattice,
    and P itself is described. Otherwise exactly the hulls of ``m * step * P`` do, for integers m.
    ``basis`` is None if P is full-dimensional. The empty polytope has ``dim == -1``.
    """

    dim: int
    vertices: list[tuple[Vector, int]]  # (numerators, least denominator)
    normals: list[Vector]  # primitive; the facets are <normal, x> >= offset
    offsets: list[mpq]
    widths: list[mpq]  # the extent along each ambient axis
    step: mpq | None = None
    origin: Vector = ()
    basis: list[Vector] | None = None

    @cached_property
    def period(self) -> int:
        """The least dilation with lattice vertices."""
        return lcm(*[q for _, q in self.vertices])

    @cached_property
    def facets_at(self) -> list[Vector]:
        """For each vertex, the indices of the facets through it."""
        if not self.normals:
            return [() for _ in self.vertices]
        pairs = zip(self.normals, self.offsets, strict=True)
        rows = [(-int(t.numerator), *[x * int(t.denominator) for x in u]) for u, t in pairs]
        # The slacks of a vertex are nonnegative, so they can be had at once as the digits of one integer.
        points = [(q, *x) for x, q in self.vertices]
        bits = (_largest(rows) * _largest(points) * len(rows[0])).bit_length()
        columns = [
            pack([max(x, 0) for x in column], bits) - pack([max(-x, 0) for x in column], bits)
            for column in zip(*rows, strict=True)
        ]
        last = mpz(1) << bits * len(rows)
        return [
            tuple([i for i, slack in enumerate(unpack(last + dot(point, columns), bits)) if not slack])
            for point in points
        ]

    def is_simplex(self) -> bool:
        return len(self.vertices) == len(self.normals) == self.dim + 1

    def restrict(self, form: Sequence[int]) -> tuple[int, Vector]:
        """Return an ambient linear form in the chart, as (its value at the origin, its linear part)."""
        if self.basis is None:
            return 0, tuple(form)
        return dot(form, self.origin), tuple([dot(form, vector) for vector in self.basis])


def _largest(rows: Sequence[Vector]) -> int:
    return max(max(map(max, rows)), -min(map(min, rows)))


def chart(description: Description, real: bool) -> Polytope:
    """Return the polytope in the lattice of its hull; ``real`` allows all real dilations."""
    ambient_dim, vertices, inequalities, equations = description
    if not vertices:
        return Polytope(-1, [], [], [], [])
    widths = _widths(vertices)
    if not equations:
        normals, offsets = _facets([(row[0], row[1:]) for row in inequalities])
        return Polytope(ambient_dim, vertices, normals, offsets, widths)

    vectors, coordinates, rank = _adapted_basis(equations, ambient_dim)
    # The first coordinates are constant on the hull, which meets the lattice when they are integers.
    point, denominator = vertices[0]
    level, content = primitive([dot(row, point) for row in coordinates[:rank]])
    step = mpq(denominator, content) if content else None
    if step is not None and not real:
        level = tuple([x * int(step.denominator) for x in level])
        step = mpq(step.numerator) if step.numerator != 1 else None
    scale = mpq(1) if step is None else step
    origin = tuple([dot(level, column) for column in zip(*vectors[:rank], strict=True)])
    basis = vectors[rank:]
    if basis:
        sparse = [[(i, c) for i, c in enumerate(row) if c] for row in coordinates[rank:]]
        columns = list(zip(*[x for x, _ in vertices], strict=True))
        points = zip(*[_combination(columns, row) for row in sparse], strict=True)
        vertices = [_scaled(x, scale / q) for x, (_, q) in zip(points, vertices, strict=True)]
    else:
        vertices = [((), 1)]
    normals, offsets = _facets(
        [(scale * row[0] + dot(row[1:], origin), [dot(row[1:], v) for v in basis]) for row in inequalities]
    )
    return Polytope(len(basis), vertices, normals, offsets, [scale * w for w in widths], step, origin, basis)


def _combination(columns: Sequence[Vector], coefficients: Sequence[tuple[int, int]]) -> list[int]:
    total = [0] * len(columns[0])
    for i, c in coefficients:
        total = [x + c * y for x, y in zip(total, columns[i], strict=True)]
    return total


def _scaled(point: Sequence[int], factor: mpq) -> tuple[Vector, int]:
    return (tuple(point), 1) if factor == 1 else clear_denominators([factor * x for x in point])


def _widths(vertices: Sequence[tuple[Vector, int]]) -> list[mpq]:
    points = [x if q == 1 else [mpq(entry, q) for entry in x] for x, q in vertices]
    return [mpq(max(column) - min(column)) for column in zip(*points, strict=True)]


def _facets(inequalities: Sequence[tuple[Any, Sequence[int]]]) -> tuple[list[Vector], list[mpq]]:
    """Turn pairs (b, a) for ``b + <a, x> >= 0`` into distinct primitive normals and their offsets."""
    offsets: dict[Vector, mpq] = {}
    for constant, linear in inequalities:
        normal, content = primitive(linear)
        if content:
            offset = -mpq(constant) / content
            offsets[normal] = max(offset, offsets.get(normal, offset))
    return list(offsets), list(offsets.values())


def _adapted_basis(equations: Sequence[Vector], size: int) -> tuple[list[Vector], list[Vector], int]:
    """Return a basis of Z^size, its dual basis, and the rank r: ``basis[r:]`` spans the solutions."""
    vectors = [[int(i == j) for j in range(size)] for i in range(size)]
    duals = [list(vector) for vector in vectors]
    rank = 0
    for equation in equations:
        values = {i: value for i in range(rank, size) if (value := dot(equation, vectors[i]))}
        while len(values) > 1:  # Euclid's algorithm on all the values at once
            pivot = min(values, key=lambda i: abs(values[i]))
            for i in [i for i in values if i != pivot]:
                quotient = (2 * values[i] + values[pivot]) // (2 * values[pivot])
                vectors[i] = [x - quotient * y for x, y in zip(vectors[i], vectors[pivot], strict=True)]
                duals[pivot] = [x + quotient * y for x, y in zip(duals[pivot], duals[i], strict=True)]
                values[i] -= quotient * values[pivot]
                if not values[i]:
                    del values[i]
        for pivot in values:
            vectors[rank], vectors[pivot] = vectors[pivot], vectors[rank]
            duals[rank], duals[pivot] = duals[pivot], duals[rank]
            rank += 1
    return list(map(tuple, vectors)), list(map(tuple, duals)), rank
