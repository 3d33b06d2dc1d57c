"""
Integrals of powers of linear forms over the faces.

On a face with independent normals K, the measure is that of its lattice divided by their index ``g_K``. That
needs no lattice: the pyramid over a simplex of the face, with the apexes of its flag, has that measure times
the determinant of the slacks of the apexes in K. Over a simplex, ``<form, x>^r / r!`` has the integral
``volume * h_r / (dim + r)!``, with the normalized volume and the complete symmetric polynomial of the values.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import pairwise
from math import prod

from gmpy2 import mpq, mpz

from ..._kernel.placing import Placing
from ..._linear.bases import determinant
from ..._normaliz.calls import normalized_volume
from ..._numbers import dot, set_bits
from ..forms import Form
from .face_lattice import Face, FaceLattice

# A face with more vertices in excess of a simplex than this is measured in compiled code, if there is no
# weight.
FEW_VERTICES = 3
_LONGEST_WALK = 1e8  # nanoseconds, after which Normaliz takes over


class Integrals:
    """The values of the forms are multiplied by the period of the chart, to be integers."""

    def __init__(self, faces: FaceLattice, forms: Sequence[Form]) -> None:
        self._faces, chart = faces, faces.chart
        self._points = [(q, *x) for x, q in chart.vertices]
        self._degrees = [max(form.powers) for form in forms]
        self._values = [[mpz(chart.period * form.at(vertex)) for vertex in chart.vertices] for form in forms]
        self._triangulations: dict[int, list[int]] = {}
        self._pyramid, self.slack = cache(self._simplex_volume), cache(self._slack)
        self._complete = cache(self._complete_polynomials)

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
            if (walk := Placing(points, False)).advance(_LONGEST_WALK):
                return sum([mpq(indices, prod(degrees)) for degrees, indices, _ in walk.totals()])
        return normalized_volume(points)

    def _complete_polynomials(self, simplex: int) -> list[list[mpz]]:
        """Return ``h_0, h_1, ...`` of the values of each form on some vertices."""
        members, result = set_bits(simplex), []
        for values, degree in zip(self._values, self._degrees, strict=True):
            result.append(h := [mpz(1)] + [mpz(0)] * degree)
            for v in members if degree else ():
                x, last = values[v], h[0]
                for r in range(1, degree + 1):
                    h[r] = last = h[r] + x * last
        return result

    def over(self, face: Face) -> tuple[mpq, list[list[mpz]] | list[list[mpq]]]:
        """
        Return a factor, and for each form the sums of ``volume * h_r`` over it.

        K is the flag of the face.
        """
        apexes = sum([1 << v for v in face.apexes])
        height = prod(map(self.slack, face.flag, face.apexes), start=mpq(1))
        if self._faces.is_simplex(face):
            return self._pyramid(face.vertices | apexes) / height, self._of_simplex(face, apexes)
        dim = self._faces.chart.dim - len(face.flag)
        is_large = face.vertices.bit_count() > dim + 1 + FEW_VERTICES and not self._faces.is_simplicial
        if is_large and not any(self._degrees):
            return self._volume(face.vertices | apexes) / height, self._complete(0)
        sums = [[mpq(0)] * (degree + 1) for degree in self._degrees]
        for simplex in self._faces.triangulation(face.vertices, dim, self._triangulations):
            volume = self._pyramid(simplex | apexes)
            for k, h in enumerate(self._complete_polynomials(simplex)):
                sums[k] = [x + volume * y for x, y in zip(sums[k], h, strict=True)]
        return 1 / height, sums

    def _of_simplex(self, face: Face, apexes: int) -> list[list[mpz]]:
        """Take the apexes out of the pyramid, which many faces share: each divides the series of the h."""
        if not any(self._degrees):
            return self._complete(0)
        result = []
        for values, h in zip(self._values, self._complete(face.vertices | apexes), strict=True):
            for v in face.apexes:
                h = [h[0], *[b - values[v] * a for a, b in pairwise(h)]]
            result.append(h)
        return result
