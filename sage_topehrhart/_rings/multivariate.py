"""Quasi-polynomials in several integer variables, as Sage elements."""

import builtins
import json
from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from gmpy2 import mpq, mpz
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeAlgebraElement
from sage.structure.richcmp import op_EQ, op_NE

from .._numbers import Vector, brief, exact_integer, exact_rational, is_row, is_symbolic
from .._steps.affine_steps import AffineSteps, Formula, formula_product, is_zero, shortened, value_at
from .._steps.arithmetic import add, constant, is_plain, scale, subtract, tree_lcm, tree_sum
from . import multivariate_printing as printing
from . import multivariate_storage as storage
from .element import RING_CLASSES
from .sequences import Unanswerable

_KIND = "MultivariateQuasiPolynomial"


class MultivariateQuasiPolynomial(CommutativeAlgebraElement):
    r"""
    A polynomial in several integer variables whose coefficients are step polynomials in them.

    It is complete, or known from some total degree on. Equality is that of the function, however it is
    spelled, and is proved. The formulas of :func:`parametric_ehrhart` are of this kind.

    EXAMPLES::

        sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
        sage: S.<a, b> = MultivariateQuasiPolynomialRing()
        sage: F = (S.floor((a + b)/2) + 1) * a; F
        1/2*a^2 + 1/2*a*b + (1 - {(a + b)/2})*a
        sage: F(3, 4), F[1, 0], F.top(1)
        (12, 1 - {(a + b)/2}, 1/2*a^2 + 1/2*a*b + O(|a, b|))
        sage: S.frac((a + b)/2) == S.frac(a/2) + S.frac(b/2) - 4*S.frac(a/2)*S.frac(b/2)
        True
        sage: latex(F[1, 0])
        1 - \left\{\frac{a + b}{2}\right\}
        sage: from sage.symbolic.ring import SR
        sage: SR(F[1, 0])
        -frac(1/2*a + 1/2*b) + 1
    """

    def __init__(self, parent: Any, coefficients: Formula | Callable[[], Formula], lowest: int = 0) -> None:
        """A result has thousands of formulas, and gives each as a function that spells it out."""
        super().__init__(parent)
        self._given, self._lowest = coefficients, lowest
        self._known: Formula | None = None

    @property
    def _coefficients(self) -> Formula:
        if self._known is None:
            given = self._given() if callable(self._given) else self._given
            self._known = {a: steps for a, steps in given.items() if steps and sum(a) >= self._lowest}
            self._given = self._known
        return self._known

    def _new(self, coefficients: Formula, lowest: int = 0) -> "MultivariateQuasiPolynomial":
        return self.parent().element_class(self.parent(), coefficients, lowest)

    @property
    def _names(self) -> tuple[builtins.str, ...]:
        return tuple(self.parent().variable_names())

    # Printing and storage

    def _repr_(self) -> builtins.str:
        text, is_whole = printing.short_text(self._names, self._coefficients, self._lowest)
        return text if is_whole else f"{text}\n(abridged; print(_.str()) shows the whole formula)"

    def str(self) -> builtins.str:
        r"""
        Return the whole formula, however long.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: F = (a + b + 1)^30
            sage: len(repr(F)) < 500 < 10000 < len(F.str())
            True
        """
        return printing.Text(self._names).formula(self._coefficients, self._lowest)

    def _latex_(self) -> builtins.str:
        return printing.Latex(self._names).formula(self._coefficients, self._lowest)

    def _symbolic_(self, ring: Any) -> Any:
        self._require_complete("a symbolic expression")
        return printing.as_symbolic(self._names, self._coefficients, ring)

    def to_json(self) -> builtins.str:
        r"""
        Return the formula as JSON text with a format version. Pickles hold the same text.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: print((S.frac((a - b)/3) * b).to_json())
            {"format": "sage-topehrhart", "version": 1, "type": "MultivariateQuasiPolynomial",
             "variables": ["a", "b"], "lowest": 0, "atoms": [["1", "-1", "0", "3"]],
             "coefficients": [{"exponents": [0, 1], "terms": [["1", [0]]]}]}
        """
        head = storage.heading(_KIND, self._names, self._lowest)
        return json.dumps(head | storage.formula_data(self._coefficients))

    @staticmethod
    def from_json(text: builtins.str | bytes) -> "MultivariateQuasiPolynomial":
        r"""
        Return the formula that :meth:`to_json` wrote. Any other text raises ``ValueError``.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomial, MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: MultivariateQuasiPolynomial.from_json(S.floor(a/2).to_json())
            1/2*a - {a/2}
        """
        data = storage.read_heading(text, _KIND, storage.FORMULA_KEYS)
        ring, lowest = RING_CLASSES[MultivariateQuasiPolynomial](data["variables"]), data["lowest"]
        return ring.element_class(ring, storage.read_formula(data, len(data["variables"]), lowest), lowest)

    def __reduce__(self) -> Any:
        return MultivariateQuasiPolynomial.from_json, (self.to_json(),)

    # Coefficients and truncation

    def __getitem__(self, monomial: Any) -> "MultivariateQuasiPolynomial":
        r"""
        Return the periodic coefficient of a monomial, or of the one with these exponents.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: F = S.floor(a/2) * b
            sage: F[a*b], F[0, 1], F[5, 5]
            (1/2, -{a/2}, 0)
        """
        size = len(self._names)
        if is_row(monomial) or (size == 1 and isinstance(monomial, (int, Integer))):
            listed = monomial if is_row(monomial) else [monomial]
            found = [tuple([exact_integer(e, "each exponent", 0) for e in listed])]
        else:
            own = self.parent()(monomial)._coefficients
            found = list(own) if list(own.values()) == [constant(1)] else []
        if len(found) != 1 or len(found[0]) != size:
            raise IndexError(f"the index must be a monomial or {size} exponents, but is {brief(monomial)}")
        self._require_degree(sum(found[0]))
        return self._new({(0,) * size: self._coefficients.get(found[0], {})})

    __iter__ = None  # Python would otherwise iterate by F[0], F[1], ...

    def _require_degree(self, m: int) -> None:
        if m < self._lowest:
            raise IndexError(
                f"the degree {m} was not computed: the result ends at degree {self._lowest}; "
                "ask for more terms"
            )

    def coefficients(self) -> dict[tuple[Integer, ...], "MultivariateQuasiPolynomial"]:
        r"""
        Return the coefficients other than zero, as a dictionary by exponents.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: (S.floor(a/2) * b).coefficients()
            {(0, 1): -{a/2}, (1, 1): 1/2}
        """
        ordered = sorted(self._coefficients, key=printing.monomial_order)
        return {tuple(map(Integer, a)): self[a] for a in ordered if not _vanishes(self._coefficients[a])}

    def homogeneous_part(self, m: Any) -> "MultivariateQuasiPolynomial":
        r"""
        Return the terms of the total degree ``m``. For a member of a family, they give the coefficient of
        `n^m`.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: ((a + 1) * (b + 1)).homogeneous_part(1)
            a + b
        """
        self._require_degree(m := exact_integer(m, "m", 0))
        return self._new({a: steps for a, steps in self._coefficients.items() if sum(a) == m})

    def _top_degree(self) -> int:
        ordered = sorted(self._coefficients, key=sum, reverse=True)
        return next((sum(a) for a in ordered if not _vanishes(self._coefficients[a])), self._lowest - 1)

    def degree(self) -> Integer:
        r"""
        Return the highest total degree that has a coefficient other than the zero function; -1 for zero.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: (a*b + 1).degree(), S(0).degree()
            (2, -1)
        """
        if 0 <= (top := self._top_degree()) < self._lowest:
            raise Unanswerable(
                "the degree is not known: every computed coefficient is zero; ask for more terms"
            )
        return Integer(top)

    def is_complete(self) -> bool:
        r"""
        Tell whether every coefficient is known.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: (a*b + 1).is_complete(), (a*b + 1).top(2).is_complete()
            (True, False)
        """
        return not self._lowest

    def lowest_degree(self) -> Integer:
        r"""
        Return the last total degree whose coefficients are known. It is 0 for a complete formula.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: (a*b + 1).top(1).lowest_degree()
            2
        """
        return Integer(self._lowest)

    def add_bigoh(self, m: Any) -> "MultivariateQuasiPolynomial":
        r"""
        Forget the coefficients of the total degree ``m`` and lower.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: (a*b + a + 1).add_bigoh(0)
            a*b + a + O(1)
        """
        return self._new(self._coefficients, max(self._lowest, exact_integer(m, "m") + 1))

    def top(self, terms: Any) -> "MultivariateQuasiPolynomial":
        r"""
        Keep at most so many total degrees, counted down from :meth:`degree`.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: ((a + 1)^2 * b).top(1)
            a^2*b + O(|a, b|^2)
        """
        return self.add_bigoh(self._top_degree() - exact_integer(terms, "terms", 1))

    def leading_part(self) -> "MultivariateQuasiPolynomial":
        r"""
        Return the sum of the known terms, as a complete formula that can be evaluated.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: ((a + 1)^2 * b).top(2).leading_part()
            a^2*b + 2*a*b
        """
        return self._new(self._coefficients)

    def _require_complete(self, what: builtins.str) -> None:
        if self._lowest:
            raise Unanswerable(
                f"{what} needs every coefficient, but this result ends at degree {self._lowest}; "
                "use leading_part() for the sum of the computed terms, or ask for more terms"
            )

    # Values, periods and constituents

    def __call__(self, *values: Any, **named: Any) -> Any:
        r"""
        Return the value at some integers, or put in affine functions with integer coefficients.

        Those may lie in any one ring of polynomials or quasi-polynomials, and the result has its variables.
        With a single variable, it is a :class:`QuasiPolynomial`.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: F = S.floor((a + b)/2)
            sage: F(2, 5), F(b, b + 1), F(a=1)
            (3, b, 1/2*b + 1/2 - {(b + 1)/2})
            sage: n = polygen(QQ, "n")
            sage: F(n, 2*n)
            3/2*n - {n/2}
        """
        if len(values) == 1 and isinstance(values[0], dict):
            named, values = {builtins.str(key): x for key, x in values[0].items()} | named, tuple[Any, ...]()
        elif len(values) == 1 and is_row(values[0]):
            values = tuple(values[0])
        names = self._names
        if (
            (len(values) != len(names) and (values or not named))
            or (values and named)
            or named.keys() - set(names)
        ):
            raise TypeError(f"pass a value for each of {', '.join(names)}, or some of them by name")
        given = values or [named.get(name, x) for name, x in zip(names, self.parent().gens(), strict=True)]
        return self.parent()._composed(self, given)

    def subs(self, in_dict: Any = None, **values: Any) -> Any:
        r"""
        Substitute for some variables, as a call does. Other names are ignored.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: S.floor((a + b)/2).subs({b: a + 2})
            a + 1
        """
        if in_dict is not None and not isinstance(in_dict, dict):
            raise TypeError(f"subs takes keywords or a dictionary, as in subs(a=7), not {brief(in_dict)}")
        values = {builtins.str(key): value for key, value in (in_dict or {}).items()} | values
        own = {name: values[name] for name in self._names if name in values}
        return self(**own) if own else self

    substitute = subs

    def _value(self, point: Sequence[int]) -> Any:
        self._require_complete("a value")
        bases = list(map(mpz, point))
        return QQ(tree_sum([c * prod(map(pow, bases, a)) for a, c in self._constants_at(point).items()]))

    def _constants_at(self, point: Sequence[int]) -> dict[Vector, mpq]:
        return {a: value_at(steps, point) for a, steps in self._coefficients.items()}

    def period(self) -> Integer:
        r"""
        Return a period of the known coefficients in each variable, read off the formula.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: (S.frac(a/4) + S.frac((a + b)/6)).period()
            12
        """
        return Integer(tree_lcm(q for steps in self._coefficients.values() for x in steps for _, _, q in x))

    def constituent(self, *point: Any) -> Any:
        r"""
        Return the polynomial that gives the values on the class of a point modulo the period.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: S.floor((a + b)/2).constituent(0, 1)
            1/2*a + 1/2*b - 1/2
        """
        self._require_complete("a constituent")
        parameters = self.parent()._parameters
        values = self._constants_at(parameters.point(point, {}, "constituent"))
        return parameters.ring({a: QQ(c) for a, c in values.items() if c})

    def is_polynomial(self) -> bool:
        r"""
        Tell whether the known coefficients are constant.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: S.floor(a/2).is_polynomial(), (S.floor(a/2) + S.floor((a + 1)/2)).is_polynomial()
            (False, True)
        """
        origin, periodic = [0] * len(self._names), (x for x in self._coefficients.values() if not is_plain(x))
        return all(_vanishes(subtract(steps, constant(value_at(steps, origin)))) for steps in periodic)

    def polynomial(self) -> Any:
        r"""
        Return this as a Sage polynomial, if all coefficients are constant.

        EXAMPLES::

            sage: from sage_topehrhart import MultivariateQuasiPolynomialRing
            sage: S.<a, b> = MultivariateQuasiPolynomialRing()
            sage: (a*b + 1).polynomial().parent()
            Multivariate Polynomial Ring in a, b over Rational Field
        """
        self._require_complete("a polynomial")
        if not self.is_polynomial():
            raise Unanswerable("this is not a polynomial: a coefficient is not constant; use constituent(b)")
        return self.constituent([0] * len(self._names))

    def _polynomial_(self, ring: Any) -> Any:
        return ring(self.polynomial())

    def _rational_(self) -> Any:
        if self._lowest or self.degree() > 0 or not self.is_polynomial():
            raise TypeError(f"{brief(self)} is not constant")
        return self._value([0] * len(self._names))

    def _integer_(self, ring: Any) -> Any:
        return ring(self._rational_())

    def __int__(self) -> int:
        return int(self._rational_())

    def __float__(self) -> float:
        return float(self._rational_())

    # Arithmetic

    def _add_(self, other: "MultivariateQuasiPolynomial") -> "MultivariateQuasiPolynomial":
        left, right = self._coefficients, other._coefficients
        shared = {a: shortened(add(left[a], right[a])) for a in left.keys() & right.keys()}
        return self._new(left | right | shared, max(self._lowest, other._lowest))

    def _lmul_(self, scalar: Any) -> "MultivariateQuasiPolynomial":
        factor = exact_rational(scalar, "a factor")
        return self._new(
            {a: scale(x, factor) for a, x in self._coefficients.items()}, self._lowest if factor else 0
        )

    _rmul_ = _lmul_

    def _mul_(self, other: "MultivariateQuasiPolynomial") -> "MultivariateQuasiPolynomial":
        lowest = 0  # what is unknown, times a factor of degree d, reaches d degrees higher
        for first, second in ((self, other), (other, self)):
            if first._lowest and (second._lowest or second._coefficients):
                lowest = max(
                    lowest, first._lowest + max(map(sum, second._coefficients), default=second._lowest - 1)
                )
        return self._new(formula_product(self._coefficients, other._coefficients, lowest), lowest)

    def _div_(self, other: "MultivariateQuasiPolynomial") -> "MultivariateQuasiPolynomial":
        return self * ~other

    def __invert__(self) -> "MultivariateQuasiPolynomial":
        try:
            value = self._rational_()
        except TypeError:
            raise ArithmeticError(f"can divide only by a constant, not by {brief(self)}") from None
        return self.parent()(~value)

    def _richcmp_(self, other: "MultivariateQuasiPolynomial", op: int) -> bool:
        if op not in (op_EQ, op_NE):
            raise TypeError("quasi-polynomials have no order; compare their values")
        left, right, answer = self._coefficients, other._coefficients, self._lowest == other._lowest
        if answer and left != right:
            differences = [subtract(left.get(a, {}), right.get(a, {})) for a in left.keys() | right.keys()]
            open_ones = []
            for steps in sorted(differences, key=len):
                if (same := is_zero(steps)) is False:
                    return op == op_NE
                open_ones += [steps] * (same is None)
            answer = all(map(_vanishes, open_ones))
        return answer == (op == op_EQ)

    def __eq__(self, other: Any) -> Any:
        if is_symbolic(other) and other.variables():
            if not set(map(str, other.variables())) <= set(self._names):
                return False
            other = self.parent()(other)
        return CommutativeAlgebraElement.__eq__(self, other)

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def __bool__(self) -> bool:
        return self._richcmp_(self.parent().zero(), op_NE)

    def __hash__(self) -> int:
        """That of one constituent, which for a polynomial is its own."""
        point = [pow(7919, i + 2, 10**9 + 7) for i in range(len(self._names))]
        return hash(self.leading_part().constituent(point))


def _vanishes(steps: AffineSteps) -> bool:
    if (answer := is_zero(steps)) is None:
        raise NotImplementedError(
            "cannot decide whether two step polynomials are equal: every value tried agrees, but their "
            "periods are too long for a proof; compare values at chosen points instead"
        )
    return answer


def formula_of(F: MultivariateQuasiPolynomial) -> Formula:
    return F._coefficients
