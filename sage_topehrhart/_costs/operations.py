"""Counts of operations, which add up and compare by the time that the table gives them."""

from collections import defaultdict
from math import inf

from .unit_costs import SECONDS

_PRUDENCE, _DOUBT = 4, 0.2


class Operations:
    """
    So many operations of each kind: ``Operations(pivot=3 * rows, call=1)``.

    The choice of a route adds these up by the dozen for a polytope that takes a tenth of a millisecond. So
    only the seconds are added at once, and the counts when they are asked for.
    """

    __slots__ = ("_parts", "seconds")

    _parts: "dict[str, float] | tuple[Operations, Operations | float]"

    def __init__(self, **counts: float) -> None:
        seconds = 0.0
        for kind, count in counts.items():
            seconds += SECONDS[kind] * count
        self._parts, self.seconds = counts, seconds

    def __add__(self, other: "Operations") -> "Operations":
        total = _blank(Operations)
        total._parts, total.seconds = (self, other), self.seconds + other.seconds
        return total

    def __mul__(self, factor: float) -> "Operations":
        if not factor or not self.seconds:  # the other one may be infinite
            return NOTHING
        total = _blank(Operations)
        total._parts, total.seconds = (self, factor), self.seconds * factor
        return total

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> "Operations":
        return self * (1 / divisor)

    def __lt__(self, other: "Operations") -> bool:
        return self.seconds < other.seconds

    def at_most(self, seconds: float) -> "Operations":
        """Return these, or such a share of them as fits in the time."""
        if self.seconds <= seconds:
            return self
        return self * (seconds / self.seconds) if self.seconds < inf else Operations(second=seconds)

    def counts(self) -> dict[str, float]:
        """Return how many there are of each kind that occurs."""
        total: dict[str, float] = defaultdict(float)
        stack = [(self, 1.0)]
        while stack:
            operations, factor = stack.pop()
            if isinstance(parts := operations._parts, dict):
                for kind, count in parts.items():
                    total[kind] += factor * count
            elif isinstance(parts[1], Operations):
                stack += [(parts[0], factor), (parts[1], factor)]
            else:
                stack.append((parts[0], factor * parts[1]))
        return {kind: count for kind, count in total.items() if count}

    def __repr__(self) -> str:
        return f"Operations({', '.join([f'{kind}={count:.3g}' for kind, count in self.counts().items()])})"


_blank = object.__new__

NOTHING = Operations()


def affordable(kind: str, seconds: float) -> float:
    """Return how many operations of one kind fit in the time."""
    return seconds / SECONDS[kind]


def hoping(learning: Operations, guess: Operations) -> Operations:
    """
    Return what a method should claim while it has only a ``guess``, and could know better by ``learning``.

    The guess may be far too high, so the claim is at most a multiple of the learning. A method investigates
    only when its claim is the lowest, so it then risks that fraction of the best other time. The higher the
    guess, the less hope there is, and the smaller that fraction.
    """
    if guess.seconds <= _PRUDENCE * learning.seconds or not learning.seconds:
        return guess
    return learning * (_PRUDENCE * min(1e12, guess.seconds / (_PRUDENCE * learning.seconds)) ** _DOUBT)
