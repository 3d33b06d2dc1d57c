"""
Count several dilates of one system: find a good order of the variables, and predict what the rest will cost.

The work grows like a power of the size of the dilate. On logarithmic axes the curve bends upwards, as that of
any polynomial with positive coefficients does, so a prediction from small dilates tends to be too low rather
than too high. A count that is predicted to be hopeless is therefore given up early.
"""

from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from math import exp, log
from typing import NamedTuple

from gmpy2 import mpq

from ..._memory import available_memory, require_memory
from ..._parallel import Execution, Tick, no_tick
from ..._weights import Weight
from ..route import LONGEST_GUESS, OverBudget
from .elimination import Count, Elimination
from .orders import proposed_orders
from .partial_sums import matrix_entries
from .sparse_system import SparseSystem

# Seconds. A trial count tells orders apart from the first of these on, and predicts well from the second on.
_TELLING, _RELIABLE, _LONGEST_TRIAL = 2e-4, 1e-2, 0.3
_MOST_RIVALS = 3
_TRIAL_BYTES = 2**28


class Dilate(NamedTuple):
    """``t P``, or for t < 0 the interior of ``-t P``. Dilates with one key have one count."""

    size: float  # the mean number of values of a variable
    key: Hashable
    t: mpq


class _Contender:
    """An order of the variables, and what its counts took at each size."""

    def __init__(self, elimination: Elimination) -> None:
        self.elimination = elimination
        self.record: dict[float, Count] = {}

    def predict(self, size: float, field: int) -> float:
        """Extrapolate one field of the counts, along the power through two of them."""
        if not self.record:
            return 0.0
        last = max(self.record)
        before = max([s for s in self.record if 1.25 * s <= last], default=0.0)
        low, high = (
            max([1e-9, *[c[field] or 0 for s, c in self.record.items() if s <= end]])
            for end in (before, last)
        )
        exponent = log(high / low) / log(last / before) if before else 1.0
        return high * exp(min(600, min(exponent, self.elimination.most_bounds + 1) * log(size / last)))


def setup_seconds(size: int, rows: float, entries: float, weight: Weight) -> float:
    """Estimate the time to propose and plan one order."""
    return (
        2e-4
        + 4e-5 * size
        + 3e-6 * entries
        + 1e-7 * size * (rows + entries)
        + 1e-6 * size * matrix_entries(weight)
    )


