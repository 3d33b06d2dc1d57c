"""
Open facets for any route: subtract them from the closure, by inclusion and exclusion over their
intersections.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from math import comb
from typing import TYPE_CHECKING

from .._numbers import Vector, as_float
from .._parallel import Execution
from .._polytopes import Polytope
from .._polytopes.systems import face_of
from .._steps.terms import Terms, at_multiple, sum_terms
from .detour import Detour
from .job import Job
from .route import LONGEST_GUESS

if TYPE_CHECKING:
    from .reduction import Request


class OverExcludedFaces(Detour):
    """Each face is a closed polytope, and takes the route that the option ``algorithm`` chooses for it."""

    name = "inclusion and exclusion of the open faces"
    algorithm = None

    @classmethod
    def concerns(cls, job: Job) -> bool:
        return bool(job.polytope.strict)

    @cached_property
    def _closure(self) -> Polytope:
        return self.job.polytope.closure()

    @property
    def main(self) -> "tuple[Request, int]":
        job = self.job
        return job.note(OverExcludedFaces, lambda: self._of_face(self._closure)), job.order

    def _of_face(self, face: Polytope) -> "Request":
        return self.request(face, self.job.whole_weight, self.job.algorithm)

    @cached_property
    def _count(self) -> float:
        """Bound the number of faces that reach the requested degrees."""
        rows, depth = len(set(self.job.polytope.strict)), min(self.job.order, self.job.polytope.dim)
        return as_float(sum(comb(rows, k) for k in range(depth + 1)))

    def seconds(self) -> float:
        finding = 5e-4 + 2e-6 * self._closure.expected_facets() * self._closure.ambient_dim
        others = (self._count - 1) * (finding + self.main_seconds / 3)
        return self.main_seconds + min(others, LONGEST_GUESS)

    def run(self, budget: float, execution: Execution) -> Terms:
        job, dim = self.job, self._closure.dim

        def parts() -> Iterator[Terms]:
            for face, multiplicity in self._faces():
                request = self.main[0] if face is self._closure else self._of_face(face)
                terms = request.terms(job.order - (dim - face.dim), execution)
                yield {term: multiplicity * value for term, value in terms.items()}

        return at_multiple(sum_terms(parts()), job.scale)

    def _faces(self) -> list[tuple[Polytope, int]]:
        """
        Expand the product over the strict rows of ``1 - [the row vanishes]``, down to the codimension needed.
        """
        closure = self._closure
        # A face is known by the inequalities that are positive somewhere on it.
        faces = {frozenset(closure.constraints.inequalities): closure}
        multiplicities: dict[frozenset[Vector], int] = defaultdict(int, dict.fromkeys(faces, 1))
        for row in dict.fromkeys(self.job.polytope.strict):
            for key, multiplicity in [item for item in multiplicities.items() if item[1]]:
                face = face_of(faces[key], row) if row in key else faces[key]
                if not face.is_empty and closure.dim - face.dim <= self.job.order:
                    faces.setdefault(smaller := frozenset(face.constraints.inequalities), face)
                    multiplicities[smaller] -= multiplicity
        return [(faces[key], multiplicity) for key, multiplicity in multiplicities.items() if multiplicity]
