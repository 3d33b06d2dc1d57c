"""The Ehrhart series as it is written by hand."""

from typing import Any

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject


class HStarSeries(SageObject):
    r"""
    An Ehrhart series in the form `h^*(t) / (1 - t^q)^k`. Get one from ``E.h_star_series()``.

    EXAMPLES::

        sage: from sage_topehrhart import ehrhart_quasipolynomial, reeve_tetrahedron
        sage: S = ehrhart_quasipolynomial(reeve_tetrahedron(13)).h_star_series(); S
        (1 + 12*t^2)/(1 - t)^4
        sage: latex(S)
        \frac{1 + 12 t^{2}}{(1 - t)^{4}}
    """

    def __init__(self, numerator: Any, period: int, power: int) -> None:
        self._numerator, self._period, self._power = numerator, int(period), int(power)

    def numerator(self) -> Any:
        r"""
        Return the polynomial `h^*`.

        EXAMPLES::

            sage: from sage_topehrhart import ehrhart_quasipolynomial
            sage: ehrhart_quasipolynomial([[0], [3]]).h_star_series().numerator()
            2*t + 1
        """
        return self._numerator

    def denominator(self) -> Any:
        r"""
        Return the polynomial `(1 - t^q)^k`.

        EXAMPLES::

            sage: from sage_topehrhart import ehrhart_quasipolynomial
            sage: ehrhart_quasipolynomial([[0], [3]]).h_star_series().denominator()
            t^2 - 2*t + 1
        """
        return (1 - self._numerator.parent().gen() ** self._period) ** self._power

    def period(self) -> Integer:
        r"""
        Return the `q` in the denominator `(1 - t^q)^{D + 1}`.

        EXAMPLES::

            sage: from sage_topehrhart import ehrhart_quasipolynomial
            sage: ehrhart_quasipolynomial([[0], [1/2]]).h_star_series().period()
            2
        """
        return Integer(self._period)

    def __eq__(self, other: object) -> bool:
        """Compare the rational functions."""
        if isinstance(other, HStarSeries):
            other = other.numerator() / other.denominator()
        return bool(self.numerator() / self.denominator() == other)

    def __hash__(self) -> int:
        return hash(self.numerator() / self.denominator())

    def __reduce__(self) -> Any:
        return HStarSeries, (self._numerator, self._period, self._power)

    def _parts(self, show: Any, power: str) -> tuple[str, str]:
        """Return the numerator in rising powers, and the denominator, which is empty if it is 1."""
        ring = self._numerator.parent()
        t, terms = show(ring.gen()), sorted(self._numerator.dict().items())

        def raised(base: str, exponent: int) -> str:
            return base if exponent == 1 else power.format(base, exponent)

        def term(k: int, c: Any) -> str:
            if not k:
                return str(show(c))
            times = "*" if show is repr else " "
            return {1: "", -1: "-"}.get(c, f"{show(c)}{times}") + raised(t, k)

        top = " + ".join([term(*x) for x in terms]).replace("+ -", "- ") or "0"
        return top, raised(f"(1 - {raised(t, self._period)})", self._power) if self._power and terms else ""

    def _repr_(self) -> str:
        top, bottom = self._parts(repr, "{}^{}")
        return top if not bottom else f"({top})/{bottom}" if " " in top or "/" in top else f"{top}/{bottom}"

    def _latex_(self) -> str:
        top, bottom = self._parts(lambda x: str(latex(x)), "{}^{{{}}}")
        return rf"\frac{{{top}}}{{{bottom}}}" if bottom else top
