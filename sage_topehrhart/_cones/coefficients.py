"""
The coefficients of the series Phi, one set of facets at a time.

Setting ``z_i = 0`` outside a set K of facets leaves ``Phi_K``. So the monomials in which exactly the
variables of K occur belong to K alone, whatever cone K is part of. They are called its *own*.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations
from math import factorial, prod

from gmpy2 import mpq

from .._kernel.modular import Moduli
from .._linear.matrices import integer_matrix
from .._linear.sublattices import Rows, determinant
from .._numbers import Vector, from_sage
from .._steps.arithmetic import ONE, Steps, add_term, multiply
from .dilation import Dilation
from .functionals import Evaluation, generic_vector
from .todd import todd_coefficient
from .transverse import apply_to_cone, ridge_coefficient

Polynomial = dict[Vector, Steps]  # by the exponents of the variables of K


class OwnCoefficients:
    """
    The own monomials of sets of facets, up to the degree ``order``. The normals are primitive.

    ``cone(K)`` gives a triangular basis of the values of the normals in K, and their offsets as numerators
    and a denominator. Those have been multiplied by n if n is a number. With ``moduli``, the coefficients may
    be right only modulo those primes.
    """

    def __init__(
        self,
        cone: Callable[[Vector], tuple[Rows, Sequence[int], int]],
        dilation: Dilation,
        order: int,
        moduli: Moduli | None = None,
    ) -> None:
        self._cone, self._dilation, self.order, self._moduli = cone, dilation, order, moduli
        self._known: dict[Vector, Polynomial] = {(): {(): {(): ONE}}}

    def __call__(self, K: Vector) -> Polynomial:
        """Return the own monomials of a sorted set of facets."""
        if (own := self._known.get(K)) is None:
            own = self._of_facet(K[0]) if len(K) == 1 else self._of_face(K)
            if len(K) < self.order:
                self._known[K] = own
        return own

    def _of_facet(self, i: int) -> Polynomial:
        """The coefficient of ``z^a`` is ``B_a(gap) / a!``."""
        _, [offset], q = self._cone((i,))
        gap = self._dilation.gap(offset, q)
        own: Polynomial = {}
        for a in range(1, self.order + 1):
            steps: Steps = {}
            for k in range(a + 1 if gap else 1):
                c = todd_coefficient(a - k) / factorial(k)
                add_term(steps, *(((gap,) * k, c) if isinstance(gap, tuple) else ((), c * gap**k)))
            own[a,] = steps
        return own

    def _of_face(self, K: Vector) -> Polynomial:
        size, (basis, offsets, q) = len(K), self._cone(K)
        degrees = range(size, self.order + 1)
        if determinant(basis) == 1:
            return {
                a: _product([self((i,))[e,] for i, e in zip(K, a, strict=True)])
                for j in degrees
                for a in own_exponents(size, j)
            }
        if self.order == 2:
            return {(1, 1): ridge_coefficient(basis, offsets, q, self._dilation)}
        # The values at some points, less the monomials of the subsets, determine the own ones.
        points = [(j, z) for j in degrees for z in _nodes(size, j)]
        at: dict[Vector, Evaluation] = {}
        for number, (j, z) in enumerate(points):
            at.setdefault(z, Evaluation(z, {})).images[j] = {(number, ()): ONE}
        values: list[Steps] = [{} for _ in points]
        for (number, monomial), c in apply_to_cone(
            basis, offsets, q, self._dilation, list(at.values()), self._moduli
        ).items():
            add_term(values[number], monomial, c)
        for places in proper_subsets(size):
            for a, steps in self(tuple([K[k] for k in places])).items():
                for value, (j, z) in zip(values, points, strict=True):
                    if j == sum(a):
                        _add_multiple(
                            value, steps, -prod([z[k] ** e for k, e in zip(places, a, strict=True)])
                        )
        own: Polynomial = {}
        for j in degrees:
            known = [value for value, (degree, _) in zip(values, points, strict=True) if degree == j]
            for a, row in zip(own_exponents(size, j), _interpolation(size, j), strict=True):
                own[a] = {}
                for value, c in zip(known, row, strict=True):
                    _add_multiple(own[a], value, c)
        return own


def _add_multiple(total: Steps, steps: Steps, factor: mpq) -> None:
    for monomial, c in steps.items():
        add_term(total, monomial, c * factor)


def _product(factors: Sequence[Steps]) -> Steps:
    return factors[0] if len(factors) == 1 else multiply(factors[0], _product(factors[1:]))


@cache
def proper_subsets(size: int) -> list[Vector]:
    """Return the subsets of ``range(size)`` that are neither empty nor the whole."""
    return [places for k in range(1, size) for places in combinations(range(size), k)]


@cache
def own_exponents(size: int, degree: int) -> list[Vector]:
    """Return the lists of so many positive exponents with this sum."""
    if not size:
        return [()] * (not degree)
    cuts = combinations(range(1, degree), size - 1) if degree else ()
    return [tuple([b - a for a, b in zip((0, *cut), (*cut, degree), strict=True)]) for cut in cuts]


@cache
def _nodes(size: int, degree: int) -> list[Vector]:
    """Return a triangular grid with a generic corner, on which the own monomials are independent."""
    corner = generic_vector(size, 1 << 12, 0)
    return [
        (*[c + e for c, e in zip(corner[:-1], a, strict=False)], corner[-1])
        for a in own_exponents(size, degree)
    ]


@cache
def _interpolation(size: int, degree: int) -> list[list[mpq]]:
    """
    Return, for each own monomial, the combination of the values at the nodes that gives its coefficient.
    """
    values = [[prod(map(pow, z, a)) for a in own_exponents(size, degree)] for z in _nodes(size, degree)]
    return [list(map(from_sage, row)) for row in ~integer_matrix(values)]
