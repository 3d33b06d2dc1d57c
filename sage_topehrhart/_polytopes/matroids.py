"""The base polytope of a Sage matroid, from its cyclic flats."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from typing import Any

from .._memory import require_memory
from .submodular import BasePolytope, Component, matroid_component


class MatroidPolytope(BasePolytope):
    """The coordinates follow ``ground``. The flats are found when they are first needed."""

    def __init__(self, matroid: Any, ground: Sequence[Any]) -> None:
        super().__init__(len(ground), None)
        self._matroid, self._ground, self._place = matroid, ground, {e: i for i, e in enumerate(ground)}

    @cached_property
    def dim(self) -> int:
        return self.ambient_dim - len(self._parts)

    @cached_property
    def _parts(self) -> list[list[Any]]:
        parts = [sorted(part, key=self._place.__getitem__) for part in self._matroid.components()]
        return sorted(parts, key=lambda part: self._place[part[0]])

    @cached_property
    def components(self) -> Sequence[Component]:
        return list(map(self._component, self._parts))

    def _component(self, part: list[Any]) -> Component:
        matroid, elements = self._matroid, [self._place[e] for e in part]
        rank = int(matroid.rank(part))
        if len(part) == 1:
            return matroid_component(elements, rank, {})
        if not _is_ordered(part):  # Sage compares the elements when it lists flats
            matroid = _of_rank(elements, lambda S: self._matroid.rank([self._ground[i] for i in S]))
            part = elements
        bits = {e: 1 << i for i, e in enumerate(part)}
        flats = {
            sum(map(bits.__getitem__, flat)): int(r) for flat, r in _cyclic_flats(matroid, frozenset(part))
        }
        return matroid_component(elements, rank, flats)

    def __reduce__(self) -> Any:
        """Other processes get the flats, and not the matroid: its rank function may be any code."""
        return BasePolytope, (self.ambient_dim, self.components)


def with_true_ranks(matroid: Any) -> Any:
    """For a graph with loops and several components, Sage can shift every rank of the dual matroid."""
    if not (shift := matroid.rank([])):
        return matroid
    if not hasattr(graphic := matroid.dual(), "regular_matroid"):
        raise ValueError(f"matroid must give the empty set the rank 0, but gives it {shift}")
    ground = matroid.groundset()
    return _of_rank(ground, lambda S: len(S) + graphic.rank(ground.difference(S)) - graphic.rank(ground))


def _of_rank(ground: Iterable[Any], rank: Callable[[Any], int]) -> Any:
    from sage.matroids.rank_matroid import RankMatroid

    return RankMatroid(ground, rank)


def _is_ordered(elements: list[Any]) -> bool:
    try:
        return all(a < b for a, b in pairwise(sorted(elements)))
    except TypeError:
        return False


def _cyclic_flats(matroid: Any, part: frozenset[Any]) -> Iterator[tuple[frozenset[Any], int]]:
    """Yield the proper nonempty cyclic flats of a connected component, with their ranks."""
    if type(matroid).__name__ == "CircuitClosuresMatroid":
        yield from _joins(matroid, part)
        return
    if hasattr(matroid, "regular_matroid"):  # as a matrix, a graph has its flats listed far faster
        with suppress(TypeError):  # which takes vertices that can be sorted
            matroid = matroid.regular_matroid()
    if part != matroid.groundset():
        matroid = matroid.delete(matroid.groundset() - part)
    rank = matroid.rank()
    if 2 * rank <= len(part):
        yield from _among_all_flats(matroid)
    else:  # the cyclic flats of the dual are the complements, and its flats tend to be fewer
        for flat, corank in _among_all_flats(matroid.dual()):
            yield part - flat, corank - len(flat) + rank


def _among_all_flats(matroid: Any) -> Iterator[tuple[frozenset[Any], int]]:
    before, count = 1, 1
    for rank in range(1, matroid.rank()):
        require_memory(50 * count * count / before, "the flats of this matroid")
        flats = matroid.flats(rank)
        before, count = count, len(flats)
        for flat in flats:
            if len(flat) > rank and all(matroid.rank(flat - {e}) == rank for e in flat):
                yield flat, rank


def _joins(matroid: Any, part: frozenset[Any]) -> Iterator[tuple[frozenset[Any], int]]:
    """Every cyclic flat is a join of closures of circuits, which this kind of matroid holds."""
    stated = [part & flat for flats in matroid.circuit_closures().values() for flat in flats]
    # A stated set may be more than the closure of a circuit, so its coloops are dropped.
    atoms = {_cyclic_part(matroid, part & matroid.closure(flat)) for flat in stated} - {part, frozenset()}
    found, queue, corank_one = set(atoms), list(atoms), matroid.rank(part) - 1
    for flat in queue:
        yield flat, (rank := matroid.rank(flat))
        for atom in atoms if rank < corank_one else ():
            if (join := part & matroid.closure(flat | atom)) != part and join not in found:
                found.add(join)
                queue.append(join)


def _cyclic_part(matroid: Any, flat: frozenset[Any]) -> frozenset[Any]:
    rank = matroid.rank(flat)
    return frozenset([e for e in flat if matroid.rank(flat - {e}) == rank])
