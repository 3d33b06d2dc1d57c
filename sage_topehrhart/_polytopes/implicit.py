"""The object that users hold for a polytope given by its definition."""

from collections.abc import Callable, Sequence
from typing import Any

from gmpy2 import mpq
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from .._json import dumps
from .._numbers import Vector
from .backends import from_constraints, from_generators
from .polytope import Polytope
from .systems import System

# The version of the JSON in pickles and in sweep stores.
DEFINITION_FORMAT = 1


class ImplicitPolytope(SageObject):
    r"""
    A polytope that is known by its definition. No vertex is listed until something needs one.

    Get one from :func:`inequality_polytope` or from the constructor of a family, such as
    :func:`order_polytope`, and pass it wherever a polytope is expected. Two are equal if their definitions
    are; to compare them as sets, compare their :meth:`polyhedron`.

    EXAMPLES::

        sage: from sage_topehrhart import birkhoff_polytope, ehrhart_quasipolynomial
        sage: B = birkhoff_polytope(5); B
        The Birkhoff polytope of 5 by 5 matrices
        sage: ehrhart_quasipolynomial(B)(3)
        153040
        sage: loads(dumps(B)) == B
        True
    """

    def __init__(
        self, polytope: Polytope, text: str, family: str, arguments: list[Any] | Callable[[], list[Any]]
    ) -> None:
        if not isinstance(polytope, Polytope):
            raise TypeError("get an ImplicitPolytope from inequality_polytope or another constructor")
        self._polytope, self._text, self._family, self._arguments = polytope, text, family, arguments

    def ambient_dim(self) -> Integer:
        r"""
        Return the number of coordinates, which is the number of variables that a weight has.

        EXAMPLES::

            sage: from sage_topehrhart import birkhoff_polytope
            sage: birkhoff_polytope(8).ambient_dim()
            64
        """
        return Integer(self._polytope.ambient_dim)

    def dim(self) -> Integer:
        r"""
        Return the dimension, which is -1 for the empty polytope. No vertex is listed for it.

        EXAMPLES::

            sage: from sage_topehrhart import birkhoff_polytope, gelfand_tsetlin_polytope
            sage: birkhoff_polytope(8).dim(), gelfand_tsetlin_polytope([2, 2], [3, 1]).dim()
            (49, -1)
        """
        return Integer(self._polytope.dim)

    dimension = dim

    def inequalities(self) -> list[list[Integer]]:
        r"""
        Return the integer rows `[b, a_1, \dots, a_d]` of the definition, for `b + \langle a, x\rangle \ge 0`.

        They include the :meth:`strict_inequalities`. Some may be redundant, or hold with equality.

        EXAMPLES::

            sage: from sage_topehrhart import inequality_polytope
            sage: inequality_polytope([[0, 1]], strict=[[1/2, -1]]).inequalities()
            [[0, 1], [1, -2]]
        """
        P = self._polytope
        return _rows((P.given if isinstance(P, System) else P.constraints).inequalities)

    def equations(self) -> list[list[Integer]]:
        r"""
        Return the integer rows of the definition for `b + \langle a, x\rangle = 0`. They may be dependent.

        EXAMPLES::

            sage: from sage_topehrhart import hypersimplex
            sage: hypersimplex(2, 4).equations()
            [[-2, 1, 1, 1, 1]]
        """
        P = self._polytope
        return _rows(P.given_equations if isinstance(P, System) else P.constraints.equations)

    def strict_inequalities(self) -> list[list[Integer]]:
        r"""
        Return the rows for `b + \langle a, x\rangle > 0`.

        EXAMPLES::

            sage: from sage_topehrhart import inequality_polytope
            sage: inequality_polytope([[0, 1]], strict=[[1/2, -1]]).strict_inequalities()
            [[1, -2]]
        """
        return _rows(self._polytope.strict)

    def congruences(self) -> list[list[Integer]]:
        r"""
        Return the rows `[a_1, \dots, a_d, m]`, for `\langle a, x\rangle \equiv 0 \pmod m`.

        EXAMPLES::

            sage: from sage_topehrhart import inequality_polytope
            sage: inequality_polytope([[0, 1], [1, -1]], congruences=[[1, 3]]).congruences()
            [[1, 3]]
        """
        return _rows(self._polytope.congruences)

    def polyhedron(self) -> Any:
        r"""
        Return the closure as a Sage ``Polyhedron``. This lists the vertices, and forgets the congruences.

        EXAMPLES::

            sage: from sage_topehrhart import hypersimplex
            sage: hypersimplex(2, 4).polyhedron()
            A 3-dimensional polyhedron in QQ^4 defined as the convex hull of 6 vertices
        """
        P = self._polytope
        if P.is_empty:
            return from_generators(P.ambient_dim, [])
        return from_constraints(P.ambient_dim, P.constraints.inequalities, P.equations)

    def _repr_(self) -> str:
        return self._text

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ImplicitPolytope) or self._family != other._family:
            return False
        if self.ambient_dim() != other.ambient_dim():  # the definition of a matroid can take long to find
            return False
        return self is other or definition_text(self) == definition_text(other)

    def __hash__(self) -> int:
        return hash(definition_text(self))

    def __reduce__(self) -> Any:
        return ImplicitPolytope._from_data, (definition_text(self),)

    @staticmethod  # Sage 9.5 cannot unpickle a class method
    def _from_data(text: str) -> "ImplicitPolytope":
        from .definitions import read_definition  # the constructors import this module

        return read_definition(text)


def _rows(rows: Sequence[Vector]) -> list[list[Integer]]:
    return [list(map(Integer, row)) for row in rows]


def polytope_of(P: ImplicitPolytope) -> Polytope:
    return P._polytope


def definition_text(P: ImplicitPolytope) -> str:
    """Return JSON from which ``P`` can be built again: its family, and arguments that are nested numbers."""

    def data(value: Any) -> Any:
        if not isinstance(value, (list, Sequence)):
            return str(mpq(value))
        return [str(x) if type(x) is int and abs(x) < 10**9 else data(x) for x in value]

    arguments = P._arguments() if callable(P._arguments) else P._arguments
    return dumps({"version": DEFINITION_FORMAT, "family": P._family, "arguments": data(arguments)})
