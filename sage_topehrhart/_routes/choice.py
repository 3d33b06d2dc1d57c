"""Choose the route that is expected to be fastest, and another one if that gives way."""

from itertools import chain
from math import inf, log10

from .._memory import TooLarge
from .._messages import is_logging, log
from .._parallel import Execution
from .._steps.terms import Terms
from .counting.by_cuts import ByCuts
from .counting.by_fibres import ByFibres, OneDilate
from .counting.by_ideals import ByIdeals
from .enumeration import Enumeration
from .excluded_faces import OverExcludedFaces
from .faces.over_faces import OverFaces
from .job import Job
from .lift import ByLift
from .local.local_formula import ByLocalFormula
from .paper import PaperByRefinement, PaperBySeries
from .route import Inapplicable, OverBudget, Route
from .simplex.over_simplex import OverSimplex
from .triangulation.by_triangulation import ByTriangulation
from .triangulation.volume import ByNormalizVolume
from .vertices.over_vertices import OverVertices

# Those that can be quickest come first.
ROUTES: list[type[Route]] = [
    ByIdeals,
    ByTriangulation,
    OverSimplex,
    OverVertices,
    OverFaces,
    ByLocalFormula,
    ByNormalizVolume,
    ByCuts,
    OneDilate,
    ByFibres,
    Enumeration,
    OverExcludedFaces,
    ByLift,
    PaperBySeries,
    PaperByRefinement,
]
ALGORITHMS = ("auto", *dict.fromkeys(route.algorithm for route in ROUTES if route.algorithm))

# Work that would outlast its user, even if the estimate is a hundred times too high.
_HOPELESS = 1e11
_WORTH_A_WARNING = 3e5
# Asking all the routes takes about this long, so after a lower estimate no further route is asked.
_NEGLIGIBLE = 2e-4


class Choice:
    """The routes that are still in the running for one job."""

    def __init__(self, job: Job) -> None:
        self._job = job
        # For each route, the time that a run which gave way has shown to be needed.
        self._least: dict[Route, float] = {}
        self._unasked = (route(job) for route in ROUTES if _is_candidate(route, job))
        self._obstacles: dict[str, Exception] = {}

    def estimates(self, limit: float = _HOPELESS) -> dict[Route, float]:
        """
        Return the routes that apply, the fastest first.

        The fastest is made to improve its estimate for as long as it can, unless that exceeds ``limit``.
        """
        while True:
            estimates = {}
            try:
                for route in chain(list(self._least), self._unasked):
                    estimates[route] = max(self._least.setdefault(route, 0.0), route.seconds())
                    if estimates[route] < _NEGLIGIBLE:
                        break
                estimates = dict(sorted(estimates.items(), key=lambda item: item[1]))
                if not estimates or estimates[route := next(iter(estimates))] > limit:
                    return estimates
                if not route.investigate(min(limit, _second(estimates))):
                    return estimates
            except (Inapplicable, TooLarge) as obstacle:
                self._drop(route, obstacle)

    def run(self, execution: Execution) -> Terms:
        """Return the job's terms, or raise an error that says why no route can."""
        while (estimates := self.estimates()) and min(estimates.values()) < _HOPELESS:
            route = next(iter(estimates))
            if is_logging():
                times = [f"{other.name} {seconds:.2g} s" for other, seconds in estimates.items()]
                log.info("route: %s; estimates: %s", route.name, "; ".join(times + self.reasons()))
            if estimates[route] > _WORTH_A_WARNING:
                warning = f"{route.name} is expected to take {estimates[route] / 86400:.2g} days"
                log.warning("%s", "; ".join([warning, *self.reasons()]))
            try:
                # Giving way then loses no more than the other route costs, or than a guess that was far off.
                return route.run(min(_HOPELESS, max(_second(estimates), 2 * estimates[route])), execution)
            except OverBudget as shown:
                self._least[route] = shown.args[0]
                if is_logging():
                    log.info("%s gives way, and now expects %.2g s", route.name, shown.args[0])
            except (Inapplicable, TooLarge) as obstacle:
                self._drop(route, obstacle)
        if estimates:
            seconds = min(estimates.values())
            years = f"about 10^{round(log10(seconds / 3e7))}" if seconds < inf else "over 10^300"
            if self._job.value_only:
                raise ValueError(f"counting the points of this dilate would take {years} years")
            if not self._job.order:
                raise ValueError(f"the leading coefficient of this polytope would take {years} years")
            raise ValueError(
                f"so many coefficients of this polytope would take {years} years; "
                "ask top_ehrhart for fewer terms"
            )
        error = TooLarge if any(isinstance(x, TooLarge) for x in self._obstacles.values()) else ValueError
        raise error(f"algorithm={self._job.algorithm!r} cannot do this: {'; '.join(self.reasons())}")

    def _drop(self, route: Route, obstacle: Exception) -> None:
        del self._least[route]
        self._obstacles[route.name] = obstacle.with_traceback(None)

    def reasons(self) -> list[str]:
        return [f"{name} does not apply, because {reason}" for name, reason in self._obstacles.items()]


def _is_candidate(route: type[Route], job: Job) -> bool:
    asked_for = route.automatic if job.algorithm == "auto" else route.algorithm in (None, job.algorithm)
    return asked_for and (route.takes_open_facets or not job.polytope.strict) and route.concerns(job)


def _second(estimates: dict[Route, float]) -> float:
    """Return the estimate of the runner-up."""
    first, *others = estimates.values()
    if first < _NEGLIGIBLE:  # routes that were not asked are taken to need this long
        others.append(10 * _NEGLIGIBLE)
    return min([_HOPELESS, *others])
