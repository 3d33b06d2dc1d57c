"""The projection of a simplicial cone along one of its faces, with the projected lattice."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from gmpy2 import mpq

from .._linear.matrices import integer_matrix
from .._numbers import Vector, dot
from .bareiss import dual_basis
from .refinement import normaliz_refinement, refinable_side
from .summand import ShortFormulaTerm
from .unimodular import Piece, Side, closed_pieces, sides, signed_decomposition


class Cone:
    """A simplicial cone on primitive rays v_i. ``duals`` are the coordinate functions along them."""

    def __init__(self, rays: Sequence[Vector]) -> None:
        self.rays = list(rays)
        self.scaled_duals, self.index = dual_basis(rays)
        self.duals = [tuple([mpq(x, self.index) for x in row]) for row in self.scaled_duals]


class TransverseCone:
    """
    The cone on the rays outside I, in the lattice that Z^d projects to along the rays in I.

    With ``refine``, Normaliz subdivides it, and a cone too large for that is refused on construction.
    """

    def __init__(self, cone: Cone, I: Vector, refine: bool) -> None:
        self._cone, self._I, self._refine = cone, I, refine
        self._outside = [i for i in range(len(cone.rays)) if i not in I]
        self._side: Side | None = None
        # The volume of the parallelepiped on the rays in I, in the lattice of their span.
        self.face_volume = cone.index
        if not self._outside:
            return
        # In the coordinates along the rays outside I, the unit vectors generate the projected lattice.
        self._images = list(zip(*[cone.scaled_duals[i] for i in self._outside], strict=True))
        hermite = integer_matrix(self._images).hermite_form(algorithm="flint")
        self._basis = [tuple(map(int, hermite[i])) for i in range(len(self._outside))]
        self._inverse, self._determinant = dual_basis(self._basis)
        self.face_volume = self._determinant * cone.index // cone.index ** len(self._outside)
        both = sides(list(zip(*self._inverse, strict=True)))  # the rays, in that basis
        self._side = refinable_side(both) if refine else min(both, key=lambda side: side.index)

    @cached_property
    def lattice_basis(self) -> list[tuple[mpq, ...]]:
        """A basis of the projected lattice, inside the span of the rays outside I."""
        if not self._outside:
            return []
        columns = list(zip(*[self._cone.rays[i] for i in self._outside], strict=True))
        return [tuple([mpq(dot(row, c), self._cone.index) for c in columns]) for row in self._basis]

    def _pieces(self) -> Iterator[Piece]:
        if self._side is None:
            return iter([Piece(1, [], [])])
        return closed_pieces(self._side, normaliz_refinement if self._refine else signed_decomposition)

    def terms(self, factor: mpq) -> Iterator[ShortFormulaTerm]:
        """Yield the short formula of ``factor * S^{L_I}``: a unimodular sum times the face's integral."""
        cone, I = self._cone, self._I
        alpha = factor * self.face_volume * (-1) ** len(I)
        to_ambient = list(zip(*self.lattice_basis, strict=True))
        # The coordinate functions of the projected lattice are integral on Z^d, and vanish on the face.
        to_forms = [
            [dot(image, column) // self._determinant for column in self._inverse]
            for image in (self._images if self._outside else [])
        ]
        vectors: dict[Vector, tuple[mpq, ...]] = {}  # neighbouring pieces share their rays
        for piece in self._pieces():
            rays: list[tuple[mpq, ...]] = list(cone.rays)
            duals = list(cone.duals)
            for i, w, eta in zip(self._outside, piece.rays, piece.duals, strict=True):
                if w not in vectors:
                    vectors[w] = tuple([dot(w, row) for row in to_ambient])
                rays[i], duals[i] = vectors[w], tuple([dot(eta, row) for row in to_forms])
            yield ShortFormulaTerm(piece.sign * alpha, I, tuple(rays), tuple(duals))
