"""A weight while it is read: sparse terms, with arithmetic whose cost is bounded."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from gmpy2 import mpq
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .._weights import LinearFormPower, WeightSum
from .limits import MOST_DEGREE, MOST_DIGITS, MOST_ENTRIES, MOST_PRODUCTS

Monomial = tuple[tuple[int, int], ...]  # (variable, positive exponent), by variable
Form = tuple[tuple[int, mpq], ...]  # (variable, nonzero coefficient), by variable
Product = tuple[tuple[tuple[Form, mpq], int], ...]  # ((form, constant), positive exponent), sorted

_MOST_BITS = MOST_DIGITS * 10 // 3
# A higher power of one variable is passed on as the power of a linear form that it is.
_LOW_DEGREE = 10


@dataclass
class Terms:
    """The coefficients of monomials, and of products of powers of affine forms, which stay unexpanded."""

    monomials: dict[Monomial, mpq] = field(default_factory=dict)
    products: dict[Product, mpq] = field(default_factory=dict)

    def add(self, other: "Terms", sign: int = 1) -> None:
        _add(self.monomials, other.monomials, sign)
        _add(self.products, other.products, sign)

    def constant(self) -> mpq | None:
        """Return the value, or None if there is a variable."""
        return None if self.products or any(self.monomials) else self.monomials.get((), mpq(0))

    def as_product(self) -> tuple[Product, mpq] | None:
        """
        Return the terms as a single product, if they are one product, one monomial or an affine function.
        """
        if len(self.products) + len(self.monomials) == 1:
            for monomial, c in self.monomials.items():
                return tuple([((((i, mpq(1)),), mpq(0)), e) for i, e in monomial]), c
            return next(iter(self.products.items()))
        if (
            self.products
            or any(sum(e for _, e in monomial) > 1 for monomial in self.monomials)
            or not self.monomials
        ):
            return None
        form = tuple(sorted((monomial[0][0], c) for monomial, c in self.monomials.items() if monomial))
        return (((form, self.monomials.get((), mpq(0))), 1),), mpq(1)

    def weight(self, dim: int, has_products: bool = False) -> Any:
        """
        Return a rational, a polynomial in ``x1, ..., xdim``, or a sum with powers of linear forms.

        With ``has_products``, even powers are passed as products, in a sum of which the degree may cancel.
        """
        if (value := self.constant()) is not None:
            return QQ(value)
        if (len(self.monomials) + sum(map(len, self.products))) * dim > MOST_ENTRIES:
            raise ValueError(f"the terms of the weight have more than the limit of {MOST_ENTRIES} entries")
        products, monomials = dict(self.products), {}
        for monomial, coefficient in self.monomials.items():
            if len(monomial) == 1 and monomial[0][1] > _LOW_DEGREE:
                ((variable, exponent),) = monomial
                _add(products, {(((((variable, mpq(1)),), mpq(0)), exponent),): coefficient}, 1)
            else:
                monomials[_dense(monomial, dim)] = QQ(coefficient)
        # Singular, Sage's default, has a bound on exponents.
        ring = PolynomialRing(QQ, dim, [f"x{i + 1}" for i in range(dim)], implementation="generic")
        if not products:
            return ring(monomials)
        summands = [
            (QQ(c), tuple([(LinearFormPower(_dense(form, dim), M, QQ(b)), 1) for (form, b), M in product]))
            for product, c in products.items()
        ]
        rest = [ring(monomials)] if monomials else []
        if has_products:
            return WeightSum([], rest, summands)
        powers = [(c, factors[0][0]) for c, factors in summands if len(factors) == 1]
        return WeightSum(powers, rest, [x for x in summands if len(x[1]) > 1])


def _add(total: dict[Any, mpq], terms: dict[Any, mpq], sign: int) -> None:
    for key, coefficient in terms.items():
        total[key] = _checked(total.get(key, 0) + sign * coefficient)
        if not total[key]:
            del total[key]


def _dense(entries: tuple[tuple[int, Any], ...], dim: int) -> tuple[Any, ...]:
    given = dict(entries)
    return tuple([given.get(i, 0) for i in range(dim)])


def _bits(value: mpq) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def _checked(value: mpq) -> mpq:
    if _bits(value) > _MOST_BITS:
        raise ValueError(f"a coefficient is longer than the limit of {MOST_DIGITS} digits")
    return value


def check_degree(degree: int) -> None:
    if degree > MOST_DEGREE:
        raise ValueError(f"the degree {degree} is above the limit of {MOST_DEGREE}")


def merged_product(factors: Iterable[tuple[tuple[Form, mpq], int]]) -> Product:
    exponents: dict[tuple[Form, mpq], int] = defaultdict(int)
    for affine, exponent in factors:
        exponents[affine] += exponent
    check_degree(sum(exponents.values()))
    return tuple(sorted(exponents.items()))


class Arithmetic:
    """Products and powers of terms, which together may cost only so much."""

    def __init__(self) -> None:
        self._spent = 0
        self.has_products = False  # whether one was left unexpanded

    def _spend(self, left: dict[Any, mpq], right: dict[Any, mpq]) -> None:
        """Charge for the product of each term with each, and more for long terms."""
        excess = [sum(_bits(c) // 256 + len(key) // 8 for key, c in side.items()) for side in (left, right)]
        self._spent += (len(left) + excess[0]) * len(right) + len(left) * excess[1]
        if self._spent > MOST_PRODUCTS:
            raise ValueError(
                f"multiplying out takes more than the limit of {MOST_PRODUCTS} products of terms; "
                "only sums of products of affine forms stay unexpanded"
            )

    def times(self, left: Terms, right: Terms) -> Terms:
        for scalar, other in ((left, right), (right, left)):
            if (factor := scalar.constant()) is not None:
                self._spend(scalar.monomials, other.products)
                products = {key: _checked(factor * c) for key, c in other.products.items() if factor}
                return Terms(self._product(scalar.monomials, other.monomials), products)
        first, second = left.as_product(), right.as_product()
        if (
            first
            and second
            and (left.products or right.products or len(left.monomials) + len(right.monomials) > 2)
        ):
            self._spent += len(first[0]) + len(second[0])
            self.has_products = True
            return Terms(products={merged_product([*first[0], *second[0]]): _checked(first[1] * second[1])})
        for single, other in ((first, right), (second, left)):
            if single and (left.products or right.products):  # a product is carried into each term of a sum
                total, alone = Terms(), Terms(products=dict([single]))
                for key, c in other.monomials.items():
                    total.add(self.times(alone, Terms({key: c})))
                for product, c in other.products.items():
                    total.add(self.times(alone, Terms(products={product: c})))
                return total
        return Terms(self._product(self._expanded(left), self._expanded(right)))

    def power(self, base: Terms, exponent: int) -> Terms:
        if exponent == 1:
            return base
        if exponent and (base.products or len(base.monomials) > 1) and (single := base.as_product()):
            product = merged_product([(affine, M * exponent) for affine, M in single[0]])
            return Terms(products={product: self._power({(): single[1]}, exponent)[()]})
        return Terms(self._power(self._expanded(base) if exponent else {}, exponent))

    def _expanded(self, terms: Terms) -> dict[Monomial, mpq]:
        total = dict(terms.monomials)
        for product, coefficient in terms.products.items():
            expansion: dict[Monomial, mpq] = {(): coefficient}
            for (form, b), exponent in product:
                affine: dict[Monomial, mpq] = {((variable, 1),): c for variable, c in form}
                expansion = self._product(expansion, self._power(affine | {(): b} if b else affine, exponent))
            _add(total, expansion, 1)
        return total

    def _power(self, base: dict[Monomial, mpq], exponent: int) -> dict[Monomial, mpq]:
        result: dict[Monomial, mpq] = {(): mpq(1)}
        if len(base) > 2:  # squaring a dense polynomial costs more than multiplying step by step
            for _ in range(exponent):
                result = self._product(result, base)
            return result
        for bit in f"{exponent:b}":
            result = self._product(result, result)
            if bit == "1":
                result = self._product(result, base)
        return result

    def _product(self, left: dict[Monomial, mpq], right: dict[Monomial, mpq]) -> dict[Monomial, mpq]:
        self._spend(left, right)
        check_degree(sum(max([sum(e for _, e in key) for key in side], default=0) for side in (left, right)))
        product: dict[Monomial, mpq] = defaultdict(mpq)
        for first, a in left.items():
            for second, b in right.items():
                exponents = dict(first)
                for variable, exponent in second:
                    exponents[variable] = exponents.get(variable, 0) + exponent
                product[tuple(sorted(exponents.items()))] += a * b
        return {monomial: _checked(c) for monomial, c in product.items() if c}
