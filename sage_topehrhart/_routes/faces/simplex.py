"""A simplex needs no loop over its vertices: one summand on all its facets does for them."""

from collections import defaultdict

from gmpy2 import mpq, mpz

from ..._cones.functionals import Evaluation, along_line
from ..._cones.simplex_shape import SimplexShape
from ..._linear.sublattices import few_generators
from ..._numbers import clear_denominators, primitive
from ..._steps.terms import Term
from ..chart_job import ChartJob
from ..forms import by_powers
from .brion_terms import BrionTerm
from .patching import Patching

# The formula for a whole simplex takes time quadratic in the power; the one for a vertex does not.
_LARGEST_SIMPLEX_POWER = 500


def sums_as_a_whole(job: ChartJob, shape: SimplexShape) -> bool:
    """Tell whether :func:`whole_simplex` applies, and is better than a summand for each vertex."""
    if job.order >= job.chart.dim or job.weight.degree > _LARGEST_SIMPLEX_POWER:
        return False
    # Vertex cones of small dual index are likely to have few closed sets.
    return job.order <= 2 or shape.log_indices[True] > shape.log_indices[False]


def whole_simplex(job: ChartJob, simplex: SimplexShape) -> BrionTerm:
    """
    Return one summand for a whole simplex.

    With ``a_i`` the form's value at vertex i, the sum over the vertices is a divided difference in x,
    at the ``a_i``, of ``x^m Phi((a_i - x) / h_i)``. That of ``x^(dim + r)`` is the complete symmetric
    polynomial of degree r, so no form is singular.
    """
    chart, dilation, heights = job.chart, job.dilation, simplex.heights
    direction, denominator = clear_denominators([-1 / h for h in heights])
    direction, content = primitive(direction)
    unit, Q = mpq(content, denominator), chart.period
    evaluations = []
    for form in by_powers(job):
        a = [mpz(Q * form.at(vertex)) for vertex in simplex.vertices]
        complete = [mpz(1)] + [mpz(0)] * max(form.powers)
        for x in a:
            for r in range(1, len(complete)):
                complete[r] += x * complete[r - 1]
        derivatives: dict[int, dict[Term, list[mpq]]] = defaultdict(dict)
        for M, j, m, factor in form.factors(job):
            factor *= simplex.volume * unit**j / mpz(Q) ** M
            derivatives[j][m, ()] = [factor * complete[r] if r >= 0 else 0 for r in range(M - j, M + 1)]
        if max(form.powers):
            start = tuple([int(-x * y) for x, y in zip(a, direction, strict=True)])
            evaluations += along_line(start, direction, derivatives)
        else:
            weights = {j: {term: w[j] for term, w in image.items()} for j, image in derivatives.items()}
            evaluations.append(Evaluation(direction, weights))
    offsets, q = dilation.scale(*clear_denominators(chart.offsets))
    if dilation.is_integral(Q):
        offsets = [0] * len(offsets)
    axes = [mpz(Q * h) for h in heights]
    generators = few_generators(list(zip(*chart.normals, strict=True)), axes)
    facets = len(heights)
    return BrionTerm(range(facets), generators, axes, offsets, q, Patching(facets, job.order), evaluations)
