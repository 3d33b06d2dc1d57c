"""Facets from points, or vertices from inequalities: both are the extreme rays of a dual cone."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import ppl

from .._costs import Operations, affordable
from .._kernel.dual_cone import DualCone
from .._kernel.tableau import Tableau
from .._linear.bases import zero_pattern
from .._memory import ALWAYS_THERE, TooLarge, available_memory
from .._normaliz.calls import support_hyperplanes
from .._numbers import Vector
from .backends import most_facets

_FEW_RAYS = 2000  # up to this bound on their number, PPL is faster than Normaliz


class Dual(NamedTuple):
    rays: list[Vector]
    extreme: list[int]  # the positions of the vectors that are extreme themselves
    zeros: list[Vector]  # for each ray, the positions in ``extreme`` of the vectors that vanish on it


class Dualization:
    """
    The work on the cone of some distinct primitive vectors, which is pointed and spans the space.

    The time is hard to foresee, since the cones on the way can have far more rays than the last. So the work
    is done in portions, while the numbers fit in 64 bits. With larger ones, a library does it all at once.
    """

    def __init__(self, vectors: Sequence[Vector]) -> None:
        self._vectors = vectors
        self._cone: DualCone | None = None
        if found := Tableau(len(vectors[0])).dual_basis(vectors):
            with suppress(OverflowError):
                self._cone = DualCone(vectors, found[0], found[1])

    def __reduce__(self) -> Any:
        return Dualization, (self._vectors,)

    def operations_shown(self) -> Operations:
        """Return the work so far, with that of its next step."""
        return Operations(hull_step=0 if self._cone is None else self._cone.work + self._cone.next_work)

    def advance(self, seconds: float) -> Dual | None:
        """Return the dual, unless the work would take more than so many seconds in all."""
        if self._cone is not None:
            try:
                return self._extreme(*self._cone.result()) if self._in_words(self._cone, seconds) else None
            except OverflowError:
                self._cone = None
        size, vectors = len(self._vectors[0]), self._vectors
        few = most_facets(len(vectors), size - 1) <= _FEW_RAYS
        rays = _by_ppl(vectors) if few else support_hyperplanes(vectors)
        return self._extreme(rays, zero_pattern(vectors, rays))

    def _in_words(self, cone: DualCone, seconds: float) -> bool:
        ray_bytes = 60 * (len(self._vectors[0]) + len(self._vectors) / 64)
        with suppress(MemoryError):
            return cone.advance(affordable("hull_step", seconds), ALWAYS_THERE / ray_bytes)
        try:
            return cone.advance(affordable("hull_step", seconds), available_memory() / ray_bytes)
        except MemoryError:
            raise TooLarge("its convex hull would take more than the memory that is free") from None

    def _extreme(self, rays: list[Vector], zeros: list[Vector]) -> Dual:
        """A vector is extreme if no other vanishes on all the rays that it vanishes on."""
        count = len(self._vectors)
        shared = [(1 << count) - 1] * count
        for members in zeros:
            mask = sum([1 << i for i in members])
            for i in members:
                shared[i] &= mask
        extreme = [i for i in range(count) if shared[i] == 1 << i]
        if len(extreme) < count:
            places = {i: k for k, i in enumerate(extreme)}
            zeros = [tuple([places[i] for i in members if i in places]) for members in zeros]
        return Dual(rays, extreme, zeros)


def _by_ppl(vectors: Sequence[Vector]) -> list[Vector]:
    cone = ppl.C_Polyhedron(len(vectors[0]))
    for vector in vectors:
        cone.add_constraint(ppl.Linear_Expression(vector, 0) >= 0)
    return [tuple(map(int, ray.coefficients())) for ray in cone.minimized_generators() if ray.is_ray()]
