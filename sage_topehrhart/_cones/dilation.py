"""How the dilation factor n enters: as a number, or as a symbol that ranges over integers or reals."""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from gmpy2 import mpq

from .._numbers import Vector
from .._steps.arithmetic import Atom


class Dilation(NamedTuple):
    n: mpq | None = None
    real: bool = False

    @property
    def tabulates(self) -> bool:
        """Whether a function of n can be had from a table of its values over one period."""
        return self.n is None and not self.real

    def scale(self, numerators: Sequence[int], q: int) -> tuple[Sequence[int], int]:
        """Multiply a rational vector by n if that is a number. The other methods assume this done."""
        if self.n is None:
            return numerators, q
        return [x * int(self.n.numerator) for x in numerators], q * int(self.n.denominator)

    def reduce(self, numerators: Sequence[int], q: int) -> tuple[Vector, int]:
        """Return an apex in lowest terms, and modulo the lattice where that changes nothing."""
        common = gcd(q, *numerators)
        q //= common
        if self.real:
            return tuple([x // common for x in numerators]), q
        return tuple([x // common % q for x in numerators]), q

    def gap(self, numerator: int, q: int) -> mpq | Atom:
        """Return ``{-n t}`` for ``t = numerator / q``: the way from n t up to the next integer."""
        if self.n is not None:
            return mpq(-numerator % q, q)
        slope = -numerator if self.real else -numerator % q
        if not slope:
            return mpq(0)
        common = gcd(slope, q)
        return int(slope // common), 0, int(q // common)

    def is_integral(self, q: int) -> bool:
        """Tell whether every allowed n takes a vector of denominator q into the lattice."""
        return not self.real and (q == 1 if self.n is None else (self.n / q).denominator == 1)