class Dilates:
    """The weight has integer coefficients. Counts are kept, so that no dilate is counted twice."""

    def __init__(self, system: SparseSystem, weight: Weight) -> None:
        self._system, self._weight = system, weight
        self._orders = proposed_orders(system)
        self._first = Elimination(system, weight, next(self._orders))
        self._contenders = [_Contender(self._first)]  # the best first
        self._setup = setup_seconds(system.size, len(system.rows), system.entries, weight)
        self._searching = self._setup  # the seconds that went into orders
        self._dilates: dict[mpq, Dilate] = {}
        self._tried: list[Dilate] = []
        self._counts: dict[Hashable, int] = {None: 0}

    def dilate(self, t: mpq) -> Dilate:
        if t not in self._dilates:
            if (ranges := self._first.ranges(t)) is None:
                self._dilates[t] = Dilate(0.0, None, t)
            else:
                # The interior of a dilate is often a translate of a smaller one, as in the Birkhoff polytope.
                key = t if self._weight.degree or self._system.congruences else ranges
                self._dilates[t] = Dilate(1 + sum(ranges[0][: self._system.size]) / self._system.size, key, t)
        return self._dilates[t]

    def _uncounted(self, dilates: Iterable[Dilate]) -> list[Dilate]:
        distinct = {dilate.key: dilate for dilate in dilates if dilate.key not in self._counts}
        return sorted(distinct.values(), key=lambda dilate: dilate.size)

    def _seconds_for(self, dilate: Dilate) -> float:
        return self._contenders[0].predict(dilate.size, 1) + 5e-5 + 4e-6 * self._system.size

    def _longest_trial(self) -> float:
        return max([count.seconds for count in self._contenders[0].record.values()], default=0.0)

    def seconds(self, dilates: Sequence[Dilate]) -> float:
        """Predict the time for those of the dilates that are not counted yet."""
        total = sum(map(self._seconds_for, self._uncounted(dilates)))
        return total if self._longest_trial() >= _RELIABLE else min(total, LONGEST_GUESS)

    def investigate(self, dilates: Sequence[Dilate], smaller: Sequence[Dilate], budget: float) -> bool:
        """Count the cheap ones among these and the ``smaller`` dilates, and try other orders on them."""
        done = False
        while wanted := self._uncounted(dilates):
            remaining, telling = self.seconds(wanted), self._longest_trial() >= _TELLING
            if telling and self._searching + self._setup < min(remaining, budget) / 4 and self._try_order():
                done = True
                continue
            trial = self._uncounted([*smaller, *wanted])[0]
            expected = self._seconds_for(trial)
            if telling and (remaining > budget or expected > min(_LONGEST_TRIAL, max(remaining / 20, 1e-3))):
                if self._longest_trial() >= _RELIABLE:
                    require_memory(self._contenders[0].predict(wanted[-1].size, 2) / 2, "its states")
                break
            self._race(trial, max(5 * expected, 2 * self._setup))
            done = True
        return done

    def _count(self, contender: _Contender, dilate: Dilate, limit: float) -> Count:
        count = contender.elimination.count(dilate.t, limit, _TRIAL_BYTES + int(4e9 * limit), no_tick)
        contender.record[dilate.size] = max(
            count, contender.record.get(dilate.size, count), key=lambda c: c.seconds
        )
        if count.value is not None:
            self._counts[dilate.key] = count.value
        return count

    def _race(self, dilate: Dilate, limit: float) -> None:
        """Count a dilate in each order that is still in the running."""
        if dilate not in self._tried:
            self._tried.append(dilate)
        for rank, contender in enumerate(self._contenders):
            seconds = self._count(contender, dilate, limit).seconds
            self._searching += seconds if rank else 0.0
            limit = min(limit, 2.1 * seconds)
        self._rank(dilate)

    def _try_order(self) -> bool:
        """Enter the next order, if there is one, in the hardest trial so far."""
        if (order := next(self._orders, None)) is None:
            return False
        best, rival = self._contenders[0], _Contender(Elimination(self._system, self._weight, order))
        dilate = max(
            [d for d in self._tried if d.size in best.record], key=lambda d: best.record[d.size].seconds
        )
        count = self._count(rival, dilate, 2.1 * best.record[dilate.size].seconds)
        self._searching += self._setup + count.seconds
        if count.value is not None:
            for earlier in [d for d in self._tried if 1.25 * d.size <= dilate.size][-1:]:
                self._count(rival, earlier, count.seconds)
            self._contenders.append(rival)
            self._rank(dilate)
        return True

    def _rank(self, dilate: Dilate) -> None:
        """Keep the best orders. The larger the trial, the less a rival may lag."""
        times = {contender: contender.predict(dilate.size, 1) for contender in self._contenders}
        best = min(times.values())
        lag = 2.0 if best < 10 * _TELLING else 1.2
        self._contenders = sorted([c for c in times if times[c] <= lag * best], key=times.__getitem__)[
            :_MOST_RIVALS
        ]

    def counts(self, dilates: Sequence[Dilate], budget: float, execution: Execution) -> list[int]:
        """Count the largest dilate first, so that a lack of time or memory shows at once."""
        if wanted := self._uncounted(dilates)[::-1]:
            best, times = self._contenders[0], list(map(self._seconds_for, wanted))
            # If the largest counts do not fit in memory side by side, they take turns in this process.
            if execution.executor is None and sum(times) > _RELIABLE:
                together = sum(best.predict(dilate.size, 2) for dilate in wanted[: execution.capacity])
                if execution.capacity > 1 and 4 * together > available_memory():
                    execution = Execution(progress=execution.progress)
            sharing = min(execution.capacity, len(wanted)) if execution.executor is None else 1
            pieces = [
                partial(_count_one, best.elimination, dilate.t, budget, sharing, sum(times) / seconds)
                for dilate, seconds in zip(wanted, times, strict=True)
            ]
            for dilate, value in zip(wanted, list(execution.run(pieces, times)), strict=True):
                self._counts[dilate.key] = value
        return [self._counts[dilate.key] for dilate in dilates]


def _count_one(
    elimination: Elimination, t: mpq, budget: float, sharing: int, ratio: float, tick: Tick
) -> int:
    """
    Count one dilate, while ``sharing`` processes count on this machine.

    All the work is ``ratio`` times this.
    """
    try:
        value = elimination.count(t, budget, 2**24, tick).value
    except MemoryError:  # only a count that needs memory pays for asking how much there is
        value = elimination.count(t, budget, available_memory() // sharing, tick).value
    if value is None:
        raise OverBudget(budget * max(2.0, min(ratio, 4.0)))
    return value
