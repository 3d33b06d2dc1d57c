"""
Integrals of powers of linear forms over the faces.

On a face with independent normals K, the measure is that of its lattice divided by their index ``g_K``. That
needs no lattice: the pyramid over a simplex of the face, with the apexes of its flag, has that measure times
the determinant of the slacks of the apexes in K. Over a simplex, ``<form, x>^r / r!`` has the integral
``volume * h_r / (dim + r)!``, with the normalized volume and the complete symmetric polynomial of the values.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache
from itertools import repeat
from math import prod
from operator import add, mul

from gmpy2 import mpq

from ..._costs import affordable
from ..._costs.patience import LONGEST_FACE
from ..._jobs.forms import PowersAlike
from ..._kernel.placing import Placing
from ..._linear.bases import determinant
from ..._normaliz.calls import normalized_volume
from ..._numbers import clear_denominators, dot, set_bits
from .face_lattice import Face, FaceLattice

# A face with more vertices in excess of a simplex than this is measured in compiled code, if there is no
# weight.
FEW_VERTICES = 3


class Integrals:
    """The integrals of ``powers[k]`` are wanted in the degrees down to ``depths[k]`` below its exponent."""

    def __init__(self, faces: FaceLattice, powers: Sequence[PowersAlike], depths: Sequence[int]) -> None:
        self._faces, self._powers, self._depths = faces, powers, depths
        self._points = [(q, *x) for x, q in faces.chart.vertices]
        self._is_weighted = any(alike.M for alike in powers)
        self._triangulations: dict[int, list[int]] = {}
        self._pyramid, self.slack = cache(self._simplex_volume), cache(self._slack)
        self._complete = lru_cache(maxsize=4096)(self._complete_polynomials)

    def _slack(self, facet: int, vertex: int) -> mpq:
        chart = self._faces.chart
        x, q = chart.vertices[vertex]
        return mpq(dot(chart.normals[facet], x), q) - chart.offsets[facet]

    def _simplex_volume(self, vertices: int) -> mpq:
        points = [self._points[v] for v in set_bits(vertices)]
        return mpq(determinant(points), prod([point[0] for point in points]))

    def _volume(self, vertices: int) -> mpq:
        """Return the normalized volume of the hull of some vertices that span the space."""
        points = [self._points[v] for v in set_bits(vertices)]
        with suppress(OverflowError):
            if (walk := Placing(points, False)).advance(affordable("placing_step", LONGEST_FACE)):
                return sum([mpq(indices, prod(degrees)) for degrees, indices, _ in walk.totals()])
        return normalized_volume(points)

    def _complete_polynomials(self, simplex: int) -> list[list[list[int]]]:
        members = set_bits(simplex)
        return [
            alike.complete(members, depth) for alike, depth in zip(self._powers, self._depths, strict=True)
        ]

    def over(self, face: Face) -> tuple[mpq, Sequence[Sequence[Sequence[mpq]]]]:
        """
        Return a factor, and the sums of ``volume * h_r`` over it: by exponent, by degree r and by form.

        The last degree is the exponent. K is the flag of the face.
        """
        apexes = sum([1 << v for v in face.apexes])
        height = prod(map(self.slack, face.flag, face.apexes), start=mpq(1))
        if self._faces.is_simplex(face):
            # Many faces share one pyramid, from which the apexes are taken out.
            sums = self._complete(face.vertices | apexes if self._is_weighted else 0)
            for v in face.apexes if self._is_weighted else ():
                sums = [alike.without(h, v) for alike, h in zip(self._powers, sums, strict=True)]
            return self._pyramid(face.vertices | apexes) / height, sums
        dim = self._faces.chart.dim - len(face.flag)
        is_large = face.vertices.bit_count() > dim + 1 + FEW_VERTICES and not self._faces.is_simplicial
        if is_large and not self._is_weighted:
            return self._volume(face.vertices | apexes) / height, self._complete(0)
        simplices = self._faces.triangulation(face.vertices, dim, self._triangulations)
        volumes, denominator = clear_denominators([self._pyramid(simplex | apexes) for simplex in simplices])
        if not self._is_weighted:
            return sum(volumes) / (denominator * height), self._complete(0)
        sums = [
            [[0] * len(alike.coefficients)] * (depth + 1)
            for alike, depth in zip(self._powers, self._depths, strict=True)
        ]
        for simplex, volume in zip(simplices, volumes, strict=True):
            for rows, h in zip(sums, self._complete(simplex), strict=True):
                rows[:] = [
                    list(map(add, row, map(mul, repeat(volume), new)))
                    for row, new in zip(rows, h, strict=True)
                ]
        return 1 / (denominator * height), sums
