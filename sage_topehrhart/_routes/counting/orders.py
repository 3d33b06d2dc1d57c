"""Propose orders of the variables that keep few forms open. Which is best is then found by trying them."""

from collections.abc import Iterator
from itertools import count
from random import Random

from ..._numbers import set_bits
from .sparse_system import Row, SparseSystem

_MOST_SEEDS = 12


def proposed_orders(system: SparseSystem) -> Iterator[list[int]]:
    """
    Yield distinct orders, beginning with the given one.

    An order and its reverse have the same rows open.
    """
    seen: set[tuple[int, ...]] = set()

    def greedy() -> Iterator[list[int]]:
        yield list(range(system.size))
        for seed in range(_MOST_SEEDS):
            if any(len(row.form) > 2 for row in system.rows):
                yield _Greedy(system, seed).by_rows()
            yield _Greedy(system, seed).by_variables()

    for order in greedy():
        for proposal in order, order[::-1]:
            if tuple(proposal) not in seen:
                seen.add(tuple(proposal))
                yield proposal


class _Greedy:
    """Sets of variables are bit masks. Open forms are told apart by their variables alone."""

    def __init__(self, system: SparseSystem, seed: int) -> None:
        self._rows = [row for row in system.rows if len(row.form) > 1]
        self._masks = [sum([1 << i for i, _ in row.form]) for row in self._rows]
        self._through: list[list[int]] = [[] for _ in range(system.size)]
        for row, mask in zip(self._rows, self._masks, strict=True):
            for i, _ in row.form:
                self._through[i].append(mask)
        self._ties = Random(seed).sample(range(system.size), system.size)
        self._starts_anywhere = seed % 3 == 2
        self._age = -1 if seed % 2 else 1
        self._order = [i for i in range(system.size) if not self._through[i]]
        self._left = sum([1 << i for i in range(system.size) if self._through[i]])
        self._open: set[int] = set()
        self._met: dict[int, int] = {}  # when each variable first came into an open form
        self._clock = count()

    def by_variables(self) -> list[int]:
        """
        Take next the variable that leaves the fewest forms open, and among those the one met first or last.
        """
        while self._left:
            self._fix_one([i for i in self._met if self._left >> i & 1] or set_bits(self._left))
        return self._order

    def by_rows(self) -> list[int]:
        """
        Finish one long row after another, equations first, each time that which leaves the fewest forms open.

        Among those, a row that follows the direction of a flow comes first.
        """
        long = [(row, mask) for row, mask in zip(self._rows, self._masks, strict=True) if len(row.form) > 2]
        while long := [(row, mask) for row, mask in long if mask & self._left]:
            keys = []
            for row, mask in [pair for pair in long if pair[0].is_equation] or long:
                rest = set_bits(mask & self._left)
                opened = len(self._open_after(rest)) * (bool(self._open) or not self._starts_anywhere)
                keys.append((opened, _turns(row, self._left), min(self._ties[i] for i in rest), mask))
            mask = min(keys)[-1]
            while mask & self._left:
                self._fix_one(set_bits(mask & self._left), anywhere=False)
        return self.by_variables()

    def _open_after(self, variables: list[int]) -> set[int]:
        left = self._left & ~sum([1 << i for i in variables])
        masks = {mask & left for mask in self._open.union(*[self._through[i] for i in variables])}
        return masks - {0}

    def _fix_one(self, candidates: list[int], anywhere: bool = True) -> None:
        if anywhere and self._starts_anywhere and not self._open:
            candidates = [min(candidates, key=self._ties.__getitem__)]
        now = next(self._clock)
        chosen = min(
            candidates,
            key=lambda i: (len(self._open_after([i])), self._age * self._met.get(i, now), self._ties[i]),
        )
        self._open = self._open_after([chosen])
        self._left &= ~(1 << chosen)
        self._order.append(chosen)
        for mask in self._through[chosen]:
            for i in set_bits(mask & self._left):
                self._met.setdefault(i, now)


def _turns(row: Row, left: int) -> tuple[int, bool]:
    """
    Return the least for a vertex of a network whose incoming edges are fixed, and its outgoing ones left.
    """
    fixed, free = ({a > 0 for i, a in row.form if left >> i & 1 == bit} for bit in (0, 1))
    return len(free), not fixed.isdisjoint(free)
