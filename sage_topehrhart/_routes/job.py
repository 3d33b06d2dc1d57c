"""What a route is asked for."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

from gmpy2 import mpq

from .._cones.dilation import Dilation
from .._polytopes import Polytope
from .._polytopes.hull_lattice import HullLattice
from .._weights import Weight

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Job:
    """
    The coefficients of ``n^top`` down to ``n^(top - order)`` for the polytope ``scale * polytope``.

    Its dimension is positive, the hull of each allowed dilate meets the lattice, and the weight is not zero.
    """

    polytope: Polytope
    real: bool  # which of the polytope's lattices is meant
    weight: Weight
    order: int
    dilation: Dilation
    algorithm: str
    value_only: bool  # whether only the sum of the terms at the one n matters
    notes: dict[Hashable, Any]  # shared with the jobs that differ in the order alone

    @property
    def lattice(self) -> HullLattice:
        return self.polytope.lattice(self.real)

    @property
    def scale(self) -> mpq:
        return self.lattice.step or mpq(1)

    @property
    def top(self) -> int:
        return self.polytope.dim + self.weight.degree

    @property
    def is_plain_count(self) -> bool:
        """Whether the weight is a constant, and only integer dilations of the polytope itself occur."""
        return not self.weight.degree and not self.real

    def note(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what was noted under ``key`` by any route, or else make it and note it."""
        if key not in self.notes:
            self.notes[key] = make()
        found: T = self.notes[key]
        return found
