"""The rings of step polynomials and of quasi-polynomials."""

from fractions import Fraction
from typing import Any

from gmpy2 import mpq
from sage.categories.algebras import Algebras
from sage.misc.latex import latex_variable_name
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from .._numbers import brief, clear_denominators, exact_integer, exact_rational, is_symbolic
from .._steps.arithmetic import ONE, Steps, constant, is_plain, normalize
from .._steps.simplify import simplify
from .element import RING_CLASSES, ring_of
from .quasi_polynomial import QuasiPolynomial
from .step_polynomial import StepPolynomial
from .storage import VARIABLE
from .symbolic import from_symbolic


class _Ring(UniqueRepresentation, Parent):
    """What the two rings share: a variable, and the set of dilations that it runs through."""

    _title: str

    @staticmethod
    def __classcall__(cls: type, variable: Any = "n", dilation: Any = "integer", names: Any = None) -> Any:
        if names is not None:  # as in Q.<n> = QuasiPolynomialRing()
            variable = names[0] if isinstance(names, (tuple, list)) and len(names) == 1 else names
        if is_symbolic(variable) or isinstance(variable, Polynomial):
            variable = str(variable)
        if not (isinstance(variable, str) and VARIABLE.fullmatch(variable) and variable.isidentifier()):
            raise ValueError(f'variable must be a name such as "n", but is {brief(variable)}')
        if not isinstance(dilation, str) or dilation not in ("integer", "real"):
            raise ValueError(f'dilation must be "integer" or "real", but is {brief(dilation)}')
        return UniqueRepresentation.__classcall__(cls, variable, dilation)

    def __init__(self, variable: str, dilation: str) -> None:
        self._variable = variable
        self._dilation = dilation
        self._real = dilation == "real"
        Parent.__init__(self, base=QQ, names=(variable,), category=Algebras(QQ).Commutative())

    def __reduce__(self) -> Any:
        cls = StepPolynomialRing if isinstance(self, StepPolynomialRing) else QuasiPolynomialRing
        return cls, (self._variable, self._dilation)

    def _repr_(self) -> str:
        return f"Ring of {self._title} in the {self._dilation} variable {self._variable} over Rational Field"

    def dilation(self) -> str:
        r"""
        Return ``"integer"`` or ``"real"``: the numbers on which the elements are functions.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: QuasiPolynomialRing(dilation="real").dilation()
            'real'
        """
        return self._dilation

    def characteristic(self) -> Integer:
        r"""
        Return 0.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomialRing
            sage: StepPolynomialRing().characteristic()
            0
        """
        return Integer(0)

    def is_field(self, proof: bool = True) -> bool:
        r"""
        Return ``False``. The ring is not even an integral domain.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomialRing
            sage: R = StepPolynomialRing()
            sage: R.is_field(), R.is_integral_domain(), R.frac(1/2) * R.frac(1/2, 1/2)
            (False, False, 0)
        """
        return False

    is_integral_domain = is_field

    def frac(self, slope: Any, shift: Any = 0) -> Any:
        r"""
        Return the fractional part `\{\text{slope} \cdot n + \text{shift}\}`, for rational arguments.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomialRing
            sage: R = StepPolynomialRing()
            sage: R.frac(5/28), R.frac(1/3, 2/3), R.frac(3/2), R.frac(7)
            ({5/28*n}, {(n + 2)/3}, {n/2}, 0)
            sage: StepPolynomialRing("t", dilation="real").frac(7)
            {7*t}
        """
        (a, b), q = clear_denominators([exact_rational(slope, "slope"), exact_rational(shift, "shift")])
        return self._from_steps(normalize({((a, b, q),): ONE}, self._real))

    def _from_steps(self, steps: Steps) -> Any:
        raise NotImplementedError

    def _quasi_ring(self) -> Any:
        return ring_of(QuasiPolynomial, self._variable, self._dilation)

    def _adopt(self, steps: Steps, source: "_Ring") -> Steps:
        """Return a function of the ring ``source`` as one on this ring's dilations."""
        if source._real == self._real or is_plain(steps):
            return steps
        if self._real:
            raise ValueError(
                'a function of integers does not extend to real dilations; compute with dilation="real"'
            )
        return simplify(normalize(steps, False), False)

    def _coerce_map_from_(self, other: Any) -> Any:
        return other is Fraction or QQ.has_coerce_map_from(other) or None


