"""
How many terms to compute next, when any coefficient may turn out to be the last one needed.

Every stage starts afresh. Where cones have a large index, each term costs several times the one before, so
going term by term adds only a fraction. Where they have a small one, all terms cost about as much as the
first, and are best computed at once. The choice affects the time only, never a finding.
"""

from collections.abc import Iterator
from itertools import islice
from math import inf, prod
from time import monotonic

from .._engine.decomposition import Frame
from .._engine.effort import cheaper_side, vertex_primes
from .._geometry.tangent_cones import TangentCones
from .._problem import Problem

_NEGLIGIBLE = 0.02  # seconds
_LEAST_PER_CONE = 1e-4  # seconds to find a cone and take it up, however few the terms
_SAMPLED_VERTICES = 6
_SAMPLED_CONES = 3  # at each of them
_LONGEST_PERIOD = 1000


def stages(problem: Problem, terms: int, slots: int) -> Iterator[int]:
    """Yield increasing numbers of terms up to ``terms``, and learn from how long the caller takes."""
    polytope, count = problem.polytope, 0
    if polytope.dim <= 0 or not problem.weight or terms <= 2:
        yield terms
        return
    if polytope.is_simplex():  # two terms cost less than the estimate does
        yield (count := 2)
    # A large power in the weight brings many terms beyond those that the geometry decides.
    geometric = min(terms, 2 * polytope.dim + 10)
    estimate, floor = _estimate(problem, geometric)
    times: list[float] = []
    stride = 1
    while count < terms:
        if count >= geometric:
            count *= 3
        elif estimate <= max(_NEGLIGIBLE, floor, 4 * slots * sum(times)) or count > polytope.dim:
            count = geometric
        else:
            # Terms come in pairs of like cost, so the stage to compare with is the last but two.
            if len(times) > 2 and _NEGLIGIBLE < times[-1] < 2 * times[-3]:
                stride *= 2
            count = max(2, count + stride)
        if count >= terms or (count == problem.top and polytope.period == 1 and not problem.real):
            count = terms  # the constant term of a polynomial comes for nothing
        start = monotonic()
        yield count
        times.append(monotonic() - start)


def _estimate(problem: Problem, terms: int) -> tuple[float, float]:
    """Estimate from a sample of cones the seconds for so many terms, and the seconds for just one."""
    polytope = problem.polytope
    vertices = polytope.vertices
    longest = max(range(len(vertices)), key=lambda v: vertices[v][1])
    if problem.real or problem.algorithm != "auto" or vertices[longest][1] > _LONGEST_PERIOD:
        return inf, 0.0
    weight = problem.weight
    forms = len(weight.powers) + sum(prod(a + 1 for a in exponents) for exponents in weight.monomials)
    lanes = min(forms * vertex_primes(problem.top, polytope.period), 10**9)
    size = min(_SAMPLED_VERTICES, max(2, len(vertices) // 8))
    sample = sorted({longest, *[i * (len(vertices) - 1) // (size - 1) for i in range(size)]})
    tangent_cones, seconds, cones = TangentCones(polytope), 0.0, 0.0
    for v in sample:
        count, pieces = tangent_cones.counted_cones(v)
        indices = [Frame.from_normals(cone.normals).log_indices() for cone in islice(pieces, _SAMPLED_CONES)]
        share = count * len(vertices) / len(sample)
        cones += share
        seconds += share * max(
            cheaper_side(polytope.dim, terms - 1, lanes, vertices[v][1], x)[0] for x in indices
        )
        if seconds > 1e6:
            return inf, 0.0
    return seconds, cones * _LEAST_PER_CONE
