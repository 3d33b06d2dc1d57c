"""
Read a group that acts on the coordinates, and ask GAP about it, which is loaded only when it is needed.

An element is held as an immutable rational matrix that acts on the columns ``(q, *x)``.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property, wraps
from typing import Any, TypeVar, cast

from sage.matrix.constructor import matrix
from sage.misc.randstate import seed
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from .._features import require_groups
from .._kernel.own_random import with_own_random_state
from .._messages import warn
from .._numbers import brief, exact_rational, is_row

F = TypeVar("F", bound=Callable[..., Any])


def _gap() -> Any:
    require_groups()
    from sage.libs.gap.libgap import libgap

    return libgap


def _seeded(method: F) -> F:
    """GAP's algorithms for groups draw random elements. Give them a fixed seed, and restore the user's."""

    @wraps(method)
    def wrapped(*arguments: Any) -> Any:
        with seed(0):
            gap = with_own_random_state(_gap)
            sources = [gap.eval(name) for name in ("GlobalMersenneTwister", "GlobalRandomSource")]
            states = [gap.State(source) for source in sources]
            try:
                for source in sources:
                    gap.Reset(source, 1)
                return with_own_random_state(lambda: method(*arguments))
            finally:
                for source, state in zip(sources, states, strict=True):
                    gap.Reset(source, state)

    return cast(F, wrapped)


def _images(g: Any) -> dict[Any, Any] | None:
    """Return a permutation as a dictionary on its whole domain, and None for anything else."""
    if not hasattr(g, "cycle_tuples"):
        return None
    if hasattr(g.parent(), "domain"):
        return {x: g(x) for x in g.parent().domain()}
    return dict(enumerate(g, 1))


def name_of(g: Any) -> str:
    """Return an element on one line, for a message."""
    if _images(g) is None and (isinstance(g, Matrix) or hasattr(g, "matrix")):
        return brief([list(row) for row in (g if isinstance(g, Matrix) else g.matrix()).rows()])
    return brief(g)


def _positions(domain: Iterable[Any], size: int, labels: Sequence[Any] | None) -> dict[Any, int]:
    """Tell which coordinate each point of the domain of some permutations stands for."""
    points = set(domain)
    by_label = {label: i for i, label in enumerate(labels or ())}
    if labels is not None and points == set(labels):
        return by_label
    if points == set(range(size)) and size:
        return {i: i for i in range(size)}
    if points <= set(range(1, max(size, 1) + 1)):
        return {i + 1: i for i in range(size)}
    if points <= by_label.keys():
        return by_label
    raise ValueError(
        f"the permutations must act on the {size} coordinates of P, as 1 to {size}, as all of 0 to "
        f"{size - 1} or as P.coordinates(), but act on {brief(list(domain))}; for symmetries that permute "
        'the vertices, pass matrices, as from P.restricted_automorphism_group(output="matrixlist")'
    )


class ActingGroup:
    """
    The group that some permutations of ``size`` coordinates or some affine maps generate.

    ``positions`` maps the points that permutations move to coordinates. Sage and GAP hold it as a group of
    permutations of ``domain``, which keeps the user's order, or of matrices if that is None.
    """

    def __init__(
        self,
        size: int,
        positions: dict[Any, int],
        domain: list[Any] | None,
        generators: Sequence[Any],
        given: Any = None,
    ) -> None:
        self.size, self.positions, self.domain, self.given = size, positions, domain, given
        self.is_permuting = domain is not None
        self.generators = [self.element(g) for g in generators]

    def element(self, g: Any) -> Any:
        """Read a permutation, a matrix that acts on columns, or an affine map as Sage writes it."""
        size = self.size
        if (images := _images(g)) is not None:
            M = matrix.identity(QQ, size + 1).__copy__()
            for x, y in images.items():
                if x != y and x not in self.positions:
                    raise ValueError(f"{brief(g)} moves {brief(x)}, which stands for no coordinate of P")
            for row, column in [(self.positions[y], self.positions[x]) for x, y in images.items() if x != y]:
                M[column + 1, column + 1], M[row + 1, column + 1] = 0, 1
        else:
            M = self._from_matrix(g)
        M.set_immutable()
        return M

    def _from_matrix(self, g: Any) -> Any:
        size, given = self.size, g.matrix() if not isinstance(g, Matrix) and hasattr(g, "matrix") else g
        if not isinstance(given, Matrix):
            raise TypeError(
                "an element of the group must be a Permutation, an element of a permutation group or of a "
                f"matrix group, or a matrix, but is {brief(g)} of type {type(g).__name__}"
            )
        if given.dimensions() not in ((size, size), (size + 1, size + 1)):
            raise ValueError(
                f"P has {size} coordinates, so a matrix must be {size} by {size}, or of size {size + 1} "
                f"for an affine map, but {name_of(g)} is {given.nrows()} by {given.ncols()}"
            )
        rows = [
            [QQ(exact_rational(x, "an entry of a matrix of the group")) for x in row] for row in given.rows()
        ]
        if len(rows) == size:
            rows = [[*row, 0] for row in rows]
        elif rows.pop() != [0] * size + [1]:
            raise ValueError(
                f"the last row of an affine map must be (0, ..., 0, 1), but the map is {name_of(g)}"
            )
        M = matrix(QQ, [[1] + [0] * size] + [[row[-1], *row[:-1]] for row in rows])
        if not M.determinant():
            raise ValueError(f"an element of a group must be invertible, but {name_of(g)} is not")
        return M

    @cached_property
    def _is_linear(self) -> bool:
        return self.size > 0 and not any(any(M.column(0)[1:]) for M in self.generators)

    def as_affine(self, M: Any) -> Any:
        """Return the matrix with the homogenizing coordinate last."""
        order = [*range(1, self.size + 1), 0]
        return M.matrix_from_rows_and_columns(order, order)

    def _as_matrix(self, M: Any) -> Any:
        return M.submatrix(1, 1) if self._is_linear else self.as_affine(M)

    def as_images(self, M: Any) -> dict[Any, Any] | None:
        """Return a permutation matrix as a map on the points that stand for coordinates."""
        points, entries = {i + 1: x for x, i in self.positions.items()}, M.dict()
        if len(entries) != self.size + 1 or set(entries.values()) != {1}:
            return None
        return {points[j]: points[i] for i, j in entries if j}

    @cached_property
    @_seeded
    def in_sage(self) -> Any:
        if self.given is not None:
            return self.given
        if self.is_permuting:
            from sage.groups.perm_gps.permgroup import PermutationGroup

            domain = self.domain or [1]
            generators = [self._permutation(M, domain) for M in self.generators]
            return PermutationGroup(gap_group=_gap().Group(generators or [_gap().eval("()")]), domain=domain)
        from sage.groups.matrix_gps.finitely_generated import MatrixGroup

        G = MatrixGroup([self._as_matrix(M) for M in self.generators])
        if not _gap()(G).IsFinite():
            raise ValueError("the group must be finite, but is infinite outside the affine hull of P")
        return G

    @cached_property
    def _in_gap(self) -> Any:
        return _gap()(self.in_sage)

    def _permutation(self, M: Any, domain: list[Any]) -> Any:
        """GAP numbers the points of the domain from 1. Return None for no permutation of them."""
        images, numbers = self.as_images(M), {x: i for i, x in enumerate(domain, 1)}
        if images is None or any(x != y and x not in numbers for x, y in images.items()):
            return None
        return _gap().PermList([numbers[images.get(x, x)] for x in domain])

    def _to_gap(self, M: Any) -> Any:
        if self.is_permuting:
            return self._permutation(M, list(self.in_sage.domain()))
        return None if self._is_linear and any(M.column(0)[1:]) else _gap()(self._as_matrix(M))

    def _from_gap(self, g: Any) -> Any:
        G = self.in_sage
        if not self.is_permuting:
            return G(g.matrix(QQ))
        domain = list(G.domain())
        return G([domain[int(i) - 1] for i in _gap().ListPerm(g, len(domain))])

    def holds(self, M: Any) -> bool:
        return M.is_one() or M in self.generators or self._holds(M)

    @_seeded
    def _holds(self, M: Any) -> bool:
        return (g := self._to_gap(M)) is not None and g in self._in_gap

    def are_known_conjugate(self, M: Any, N: Any) -> bool:
        """Tell whether two elements are conjugate, unless GAP would have to be loaded for it."""
        return "_in_gap" in vars(self) and self._are_conjugate(M, N)

    @_seeded
    def _are_conjugate(self, M: Any, N: Any) -> bool:
        return bool(self._in_gap.IsConjugate(self._to_gap(M), self._to_gap(N)))

    @cached_property
    @_seeded
    def classes(self) -> list[tuple[Any, int]]:
        """An element of Sage's group from each conjugacy class, and its size, in the order of GAP's table."""
        found = self._in_gap.CharacterTable().ConjugacyClasses()
        return [(self._from_gap(c.Representative()), int(c.Size())) for c in found]

    @_seeded
    def character(self, values: Sequence[Any]) -> Any:
        """Return Sage's class function with these values on the classes."""
        return _class_function_type()(self, self._in_gap.CharacterTable().ClassFunction(list(values)))

    @_seeded
    def evaluate(self, chi: Any, g: Any) -> Any:
        """Return the value of one of GAP's class functions."""
        if not self.holds(M := self.element(g)):
            raise ValueError(f"{name_of(g)} is not an element of the group")
        return self._to_gap(M) ** chi

    @_seeded
    def irreducibles(self) -> list[Any]:
        return [_class_function_type()(self, chi) for chi in self._in_gap.CharacterTable().Irr()]

    @_seeded
    def multiplicities(self, functions: Sequence[Sequence[Any]]) -> list[list[Any]]:
        """For each irreducible character, return its multiplicities in some virtual characters."""
        table = self._in_gap.CharacterTable()
        own = [table.ClassFunction(list(values)) for values in functions]
        found = [[QQ(x.sage()) for x in row] for row in table.MatScalarProducts(own, table.Irr())]
        assert all(x.denominator() == 1 for row in found for x in row), (
            "the coefficients are virtual characters"
        )
        return found


