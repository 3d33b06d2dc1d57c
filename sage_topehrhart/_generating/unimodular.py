"""Write a simplicial cone of Z^k as a signed sum of unimodular cones, modulo cones with lines."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

from .._linear.matrices import integer_matrix
from .._numbers import Vector, dot, primitive
from .bareiss import dual_basis


class Piece(NamedTuple):
    """A signed unimodular cone. ``duals`` is the basis dual to ``rays``."""

    sign: int
    rays: Sequence[Vector]
    duals: Sequence[Vector]


@dataclass(frozen=True)
class Side:
    """The primitive generators of a cone or of its dual cone, and their index."""

    generators: list[Vector]
    index: int
    dual: bool


# Takes generators to unimodular cones that add up to their cone, modulo lower-dimensional cones.
Subdivision = Callable[[Sequence[Vector]], Iterator[Piece]]


def sides(rays: Sequence[Vector]) -> list[Side]:
    """Return the cone and its dual. Either can be subdivided, and their indices may lie far apart."""
    rays = [primitive(ray)[0] for ray in rays]
    columns, index = dual_basis(rays)
    normals = [primitive(column)[0] for column in columns]
    return [Side(rays, index, False), Side(normals, dual_basis(normals)[1], True)]


def closed_pieces(side: Side, subdivide: Subdivision) -> Iterator[Piece]:
    """Yield closed unimodular cones whose signed sum is the primal cone, modulo cones with lines."""
    inside = [sum(column) for column in zip(*side.generators, strict=True)]
    for piece in subdivide(side.generators):
        # Duality turns the neglected lower-dimensional cones into cones with lines.
        yield Piece(piece.sign, piece.duals, piece.rays) if side.dual else _half_open(piece, inside)


def _half_open(piece: Piece, inside: Sequence[int]) -> Piece:
    """
    Remove the facets through which the direction ``inside`` leaves the piece, and close it again.

    A point x then counts exactly if x + delta * inside lies in the piece for small delta > 0, so no
    lower-dimensional error remains. Ties are broken by tilting ``inside`` along each axis in turn.
    Modulo a line, the open half-line along w is minus the closed one along -w.
    """
    sign, rays, duals = piece.sign, list(piece.rays), list(piece.duals)
    for i, eta in enumerate(piece.duals):
        if next(x for x in (dot(eta, inside), *eta) if x) < 0:
            sign, rays[i], duals[i] = -sign, _negative(rays[i]), _negative(eta)
    return Piece(sign, rays, duals)


def _negative(vector: Vector) -> Vector:
    return tuple([-x for x in vector])


def signed_decomposition(generators: Sequence[Vector]) -> Iterator[Piece]:
    """
    Barvinok's decomposition: exchange each generator in turn for one short lattice vector.

    In dimension k, an index D falls to O(D^(1 - 1/k)) at each level, so the depth is O(log log D)
    and the number of pieces is polynomial in log D.
    """
    # ``scaled`` is the dual basis times the index, which makes it integral.
    stack = [(1, list(generators), *dual_basis(generators))]
    while stack:
        sign, rays, scaled, index = stack.pop()
        if index == 1:
            yield Piece(sign, rays, scaled)
            continue
        short, heights = _short_vector(rays, scaled, index)
        for i, height in enumerate(heights):
            if height:
                turn = 1 if height > 0 else -1
                # One pivot step; the division is exact by Cramer's rule.
                pivoted = [
                    tuple([turn * (height * x - h * y) // index for x, y in zip(row, scaled[i], strict=True)])
                    for h, row in zip(heights, scaled, strict=True)
                ]
                pivoted[i] = scaled[i] if turn > 0 else _negative(scaled[i])
                stack.append((sign * turn, [*rays[:i], short, *rays[i + 1 :]], pivoted, abs(height)))


def _short_vector(rays: Sequence[Vector], scaled: Sequence[Vector], index: int) -> tuple[Vector, list[int]]:
    """Return a primitive ``sum(h[i] * rays[i]) / index`` and h: all |h[i]| <= index / 2, one h[i] > 0."""
    size, half = len(rays), index // 2
    entries = integer_matrix(list(zip(*scaled, strict=True))).LLL().list()
    # Subtracting rays keeps a vector in the lattice. They do not generate it, so some row stays nonzero.
    centred = [(int(x) + half) % index - half for x in entries]
    rows = [centred[i : i + size] for i in range(0, size * size, size)]
    heights = min(filter(any, rows), key=lambda row: sum(map(abs, row)))
    vector = [dot(heights, column) // index for column in zip(*rays, strict=True)]
    divisor = gcd(*vector) if max(heights) > 0 else -gcd(*vector)
    return tuple([x // divisor for x in vector]), [h // divisor for h in heights]
