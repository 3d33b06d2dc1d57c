"""One summand of a short formula."""

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from .._numbers import Vector
from .formulas import FRACTIONAL, term_text

Rationals = tuple[mpq, ...]


class ShortFormulaTerm(SageObject):
    r"""
    One summand of the short formula of a generating function, without its factor `e^{\langle\xi, s\rangle}`:

    .. MATH::

        \alpha \prod_{i \notin I} T(\{-\langle\eta_i, s\rangle\}, \langle\xi, w_i\rangle)
        \Big/ \prod_i \langle\xi, w_i\rangle,
        \qquad T(\tau, x) = \frac{x e^{\tau x}}{1 - e^x}.

    The data do not depend on the vertex `s`. Get terms from :meth:`GeneratingFunction.terms`.

    EXAMPLES::

        sage: from sage_topehrhart import intermediate_generating_function
        sage: term, = intermediate_generating_function([(1, 0), (1, 2)], [1]).terms(); term
        -T({-2*s0 + s1}, 1/2*xi0)/((1/2*xi0)*(xi0 + 2*xi1))
    """

    def __init__(
        self, alpha: mpq, I: Vector, rays: tuple[Rationals, ...], duals: tuple[Rationals, ...]
    ) -> None:
        self._alpha, self._I, self._rays, self._duals = alpha, I, rays, duals

    def coefficient(self) -> Any:
        r"""
        Return `\alpha`: a sign, times the volume of the face, times the value of the patching function.

        EXAMPLES::

            sage: from sage_topehrhart import cone_integral
            sage: cone_integral([(1, 0), (1, 2)]).terms()[0].coefficient()
            2
        """
        return QQ(self._alpha)

    def index_set(self) -> Vector:
        r"""
        Return `I`, the indices of the rays along which the term integrates.

        EXAMPLES::

            sage: from sage_topehrhart import patched_generating_function
            sage: [term.index_set() for term in patched_generating_function([(1, 0), (0, 1)], 1).terms()]
            [(0,), (1,), (0, 1)]
        """
        return self._I

    def rays(self) -> list[Any]:
        r"""
        Return the `w_i`: the cone's own ray for `i \in I`, and a basis of the projected lattice otherwise.

        EXAMPLES::

            sage: from sage_topehrhart import intermediate_generating_function
            sage: intermediate_generating_function([(1, 0), (1, 2)], [1]).terms()[0].rays()
            [(1/2, 0), (1, 2)]
        """
        return _sage_vectors(self._rays)

    def dual_vectors(self) -> list[Any]:
        r"""
        Return the `\eta_i`, the basis dual to the `w_i`. They are integral for `i \notin I`.

        EXAMPLES::

            sage: from sage_topehrhart import intermediate_generating_function
            sage: intermediate_generating_function([(1, 0), (1, 2)], [1]).terms()[0].dual_vectors()
            [(2, -1), (0, 1/2)]
        """
        return _sage_vectors(self._duals)

    def _summed(self) -> list[tuple[Rationals, Rationals]]:
        """Return the pairs (w_i, eta_i) for i outside I."""
        return [pair for i, pair in enumerate(zip(self._rays, self._duals, strict=True)) if i not in self._I]

    def _key(self) -> tuple[Any, ...]:
        return self._alpha, self._I, self._rays

    def __reduce__(self) -> Any:
        return ShortFormulaTerm, (self._alpha, self._I, self._rays, self._duals)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ShortFormulaTerm) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        return term_text(self, None, FRACTIONAL, tex=False)

    def _latex_(self) -> str:
        return term_text(self, None, FRACTIONAL, tex=True)


def _sage_vectors(rows: Sequence[Rationals]) -> list[Any]:
    return [vector(QQ, [QQ(x) for x in row]) for row in rows]
