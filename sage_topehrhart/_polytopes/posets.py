"""The order polytope and the chain polytope of a poset, which have one Ehrhart polynomial."""

from collections.abc import Sequence
from functools import cached_property

from .._memory import require_memory
from .._numbers import Vector, as_float, sparse_row
from .polytope import Constraints, Polytope
from .systems import System


class OrderPolytope(System):
    """``below[i]`` lists the elements that i covers, which are less than i."""

    equations: Sequence[Vector] = ()

    def __init__(self, below: Sequence[Sequence[int]]) -> None:
        super().__init__(len(below), None, strictly_feasible=True, integral=True)
        self.below = below

    @property
    def maximal_elements(self) -> list[int]:
        return sorted(set(range(self.ambient_dim)).difference(*self.below))

    @cached_property
    def given(self) -> Constraints:
        size = self.ambient_dim
        rows = [sparse_row(size, 0, {i: 1, j: -1}) for i, covered in enumerate(self.below) for j in covered]
        rows += [sparse_row(size, 0, {i: 1}) for i, covered in enumerate(self.below) if not covered]
        return Constraints(rows + [sparse_row(size, 1, {i: -1}) for i in self.maximal_elements], [])


class ChainPolytope(System):
    """The nonnegative points whose sum along each chain is at most 1."""

    equations: Sequence[Vector] = ()
    given_equations: Sequence[Vector] = ()

    def __init__(self, below: Sequence[Sequence[int]]) -> None:
        super().__init__(len(below), None, strictly_feasible=True, integral=True)
        self._poset = OrderPolytope(below)

    @property
    def with_same_count(self) -> Polytope:
        """Stanley's transfer map takes the lattice points of the one onto those of the other."""
        return self._poset

    @cached_property
    def row_count(self) -> float:
        chains = [1] * self.ambient_dim
        for i in range(self.ambient_dim):
            chains[i] = sum(chains[j] for j in self._poset.below[i]) or 1
        return as_float(self.ambient_dim + sum(chains[i] for i in self._poset.maximal_elements))

    @cached_property
    def given(self) -> Constraints:
        size, below = self.ambient_dim, self._poset.below
        require_memory(100 * size * self.row_count, "an inequality for each maximal chain")
        rows = [sparse_row(size, 0, {i: 1}) for i in range(size)]
        stack = [[i] for i in self._poset.maximal_elements]
        while stack:
            chain = stack.pop()
            stack += [[*chain, j] for j in below[chain[-1]]]
            if not below[chain[-1]]:
                rows.append(sparse_row(size, 1, dict.fromkeys(chain, -1)))
        return Constraints(rows, [])
