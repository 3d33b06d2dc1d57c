"""A checked weight in plain numbers, and its passage to powers of linear forms."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import comb, factorial, lcm, prod
from typing import Any

from gmpy2 import mpq, mpz
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from .._numbers import (
    Vector,
    brief,
    clear_denominators,
    dot,
    from_sage,
    is_row,
    is_symbolic,
    primitive,
)
from .polynomials import checked_length, monomials_of
from .sums import LinearFormPower, WeightSum

Powers = dict[tuple[Vector, int], mpq]  # (primitive form, exponent) -> coefficient

# A monomial x^a takes prod(a_i + 1) linear forms. Beyond this many, no computation would finish.
_MOST_FORMS = 10**7
# Coefficients have a length proportional to the degree: at this one, millions of digits.
_LARGEST_DEGREE = 10**6
# Above this degree, a power of one variable is best kept as the power of a linear form that it is.
_LOW_DEGREE = 4


@dataclass(frozen=True)
class Weight:
    """A checked weight in plain numbers: the sum of its monomials and its powers of linear forms."""

    monomials: dict[Vector, mpq]
    powers: Powers  # exponents are positive here; constants are monomials

    @cached_property
    def degree(self) -> int:
        """The largest degree of a summand; 0 for the zero weight."""
        return max([*map(sum, self.monomials), *[M for _, M in self.powers]], default=0)

    def __bool__(self) -> bool:
        return bool(self.monomials or self.powers)

    @property
    def constant(self) -> mpq:
        """The value at the origin."""
        return next((c for exponents, c in self.monomials.items() if not any(exponents)), mpq(0))

    @property
    def denominator(self) -> int:
        """The least common denominator of the coefficients."""
        return lcm(*[int(c.denominator) for c in (*self.monomials.values(), *self.powers.values())])

    def scaled(self, factor: mpq) -> "Weight":
        return Weight(
            {a: factor * c for a, c in self.monomials.items()},
            {key: factor * c for key, c in self.powers.items()},
        )

    def height(self, radius: int) -> int:
        """Bound the size of the values where no coordinate exceeds ``radius`` in size."""
        total = sum(abs(c) * mpz(radius) ** sum(a) for a, c in self.monomials.items())
        total += sum(abs(c) * mpz(radius * sum(map(abs, form))) ** M for (form, M), c in self.powers.items())
        return int(-(-total // 1))

    def at_multiples(self, point: Sequence[int]) -> dict[int, mpq]:
        """Return the coefficients of the polynomial ``n -> h(n * point)``, by degree."""
        parts: dict[int, mpq] = defaultdict(mpq)
        for exponents, c in self.monomials.items():
            parts[sum(exponents)] += c * prod(map(pow, point, exponents))
        for (form, M), c in self.powers.items():
            parts[M] += c * mpz(dot(form, point)) ** M
        return parts

    def count_forms(self, keep_powers: bool = True) -> int:
        """Bound the points of the finite differences for the monomials and, unless kept, the powers."""
        each = sum(prod(a + 1 for a in exponents) for exponents in self.monomials)
        variables = sum(map(any, zip(*self.monomials, strict=True)))
        shared = comb(variables + max(map(sum, self.monomials), default=0), variables)
        return min(each, shared) + sum(1 if keep_powers else M + 1 for _, M in self.powers)

    def reflected(self) -> "Weight":
        """Return the weight ``x -> h(-x)``."""
        return Weight(
            {a: (-1) ** sum(a) * c for a, c in self.monomials.items()},
            {(form, M): (-1) ** M * c for (form, M), c in self.powers.items()},
        )

    @cached_property
    def as_powers(self) -> Powers:
        """The whole weight as powers of linear forms. A constant has the zero form and exponent 0."""
        powers: Powers = defaultdict(mpq, self.powers)
        for exponents, coefficient in self.monomials.items():
            M = sum(exponents)
            scaled = coefficient / factorial(M)
            for point, difference in finite_difference(exponents):
                _add_power(powers, scaled * difference, point, M)
        return {key: c for key, c in powers.items() if c}


def finite_difference(exponents: Vector) -> Iterator[tuple[Vector, int]]:
    """Yield the points and coefficients of the forward difference operator of the given orders."""
    if prod(a + 1 for a in exponents) > _MOST_FORMS:
        raise ValueError(
            f"a monomial of degree {sum(exponents)} in weight takes over {_MOST_FORMS} powers of linear "
            "forms; write a large power as LinearFormPower(form, M)"
        )
    for point in product(*[range(a + 1) for a in exponents]):
        yield point, (-1) ** (sum(exponents) - sum(point)) * prod(map(comb, exponents, point))


def _add_power(powers: Powers, coefficient: mpq, form: Vector, M: int) -> None:
    """Add a power, with its form made primitive and its first nonzero entry positive."""
    form, content = primitive(form)
    if next((x for x in form if x), 0) < 0:
        form, content = tuple([-x for x in form]), -content
    powers[form, M] += coefficient * mpq(content) ** M


def read_weight(weight: Any, ambient_dim: int | None, variables: Sequence[Any] | None) -> Weight:
    """Check the user's weight. With ``ambient_dim`` None, the weight tells its number of variables."""
    if variables is None and is_symbolic(weight) and hasattr(weight.parent(), "arguments"):
        variables = weight.arguments()  # of a function f(x, y) = ...
    if variables is not None:
        variables = (
            list(variables) if is_row(variables) and not hasattr(variables, "exponents") else [variables]
        )
        if len({str(x) for x in variables}) != len(variables) or not all(
            str(x).isidentifier() for x in variables
        ):
            raise ValueError(f"variables must be distinct variables, but is {brief(variables)}")
        ambient_dim = checked_length("variables", len(variables), ambient_dim)
    if not isinstance(weight, WeightSum):
        weight = WeightSum(rest=[1 if weight is None else weight])
    for _, power in weight.terms():
        ambient_dim = checked_length("the form in weight", len(power.form()), ambient_dim)
    rings = {x.parent().variable_names() for x in weight._rest if isinstance(x, (Polynomial, MPolynomial))}
    if len(rings) > 1 and variables is None:
        raise ValueError(f"the polynomials in weight must have the same variables, but have {sorted(rings)}")
    if ambient_dim is None:
        ambient_dim = max(map(len, rings), default=0)

    monomials: dict[Vector, mpq] = defaultdict(mpq)
    powers: Powers = defaultdict(mpq)
    for summand in weight._rest:
        for exponents, coefficient in monomials_of(summand, ambient_dim, variables).items():
            monomials[exponents] += coefficient
    degree = max([*map(sum, monomials), *[power.degree() for _, power in weight.terms()]], default=0)
    if degree > _LARGEST_DEGREE:
        raise ValueError(f"weight has the degree {brief(degree)}, but the limit is {_LARGEST_DEGREE}")
    for exponents in [a for a in monomials if max(a, default=0) == sum(a) > _LOW_DEGREE]:
        _add_power(powers, monomials.pop(exponents), tuple([int(a > 0) for a in exponents]), sum(exponents))
    for coefficient, power in weight.terms():
        form, denominator = clear_denominators(list(map(from_sage, power.form())))
        M = int(power.degree())
        if not M:
            monomials[(0,) * ambient_dim] += from_sage(coefficient)
        elif any(form):
            _add_power(powers, from_sage(coefficient) / mpq(denominator) ** M, form, M)
    return Weight({a: c for a, c in monomials.items() if c}, {key: c for key, c in powers.items() if c})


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
    return WeightSum((QQ(c), LinearFormPower(form, M)) for (form, M), c in weight.as_powers.items())
