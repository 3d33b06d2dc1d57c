"""A polytope in the lattice of its affine hull, where it is full-dimensional."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import lcm
from typing import Any

from gmpy2 import mpq, mpz, pack, unpack

from .._numbers import Point, Vector, clear_denominators, dot, primitive
from .hull_lattice import HullLattice


@dataclass(frozen=True)
class Chart:
    """The polytope ``lattice.step * P``, of positive dimension, in the coordinates of ``lattice``."""

    lattice: HullLattice
    vertices: Sequence[Point]
    normals: list[Vector]  # primitive; the facets are <normal, x> >= offset
    offsets: list[mpq]
    widths: list[mpq]  # the extent along each ambient axis
    incidences: list[Vector] | None  # the value of ``facets_at``, if it was known beforehand

    @property
    def dim(self) -> int:
        return self.lattice.dim

    @cached_property
    def period(self) -> int:
        """The least dilation with lattice vertices."""
        return lcm(*[q for _, q in self.vertices])

    @cached_property
    def facets_at(self) -> list[Vector]:
        """For each vertex, the indices of the facets through it."""
        if self.incidences is not None:
            return self.incidences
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


def _largest(rows: Sequence[Vector]) -> int:
    return max(max(map(max, rows)), -min(map(min, rows)))


def make_chart(
    lattice: HullLattice, vertices: Sequence[Point], facets: Sequence[Vector], incidences: list[Vector] | None
) -> Chart:
    """Return the chart of the polytope with these ambient vertices and facets."""
    scale = lattice.step or mpq(1)
    widths = [scale * width for width in _widths(vertices)]
    if lattice.basis is not None:
        sparse = [[(i, c) for i, c in enumerate(row) if c] for row in lattice.coordinates]
        columns = list(zip(*[x for x, _ in vertices], strict=True))
        points = zip(*[_combination(columns, row) for row in sparse], strict=True)
        vertices = [
            _scaled(x, scale / (q * lattice.denominator)) for x, (_, q) in zip(points, vertices, strict=True)
        ]
    restricted = [(row[0], *lattice.restrict(row[1:])) for row in facets]
    normals, offsets = _facets([(scale * b + constant, linear) for b, constant, linear in restricted])
    return Chart(lattice, vertices, normals, offsets, widths, incidences)


def _combination(columns: Sequence[Vector], coefficients: Sequence[tuple[int, int]]) -> list[int]:
    total = [0] * len(columns[0])
    for i, c in coefficients:
        total = [x + c * y for x, y in zip(total, columns[i], strict=True)]
    return total


def _scaled(point: Sequence[int], factor: mpq) -> Point:
    return (tuple(point), 1) if factor == 1 else clear_denominators([factor * x for x in point])


def _widths(vertices: Sequence[Point]) -> list[mpq]:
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
