"""Check whatever the user passed as a weight."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from gmpy2 import mpq
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from .._numbers import brief, clear_denominators, from_sage, is_row, is_symbolic
from .differences import as_powers
from .polynomials import checked_length, large_product, monomials_of
from .sums import LinearFormPower, WeightSum
from .weight import Factor, Weight, sum_of

# Coefficients have a length proportional to the degree: at this one, millions of digits.
_LARGEST_DEGREE = 10**6


def read_weight(weight: Any, ambient_dim: int | None, variables: Sequence[Any] | None) -> Weight:
    """Check the user's weight. With ``ambient_dim`` None, the weight tells its number of variables."""
    if weight is None and variables is None:
        return Weight({(0,) * (ambient_dim or 0): mpq(1)})
    if (variables := listed_variables(weight, variables)) is not None:
        if len({str(x) for x in variables}) != len(variables) or not all(
            str(x).isidentifier() for x in variables
        ):
            raise ValueError(f"variables must be distinct variables, but is {brief(variables)}")
        ambient_dim = checked_length("variables", len(variables), ambient_dim)
    weight = 1 if weight is None else weight
    leaves = list(_leaves(weight))
    for power in [x for x in leaves if isinstance(x, LinearFormPower)]:
        ambient_dim = checked_length("the form in weight", len(power.form()), ambient_dim)
    rings = {x.parent().variable_names() for x in leaves if isinstance(x, (Polynomial, MPolynomial))}
    if len(rings) > 1 and variables is None:
        raise ValueError(f"the polynomials in weight must have the same variables, but have {sorted(rings)}")
    size = max(map(len, rings), default=0) if ambient_dim is None else ambient_dim
    result = _read(weight, size, variables)
    _check_degree(result.degree)
    # A plain sum of powers of linear forms has the degree of its highest summand, whatever cancels.
    has_products = (
        result.products or is_symbolic(weight) or (isinstance(weight, WeightSum) and weight.products())
    )
    if has_products and len(result) > 1 and _has_lower_degree(result, size):
        result = result.with_binomial_expansions(size)
        if _has_lower_degree(result, size):
            result = Weight(result.monomials, {}, dict(result.factored())).expanded()
    return result.with_long_powers()


def listed_variables(weight: Any, variables: Any) -> list[Any] | None:
    """Return the variables that the user has put in order, if any."""
    if variables is None and is_symbolic(weight) and hasattr(weight.parent(), "arguments"):
        variables = weight.arguments()  # of a function f(x, y) = ...
    if isinstance(variables, dict):
        return list(variables.values())
    return None if variables is None else list(variables) if is_row(variables) else [variables]


def names_in(weight: Any) -> Iterator[Sequence[str] | None]:
    """Yield the names of the variables in each part that is no constant, or None for a power of a form."""
    for leaf in _leaves(weight):
        if isinstance(leaf, LinearFormPower):
            yield None
        elif isinstance(leaf, FractionFieldElement):
            yield from names_in(leaf.numerator())
        elif isinstance(leaf, (Polynomial, MPolynomial)) and not leaf.is_constant():
            yield leaf.parent().variable_names()
        elif is_symbolic(leaf) and leaf.variables():
            yield list(map(str, leaf.variables()))


def _check_degree(degree: int) -> None:
    if degree > _LARGEST_DEGREE:
        raise ValueError(f"weight has the degree {brief(degree)}, but the limit is {_LARGEST_DEGREE}")


def _leaves(weight: Any) -> Iterator[Any]:
    if isinstance(weight, LinearFormPower) or not isinstance(weight, WeightSum):
        yield weight
        return
    yield from [power for _, power in weight.terms()] + list(weight._rest)
    for _, factors in weight.products():
        for base, _ in factors:
            yield from _leaves(base)


def _read(weight: Any, size: int, variables: Sequence[Any] | None) -> Weight:
    if isinstance(weight, LinearFormPower):
        _check_degree(M := int(weight.degree()))
        row, denominator = clear_denominators(list(map(from_sage, (*weight.form(), weight.constant()))))
        return Weight.from_products([([Factor(row[:-1], row[-1], M)], mpq(1, denominator) ** M)], size)
    if isinstance(weight, WeightSum):
        parts = [_read(x, size, variables) for x in weight._rest]
        parts += [_read(power, size, variables).scaled(from_sage(c)) for c, power in weight.terms()]
        return sum_of(
            parts
            + [_product(factors, size, variables).scaled(from_sage(c)) for c, factors in weight.products()]
        )
    if variables is not None and (summands := large_product(weight)) is not None:
        return sum_of([_product(factors, size, variables) for factors in summands])
    return sum_of([Weight(monomials_of(weight, size, variables))])


def _product(factors: Sequence[tuple[Any, int]], size: int, variables: Sequence[Any] | None) -> Weight:
    bases = [(_read(base, size, variables), int(exponent)) for base, exponent in factors]
    _check_degree(sum([base.degree * exponent for base, exponent in bases]))
    result = Weight({(0,) * size: mpq(1)})
    # Polynomials that are no affine functions come first, while they can still be multiplied as polynomials.
    for base, exponent in sorted(bases, key=lambda pair: pair[0].degree < 2 or any(pair[0].factored())):
        result = result.times(base.power(exponent, size), size)
    return result


def _has_lower_degree(weight: Weight, size: int) -> bool:
    """
    Tell whether the summands may cancel in the top degree. Only a value that is not zero proves anything.

    ``terms`` counts from the degree, which must be that of the weight multiplied out.
    """
    source = Random(0)
    point = [source.getrandbits(64) for _ in range(size)]
    top = weight.down_to(weight.degree)
    return len(top) > 1 and any(top.factored()) and not top.at_multiples(point)[weight.degree]


def powers_of_linear_forms(h: Any, variables: Sequence[Any] | None = None) -> WeightSum:
    r"""
    Write a polynomial as a sum of powers of linear forms.

    Each monomial is a finite difference of powers:

    .. MATH::

        x^a = \frac{1}{|a|!} \sum_{0 \le p \le a} (-1)^{|a| - |p|} \binom{a}{p} \langle p, x\rangle^{|a|}.

    INPUT:

    - ``h`` -- a polynomial over the rationals, or a symbolic expression
    - ``variables`` -- the coordinates in order, for a symbolic expression

    EXAMPLES::

        sage: from sage_topehrhart import powers_of_linear_forms
        sage: R.<x, y> = QQ[]
        sage: h = powers_of_linear_forms(x*y); h
        -1/2*(x1)^2 - 1/2*(x0)^2 + 1/2*(x0 + x1)^2
        sage: h(x, y)
        x*y
    """
    weight = read_weight(h, None, variables)
    return WeightSum((QQ(c), LinearFormPower(form, M)) for (form, M), c in as_powers(weight).items())
