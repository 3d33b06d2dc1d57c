"""Unimodular triangulations from Normaliz, and the cones that are too large for them."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import isqrt, prod

from .._linear.matrices import integer_matrix
from .._normaliz.calls import unimodular_refinement
from .._numbers import Vector, brief, dot
from .bareiss import dual_basis
from .unimodular import Piece, Side

# By dimension, the index at which a random cone takes Normaliz about ten seconds or gives about
# 10^5 pieces. Both grow at least in proportion to the index from there.
_LARGEST_INDEX = {2: 10**8, 3: 2 * 10**7, 4: 50000, 5: 2000, 6: 300, 7: 150, 8: 100, 9: 60, 10: 40}
_LARGEST_INDEX_BEYOND = 20

# A cone such as (1, 0), (1, N) needs N pieces, and Normaliz's time is quadratic in that number.
_MOST_FORCED_PIECES = 10**4


def refinable_side(sides: Sequence[Side]) -> Side:
    """Return the side that is cheaper to triangulate, or refuse if Normaliz would finish on neither."""
    dim = len(sides[0].generators)
    limit = _LARGEST_INDEX.get(dim, _LARGEST_INDEX_BEYOND)
    small = [(least_pieces(side), side.index, side) for side in sides if side.index <= limit]
    feasible = [
        (pieces + isqrt(index), side) for pieces, index, side in small if pieces <= _MOST_FORCED_PIECES
    ]
    if feasible:  # a random cone has far fewer pieces than its index
        return min(feasible, key=lambda entry: entry[0])[1]
    if small:
        pieces, index = min(entry[:2] for entry in small)
        reason = f"it needs at least {pieces} pieces, and the limit is {_MOST_FORCED_PIECES}"
    else:
        index = min(side.index for side in sides)
        reason = f"the limit in this dimension is {limit}"
    raise ValueError(
        f"Normaliz's unimodular refinement would not finish on a cone of dimension {dim} and index "
        f'{brief(index)} ({reason}); use algorithm="auto" or "series", or decomposition="barvinok" for '
        "a generating function, whose time is polynomial in the logarithm of the index"
    )


def least_pieces(side: Side) -> int:
    """
    Estimate from below the size of a unimodular triangulation, which can be as large as the index.

    If an integral form has heights h_i > 0 on the generators, the simplices on the pieces cover the
    part of the cone below height 1, whose normalized volume is index / prod(h_i). If the form vanishes
    on a face, the same is applied across that face. The forms tried are the short ones.
    """
    if side.index == 1:
        return 1
    reduced = integer_matrix(list(zip(*side.generators, strict=True))).LLL()
    shortest = [tuple(map(int, row)) for row in reduced.rows()[:4]]
    best = 1
    for signs in product((-1, 0, 1), repeat=len(shortest)):
        heights = [dot(signs, column) for column in zip(*shortest, strict=True)]
        if min(heights) >= 0 and any(heights) and (size := side.index // prod(filter(None, heights))) > best:
            face = [v for v, h in zip(side.generators, heights, strict=True) if not h]
            best = max(best, size // _index(face))
    return best


def _index(vectors: Sequence[Vector]) -> int:
    """Return the index of independent vectors in the lattice points of their span."""
    if not vectors:
        return 1
    hermite = integer_matrix(list(zip(*vectors, strict=True))).hermite_form(algorithm="flint")
    return int(prod(hermite[i, i] for i in range(len(vectors))))


def normaliz_refinement(generators: Sequence[Vector]) -> Iterator[Piece]:
    """Yield the cones of Normaliz's unimodular triangulation."""
    if dual_basis(generators)[1] == 1:
        vectors, simplices = list(generators), [list(range(len(generators)))]
    else:
        vectors, simplices = unimodular_refinement(generators)
    for simplex in simplices:
        rays = [vectors[i] for i in simplex]
        duals, index = dual_basis(rays)
        if index != 1:
            raise ArithmeticError(f"Normaliz returned a cone of index {index} as unimodular")
        yield Piece(1, rays, duals)
