"""Which sets K of facets make up the series Phi of a cone, and with which coefficients."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb

from ..._cones import cone_operations
from ..._cones.decomposition import SimplicialCone
from ..._cones.dilation import Dilation
from ..._costs import NOTHING, Operations
from ..._linear.sublattices import eliminate, few_generators
from ..._numbers import Vector, as_float

_LONGEST_SEARCH = 5000


@dataclass(frozen=True)
class Patching:
    """
    The part of degree j in Phi is the sum over K of a coefficient times that part of ``Phi_K``.

    With ``closed`` None, K runs through all small sets, with the paper's coefficients. Otherwise it
    runs through ``closed``, and ``Phi_K`` is multiplied by the Todd series of the other facets.
    """

    facets: int
    order: int
    closed: list[tuple[Vector, dict[int, int]]] | None = None

    def __iter__(self) -> Iterator[tuple[Vector, dict[int, int]]]:
        """Yield each K, the large ones first, and its coefficient in each degree."""
        if self.closed is not None:
            yield from self.closed
            return
        d = self.facets
        if self.order >= d:
            yield tuple(range(d)), dict.fromkeys(range(d, self.order + 1), 1)
        most = min(self.order, d - 1)
        for size in range(most, -1, -1):
            coefficients = {
                j: (-1) ** (j - size) * comb(d - size - 1, j - size) for j in range(size, most + 1)
            }
            for K in combinations(range(d), size):
                yield K, coefficients

    def sizes(self) -> dict[int, int]:
        """Return how many sets there are of each size."""
        if self.closed is None:
            return {size: comb(self.facets, size) for size in range(min(self.order, self.facets) + 1)}
        sizes = [len(K) for K, _ in self.closed]
        return {size: sizes.count(size) for size in set(sizes)}

    def is_crowded(self, points: int) -> bool:
        """Tell whether so many points are better served by the coefficients of Phi than by its values."""
        return self.closed is None and points > comb(self.order + min(self.facets, self.order), self.order)

    def count(self) -> int:
        return sum(self.sizes().values())

    def operations(
        self, log_indices: dict[bool, float], points: int, q: int, atoms: int, dilation: Dilation
    ) -> Operations:
        """Predict the work for a cone of period q in so many fractional parts. Faces are shared."""
        d, order = self.facets, self.order
        if self.is_crowded(points):
            total = points * Operations(moment_entry=d, moment_monomial=as_float(comb(d + order, order)))
            for size, number in self.sizes().items():
                each = Operations(moment_set=1)
                if size > 1:
                    own = cone_operations.own_coefficients(size, order, log_indices, q, dilation, None)
                    each += own / (d - size + 1)
                total += as_float(number) * each
            return total
        total = NOTHING
        for size, number in self.sizes().items():
            most = order if self.closed is not None or size == d else min(order, d - 1)
            each = Operations(transverse_cone=1)
            if dilation.is_integral(q) and self.closed is None and size == most and size % 2:
                each *= as_float(2**size) / 4
            elif size >= 2 and most > 2:
                period = q if size == d or self.closed is not None else min(q, 6)
                nodes = min(points * (d - size + 1), comb(most + size - 1, most))
                each += cone_operations.choose_summation(
                    size, most, nodes, log_indices, period, dilation
                ).work
            each /= d - size + 1
            if self.closed is not None:
                each += points * (1 + size) * cone_operations.expansion(d, order, atoms)
            total += as_float(number) * (each + Operations(face_term=points))
        return total


def choose_patching(cone: SimplicialCone, order: int) -> Patching:
    """Return the patching with the fewest sets for a cone given by its normals."""
    d = len(cone.generators)
    degrees = range(order + 1)
    if cone.index == 1:
        return Patching(d, order, [((), dict.fromkeys(degrees, 1))])
    subsets = Patching(d, order)
    log_indices = cone.log_indices()
    if d <= 2 or log_indices[True] > log_indices[False] + 1:
        return subsets
    # The characters of Z^d / (normals) Z^d, times the index. One with support J starts in degree |J|.
    axes = [cone.index] * d
    characters = few_generators(list(zip(*cone.adjugate, strict=True)), axes)
    support = tuple(_support(characters))
    family = _closed_sets(
        characters, axes, min(order, len(support) - 1), min(subsets.count(), _LONGEST_SEARCH)
    )
    if family is None and subsets.count() > _LONGEST_SEARCH and order >= len(support):
        return Patching(d, order, [(support, dict.fromkeys(degrees, 1))])
    if family is None or 2 * len(family) > subsets.count():
        return subsets
    family = sorted(family, key=len, reverse=True)
    coefficients: dict[Vector, dict[int, int]] = {K: {} for K in (support, *family)}
    masks = [sum([1 << i for i in K]) for K in family]
    for j in degrees:
        if j >= len(support):
            coefficients[support][j] = 1
            continue
        above: list[tuple[int, int]] = []
        for K, mask in zip(family, masks, strict=True):  # each set must be counted once in all
            if len(K) <= j and (value := 1 - sum([c for other, c in above if other & mask == mask])):
                coefficients[K][j] = value
                above.append((mask, value))
    return Patching(d, order, [(K, values) for K, values in coefficients.items() if values])


def _support(characters: Sequence[Sequence[int]]) -> list[int]:
    return [i for i, column in enumerate(zip(*characters, strict=True)) if any(column)]


def _closed_sets(
    characters: Sequence[Sequence[int]], axes: Sequence[int], most: int, budget: int
) -> list[Vector] | None:
    """Return the supports of subgroups that have at most ``most`` elements; None if that takes too long."""
    found: list[Vector] = []
    stack: list[tuple[Sequence[Sequence[int]], Vector]] = [(characters, ())]
    for _ in range(budget):
        if not stack:
            return found
        group, K = stack.pop()
        support = _support(group)
        if tuple(support[: len(K)]) != K:  # no character that is left needs all of K
            continue
        if len(support) == len(K):
            found.append(K)
            continue
        i = support[len(K)]
        stack.append((eliminate(group, axes, i)[1], K))
        if len(K) < most:
            stack.append((group, (*K, i)))
    return None
