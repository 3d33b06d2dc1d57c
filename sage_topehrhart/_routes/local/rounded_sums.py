"""
Add many fractions whose total has a known denominator, in linear time.

The terms of single faces have long denominators, which cancel only in the total. So each is rounded down to a
multiple of ``1 / (2^64 * denominator)``. Fewer than 2^40 terms then fall short of the total by less than
``2^-24 / denominator``, and rounding up to a multiple of ``1 / denominator`` gives it exactly. No floating
point is involved.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from ..._steps.terms import Terms, sum_terms

_GUARD_BITS = 64


class RoundedSums(NamedTuple):
    """With ``denominator`` None, none is known, and the terms are left as they are."""

    denominator: int | None

    def rounded(self, terms: Terms) -> Terms:
        """Return integers that stand for the terms, and can be added."""
        if self.denominator is None:
            return terms
        unit = self.denominator << _GUARD_BITS
        return {term: unit * value.numerator // value.denominator for term, value in terms.items()}

    def add(self, parts: Iterable[Terms]) -> Terms:
        """Add what :meth:`rounded` has returned."""
        if self.denominator is None:
            return sum_terms(parts)
        total: Terms = defaultdict(int)
        for part in parts:
            for term, value in part.items():
                total[term] += value
        return total

    def finish(self, total: Terms) -> Terms:
        """Return the exact terms from the sum of all those integers."""
        if self.denominator is None:
            return total
        # Every term was rounded down, so a total that is not just below a multiple shows a fault.
        if any(-value % (1 << _GUARD_BITS) >> 40 for value in total.values()):
            raise ArithmeticError(
                "a coefficient does not have the denominator that Ehrhart's theorem gives it"
            )
        return {term: mpq(-(-value >> _GUARD_BITS), self.denominator) for term, value in total.items()}
