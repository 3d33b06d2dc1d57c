"""A polytope that came with its points or its inequalities, and lists the other kind on demand."""

from abc import abstractmethod
from collections.abc import Sequence
from math import inf

from .._costs import NOTHING, Operations
from .._numbers import Point, Vector
from .duality import Dual, Dualization
from .polytope import ListedPolytope, Polytope


class UnlistedPolytope(Polytope):
    listing: ListedPolytope | None = None
    _work: Dualization | None = None

    @abstractmethod
    def guessed_sizes(self) -> tuple[float, float]:
        """Return the numbers of the vertices and the facets, one of which is a guess."""

    @abstractmethod
    def dualization(self) -> Dualization: ...

    @abstractmethod
    def from_dual(self, dual: Dual) -> ListedPolytope: ...

    @property
    def is_listed(self) -> bool:
        return self.listing is not None

    def list_some(self, seconds: float) -> None:
        self._work = self._work or self.dualization()
        if (dual := self._work.advance(seconds)) is not None:
            self.listing, self._work = self.from_dual(dual), None

    def _listed(self) -> ListedPolytope:
        while self.listing is None:
            self.list_some(inf)
        return self.listing

    @property
    def vertices(self) -> Sequence[Point]:
        return self._listed().vertices

    @property
    def facets(self) -> Sequence[Vector]:
        return self._listed().facets

    @property
    def incidences(self) -> list[Vector] | None:
        return self._listed().incidences

    def expected_vertices(self) -> float:
        return self.guessed_sizes()[0] if self.listing is None else len(self.listing.vertices)

    def expected_facets(self) -> float:
        return self.guessed_sizes()[1] if self.listing is None else len(self.listing.facets)

    def listing_operations(self) -> Operations:
        if self.is_listed:
            return NOTHING
        sizes, d = self.guessed_sizes(), self.dim
        pairs = max(sizes) * (max(sizes) + min(sizes) * d)
        guess = Operations(hull=1, hull_entry=sum(sizes) * (d + 5), hull_pair=pairs)
        # Work that has outrun its guess is expected to go on growing.
        return guess if self._work is None else max(guess, 5 * self._work.operations_shown())
