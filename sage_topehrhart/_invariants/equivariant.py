"""
The equivariant H*-series of A. Stapledon, *Equivariant Ehrhart theory*, Adv. Math. 226 (2011).

It is a class function, so it takes one fixed polytope for each conjugacy class.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from .._inputs import ImplicitPolytope
from .._inputs.any_polytope import unwrapped
from .._inputs.implicit import coordinates_of
from .._numbers import brief, exact_integer
from .._parallel import SERIAL, Execution, Tick, check_execution
from .._polytopes import Polytope
from .acting_groups import ActingGroup, name_of, read_group
from .fixed_polytopes import Action
from .lattice_polytopes import count, lattice_polytope

_FORMAT = 1
_WHAT = "the equivariant H*"


def equivariant_h_star(
    P: Any, group: Any, *, workers: Any = None, executor: Any = None, progress: bool | None = None
) -> "EquivariantHStar":
    r"""
    Return Stapledon's equivariant `H^*`-series of a lattice polytope under a group of its symmetries.

    Its value at an element `g` is the rational function

    .. MATH::

        H^*(t)(g) = \det(1 - t g) \sum_{n \ge 0} \#\{x \in nP \cap \ZZ^d : g x = x\} \, t^n,

    where `g` acts on the span of the cone over `P \times \{1\}`. At the identity, that is `h^*`.

    INPUT:

    - ``P`` -- a closed lattice polytope that is not empty, in any form that :func:`top_ehrhart` takes
    - ``group`` -- a permutation group, a matrix group, or a list of generators:

      - A permutation moves the `d` *coordinates*, not the vertices. If its domain is the set of
        ``P.coordinates()``, it moves those. Otherwise they are numbered from 1, or from 0 if the domain is
        `\{0, \dots, d - 1\}`.
      - A matrix of size `d` acts on columns. One of size `d + 1`, with the last row `(0, \dots, 0, 1)`, is an
        affine map, as from Sage's ``restricted_automorphism_group(output="matrix")``.

    - ``workers``, ``executor``, ``progress`` -- as for :func:`top_ehrhart`. With one of the first two, all
      conjugacy classes are computed at once. Otherwise each is computed when it is first needed.

    OUTPUT: an :class:`EquivariantHStar`

    EXAMPLES::

        sage: from sage_topehrhart import equivariant_h_star, hypersimplex
        sage: from sage.groups.perm_gps.permgroup_named import SymmetricGroup
        sage: G = SymmetricGroup(4)
        sage: H = equivariant_h_star(hypersimplex(2, 4), G)
        sage: H(G.one()), H(G((1, 2, 3))), H.is_effective()
        (t^2 + 2*t + 1, t^2 - t + 1, True)

    The reflection `x \mapsto 3 - x` of a segment::

        sage: g = matrix([[-1, 3], [0, 1]])
        sage: equivariant_h_star([[0], [3]], [g])(g)
        1

    TESTS::

        sage: equivariant_h_star([(0, 0), (2, 0), (0, 1)], SymmetricGroup(2))
        Traceback (most recent call last):
        ...
        ValueError: the element (1,2) does not keep P: it maps its vertex (2, 0) to (0, 2)
    """
    execution = check_execution(workers, executor, progress)
    polytope = lattice_polytope(P, _WHAT)
    P = unwrapped(P)[0]
    labels = None if (coordinates := coordinates_of(P)) is None else list(coordinates.labels)
    action, (acting, generators) = Action(polytope), read_group(group, polytope.ambient_dim, labels)
    for g, M in zip(generators, acting.generators, strict=True):
        if (fault := action.fault(M)) is not None:
            is_linear = not acting.is_permuting and not any(M.column(0)[1:])
            hint = "; matrices act on columns, and its transpose keeps P"
            hint *= is_linear and action.fault(M.transpose()) is None
            if not acting.is_permuting and M.denominator() != 1 and fault.startswith("keeps P"):
                hint = "; of a list of matrices, pass those with g.denominator() == 1"
            raise ValueError(f"the element {name_of(g)} {fault}{hint}")
    H = EquivariantHStar(P if isinstance(P, ImplicitPolytope) else None, action, acting, execution.here())
    if not execution.is_here:
        H._on_classes(execution)
    return H


def _series(polytope: Polytope, step: int, execution: Execution, tick: Tick | None = None) -> list[list[Any]]:
    """Return the numerator and the denominator of the Ehrhart series, taken at t^step."""
    series = count(polytope, execution).ehrhart_series("t")
    return [f(f.parent().gen() ** step).list() for f in (series.numerator(), series.denominator())]


def _fraction(numerator: Sequence[Any], denominator: Sequence[Any]) -> Any:
    ring = PolynomialRing(QQ, "t")
    return ring(list(numerator)) / ring(list(denominator))


class EquivariantHStar(SageObject):
    r"""
    The series `H^*(t) = \sum H^*_i t^i`, whose coefficients are virtual characters of a group.

    Get one from :func:`equivariant_h_star`. Called on an element of the group, it gives a rational function
    in `t`. Two are equal if their polytopes are given alike, and their groups have the same generators.

    EXAMPLES:

    The permutohedron of the symmetric group on 4 letters has a series that is no polynomial::

        sage: from sage_topehrhart import equivariant_h_star
        sage: from sage.groups.perm_gps.permgroup_named import SymmetricGroup
        sage: G = SymmetricGroup(4)
        sage: H = equivariant_h_star(polytopes.permutahedron(4), G); H
        The equivariant H*-series of a polytope of dimension 3 under a group of permutations with 2 generators
        sage: H(G((1, 2)))
        (2*t^4 + 9*t^3 + 15*t^2 + 5*t + 1)/(t + 1)
        sage: loads(dumps(H)) == H
        True
    """

    def __init__(self, definition: Any, action: Action, group: ActingGroup, execution: Execution) -> None:
        if not isinstance(action, Action):
            raise TypeError("get an EquivariantHStar from equivariant_h_star")
        self._definition, self._action, self._group, self._execution = definition, action, group, execution
        self._values: dict[Any, Any] = {}
        # The elements whose fixed polytopes were counted, by det(1 - t g), which conjugates share
        self._counted: dict[Any, list[Any]] = {}

    def __call__(self, g: Any) -> Any:
        r"""
        Return the value at an element of the group, as a rational function in `t`.

        EXAMPLES::

            sage: from sage_topehrhart import equivariant_h_star
            sage: g = -identity_matrix(3)
            sage: equivariant_h_star(polytopes.cube(), [g])(g)
            t^3 + 3*t^2 + 3*t + 1
        """
        M = self._group.element(g)
        if M not in self._values and not self._group.holds(M):
            raise ValueError(f"{name_of(g)} is not an element of the group")
        return self._at(M)

    def _is_known(self, M: Any) -> bool:
        if M not in self._values:
            for other in self._counted.get(self._action.determinant(M), ()):
                if self._group.are_known_conjugate(M, other):
                    self._values[M] = self._values[other]
                    break
        return M in self._values

    def _keep(self, M: Any, series: Sequence[Sequence[Any]]) -> None:
        determinant = self._action.determinant(M)
        self._values[M] = determinant * _fraction(*series)
        self._counted.setdefault(determinant, []).append(M)

    def _at(self, M: Any) -> Any:
        if not self._is_known(M):
            self._keep(M, _series(*self._action.fixed_polytope(M), self._execution))
        return self._values[M]

    def _on_classes(self, execution: Execution | None = None) -> list[Any]:
        elements = [self._group.element(g) for g, _ in self._group.classes]
        if missing := [M for M in elements if not self._is_known(M)]:
            pieces = [partial(_series, *self._action.fixed_polytope(M), SERIAL) for M in missing]
            for series, M in zip((execution or self._execution).run(pieces), missing, strict=True):
                self._keep(M, series)
        return [self._values[M] for M in elements]

    def group(self) -> Any:
        r"""
        Return the group, as a permutation group or a matrix group of Sage.

        EXAMPLES::

            sage: from sage_topehrhart import equivariant_h_star
            sage: equivariant_h_star(polytopes.cube(), [-identity_matrix(3)]).group().order()
            2
        """
        return self._group.in_sage

    def values(self) -> list[tuple[Any, Any]]:
        r"""
        Return an element of each conjugacy class with its value, in the order of a character's values.

        EXAMPLES::

            sage: from sage_topehrhart import equivariant_h_star
            sage: from sage.groups.perm_gps.permgroup_named import SymmetricGroup
            sage: equivariant_h_star(polytopes.hypercube(3, intervals="zero_one"), SymmetricGroup(3)).values()
            [((), t^2 + 4*t + 1), ((1,2), t^2 + 2*t + 1), ((1,2,3), t^2 + t + 1)]
        """
        return [(g, value) for (g, _), value in zip(self._group.classes, self._on_classes(), strict=True)]

    def is_polynomial(self) -> bool:
        r"""
        Tell whether the value at each element is a polynomial. It stops at the first class where it is none.

        EXAMPLES::

            sage: from sage_topehrhart import equivariant_h_star
            sage: from sage.groups.perm_gps.permgroup_named import SymmetricGroup
            sage: [equivariant_h_star(polytopes.permutahedron(n), SymmetricGroup(n)).is_polynomial()
            ....:  for n in (3, 4)]
            [True, False]
        """
        if any(value.denominator().degree() for value in self._values.values()):
            return False
        # Elements of a high order come last in GAP's list, and their fixed polytopes are the smallest.
        elements = [self._group.element(g) for g, _ in reversed(self._group.classes)]
        return not any(self._at(M).denominator().degree() for M in elements if not M.is_one())

    def is_effective(self) -> bool:
        r"""
        Tell whether each `H^*_i` is the character of a representation.

        Then the series is a polynomial, since beyond the degree of `h^*` they have the dimension 0.

        EXAMPLES::

            sage: from sage_topehrhart import equivariant_h_star, hypersimplex
            sage: from sage.groups.perm_gps.permgroup_named import SymmetricGroup
            sage: equivariant_h_star(hypersimplex(3, 6), SymmetricGroup(6)).is_effective()
            True
        """
        return self.is_polynomial() and all(c >= 0 for f in self._multiplicities() for c in f.numerator())

    def characters(self, terms: Any = None) -> list[Any]:
        r"""
        Return the virtual characters `H^*_0, H^*_1, \dots`, as Sage's class functions on :meth:`group`.

        INPUT:

        - ``terms`` -- how many; by default up to the last that is not zero, which needs a polynomial

        EXAMPLES::

            sage: from sage_topehrhart import equivariant_h_star
            sage: from sage.groups.perm_gps.permgroup_named import SymmetricGroup
            sage: H = equivariant_h_star(polytopes.hypercube(3, intervals="zero_one"), SymmetricGroup(3))
            sage: [list(chi) for chi in H.characters()]
            [[1, 1, 1], [4, 2, 1], [1, 1, 1]]
        """
        if terms is not None:
            length = exact_integer(terms, "terms", 0)
        elif self.is_polynomial():
            length = max([f.numerator().degree() for f in self._on_classes()]) + 1
        else:
            raise ValueError(
                "H* is no polynomial, so it has infinitely many characters: "
                "ask for some with characters(terms), or for decomposition()"
            )
        if not length:
            return []
        columns = [
            (f.numerator() * f.denominator().inverse_series_trunc(length))
            .truncate(length)
            .padded_list(length)
            for f in self._on_classes()
        ]
        return [self._group.character(values) for values in zip(*columns, strict=True)]

    def _multiplicities(self) -> list[Any]:
        """Over a common denominator with integer coefficients, the numerator has virtual characters too."""
        values = self._on_classes()
        common = PolynomialRing(QQ, "t").one()
        for f in values:
            common = common.lcm(f.denominator())
        numerators = [f.numerator() * (common // f.denominator()) for f in values]
        length = max([f.degree() for f in numerators]) + 1
        functions = list(zip(*[f.padded_list(length) for f in numerators], strict=True))
        return [_fraction(row, common.list()) for row in self._group.multiplicities(functions)]

    def decomposition(self) -> list[tuple[Any, Any]]:
        r"""
        Return each irreducible character `\chi` of :meth:`group`, with the `m_\chi` in `H^* = \sum m_\chi
        \chi`.

        Those are rational functions in `t`. In LaTeX, the series is this sum, with the characters numbered
        from 0.

        EXAMPLES::

            sage: from sage_topehrhart import equivariant_h_star
            sage: from sage.groups.perm_gps.permgroup_named import SymmetricGroup
            sage: H = equivariant_h_star(polytopes.hypercube(3, intervals="zero_one"), SymmetricGroup(3))
            sage: sorted((list(map(QQ, chi)), m) for chi, m in H.decomposition())
            [([1, -1, 1], 0), ([1, 1, 1], t^2 + 2*t + 1), ([2, 0, -1], t)]
        """
        return list(zip(self._group.irreducibles(), self._multiplicities(), strict=True))

    def _repr_(self) -> str:
        number, kind = len(self._group.generators), "permutations" if self._group.is_permuting else "matrices"
        return (
            f"The equivariant H*-series of a polytope of dimension {self._action.polytope.dim} "
            f"under a group of {kind} with {number} generator{'s' * (number != 1)}"
        )

    def _latex_(self) -> str:
        terms = [(i, f) for i, f in enumerate(self._multiplicities()) if f]
        return " + ".join([rf"\left({latex(f)}\right)" * (f != 1) + rf"\chi_{{{i}}}" for i, f in terms])

    def _source(self) -> Any:
        """Return the definition of the polytope, or else its lattice points that span it."""
        if self._definition is not None:
            return self._definition
        polytope = self._action.polytope
        points = polytope.spanning_points
        return tuple(
            sorted([x for x, q in (points if all(q == 1 for _, q in points) else polytope.vertices)])
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, EquivariantHStar) or self._group.generators != other._group.generators:
            return False
        if self._definition is not None or other._definition is not None:
            return bool(self._definition == other._definition)
        return set(self._action.polytope.vertices) == set(other._action.polytope.vertices)

    def __hash__(self) -> int:
        return hash((self._action.polytope.dim, *self._group.generators))

    def __reduce__(self) -> Any:
        group = self._group

        def written(M: Any) -> list[list[str]]:
            return [list(map(str, row)) for row in group.as_affine(M).rows()]

        values = [
            (written(M), *[list(map(str, f.list())) for f in (value.numerator(), value.denominator())])
            for M, value in [(M, self._values[M]) for own in self._counted.values() for M in own]
        ]
        data = {
            "polytope": self._source(),
            "coordinates": sorted(group.positions, key=group.positions.__getitem__),
            "permuted": group.domain,
            "generators": list(map(written, group.generators)),
            "values": values,
        }
        return EquivariantHStar._from_data, (_FORMAT, data)

    @staticmethod  # Sage 9.5 cannot unpickle a class method
    def _from_data(version: int, data: dict[str, Any]) -> "EquivariantHStar":
        if version != _FORMAT:
            raise ValueError(
                f"this H*-series is stored in format {brief(version)}; upgrade sage-topehrhart to read it"
            )

        def read(rows: list[list[str]]) -> Any:
            return matrix(QQ, [list(map(QQ, row)) for row in rows])

        P, positions = data["polytope"], {x: i for i, x in enumerate(data["coordinates"])}
        polytope, generators = lattice_polytope(P, _WHAT), list(map(read, data["generators"]))
        group = ActingGroup(polytope.ambient_dim, positions, data["permuted"], generators)
        H = EquivariantHStar(
            P if isinstance(P, ImplicitPolytope) else None, Action(polytope), group, Execution()
        )
        for rows, *value in data["values"]:
            M = group.element(read(rows))
            H._values[M] = _fraction(*[list(map(QQ, f)) for f in value])
            H._counted.setdefault(H._action.determinant(M), []).append(M)
        return H
