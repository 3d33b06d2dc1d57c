"""What step polynomials and quasi-polynomials share as Sage elements."""

import builtins
from functools import lru_cache
from typing import Any

from sage.structure.element import CommutativeAlgebraElement, get_coercion_model, parent

from .._numbers import brief, is_symbolic
from .._steps import proofs
from . import printing
from .printing import Formula

# The class of the ring for each class of elements. The rings need their elements first, and enter themselves.
RING_CLASSES: dict[type, Any] = {}


@lru_cache(maxsize=64)
def ring_of(kind: type, variable: str, dilation: str) -> Any:
    """Return a ring, and keep it alive: Sage holds it weakly, and building it outlasts a small polytope."""
    return RING_CLASSES[kind](variable, dilation)


class FunctionOfN(CommutativeAlgebraElement):
    """A function of the dilation factor. A subclass gives its formula, its values and its arithmetic."""

    def _formula(self) -> Formula:
        raise NotImplementedError

    def _repr_(self) -> builtins.str:
        return printing.as_short_text(self._formula())

    def _latex_(self) -> builtins.str:
        return printing.as_latex(self._formula())

    def _symbolic_(self, ring: Any) -> Any:
        return printing.as_symbolic(self._formula(), ring)

    def str(self) -> builtins.str:
        r"""
        Return the whole formula, however long.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: E = (QuasiPolynomialRing().gen() + 1)^300
            sage: len(repr(E)) < 500 < 20000 < len(E.str())
            True
        """
        return printing.as_text(self._formula())

    def subs(self, in_dict: Any = None, **values: Any) -> Any:
        r"""
        Substitute for the variable, as calling the function does. Other variables are ignored.

        EXAMPLES::

            sage: from sage_topehrhart import QuasiPolynomialRing
            sage: Q = QuasiPolynomialRing(); n = Q.gen()
            sage: E = n/2 - Q.frac(1/2) + 1
            sage: E.subs(n=7), E[0].subs({n: 7}), E.subs(n=2*n)
            (4, 1/2, n + 1)
        """
        if in_dict is not None and not isinstance(in_dict, dict):
            raise TypeError(f"subs takes keywords or a dictionary, as in subs(n=7), not {brief(in_dict)}")
        values = {builtins.str(key): value for key, value in (in_dict or {}).items()} | values
        variable = self.parent()._variable
        return self(values[variable]) if variable in values else self

    substitute = subs

    def _constant(self) -> Any:
        """Return the rational that this function always equals, or ``None``."""
        coefficients, lowest, _, real = self._formula()
        if lowest:
            return None
        for m, steps in coefficients.items():
            answer = (proofs.is_zero if m else proofs.is_constant)(steps, real)
            if not proofs.decided(answer, "whether this function is constant"):
                return None
        return self(0)

    def _rational_(self) -> Any:
        value = self._constant()
        if value is None:
            raise TypeError(f"{brief(self)} is not constant")
        return value

    def _integer_(self, ring: Any) -> Any:
        return ring(self._rational_())

    _mpfr_ = _real_double_ = _integer_

    def __int__(self) -> int:
        return int(self._rational_())

    def __float__(self) -> float:
        return float(self._rational_())

    def __eq__(self, other: Any) -> Any:
        """Compare functions. Where parents have no common one, Sage by itself would just say ``False``."""
        if parent(other) is self.parent() or _have_common_parent(self, other):
            return CommutativeAlgebraElement.__eq__(self, other)
        ring = self.parent()
        if is_symbolic(other) and ring._variable in map(builtins.str, other.variables()):
            try:
                return self == ring._quasi_ring()(other)
            except (TypeError, ValueError) as error:
                raise TypeError(f"cannot compare with {brief(other)}: {error}") from None
        if isinstance(other, FunctionOfN) and other.parent()._variable == ring._variable:
            # One is a function of integers and one of reals. Only a polynomial is both.
            on_integers, on_reals = (other, self) if ring._real else (self, other)
            restricted = on_integers.parent()._quasi_ring()(on_reals)
            return on_integers == restricted and on_reals._has_constant_coefficients()
        value = self._constant()
        if value is None:
            return False
        return bool(other == value if isinstance(other, FunctionOfN) else value == other)

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def _has_constant_coefficients(self) -> bool:
        coefficients, _, _, real = self._formula()
        answers = (proofs.is_constant(steps, real) for steps in coefficients.values())
        return all(proofs.decided(answer, "whether the coefficients are constant") for answer in answers)


def _have_common_parent(element: FunctionOfN, other: Any) -> bool:
    try:
        get_coercion_model().canonical_coercion(element, other)
    except (TypeError, NotImplementedError):
        return False
    return True
