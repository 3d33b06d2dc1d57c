"""
The analytic function mu of Berline and Vergne, for simplicial cones given by their normals.

Write a form as ``sum(z_i u_i)`` over the normals in K, after projecting it orthogonally onto their span. With
``g_K`` the index of those normals and ``nu_K = g_K mu_K``, the definition of mu becomes

    Phi_K(z) = sum over the subsets J of K of prod(-z_i for i in J) * nu_J(z projected onto J).

Call a monomial full if every variable of K occurs in it. The summand J = K has only full monomials, so
``prod(-z_i) * nu_K`` is the full part of ``Phi_K`` less the full parts of the summands with a smaller J.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from gmpy2 import gcdext, mpq, mpz

from .._linear.bases import first_basis, solve_rational
from .._linear.sublattices import Rows, triangular_basis
from .._numbers import Vector, dot, primitive
from .._steps.arithmetic import ONE, add_term, scale
from .coefficients import OwnCoefficients, Polynomial, proper_subsets
from .dedekind import lattice_coefficient
from .dilation import Dilation
from .triangulations import Triangulator


class LocalTerms:
    """
    The functions ``nu_K`` for sets of at most ``order`` facets, each up to the degree ``order - |K|``.

    The normals are primitive. The scalar product of normals i and j is ``<normals[i], paired[j]>``. The
    offsets are as for :class:`OwnCoefficients`.
    """

    def __init__(
        self,
        normals: Sequence[Vector],
        paired: Sequence[Sequence[mpq]],
        offsets: Sequence[int],
        q: int,
        dilation: Dilation,
        order: int,
    ) -> None:
        self._normals, self._paired, self._order = [tuple(map(mpz, u)) for u in normals], paired, order
        self._is_at_lattice_point = not any(offsets)
        self._own = OwnCoefficients(lambda K: (self.lattice(K), [offsets[i] for i in K], q), dilation, order)
        self._known: dict[Vector, Polynomial] = {(): {(): {(): ONE}}}
        self._square = cache(lambda i: self._product(i, i))
        self._bezout = cache(lambda i: _bezout_vector(self._normals[i]))

    def _product(self, i: int, j: int) -> mpq:
        return dot(self._normals[i], self._paired[j])

    def gram(self, K: Vector) -> list[list[mpq]]:
        return [[self._square(i) if i == j else self._product(i, j) for j in K] for i in K]

    def _plane(self, i: int, j: int) -> tuple[int, int]:
        """
        Return (p, g), where g is the index of two normals, and the second is p times the first modulo g.
        """
        u, w = self._normals[i], self._normals[j]
        p = sum([c * w[k] for k, c in self._bezout(i)])
        g = mpz(0)
        for x, y in zip(u, w, strict=True):
            if (rest := y - p * x) and (not g or rest % g):
                g = gcdext(g, rest)[0]
        return p % g, g

    def lattice(self, K: Vector) -> Rows:
        """Return a triangular basis of the values of some independent normals on the lattice."""
        if len(K) == 1:
            return [[1]]
        if len(K) == 2:
            p, g = self._plane(*K)
            return [[1, p], [0, g]]
        columns = list(zip(*[self._normals[i] for i in K], strict=True))
        return triangular_basis(columns, [mpz(first_basis(columns)[2])] * len(K)) if K else []

    def __call__(self, K: Vector) -> Polynomial:
        """Return ``nu_K``, for a sorted set of independent facets."""
        if (nu := self._known.get(K)) is not None:
            return nu
        if len(K) == self._order == 2 and self._is_at_lattice_point:
            # The same, written out for the case that is met by the thousand.
            (i, j), a, b = K, self._square(K[0]), self._square(K[1])
            numerator = lattice_coefficient(*self._plane(i, j)) * (a * b) - self._product(i, j) * (a + b)
            return {(0, 0): {(): mpq(numerator, 12 * a * b)}}
        sign = (-1) ** len(K)
        nu = {tuple([e - 1 for e in a]): scale(steps, sign) for a, steps in self._own(K).items()}
        gram = self.gram(K) if len(K) > 1 else []
        for places in proper_subsets(len(K)):
            others = [k for k in range(len(K)) if k not in places]
            # Projected onto J, the coordinate i is z_i plus these multiples of the z outside J.
            shares = solve_rational(
                [[gram[i][j] for j in places] for i in places], [[gram[i][k] for k in others] for i in places]
            )
            powers = _projected_powers(places, others, shares, self._order - len(places))
            for b, steps in self(tuple([K[k] for k in places])).items():
                for a, c in powers(b).items():
                    if all(a[k] for k in others):
                        target = nu.setdefault(tuple([e - (k in others) for k, e in enumerate(a)]), {})
                        for monomial, value in steps.items():
                            add_term(target, monomial, (-1) ** (len(others) + 1) * c * value)
        if len(K) < self._order:
            self._known[K] = nu
        return nu


def _projected_powers(
    places: Vector, others: Sequence[int], shares: Sequence[Sequence[mpq]], degree: int
) -> Callable[[Vector], dict[Vector, mpq]]:
    """
    Return the expansion of monomials in the projected coordinates, without terms that cannot reach all
    others.
    """

    @cache
    def powers(b: Vector) -> dict[Vector, mpq]:
        if not any(b):
            return {(0,) * (len(places) + len(others)): ONE}
        i = next(i for i, e in enumerate(b) if e)
        result: dict[Vector, mpq] = defaultdict(mpq)
        for a, c in powers((*b[:i], b[i] - 1, *b[i + 1 :])).items():
            missing = [k for k in others if not a[k]]
            has_room = len(missing) <= degree - sum(b)
            for k, share in ((places[i], ONE), *zip(others, shares[i], strict=True)):
                if share and (has_room or k in missing):
                    result[(*a[:k], a[k] + 1, *a[k + 1 :])] += c * share
        return result

    return powers


def _bezout_vector(normal: Vector) -> list[tuple[int, int]]:
    """Return the nonzero entries of a lattice vector on which a primitive normal is 1."""
    common, entries = mpz(0), list[tuple[int, int]]()
    for k, x in enumerate(normal):
        if common != 1 and x and (not common or x % common):
            common, s, t = gcdext(common, x)
            entries = [*[(place, s * c) for place, c in entries], (k, t)]
    return entries


def simplicial_pieces(generators: Sequence[Vector], triangulate: Triangulator) -> list[Vector]:
    """Triangulate a full-dimensional normal cone, over which mu adds up. Return sorted positions."""
    if len(generators) == len(generators[0]):
        return [tuple(range(len(generators)))]
    rays = [primitive(vector)[0] for vector in generators]
    vectors, simplices = triangulate(rays)
    return [tuple(sorted([rays.index(vectors[i]) for i in simplex])) for simplex in simplices]
