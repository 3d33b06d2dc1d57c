"""Step polynomials as Sage elements."""

from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.richcmp import op_EQ, op_NE, richcmp

from .._numbers import brief, exact_rational
from .._steps import proofs
from .._steps.arithmetic import Steps, add, compose, evaluate, multiply, period_of, scale, subtract
from .._steps.simplify import simplify
from .._steps.values import read_point, value_at
from . import storage
from .element import FunctionOfN, ring_of
from .plotting import plot_function
from .printing import Formula
from .symbolic import read_substitution

# Equal functions have equal values here, and a constant hashes like its value.
HASH_POINT = 2**89 - 1


class StepPolynomial(FunctionOfN):
    r"""
    A periodic function of `n`, as a polynomial in fractional parts `\{an + b\}`.

    The coefficients ``E[m]`` of a :class:`QuasiPolynomial` are of this kind. Equality and hashing
    are those of the function, however it is spelled.

    EXAMPLES::

        sage: from sage_topehrhart import StepPolynomialRing
        sage: R = StepPolynomialRing()
        sage: f = (1 - R.frac(5/28))^2; f
        1 - 2*{5/28*n} + {5/28*n}^2
        sage: f(6), f.period()
        (169/196, 28)
        sage: R.frac(1/3) + R.frac(1/3, 1/3) + R.frac(1/3, 2/3)
        1
        sage: latex(f)
        1 - 2 \left\{\frac{5 n}{28}\right\} + \left\{\frac{5 n}{28}\right\}^{2}
    """

    def __init__(self, parent: Any, steps: Steps) -> None:
        super().__init__(parent)
        self._steps = steps

    def _new(self, steps: Steps) -> "StepPolynomial":
        return self.parent()._from_steps(steps)

    def _simplified(self, steps: Steps) -> "StepPolynomial":
        return self._new(simplify(steps, self.parent()._real))

    def _formula(self) -> Formula:
        ring = self.parent()
        return Formula({0: self._steps} if self._steps else {}, 0, ring._variable, ring._real)

    def __call__(self, n: Any) -> Any:
        r"""
        Return the exact value at ``n``.

        With real dilations ``n`` may be a rational or a real algebraic number. It may also be `an + b`,
        for the shifted or dilated function.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomialRing
            sage: StepPolynomialRing().frac(1/7)(10^100)
            4/7
            sage: f = StepPolynomialRing(dilation="real").frac(1)
            sage: f(7/2), f(AA(2).sqrt()) == AA(2).sqrt() - 1
            (1/2, True)
            sage: f(polygen(QQ, "n")/3)
            {n/3}
        """
        ring = self.parent()
        if line := read_substitution(n, ring):
            return self._simplified(compose(self._steps, *line, ring._real))
        return value_at({0: self._steps}, read_point(n, ring._real, ring._variable))

    def _add_(self, other: "StepPolynomial") -> "StepPolynomial":
        return self._simplified(add(self._steps, other._steps))

    def _sub_(self, other: "StepPolynomial") -> "StepPolynomial":
        return self._simplified(subtract(self._steps, other._steps))

    def _neg_(self) -> "StepPolynomial":
        return self._new(scale(self._steps, -1))

    def _mul_(self, other: "StepPolynomial") -> "StepPolynomial":
        return self._simplified(multiply(self._steps, other._steps))

    def _lmul_(self, scalar: Any) -> "StepPolynomial":
        return self._new(scale(self._steps, exact_rational(scalar, "a factor")))

    _rmul_ = _lmul_

    def _div_(self, other: "StepPolynomial") -> "StepPolynomial":
        return self * ~other

    def __invert__(self) -> "StepPolynomial":
        if not self.is_constant():
            raise ArithmeticError(f"can divide only by a constant, not by {brief(self)}")
        return self.parent()(~self._rational_())

    def _richcmp_(self, other: "StepPolynomial", op: int) -> bool:
        if op not in (op_EQ, op_NE):
            if self.is_constant() and other.is_constant():
                return richcmp(self._rational_(), other._rational_(), op)
            raise TypeError("step polynomials that are not constant have no order; compare their values")
        answer = proofs.is_zero(subtract(self._steps, other._steps), self.parent()._real)
        return proofs.decided(answer, "whether these step polynomials are equal") == (op == op_EQ)

    def __bool__(self) -> bool:
        answer = proofs.is_zero(self._steps, self.parent()._real)
        return not proofs.decided(answer, "whether this step polynomial is zero")

    def __hash__(self) -> int:
        return hash(QQ(evaluate(self._steps, HASH_POINT)))

    def is_constant(self) -> bool:
        r"""
        Tell whether the function is constant. Then ``QQ(f)`` is its value.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomialRing
            sage: R = StepPolynomialRing()
            sage: f = R.frac(1/2) + R.frac(1/2, 1/2)
            sage: f.is_constant(), QQ(f), R.frac(1/2).is_constant()
            (True, 1/2, False)
        """
        answer = proofs.is_constant(self._steps, self.parent()._real)
        return proofs.decided(answer, "whether this step polynomial is constant")

    def period(self) -> Integer:
        r"""
        Return a positive integer period, read off the formula.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomialRing
            sage: R = StepPolynomialRing()
            sage: (R.frac(1/10^30) + R.frac(1/3)).period()
            3000000000000000000000000000000
        """
        return Integer(period_of(self._steps))

    def minimal_period(self) -> Any:
        r"""
        Return the least period, or raise ``NotImplementedError`` if it cannot be proved.

        With real dilations it is a rational. A constant gets the period 1.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomialRing
            sage: StepPolynomialRing().frac(5/28).minimal_period()
            28
            sage: StepPolynomialRing(dilation="real").frac(5/28).minimal_period()
            28/5
        """
        if self.parent()._real:
            return QQ(proofs.least_real_period(self._steps) or 1)
        return Integer(proofs.least_integer_period(self._steps))

    def plot(self, xmin: Any = 0, xmax: Any = None, **options: Any) -> Any:
        r"""
        Return a picture of the function from ``xmin`` to ``xmax``; by default, over two short periods.

        Integer dilations give dots. Real dilations give curves, with a full dot for the value at
        each jump and a hollow one for a limit that is not attained. ``options`` are ``color``,
        ``legend_label`` and those of Sage's ``show``.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomialRing
            sage: StepPolynomialRing().frac(5/28).plot()                        # needs sage.plot
            Graphics object consisting of 1 graphics primitive
        """
        return plot_function({0: self._steps}, self.parent(), xmin, xmax, options)

    def to_json(self) -> str:
        r"""
        Return the function as JSON text, in the format of :meth:`QuasiPolynomial.to_json`.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomial, StepPolynomialRing
            sage: StepPolynomial.from_json(StepPolynomialRing().frac(5/28).to_json())
            {5/28*n}
        """
        ring = self.parent()
        coefficients = self._formula().coefficients
        return storage.write(
            storage.Record("StepPolynomial", ring._variable, ring._dilation, False, 0, coefficients)
        )

    @staticmethod
    def from_json(text: str | bytes) -> "StepPolynomial":
        r"""
        Return the step polynomial that :meth:`to_json` wrote.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomial
            sage: StepPolynomial.from_json("[]")
            Traceback (most recent call last):
            ...
            ValueError: not a stored result: expected a JSON object with "format": "sage-topehrhart"
        """
        record = storage.read(text)
        if record.kind != "StepPolynomial":
            raise ValueError("this text holds a QuasiPolynomial; read it with QuasiPolynomial.from_json")
        return ring_of(StepPolynomial, record.variable, record.dilation)._from_steps(
            record.coefficients.get(0, {})
        )

    def __reduce__(self) -> Any:
        return StepPolynomial.from_json, (self.to_json(),)
