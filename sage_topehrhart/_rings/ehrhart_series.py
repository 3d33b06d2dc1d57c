"""Constituents and generating series of complete quasi-polynomials on the integers."""

from typing import Any

from gmpy2 import mpq
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .._steps.arithmetic import Steps, evaluate, period_of, tree_lcm, tree_sum
from .._steps.proofs import PROOF_BUDGET
from .._steps.spellings import cyclotomic
from .._steps.tables import LONGEST_TABLE, Table, components_of, table_sum
from .printing import rough_size
from .sequences import Unanswerable

MOST_ENTRIES = 10**7  # rational numbers in one answer
_LONGEST_DENSE = 10**7
_MOST_SERIES_WORK = 10**11


def sage_polynomial(values: dict[int, mpq], variable: str) -> Any:
    """Return the polynomial with these coefficients."""
    ring = PolynomialRing(QQ, variable, sparse=max(values, default=0) > _LONGEST_DENSE)
    return ring({m: QQ(c) for m, c in values.items() if c})


def _too_long(what: str, period: int) -> ValueError:
    return Unanswerable(
        f"{what} would take a table over the period {rough_size(period)}, which is too large; "
        "use constituent(r) for one residue, or evaluate at one n"
    )


def _components_by_degree(coefficients: dict[int, Steps], what: str) -> dict[int, dict[int, Table]]:
    """Return, for each period r, the primitive components of the coefficients, by degree."""
    result: dict[int, dict[int, Table]] = {}
    for steps in coefficients.values():
        if any(q > LONGEST_TABLE for monomial in steps for _, _, q in monomial):
            raise _too_long(what, period_of(steps))
    for m, steps in coefficients.items():
        components, rest = components_of(steps, 3 * PROOF_BUDGET)
        if rest:
            raise _too_long(what, period_of(steps))
        for r, table in components.items():
            result.setdefault(r, {})[m] = table
    return result


def constituents(coefficients: dict[int, Steps], variable: str) -> tuple[Any, ...]:
    """Return the polynomials of the residues 0, 1, ... modulo the least period."""
    components = _components_by_degree(coefficients, "the constituents")
    period = tree_lcm(components)
    degrees = {m for tables in components.values() for m in tables}
    if period > 1 and (period > LONGEST_TABLE or period * (max(degrees) + 1) > MOST_ENTRIES):
        raise _too_long("the constituents", period)
    tables = {m: table_sum([t[m] for t in components.values() if m in t], period) for m in degrees}
    return tuple(
        sage_polynomial(
            {m: mpq(values[r], denominator) for m, (values, denominator) in tables.items()}, variable
        )
        for r in range(period)
    )


def _check_size(what: str, length: int, degree: int) -> None:
    """Refuse a polynomial of this length, whose coefficients have about degree*log(length) bits."""
    if length > MOST_ENTRIES or length * (degree + 1) ** 2 * length.bit_length() > _MOST_SERIES_WORK:
        raise Unanswerable(
            f"{what} would have a denominator of degree {rough_size(length)}, which is too large; "
            "use constituent(r) for one residue, or evaluate at one n"
        )


def _fraction(tables: dict[int, Table], r: int, ring: Any) -> tuple[Any, Any]:
    """Return the numerator and the denominator of the series of one primitive component."""
    power = max(tables) + 1
    length = cyclotomic(r).degree() * power
    _check_size("the Ehrhart series", int(length), power)
    residues = [
        sage_polynomial({m: mpq(t.values[j], t.denominator) for m, t in tables.items()}, "x")
        for j in range(min(r, length))
    ]
    denominator = ring(cyclotomic(r).list()) ** power
    start = ring([residues[n % r](n) for n in range(length)])
    return start.multiplication_trunc(denominator, length), denominator


def ehrhart_series(coefficients: dict[int, Steps], interior: bool, variable: str) -> Any:
    """Return the sum of E(n)*t^n over n >= 0, or over n >= 1 for an interior count."""
    ring = PolynomialRing(QQ, variable)
    components = _components_by_degree(coefficients, "the Ehrhart series")
    fractions = [ring.fraction_field()(*_fraction(tables, r, ring)) for r, tables in components.items()]
    total = tree_sum(fractions, ring.fraction_field().zero())
    return total - QQ(evaluate(coefficients.get(0, {}), 0)) if interior else total


def h_star(series: Any, period: int, degree: int) -> Any:
    """Return the numerator of ``series`` over (1 - t^period)^(degree + 1)."""
    t = series.numerator().parent().gen()
    return series.numerator() * ((1 - t**period) ** (degree + 1) // series.denominator())


def check_h_star_size(period: int, degree: int) -> None:
    """Refuse an h*-polynomial that is too long to write down."""
    length = period * (degree + 1)
    if length > MOST_ENTRIES or length * (degree + 1) > _MOST_SERIES_WORK // 100:
        raise Unanswerable(
            f"the h*-polynomial over the period {rough_size(period)} would have {rough_size(length)} "
            "coefficients, which is too many; ehrhart_series() is in lowest terms and may be short"
        )
