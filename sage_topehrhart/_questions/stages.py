"""
How many terms to compute next, when any coefficient may turn out to be the last one needed.

Every stage starts afresh. Where cones have a large index, each term costs several times the one before, so
going term by term adds only a fraction. Elsewhere all terms cost about as much as the first, and are best
computed at once. The choice affects the time only, never a finding.
"""

from collections.abc import Iterator
from time import monotonic

from .._costs.patience import QUICK_RESULT
from .._problem import Problem


def stages(problem: Problem, terms: int, processes: int) -> Iterator[int]:
    """Yield increasing numbers of terms up to ``terms``, and learn from how long the caller takes."""
    dim, count = problem.polytope.dim, 0
    if dim <= 0 or not problem.weight or terms <= 2:
        yield terms
        return
    if problem.polytope.is_known_simplex():  # two terms cost less than the estimate for all does
        yield (count := 2)
    # A large power in the weight brings many terms beyond those that the geometry decides.
    decided_by_geometry = min(terms, 2 * dim + 10)
    estimate = problem.seconds(decided_by_geometry)
    at_once = estimate <= QUICK_RESULT or estimate <= 10 * problem.seconds(2)
    times: list[float] = []
    stride = 1
    while count < terms:
        if count >= decided_by_geometry:
            count *= 3
        elif at_once or estimate <= 4 * processes * sum(times) or count > dim:
            count = decided_by_geometry
        else:
            # Terms come in pairs of like cost, so the stage to compare with is the last but two.
            if len(times) > 2 and QUICK_RESULT < times[-1] < 2 * times[-3]:
                stride *= 2
            count = max(2, count + stride)
        if count >= terms or (
            count == problem.top and problem.seconds(terms) <= 1.5 * problem.seconds(count)
        ):
            count = terms  # the constant term of a polynomial comes for nothing
        start = monotonic()
        yield count
        times.append(monotonic() - start)
