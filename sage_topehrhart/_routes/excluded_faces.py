"""
Open facets for any route: subtract them from the closure, by inclusion and exclusion over their
intersections.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from math import comb
from typing import TYPE_CHECKING

from .._cones.dilation import Dilation
from .._numbers import Vector, as_float
from .._parallel import Execution
from .._polytopes.systems import System
from .._steps.terms import Terms, at_multiple, sum_terms
from .job import Job
from .route import LONGEST_GUESS, Route

if TYPE_CHECKING:
    from .reduction import Request


class OverExcludedFaces(Route):
    """Each face is a closed polytope, and takes the route that the option ``algorithm`` chooses for it."""

    name = "inclusion and exclusion of the open faces"
    algorithm = None
    takes_open_facets = True

    _each = 0.0  # the estimate for the closure
    _asked_with = -1.0  # the limit under which it was made

    @classmethod
    def concerns(cls, job: Job) -> bool:
        return bool(job.polytope.strict)

    @cached_property
    def _closure(self) -> System:
        closure = self.job.polytope.closure()
        assert isinstance(closure, System)
        return closure

    @cached_property
    def _whole(self) -> "Request":
        return self.job.note(OverExcludedFaces, lambda: self._request(self._closure))

    def _request(self, face: System) -> "Request":
        from .reduction import Request  # which chooses among the routes, and so imports this one

        job = self.job
        dilation = (
            Dilation(None, job.real) if job.dilation.n is None else Dilation(job.dilation.n * job.scale)
        )
        return Request(face, job.weight, dilation, job.algorithm, job.value_only)

    @cached_property
    def _count(self) -> float:
        """Bound the number of faces that reach the requested degrees."""
        rows, depth = len(set(self.job.polytope.strict)), min(self.job.order, self.job.polytope.dim)
        return as_float(sum(comb(rows, k) for k in range(depth + 1)))

    def seconds(self) -> float:
        finding = 5e-4 + 2e-6 * self._closure.row_count * self._closure.ambient_dim
        others = (self._count - 1) * (finding + self._each / 3)
        return self._each + min(others, LONGEST_GUESS)

    def investigate(self, budget: float) -> bool:
        limit = min(budget, LONGEST_GUESS)
        if self._each <= self._asked_with or limit <= self._asked_with:
            return False
        self._each, self._asked_with = self._whole.seconds(self.job.order, limit), limit
        if self._each == float("inf"):  # the run will say why no route applies
            self._each = LONGEST_GUESS
            self._asked_with = 2 * LONGEST_GUESS
        return True

    def run(self, budget: float, execution: Execution) -> Terms:
        job, dim = self.job, self._closure.dim

        def parts() -> Iterator[Terms]:
            for face, multiplicity in self._faces():
                request = self._whole if face is self._closure else self._request(face)
                terms = request.terms(job.order - (dim - face.dim), execution)
                yield {term: multiplicity * value for term, value in terms.items()}

        return at_multiple(sum_terms(parts()), job.scale)

    def _faces(self) -> list[tuple[System, int]]:
        """
        Expand the product over the strict rows of ``1 - [the row vanishes]``, down to the codimension needed.
        """
        closure = self._closure
        # A face is known by the inequalities that are positive somewhere on it.
        faces = {frozenset(closure.constraints.inequalities): closure}
        multiplicities: dict[frozenset[Vector], int] = defaultdict(int, dict.fromkeys(faces, 1))
        for row in dict.fromkeys(self.job.polytope.strict):
            for key, multiplicity in [item for item in multiplicities.items() if item[1]]:
                face = faces[key].face([row]) if row in key else faces[key]
                if not face.is_empty and closure.dim - face.dim <= self.job.order:
                    faces.setdefault(smaller := frozenset(face.constraints.inequalities), face)
                    multiplicities[smaller] -= multiplicity
        return [(faces[key], multiplicity) for key, multiplicity in multiplicities.items() if multiplicity]
