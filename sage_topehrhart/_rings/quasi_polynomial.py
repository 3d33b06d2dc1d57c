"""Quasi-polynomials as Sage elements."""

from math import comb
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.richcmp import op_EQ, op_NE

from .._numbers import brief, exact_integer, exact_rational, from_sage
from .._steps import proofs
from .._steps.arithmetic import (
    Steps,
    add,
    compose,
    evaluate,
    is_plain,
    multiply,
    period_of,
    rational_lcm,
    scale,
    subtract,
    tree_lcm,
)
from .._steps.simplify import simplify
from .._steps.values import read_point, value_at
from . import ehrhart_series, storage
from .element import ring_of
from .plotting import plot_with_truncations
from .printing import Formula
from .properties import WithProperties
from .sequences import Unanswerable
from .step_polynomial import HASH_POINT, StepPolynomial
from .symbolic import read_substitution


class QuasiPolynomial(WithProperties):
    r"""
    A polynomial in `n` whose coefficients are periodic in `n`, complete or known up to `O(n^k)`.

    Equality and hashing are those of the function, however it is spelled. Two truncated results are
    equal when they end at the same degree and agree down to it.

    EXAMPLES:

    The number of lattice points in the dilates of the triangle `(0, 0), (5/28, 0), (5/28, 5/14)`::

        sage: from sage_topehrhart import QuasiPolynomialRing
        sage: Q = QuasiPolynomialRing(); n = Q.gen()
        sage: E = (5/28*n - Q.frac(5/28) + 1)^2; E
        25/784*n^2 + (5/14 - 5/14*{5/28*n})*n + 1 - 2*{5/28*n} + {5/28*n}^2
        sage: E(6), E[1](6), E.period()
        (4, 65/196, 28)

    Truncation propagates::

        sage: E.top(2) * (n + 1)
        25/784*n^3 + (305/784 - 5/14*{5/28*n})*n^2 + O(n)

    The symbolic form uses Sage's ``frac``::

        sage: from sage.symbolic.ring import SR
        sage: SR(E[1])
        -5/14*frac(5/28*n) + 5/14
        sage: SR(E).subs(n=6)
        4
    """

    def __init__(
        self, parent: Any, coefficients: dict[int, Steps], lowest: int = 0, interior: bool = False
    ) -> None:
        super().__init__(parent)
        self._coefficients = {m: steps for m, steps in coefficients.items() if steps and m >= lowest}
        self._lowest = lowest
        self._interior = interior

    def _new(self, coefficients: dict[int, Steps], lowest: int) -> "QuasiPolynomial":
        return self.parent().element_class(self.parent(), coefficients, lowest, self._interior)

    def _formula(self) -> Formula:
        return Formula(self._coefficients, self._lowest, self.parent()._variable, self.parent()._real)

    # Coefficients and truncation

    def __getitem__(self, m: Any) -> StepPolynomial:
        r"""
        Return the coefficient of `n^m`.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: E = QuasiPolynomialRing()([1, 3, 2]).top(2)
            sage: E[1], E[5]
            (3, 0)
            sage: E[0]
            Traceback (most recent call last):
            ...
            IndexError: the coefficient of n^0 was not computed: the result ends at degree 1; ...
        """
        m = exact_integer(m, "the degree")
        if m < 0:
            raise IndexError(f"the degree must be at least 0, but is {brief(m)}")
        if m < self._lowest:
            raise IndexError(
                f"the coefficient of {self.parent()._variable}^{m} was not computed: "
                f"the result ends at degree {self._lowest}; ask for more terms"
            )
        return self.parent().coefficient_ring()._from_steps(self._coefficients.get(m, {}))

    __iter__ = None  # Python would otherwise iterate by E[0], E[1], ... for ever

    def is_complete(self) -> bool:
        r"""
        Tell whether every coefficient is known.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: E = QuasiPolynomialRing()([1, 3, 2])
            sage: E.is_complete(), E.top(2).is_complete()
            (True, False)
        """
        return not self._lowest

    def lowest_degree(self) -> Integer:
        r"""
        Return the last degree whose coefficient is known. It is 0 for a complete result.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: QuasiPolynomialRing()([1, 3, 2]).top(1).lowest_degree()
            2
        """
        return Integer(self._lowest)

    def _top_degree(self) -> int:
        """Return the highest degree with a nonzero coefficient, or ``lowest - 1`` if there is none."""
        return next((m for m in sorted(self._coefficients, reverse=True) if self[m]), self._lowest - 1)

    def degree(self) -> Integer:
        r"""
        Return the highest degree whose coefficient is not the zero function; -1 for zero.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing()
            sage: Q([1, Q.frac(1/2)]).degree(), Q(0).degree()
            (1, -1)
        """
        top = self._top_degree()
        if 0 <= top < self._lowest:
            raise Unanswerable(
                "the degree is not known: every computed coefficient is zero, down to degree "
                f"{self._lowest}; ask for more terms"
            )
        return Integer(top)

    def coefficients(self) -> dict[Integer, StepPolynomial]:
        r"""
        Return the known coefficients as a dictionary by degree, from the top down, zeros included.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing()
            sage: list(Q([Q.frac(1/2), 0, 7]).coefficients().items())
            [(2, 7), (1, 0), (0, {n/2})]
        """
        top = self._top_degree()
        if top - self._lowest > ehrhart_series.MOST_ENTRIES:
            raise ValueError(f"there are {top - self._lowest + 1} coefficients, too many to list; use E[m]")
        zero = self.parent().coefficient_ring().zero()
        degrees = range(top, self._lowest - 1, -1)
        return {Integer(m): self[m] if m in self._coefficients else zero for m in degrees}

    def add_bigoh(self, m: Any) -> "QuasiPolynomial":
        r"""
        Return this plus `O(n^m)`: forget the coefficients of degree ``m`` and lower.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: QuasiPolynomialRing()([1, 3, 2]).add_bigoh(0)
            2*n^2 + 3*n + O(1)
        """
        return self._new(self._coefficients, max(self._lowest, exact_integer(m, "m") + 1))

    def top(self, terms: Any) -> "QuasiPolynomial":
        r"""
        Keep at most ``terms`` coefficients, counted down from :meth:`degree`.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: QuasiPolynomialRing()([1, 3, 2]).top(1)
            2*n^2 + O(n)
        """
        return self.add_bigoh(self._top_degree() - exact_integer(terms, "terms", 1))

    def leading_part(self) -> "QuasiPolynomial":
        r"""
        Return the sum of the known terms, as a complete quasi-polynomial that can be evaluated.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: E = QuasiPolynomialRing()([1, 3, 2]).top(2)
            sage: E.leading_part(), E.leading_part()(10)
            (2*n^2 + 3*n, 230)
        """
        return self._new(self._coefficients, 0)

    def _require_complete(self, what: str) -> None:
        if self._lowest:
            raise Unanswerable(
                f"{what} needs every coefficient, but this result ends at degree {self._lowest}; "
                "use E.leading_part() for the sum of the computed terms, or ask for more terms"
            )

    def __call__(self, n: Any) -> Any:
        r"""
        Return the exact value at ``n``.

        Negative ``n`` continue the formula. With real dilations ``n`` may be a rational or a real
        algebraic number; at an irrational one the value lies in ``AA``.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing(dilation="real")
            sage: E = (Q.gen() - Q.frac(1) + 1)^2                # the unit square
            sage: E(3), E(5/2), E(AA(10).sqrt())
            (16, 9, 16)

        At `an + b` the value is a quasi-polynomial again, also for a truncated one. By reciprocity, this
        counts the interior points of the segment from 0 to `n/2`::

            sage: Q = QuasiPolynomialRing(); n = Q.gen()
            sage: -(n/2 - Q.frac(1/2) + 1)(-n)
            1/2*n - 1 + {n/2}
        """
        ring = self.parent()
        if line := read_substitution(n, ring):
            return self._composed(*line)
        self._require_complete("a value")
        return value_at(self._coefficients, read_point(n, ring._real, ring._variable))

    def _composed(self, a: Any, b: Any) -> "QuasiPolynomial":
        """Return the function n -> E(a*n + b), for a != 0."""
        ring = self.parent()
        parts: dict[int, list[Steps]] = {}
        for m, steps in self._coefficients.items():
            moved = compose(steps, a, b, ring._real)
            for j in range(self._lowest if b else m, m + 1):
                factor = comb(m, j) * QQ(a) ** j * QQ(b) ** (m - j)
                parts.setdefault(j, []).append(scale(moved, from_sage(factor)))
        total = {m: simplify(add(*summands), ring._real) for m, summands in parts.items()}
        return ring.element_class(ring, total, self._lowest, self._interior and a > 0 and not b)

    # Arithmetic

    def _combined(self, other: "QuasiPolynomial", parts: dict[int, list[Steps]], lowest: int) -> Any:
        ring = self.parent()
        total = {m: simplify(add(*summands), ring._real) for m, summands in parts.items() if m >= lowest}
        return ring.element_class(ring, total, lowest, self._interior or other._interior)

    def _add_(self, other: "QuasiPolynomial") -> "QuasiPolynomial":
        left, right = self._coefficients, other._coefficients
        parts = {m: [left[m], right[m]] for m in left.keys() & right.keys()}
        total = self._combined(other, parts, max(self._lowest, other._lowest))
        alone = {m: steps for m, steps in (left | right).items() if m not in parts}
        return total._new(alone | total._coefficients, total._lowest)

    def _lmul_(self, scalar: Any) -> "QuasiPolynomial":
        factor = exact_rational(scalar, "a factor")
        scaled = {m: scale(steps, factor) for m, steps in self._coefficients.items()}
        return self._new(scaled, self._lowest if factor else 0)

    _rmul_ = _lmul_

    def _mul_(self, other: "QuasiPolynomial") -> "QuasiPolynomial":
        # O(n^k) times a factor of degree d is O(n^(k + d)), and times an exact zero is zero.
        lowest = 0
        for first, second in ((self, other), (other, self)):
            if first._lowest and (second._lowest or second._coefficients):
                lowest = max(lowest, first._lowest + max(second._coefficients, default=second._lowest - 1))
        parts: dict[int, list[Steps]] = {}
        for i, left in self._coefficients.items():
            for j, right in other._coefficients.items():
                if i + j >= lowest:
                    parts.setdefault(i + j, []).append(multiply(left, right))
        return self._combined(other, parts, lowest)

    def _div_(self, other: "QuasiPolynomial") -> "QuasiPolynomial":
        return self * ~other

    def __invert__(self) -> "QuasiPolynomial":
        if self._lowest or self.degree() > 0:
            raise ArithmeticError(f"can divide only by a constant, not by {brief(self)}")
        return self._new({0: (~self[0])._steps}, 0)

    def _richcmp_(self, other: "QuasiPolynomial", op: int) -> bool:
        if op not in (op_EQ, op_NE):
            raise TypeError("quasi-polynomials have no order; compare their values")
        if self._lowest != other._lowest:
            return op == op_NE
        answer: bool | None = True
        for m in sorted(self._coefficients.keys() | other._coefficients.keys(), reverse=True):
            difference = subtract(self._coefficients.get(m, {}), other._coefficients.get(m, {}))
            same = proofs.is_zero(difference, self.parent()._real)
            if same is False:
                return op == op_NE
            answer = answer and same
        return proofs.decided(answer, "whether these quasi-polynomials are equal") == (op == op_EQ)

    def __bool__(self) -> bool:
        return self._richcmp_(self.parent().zero(), op_NE)

    def __hash__(self) -> int:
        values = {m: c for m, steps in self._coefficients.items() if (c := evaluate(steps, HASH_POINT))}
        if self._lowest or max(values, default=0) > ehrhart_series.MOST_ENTRIES:
            return hash((self._lowest, frozenset(values.items())))
        return hash(ehrhart_series.sage_polynomial(values, self.parent()._variable))

    # Periods and constituents

    def period(self) -> Integer:
        r"""
        Return a positive integer period of the known coefficients, read off the formula.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing()
            sage: Q([Q.frac(1/4), Q.frac(1/6)]).period()
            12
        """
        return Integer(tree_lcm(map(period_of, self._coefficients.values())))

    def minimal_period(self) -> Any:
        r"""
        Return the least common period of the known coefficients.

        With real dilations it is a rational. A polynomial gets the period 1. Where the least period
        cannot be proved, ``NotImplementedError`` is raised.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing(dilation="real")
            sage: Q([Q.frac(3/4), Q.frac(3/2)]).minimal_period()
            4/3
        """
        if self.parent()._real:
            return QQ(rational_lcm(filter(None, map(proofs.least_real_period, self._coefficients.values()))))
        return Integer(tree_lcm(map(proofs.least_integer_period, self._coefficients.values())))

    def _on_integers(self, what: str) -> "QuasiPolynomial":
        self._require_complete(what)
        return ring_of(QuasiPolynomial, self.parent()._variable, "integer")(self)

    def constituent(self, r: Any) -> Any:
        r"""
        Return the polynomial that gives the values on the residue class of ``r`` modulo the period.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing()
            sage: (Q.gen()/2 - Q.frac(1/2) + 1).constituent(10^30 + 1)
            1/2*n + 1/2
        """
        self._require_complete("a constituent")
        point = exact_rational(r, "r") if self.parent()._real else exact_integer(r, "r")
        values = {m: evaluate(steps, point) for m, steps in self._coefficients.items()}
        return ehrhart_series.sage_polynomial(values, self.parent()._variable)

    def constituents(self) -> tuple[Any, ...]:
        r"""
        Return the polynomials for the integers `n \equiv 0, 1, \dots` modulo their least period.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing()
            sage: (Q.gen()/2 - Q.frac(1/2) + 1).constituents()
            (1/2*n + 1, 1/2*n + 1/2)
        """
        return ehrhart_series.constituents(
            self._on_integers("a constituent")._coefficients, self.parent()._variable
        )

    def polynomial(self) -> Any:
        r"""
        Return this as a Sage polynomial, if all coefficients are constant.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: QuasiPolynomialRing()([1, 3, 2]).polynomial().factor()
            (2) * (n + 1/2) * (n + 1)
        """
        self._require_complete("a polynomial")
        for m, steps in self._coefficients.items():
            if not is_plain(steps) and not self[m].is_constant():
                raise Unanswerable(
                    f"this is not a polynomial: the coefficient of {self.parent()._variable}^{m} is not "
                    "constant; use constituent(r) or constituents()"
                )
        return self.constituent(0)

    def _polynomial_(self, ring: Any) -> Any:
        return ring(self.polynomial())

    def ehrhart_series(self, variable: str = "t") -> Any:
        r"""
        Return the rational function `\sum_{n \geq 0} E(n) t^n`, in lowest terms.

        For a sum over the interior the series starts at `n = 1`.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing()
            sage: (Q.gen()/2 - Q.frac(1/2) + 1).ehrhart_series()
            1/(t^3 - t^2 - t + 1)
        """
        coefficients = self._on_integers("the Ehrhart series")._coefficients
        return ehrhart_series.ehrhart_series(coefficients, self._interior, variable)

    # Pictures and storage

    def plot(self, xmin: Any = 0, xmax: Any = None, *, terms: Any = (), **options: Any) -> Any:
        r"""
        Return a picture of the function from ``xmin`` to ``xmax``.

        Integer dilations give dots. Real dilations give curves, with a full dot for the value at
        each jump and a hollow one for a limit that is not attained. A truncated result is drawn as its
        :meth:`leading_part`, and labelled so.

        INPUT:

        - ``xmin``, ``xmax`` -- the range of `n`
        - ``terms`` -- a number or a list of numbers; for each, the sum of that many top terms is
          drawn beside the values
        - ``options`` -- ``color``, ``legend_label`` and those of Sage's ``show``

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing()
            sage: E = (5/28*Q.gen() - Q.frac(5/28) + 1)^2
            sage: E.plot(0, 40, terms=[1, 2])                                   # needs sage.plot
            Graphics object consisting of 3 graphics primitives
        """
        return plot_with_truncations(self, xmin, xmax, terms, options)

    def to_json(self) -> str:
        r"""
        Return the result as JSON text with a format version. Pickles hold the same text.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing()
            sage: print((Q.gen()/2 - Q.frac(1/2)).to_json())
            {"format": "sage-topehrhart", "version": 1, "type": "QuasiPolynomial", "variable": "n",
             "dilation": "integer", "interior": false, "lowest": 0, "atoms": [["1", "0", "2"]],
             "coefficients": [{"degree": 1, "terms": [["1/2", []]]}, {"degree": 0, "terms": [["-1", [0]]]}]}
        """
        ring = self.parent()
        fields = ring._variable, ring._dilation, self._interior, self._lowest, self._coefficients
        return storage.write(storage.Record("QuasiPolynomial", *fields))

    @staticmethod
    def from_json(text: str | bytes) -> "QuasiPolynomial":
        r"""
        Return the result that :meth:`to_json` wrote. Any other text raises ``ValueError``.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomial, QuasiPolynomialRing
            sage: QuasiPolynomial.from_json(QuasiPolynomialRing()([1, 3, 2]).top(2).to_json())
            2*n^2 + 3*n + O(1)
        """
        record = storage.read(text)
        ring = ring_of(QuasiPolynomial, record.variable, record.dilation)
        return ring.element_class(ring, record.coefficients, record.lowest, record.interior)

    def __reduce__(self) -> Any:
        return QuasiPolynomial.from_json, (self.to_json(),)