class StepPolynomialRing(_Ring):
    r"""
    The ring of periodic functions generated by the fractional parts `\{an + b\}`, for rational `a`, `b`.

    INPUT:

    - ``variable`` -- the name of `n`
    - ``dilation`` -- ``"integer"`` or ``"real"``: the numbers that `n` runs through

    EXAMPLES::

        sage: from sage_topehrhart import StepPolynomialRing
        sage: R = StepPolynomialRing(); R
        Ring of step polynomials in the integer variable n over Rational Field
        sage: R.frac(1/2)^2
        1/2*{n/2}
        sage: S = StepPolynomialRing(dilation="real")
        sage: S.frac(1/2)^2
        {n/2}^2

    Conversion restricts a function from the reals to the integers::

        sage: R(S.frac(1/2)^2 + S.frac(1))
        1/2*{n/2}

    TESTS::

        sage: TestSuite(R).run()
        sage: TestSuite(S).run()
    """

    Element = StepPolynomial
    _title = "step polynomials"

    def _latex_(self) -> str:
        return rf"\Bold{{Q}}[\{{\Bold{{Q}}{latex_variable_name(self._variable)} + \Bold{{Q}}\}}]"

    def _from_steps(self, steps: Steps) -> Any:
        return self.element_class(self, steps)

    def _element_constructor_(self, value: Any = 0) -> Any:
        if is_symbolic(value):
            value = self._quasi_ring()(value)
        if isinstance(value, QuasiPolynomial):
            if not value.is_complete() or value.degree() > 0:
                raise ValueError(f"{brief(value)} is not a periodic function")
            value = value[0]
        if isinstance(value, StepPolynomial):
            return self._from_steps(self._adopt(value._steps, value.parent()))
        return self._from_steps(constant(exact_rational(value, "a coefficient")))

    def _pushout_(self, other: Any) -> Any:
        if self.has_coerce_map_from(other):
            return self
        ring = self._quasi_ring()
        return ring if ring.has_coerce_map_from(other) else None

    def _an_element_(self) -> Any:
        # No arithmetic here: Sage calls this while it looks for the actions that arithmetic uses.
        return self._from_steps({(): ONE, ((1, 0, 3),): mpq(-2)})

    def some_elements(self) -> list[Any]:
        r"""
        Return a few elements, for Sage's generic tests.

        EXAMPLES::

            sage: from sage_topehrhart import StepPolynomialRing
            sage: StepPolynomialRing().some_elements()
            [0, 1, 1 - 2*{n/3}, {n/2}, {(-n + 1)/4}]
        """
        fractions = [self.frac(mpq(1, 2)), self.frac(mpq(-1, 4), mpq(1, 4))]
        return [self.zero(), self.one(), self.an_element(), *fractions]


