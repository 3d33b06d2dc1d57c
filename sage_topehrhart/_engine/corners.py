"""
Turn vertex cones and weights into functionals on the series Phi of those cones.

For the weight ``<form, x>^M``, a cone with apex s and dual basis ``v_i`` sends the part of degree j in
Phi, at ``z_i = <form, v_i>``, to the coefficient of ``n^m`` with ``m = dim + M - j``. The factor is
``M! <form, s>^m / (m! index prod(-z_i))``.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb, prod
from typing import NamedTuple

from gmpy2 import mpq

from .._geometry.tangent_cones import TangentCones
from .._kernel import SingularForm
from .._numbers import Vector, dot, primitive
from .decomposition import Frame
from .forms import Form, by_differences, by_powers
from .job import Job
from .patching import Patching, choose_patching
from .sites import Site, along_line, generic_vector
from .terms import Slot, Weights, new_terms


class Corner(NamedTuple):
    """The facets of a simplicial cone, or all those of a simplex, and what their series Phi contributes."""

    names: Sequence[Hashable]  # equal for the same facet of different corners, and in the same order
    generators: Sequence[Sequence[int]]  # of the lattice of the normals' values, with the axes
    axes: Sequence[int]
    offsets: Sequence[int]
    q: int  # the denominator of the offsets
    patching: Patching
    sites: list[Site]


@dataclass(frozen=True)
class Corners:
    """The corners of one job. Each attempt perturbs by another form."""

    job: Job
    attempt: int

    @cached_property
    def _perturbation(self) -> Form:
        polytope = self.job.polytope
        spread = 8 * polytope.dim * len(polytope.vertices)
        return Form(0, generic_vector(polytope.dim, spread, self.attempt), {})

    @cached_property
    def _forms(self) -> list[Form]:
        """A singular form costs ``order + 1`` sites, so generic ones can be cheaper though more."""
        job = self.job
        forms = by_powers(job)
        if job.points <= len(forms) * (job.order + 1):
            return by_differences(job, self._perturbation.linear)
        return forms

    def at_vertices(self, vertices: Sequence[int]) -> Iterator[tuple[float, Corner]]:
        """Yield the corners of some vertices, each with its fraction of the work."""
        polytope, dilation = self.job.polytope, self.job.dilation
        cones = TangentCones(polytope)
        for v in vertices:
            point, denominator = vertex = polytope.vertices[v]
            apex, q = dilation.reduce(*dilation.scale(point, denominator))
            count, simplicial_cones = cones.counted_cones(v)
            for sign, normals in simplicial_cones:
                normals = sorted(normals)
                frame = Frame.from_normals(normals)
                sites = [site for form in self._forms for site in self._sites(form, frame, vertex, sign)]
                yield (
                    1 / (count * len(vertices)),
                    Corner(
                        [(normal, mpq(dot(normal, point), denominator)) for normal in normals],
                        list(zip(*normals, strict=True)),
                        frame.lengths(),
                        [dot(normal, apex) for normal in normals],
                        q,
                        choose_patching(frame, self.job.order),
                        sites,
                    ),
                )

    def _sites(self, form: Form, frame: Frame, vertex: tuple[Vector, int], sign: int) -> list[Site]:
        if form.powers.keys() == {0}:  # every form has the same power 0
            form = self._perturbation._replace(powers=form.powers)
        d, a = len(frame.generators), form.at(vertex)
        z = tuple([dot(form.linear, row) for row in frame.adjugate])  # times the index
        if all(z):
            z, content = primitive(z)
            unit = mpq(content, frame.index)
            scale = mpq(sign, frame.index * prod([-x for x in z]))
            weights: Weights = defaultdict(new_terms)
            for _, j, m, factor in form.factors(self.job):
                weights[j][m, ()] += factor * scale * unit ** (j - d) * a**m
            return [Site(z, dict(weights))]

        # Move the form by eps times the perturbation, and take the constant term in eps.
        b = self._perturbation.at(vertex)
        w = tuple([dot(self._perturbation.linear, row) for row in frame.adjugate])
        poles = z.count(0)
        if not all(x or y for x, y in zip(z, w, strict=True)):
            raise SingularForm
        leading = frame.index * prod([-(x or y) for x, y in zip(z, w, strict=True)])
        inverse = [mpq(sign, leading)] + [mpq(0)] * poles
        for ratio in [mpq(y, x) for x, y in zip(z, w, strict=True) if x]:
            for r in range(1, poles + 1):
                inverse[r] -= ratio * inverse[r - 1]
        derivatives: dict[int, dict[Slot, list[mpq]]] = defaultdict(dict)
        for _, j, m, factor in form.factors(self.job):
            factor *= mpq(frame.index) ** (d - j)
            power = [factor * comb(m, u) * a ** (m - u) * b**u for u in range(min(m, poles) + 1)]
            derivatives[j][m, ()] = [dot(power, inverse[poles - r :: -1]) for r in range(min(j, poles) + 1)]
        return along_line(z, w, derivatives)
