"""A simplex needs no loop over its vertices: one corner on all its facets does for them."""

from collections import defaultdict
from math import log, prod
from typing import NamedTuple

from gmpy2 import mpq, mpz

from .._geometry.linear import determinant
from .._numbers import Vector, clear_denominators, dot, primitive
from .corners import Corner
from .forms import by_powers
from .job import Job
from .lattices import few_generators
from .patching import Patching
from .sites import Site, along_line
from .terms import Slot

# The formula for a whole simplex takes time quadratic in the power; the one for a vertex does not.
_LARGEST_SIMPLEX_POWER = 500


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


def whole_corner(job: Job, simplex: Simplex) -> Corner:
    """
    Return one corner for a whole simplex.

    With ``a_i`` the form's value at vertex i, the sum over the vertices is a divided difference in x,
    at the ``a_i``, of ``x^m Phi((a_i - x) / h_i)``. That of ``x^(dim + r)`` is the complete symmetric
    polynomial of degree r, so no form is singular.
    """
    polytope, dilation, heights = job.polytope, job.dilation, simplex.heights
    direction, denominator = clear_denominators([-1 / h for h in heights])
    direction, content = primitive(direction)
    unit, Q = mpq(content, denominator), polytope.period
    sites = []
    for form in by_powers(job):
        a = [mpz(Q * form.at(vertex)) for vertex in simplex.vertices]
        complete = [mpz(1)] + [mpz(0)] * max(form.powers)
        for x in a:
            for r in range(1, len(complete)):
                complete[r] += x * complete[r - 1]
        derivatives: dict[int, dict[Slot, list[mpq]]] = defaultdict(dict)
        for M, j, m, factor in form.factors(job):
            factor *= simplex.volume * unit**j / mpz(Q) ** M
            derivatives[j][m, ()] = [factor * complete[r] if r >= 0 else 0 for r in range(M - j, M + 1)]
        if max(form.powers):
            start = tuple([int(-x * y) for x, y in zip(a, direction, strict=True)])
            sites += along_line(start, direction, derivatives)
        else:
            weights = {j: {slot: w[j] for slot, w in slots.items()} for j, slots in derivatives.items()}
            sites.append(Site(direction, weights))
    offsets, q = dilation.scale(*clear_denominators(polytope.offsets))
    if dilation.is_integral(Q):
        offsets = [0] * len(offsets)
    axes = [mpz(Q * h) for h in heights]
    generators = few_generators(list(zip(*polytope.normals, strict=True)), axes)
    facets = len(heights)
    return Corner(range(facets), generators, axes, offsets, q, Patching(facets, job.order), sites)