@cache
def _class_function_type() -> Any:
    from sage.groups import class_function

    # Before Sage 10.9, ClassFunction is a function, and the class has the longer name.
    base: Any = class_function.ClassFunction
    if not isinstance(base, type):
        base = class_function.ClassFunction_libgap

    class Character(base):
        """Sage would number the points of a permutation as its own parent does, which may be another way."""

        def __init__(self, group: ActingGroup, values: Any) -> None:
            super().__init__(group.in_sage, values)
            self._acting = group

        def __call__(self, g: Any) -> Any:
            return self._acting.evaluate(self.gap(), g).sage(ring=self._base_ring)

    return Character


def read_group(group: Any, size: int, labels: Sequence[Any] | None) -> tuple[ActingGroup, list[Any]]:
    """Return the group, and its generators as the user wrote them."""
    is_group = isinstance(group, Parent) and hasattr(group, "gens")
    if is_group:
        generators = list(group.gens())
    elif is_row(group) and not isinstance(group, Matrix) and not hasattr(group, "cycle_tuples"):
        generators = list(group)
    else:
        raise TypeError(
            "group must be a permutation group, a matrix group or a list of generators, but is "
            f"{name_of(group)}; for the group of one element g, pass [g]"
        )
    images = list(map(_images, generators))
    is_permuting = None not in images
    given = group if is_group and is_permuting and hasattr(group, "domain") else None
    domain = list(
        given.domain() if given is not None else dict.fromkeys([x for own in images for x in own or ()])
    )
    positions = _positions(domain, size, labels)
    moved = {x for own in images for x, y in (own or {}).items() if x != y}
    if labels is not None and moved <= set(labels) and any(labels[positions[x]] != x for x in moved):
        warn(
            f"the permutations move the positions of the coordinates, which are {brief(labels)}. If they are "
            "to move these names, give the group the domain P.coordinates()"
        )
    return ActingGroup(size, positions, domain if is_permuting else None, generators, given), generators
