"""Choose the route that is expected to be fastest, and another one if that gives way."""

import logging
from math import inf, log10

from .._parallel import Execution
from .._steps.terms import Terms
from .faces.over_faces import OverFaces
from .job import Job
from .paper import PaperByRefinement, PaperBySeries
from .route import Inapplicable, OverBudget, Route
from .vertices.over_vertices import OverVertices

ROUTES: list[type[Route]] = [OverVertices, OverFaces, PaperBySeries, PaperByRefinement]
ALGORITHMS = ("auto", *dict.fromkeys(route.algorithm for route in ROUTES))

# Work that would outlast its user, even if the estimate is a hundred times too high.
_HOPELESS = 1e11

_log = logging.getLogger("sage_topehrhart")


class Choice:
    """The routes that are still in the running for one job."""

    def __init__(self, job: Job, algorithm: str) -> None:
        self._algorithm = algorithm
        wanted = [r for r in ROUTES if r.algorithm == algorithm or (r.automatic and algorithm == "auto")]
        self._least = {route(job): 0.0 for route in wanted}  # what a run that gave way has shown
        self._obstacles: dict[str, str] = {}

    def estimates(self) -> dict[Route, float]:
        """Return the routes that apply, the fastest first, once it has nothing left to investigate."""
        while True:
            estimates = {}
            try:
                for route, least in self._least.items():
                    estimates[route] = max(least, route.seconds())
                estimates = dict(sorted(estimates.items(), key=lambda item: item[1]))
                if not estimates or not (route := next(iter(estimates))).investigate(_budget(estimates)):
                    return estimates
            except Inapplicable as obstacle:
                self._drop(route, obstacle)

    def run(self, execution: Execution) -> Terms:
        """Return the job's terms, or raise an error that says why no route can."""
        while (estimates := self.estimates()) and min(estimates.values()) < _HOPELESS:
            route = next(iter(estimates))
            if _log.isEnabledFor(logging.INFO):
                times = [f"{other.name} {seconds:.2g} s" for other, seconds in estimates.items()]
                _log.info("route: %s; estimates: %s", route.name, "; ".join(times + self._reasons()))
            try:
                return route.run(_budget(estimates), execution)
            except OverBudget as shown:
                self._least[route] = shown.args[0]
                _log.info("%s gives way, and now expects %.2g s", route.name, shown.args[0])
            except Inapplicable as obstacle:
                self._drop(route, obstacle)
        if estimates:
            seconds = min(estimates.values())
            years = f"about 10^{round(log10(seconds / 3e7))}" if seconds < inf else "over 10^300"
            raise ValueError(
                f"so many coefficients of this polytope would take {years} years; "
                "ask top_ehrhart for fewer terms"
            )
        raise ValueError(f"algorithm={self._algorithm!r} cannot do this: {'; '.join(self._reasons())}")

    def _drop(self, route: Route, obstacle: Inapplicable) -> None:
        del self._least[route]
        self._obstacles[route.name] = str(obstacle)

    def _reasons(self) -> list[str]:
        return [f"{name} does not apply, because {reason}" for name, reason in self._obstacles.items()]


def _budget(estimates: dict[Route, float]) -> float:
    """Allow twice the time of the second route. Budgets then double, so little is lost by giving way."""
    return min([_HOPELESS, *[2 * seconds for seconds in estimates.values()][1:]])
