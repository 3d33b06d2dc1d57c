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

from ..._cones.decomposition import SimplicialCone
from ..._cones.functionals import Evaluation, along_line, generic_vector
from ..._cones.tangent_cones import TangentCones
from ..._jobs.chart_job import ChartJob
from ..._jobs.forms import Form, by_differences, by_powers
from ..._kernel import SingularForm
from ..._numbers import Vector, dot, primitive
from ..._steps.terms import Functional, Term, new_terms
from .patching import Patching, choose_patching


class BrionTerm(NamedTuple):
    """
    A summand of Brion's formula: the series Phi of some facets, and the functional that is applied to it.

    The facets are those of a simplicial cone at a vertex.
    """

    names: Sequence[Hashable]  # equal for the same facet of different summands, and in the same order
    generators: Sequence[Sequence[int]]  # of the lattice of the normals' values, with the axes
    axes: Sequence[int]
    offsets: Sequence[int]
    q: int  # the denominator of the offsets
    patching: Patching
    evaluations: list[Evaluation]


@dataclass(frozen=True)
class BrionTerms:
    """The summands of one job. Each attempt perturbs by another form."""

    job: ChartJob
    attempt: int

    @cached_property
    def _perturbation(self) -> Form:
        chart = self.job.chart
        spread = 8 * chart.dim * len(chart.vertices)
        return Form(0, generic_vector(chart.dim, spread, self.attempt), {})

    @cached_property
    def _forms(self) -> list[Form]:
        """A singular form costs ``order + 1`` evaluations, so generic ones can be cheaper though more."""
        job = self.job
        forms = by_powers(job.chart.lattice, job.weight)
        if job.points <= len(forms) * (job.order + 1):
            return by_differences(job.chart.lattice, job.weight, self._perturbation.linear)
        return forms

    def at_vertices(self, vertices: Sequence[int]) -> Iterator[tuple[float, BrionTerm]]:
        """Yield the summands of some vertices, each with its fraction of the work."""
        chart, dilation = self.job.chart, self.job.dilation
        cones = TangentCones(chart)
        for v in vertices:
            point, denominator = vertex = chart.vertices[v]
            apex, q = dilation.reduce(*dilation.scale(point, denominator))
            count, simplicial_cones = cones.counted_cones(v)
            for sign, normals in simplicial_cones:
                normals = sorted(normals)
                cone = SimplicialCone.from_normals(normals)
                evaluations = [
                    evaluation
                    for form in self._forms
                    for evaluation in self._evaluations(form, cone, vertex, sign)
                ]
                yield (
                    1 / (count * len(vertices)),
                    BrionTerm(
                        [(normal, mpq(dot(normal, point), denominator)) for normal in normals],
                        list(zip(*normals, strict=True)),
                        cone.lengths(),
                        [dot(normal, apex) for normal in normals],
                        q,
                        choose_patching(cone, self.job.order),
                        evaluations,
                    ),
                )

    def _evaluations(
        self, form: Form, cone: SimplicialCone, vertex: tuple[Vector, int], sign: int
    ) -> list[Evaluation]:
        if form.powers.keys() == {0}:  # every form has the same power 0
            form = self._perturbation._replace(powers=form.powers)
        d, a = len(cone.generators), form.at(vertex)
        z = tuple([dot(form.linear, row) for row in cone.adjugate])  # times the index
        if all(z):
            z, content = primitive(z)
            unit = mpq(content, cone.index)
            scale = mpq(sign, cone.index * prod([-x for x in z]))
            images: Functional = defaultdict(new_terms)
            for _, j, m, factor in form.factors(self.job):
                images[j][m, ()] += factor * scale * unit ** (j - d) * a**m
            return [Evaluation(z, dict(images))]

        # Move the form by eps times the perturbation, and take the constant term in eps.
        b = self._perturbation.at(vertex)
        w = tuple([dot(self._perturbation.linear, row) for row in cone.adjugate])
        poles = z.count(0)
        if not all(x or y for x, y in zip(z, w, strict=True)):
            raise SingularForm
        leading = cone.index * prod([-(x or y) for x, y in zip(z, w, strict=True)])
        inverse = [mpq(sign, leading)] + [mpq(0)] * poles
        for ratio in [mpq(y, x) for x, y in zip(z, w, strict=True) if x]:
            for r in range(1, poles + 1):
                inverse[r] -= ratio * inverse[r - 1]
        derivatives: dict[int, dict[Term, list[mpq]]] = defaultdict(dict)
        for _, j, m, factor in form.factors(self.job):
            factor *= mpq(cone.index) ** (d - j)
            power = [factor * comb(m, u) * a ** (m - u) * b**u for u in range(min(m, poles) + 1)]
            derivatives[j][m, ()] = [dot(power, inverse[poles - r :: -1]) for r in range(min(j, poles) + 1)]
        return along_line(z, w, derivatives)
