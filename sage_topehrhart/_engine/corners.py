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
from math import comb, log, perm, prod
from typing import NamedTuple

from gmpy2 import mpq, mpz

from .._geometry.linear import determinant
from .._geometry.tangent_cones import TangentCones
from .._kernel import SingularForm
from .._numbers import Vector, clear_denominators, dot, primitive
from .decomposition import Frame
from .forms import Form, by_differences, by_powers
from .job import Job
from .lattices import few_generators
from .patching import Patching, choose_patching
from .sites import Site, along_line, generic_vector
from .terms import Slot, Weights, new_terms

# The formula for a whole simplex takes time quadratic in the power; the one for a vertex does not.
_LARGEST_SIMPLEX_POWER = 500


class Corner(NamedTuple):
    """A set of facets that meet, or all those of a simplex, and what their series Phi contributes."""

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
        return Form(
            0, generic_vector(polytope.dim, 8 * polytope.dim * len(polytope.vertices), self.attempt), {}
        )

    @cached_property
    def _forms(self) -> list[Form]:
        """A singular form costs ``order + 1`` sites, so generic ones can be cheaper though more."""
        job = self.job
        forms = by_powers(job)
        if job.points <= len(forms) * (job.order + 1):
            return by_differences(job, self._perturbation.linear)
        return forms

    def _factors(self, form: Form) -> Iterator[tuple[int, int, int, mpq]]:
        """Yield M, the degree j in Phi, the power m of n, and the coefficient times ``M! / m!``."""
        for M, coefficient in form.powers.items():
            for j in self.job.degrees(M):
                m = self.job.polytope.dim + M - j
                yield M, j, m, coefficient * (perm(M, M - m) if m <= M else mpq(1, perm(m, m - M)))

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
            for _, j, m, factor in self._factors(form):
                weights[j][m, ()] += factor * scale * unit ** (j - d) * a**m
            return [Site(z, dict(weights))]

        # Move the form by eps times the perturbation, and take the constant term in eps.
        b = self._perturbation.at(vertex)
        w = tuple([dot(self._perturbation.linear, row) for row in frame.adjugate])
        poles = z.count(0)
        if not all(x or y for x, y in zip(z, w, strict=True)):
            raise SingularForm
        inverse = [mpq(sign, frame.index * prod([-(x or y) for x, y in zip(z, w, strict=True)]))] + [
            0
        ] * poles
        for ratio in [mpq(y, x) for x, y in zip(z, w, strict=True) if x]:
            for r in range(1, poles + 1):
                inverse[r] -= ratio * inverse[r - 1]
        derivatives: dict[int, dict[Slot, list[mpq]]] = defaultdict(dict)
        for _, j, m, factor in self._factors(form):
            factor *= mpq(frame.index) ** (d - j)
            power = [factor * comb(m, u) * a ** (m - u) * b**u for u in range(min(m, poles) + 1)]
            derivatives[j][m, ()] = [dot(power, inverse[poles - r :: -1]) for r in range(min(j, poles) + 1)]
        return along_line(z, w, derivatives)

    def of_simplex(self, simplex: "Simplex") -> Corner:
        """
        Return one corner for a whole simplex.

        With ``a_i`` the form's value at vertex i, the sum over the vertices is a divided difference in x,
        at the ``a_i``, of ``x^m Phi((a_i - x) / h_i)``. That of ``x^(dim + r)`` is the complete symmetric
        polynomial of degree r, so no form is singular.
        """
        polytope, dilation, heights = self.job.polytope, self.job.dilation, simplex.heights
        direction, denominator = clear_denominators([-1 / h for h in heights])
        direction, content = primitive(direction)
        unit, Q = mpq(content, denominator), polytope.period
        sites = []
        for form in by_powers(self.job):
            a = [mpz(Q * form.at(vertex)) for vertex in simplex.vertices]
            complete = [mpz(1)] + [mpz(0)] * max(form.powers)
            for x in a:
                for r in range(1, len(complete)):
                    complete[r] += x * complete[r - 1]
            derivatives: dict[int, dict[Slot, list[mpq]]] = defaultdict(dict)
            for M, j, m, factor in self._factors(form):
                factor *= simplex.volume * unit**j / mpz(Q) ** M
                derivatives[j][m, ()] = [factor * complete[r] if r >= 0 else 0 for r in range(M - j, M + 1)]
            if max(form.powers):
                sites += along_line(
                    tuple([int(-x * y) for x, y in zip(a, direction, strict=True)]), direction, derivatives
                )
            else:
                weights = {j: {slot: w[j] for slot, w in slots.items()} for j, slots in derivatives.items()}
                sites.append(Site(direction, weights))
        offsets, q = dilation.scale(*clear_denominators(polytope.offsets))
        if dilation.is_integral(Q):
            offsets = [0] * len(offsets)
        axes = [mpz(Q * h) for h in heights]
        generators = few_generators(list(zip(*polytope.normals, strict=True)), axes)
        facets = len(heights)
        return Corner(range(facets), generators, axes, offsets, q, Patching(facets, self.job.order), sites)


class Simplex(NamedTuple):
    """The vertex opposite each facet, its height over the facet, and the normalized volume."""

    vertices: list[tuple[Vector, int]]
    heights: list[mpq]
    volume: mpq
    log_indices: dict[bool, float]  # of the cone at one vertex


def as_simplex(job: Job) -> Simplex | None:
    """Measure the polytope if it is a simplex that is best summed as a whole."""
    polytope, d = job.polytope, job.polytope.dim
    if not polytope.is_simplex() or job.order >= d or job.weight.degree > _LARGEST_SIMPLEX_POWER:
        return None
    opposite = {d * (d + 1) // 2 - sum(facets): v for v, facets in enumerate(polytope.facets_at)}
    vertices = [polytope.vertices[opposite[i]] for i in range(d + 1)]
    facets = zip(polytope.normals, polytope.offsets, vertices, strict=True)
    heights = [mpq(dot(normal, x), q) - offset for normal, offset, (x, q) in facets]
    volume = mpq(determinant([(q, *x) for x, q in vertices]), prod([q for _, q in vertices]))
    (origin, r), primal = vertices[0], volume
    for x, q in vertices[1:]:
        primal /= mpq(primitive([r * a - q * b for a, b in zip(x, origin, strict=True)])[1], q * r)
    dual = prod(heights[1:]) / volume
    if dual <= primal and job.order > 2:
        return None  # its vertex cones are likely to have few closed sets
    return Simplex(vertices, heights, volume, {True: log(int(dual)), False: log(int(primal))})