class QuasiPolynomialRing(_Ring):
    r"""
    The ring of polynomials in `n` whose coefficients are step polynomials in `n`.

    INPUT:

    - ``variable`` -- the name of `n`
    - ``dilation`` -- ``"integer"`` or ``"real"``: the numbers that `n` runs through

    Rationals, polynomials in `n` over them, and step polynomials coerce into it.

    EXAMPLES::

        sage: from sage_topehrhart import QuasiPolynomialRing
        sage: Q = QuasiPolynomialRing(); Q
        Ring of quasi-polynomials in the integer variable n over Rational Field
        sage: n = Q.gen()
        sage: E = n/2 - Q.frac(1/2) + 1; E          # the integers from 0 to n/2
        1/2*n + 1 - {n/2}
        sage: E * polygen(QQ, "n")
        1/2*n^2 + (1 - {n/2})*n

    A list gives the coefficients from degree 0 up, and a dictionary gives them by degree::

        sage: Q([1, 0, Q.frac(1/3)]), Q({100: 2})
        ({n/3}*n^2 + 1, 2*n^100)

    Symbolic formulas convert, with ``frac``, ``floor`` and ``ceil`` of `an + b`, and with `(-1)^n`::

        sage: from sage.functions.other import floor
        sage: from sage.symbolic.ring import SR
        sage: n = SR.var("n")
        sage: Q(floor(n/2) + 1) == Q(n/2 + 3/4 + (-1)^n/4) == E
        True

    TESTS::

        sage: TestSuite(Q).run()
        sage: TestSuite(QuasiPolynomialRing("t", "real")).run()
    """

    Element = QuasiPolynomial
    _title = "quasi-polynomials"

    def coefficient_ring(self) -> StepPolynomialRing:
        r"""
        Return the ring of the coefficients.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: QuasiPolynomialRing().coefficient_ring()
            Ring of step polynomials in the integer variable n over Rational Field
        """
        return ring_of(StepPolynomial, self._variable, self._dilation)

    def gen(self, i: Any = 0) -> Any:
        r"""
        Return the variable.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: QuasiPolynomialRing("t").gen()
            t
        """
        if i != 0:
            raise IndexError(f"there is one variable, of index 0, but the index is {brief(i)}")
        return self.element_class(self, {1: constant(1)})

    def gens(self) -> tuple[Any]:
        r"""
        Return the variable, as a tuple.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q.<t> = QuasiPolynomialRing(dilation="real")
            sage: Q.gens()
            (t,)
        """
        return (self.gen(),)

    def ngens(self) -> Integer:
        r"""
        Return 1, the number of variables.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: QuasiPolynomialRing().ngens()
            1
        """
        return Integer(1)

    def _latex_(self) -> str:
        return f"{self.coefficient_ring()._latex_()}[{latex_variable_name(self._variable)}]"

    def _from_steps(self, steps: Steps) -> Any:
        return self.element_class(self, {0: steps})

    def _element_constructor_(self, value: Any = 0) -> Any:
        if isinstance(value, QuasiPolynomial):
            adopted = {m: self._adopt(steps, value.parent()) for m, steps in value._coefficients.items()}
            return self.element_class(self, adopted, value._lowest, value._interior)
        if is_symbolic(value):
            return from_symbolic(value, self)
        if isinstance(value, Polynomial):
            value = value.dict()
        elif isinstance(value, (list, tuple)):
            value = dict(enumerate(value))
        elif not isinstance(value, dict):
            value = {0: value}
        ring = self.coefficient_ring()
        return self.element_class(
            self, {exact_integer(m, "a degree", 0): ring(c)._steps for m, c in value.items()}
        )

    def _coerce_map_from_(self, other: Any) -> Any:
        if other is self.coefficient_ring() or other is Fraction:
            return True
        if isinstance(other, _Ring):
            return None
        return (
            PolynomialRing(QQ, self._variable).has_coerce_map_from(other) and _is_univariate(other)
        ) or None

    def _an_element_(self) -> Any:
        return self.element_class(self, {1: {((1, 0, 2),): ONE}, 0: constant(1)})

    def some_elements(self) -> list[Any]:
        r"""
        Return a few elements, for Sage's generic tests.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: QuasiPolynomialRing().some_elements()
            [0, 1, {n/2}*n + 1, n^2, {-n/3}]
        """
        return [self.zero(), self.one(), self.an_element(), self.gen() ** 2, self.frac(mpq(-1, 3))]


def _is_univariate(ring: Any) -> bool:
    return QQ.has_coerce_map_from(ring) or isinstance(ring.an_element(), Polynomial)


RING_CLASSES.update({StepPolynomial: StepPolynomialRing, QuasiPolynomial: QuasiPolynomialRing})


def from_coefficients(
    coefficients: dict[int, Steps], lowest: int, *, real: bool, variable: str, interior: bool = False
) -> QuasiPolynomial:
    """
    Return the quasi-polynomial with these coefficients, by degree, in a short spelling.

    The atoms need not be reduced. Degrees below ``lowest`` are unknown.
    """
    ring = ring_of(QuasiPolynomial, variable, "real" if real else "integer")
    short = {
        int(m): constant(steps.get((), 0)) if is_plain(steps) else simplify(normalize(steps, real), real)
        for m, steps in coefficients.items()
        if m >= lowest
    }
    return ring.element_class(ring, short, max(int(lowest), 0), bool(interior))


def is_open(result: QuasiPolynomial) -> bool:
    """Tell whether part of the boundary was left out, so that the result holds for n > 0 only."""
    return bool(result._interior)
