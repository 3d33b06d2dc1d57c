"""The generating functions of cones that are not simplicial, and of polytopes."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Any

from .._normaliz.calls import triangulate
from .._numbers import Vector, primitive
from .bareiss import dual_basis
from .formulas import FRACTIONAL
from .function import GeneratingFunction
from .summand import ShortFormulaTerm

_CONES_SHOWN = 4


def simplicial_cones(normals: Sequence[Vector]) -> list[list[Vector]]:
    """
    Return the rays of closed simplicial cones that add up to the cone with these inner normals.

    They are dual to a triangulation of the normals. Their overlaps contain lines, and so count zero.
    """
    vectors, simplices = (
        (normals, [range(len(normals))]) if len(normals) == len(normals[0]) else triangulate(normals)
    )
    return [
        [primitive(row)[0] for row in dual_basis([vectors[i] for i in simplex])[0]] for simplex in simplices
    ]


class GeneratingFunctionSum(GeneratingFunction):
    r"""
    The :class:`GeneratingFunction` of a polytope, or of a cone that is not simplicial.

    It is a sum over simplicial :meth:`cones`, by Brion's theorem and a triangulation of the normals, and has
    the same methods. The poles of single cones may cancel. So in a ``series``, a coefficient that is zero may
    show as ``O(eps^k)``, and the form and the perturbation must not both vanish on a ray of one of the cones.

    EXAMPLES:

    The part of degree 0 counts the lattice points of a polytope, or gives its volume::

        sage: from sage_topehrhart import cone_generating_function, cone_integral
        sage: cone_generating_function(polytopes.cross_polytope(3)).homogeneous_component(0)
        7
        sage: cone_integral(polytopes.cross_polytope(3)).homogeneous_component(0)
        4/3
    """

    def __init__(self, cones: Sequence[GeneratingFunction]) -> None:
        self._cones = list(cones)

    def cones(self) -> list[GeneratingFunction]:
        r"""
        Return the functions of the simplicial cones, whose sum this is.

        EXAMPLES::

            sage: from sage_topehrhart import cone_integral
            sage: len(cone_integral([(1, 0, 1), (0, 1, 1), (-1, 0, 1), (0, -1, 1)]).cones())
            2
        """
        return list(self._cones)

    def _has_one_vertex(self) -> bool:
        return len({cone._vertex for cone in self._cones}) == 1

    @property
    def _terms(self) -> list[ShortFormulaTerm]:
        if not self._has_one_vertex():
            raise ValueError("this function has several vertices; ask each of its cones()")
        return [term for cone in self._cones for term in cone._terms]

    def _moved(self, vertex: Any) -> GeneratingFunction:
        return GeneratingFunctionSum([cone.at_vertex(vertex) for cone in self._cones if self._terms])

    def _formula(self, style: str, latex: bool) -> str:
        return _joined([cone.formula(style, latex=latex) for cone in self._cones])

    def _expression(self, style: str = FRACTIONAL) -> Any:
        return reduce(add, [cone.expression(style) for cone in self._cones])

    def _expansions(self) -> list[tuple[Any, Any]]:
        """The cones at a symbolic vertex share their variables."""
        shared = self._terms if self._cones[0]._vertex is None else ()
        return [(cone._cone, cone._components(shared)) for cone in self._cones]

    def __reduce__(self) -> Any:
        return GeneratingFunctionSum, (self._cones,)

    def __eq__(self, other: object) -> bool:
        """Sums of the same cones are equal, and those that differ in a low degree are not."""
        if not isinstance(other, GeneratingFunctionSum) or hash(self) != hash(other):
            return False
        if sorted(map(hash, self._cones)) == sorted(map(hash, other._cones)) and set(self._cones) == set(
            other._cones
        ):
            return True
        d = len(self._cones[0]._cone.rays)
        pairs: list[tuple[GeneratingFunction, GeneratingFunction]] = [(self, other)]
        if self._cones[0]._vertex is None:
            vertices = [0] * d, [Fraction(1, k + 2) for k in range(d)]
            pairs = [(self.at_vertex(vertex), other.at_vertex(vertex)) for vertex in vertices]
        for m in range(-d, 3):
            if any(f.homogeneous_component(m) != g.homogeneous_component(m) for f, g in pairs):
                return False
        raise NotImplementedError("cannot decide whether these sums over different cones are one function")

    def __hash__(self) -> int:
        return hash((len(self._cones[0]._cone.rays), self._cones[0]._vertex is None))

    def _repr_(self) -> str:
        omitted = len(self._cones) - _CONES_SHOWN
        more = [f"... ({omitted} more cones: see .formula())"] * (omitted > 0)
        return _joined([*map(repr, self._cones[:_CONES_SHOWN]), *more])


def _joined(summands: list[str]) -> str:
    return " + ".join(summands).replace("+ -", "- ")
