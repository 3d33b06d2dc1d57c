"""Patching functions: the coefficients that combine intermediate sums into an approximation."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from math import comb
from typing import Any

from gmpy2 import mpq
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from .._numbers import Vector, brief, exact_integer, exact_rational, from_sage
from .arguments import read_index_set

# Each index set costs a decomposition. Beyond this many, no computation would finish.
_MOST_INDEX_SETS = 10**7


class PatchingFunction(SageObject):
    r"""
    The Möbius patching function on the subsets of `\{0, \dots, d-1\}` with at least `d_0` elements.

    Get one from :func:`moebius_patching_function`, and call it on an index set.

    EXAMPLES::

        sage: from sage_topehrhart import moebius_patching_function
        sage: f = moebius_patching_function(5, 3); f
        Moebius patching function on the subsets of {0, ..., 4} of size at least 3
        sage: f([0, 1, 4]), f({0, 1, 2, 3}), f(range(5))
        (1, -3, 6)
    """

    def __init__(self, d: Any, d0: Any) -> None:
        self._d = exact_integer(d, "d", 1)
        self._d0 = exact_integer(d0, "d0", 0)
        if self._d0 > self._d:
            raise ValueError(f"d0 must be at most d = {self._d}, but is {self._d0}")

    def __call__(self, I: Any) -> Integer:
        size, d0 = len(read_index_set(I, self._d)), self._d0
        if size < d0:
            raise ValueError(f"I must have at least d0 = {d0} elements, but is {brief(I)}")
        if d0 == 0:  # the empty set alone gives the exact generating function
            return Integer(size == 0)
        return Integer((-1) ** (size - d0) * comb(size - 1, d0 - 1))

    def support(self) -> list[Vector]:
        r"""
        Return the index sets on which the function is not zero, smallest first.

        EXAMPLES::

            sage: from sage_topehrhart import moebius_patching_function
            sage: moebius_patching_function(2, 1).support()
            [(0,), (1,), (0, 1)]
            sage: moebius_patching_function(2, 0).support()
            [()]
        """
        return list(_index_sets(self._d, self._d0)) if self._d0 else [()]

    def __reduce__(self) -> Any:
        return PatchingFunction, (self._d, self._d0)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PatchingFunction) and (self._d, self._d0) == (other._d, other._d0)

    def __hash__(self) -> int:
        return hash((self._d, self._d0))

    def _repr_(self) -> str:
        return (
            f"Moebius patching function on the subsets of {{0, ..., {self._d - 1}}} "
            f"of size at least {self._d0}"
        )


def moebius_patching_function(d: Any, d0: Any) -> PatchingFunction:
    r"""
    Return the Möbius patching function, a callable on index sets.

    For `I \subseteq \{0, \dots, d-1\}` with `|I| \ge d_0 > 0`,

    .. MATH::

        \lambda(I) = (-1)^{|I| - d_0} \binom{|I| - 1}{d_0 - 1}.

    For `d_0 = 0` it is 1 on the empty set and 0 elsewhere.

    INPUT:

    - ``d`` -- the dimension
    - ``d0`` -- the least size of an index set, from 0 to ``d``

    EXAMPLES:

    Below any set of the domain, the values add up to 1::

        sage: from sage_topehrhart import moebius_patching_function
        sage: f = moebius_patching_function(6, 2)
        sage: sum(f(I) for I in f.support() if set(I) <= {0, 2, 3, 5})
        1
    """
    return PatchingFunction(d, d0)


def _index_sets(d: int, d0: int) -> Iterator[Vector]:
    count = sum(comb(d, size) for size in range(d0, d + 1))
    if count > _MOST_INDEX_SETS:
        raise ValueError(
            f"there are {count} sets of at least {d0} out of {d} rays, which is too many to list; "
            "ask for fewer terms (a smaller k0)"
        )
    for size in range(d0, d + 1):
        yield from combinations(range(d), size)


def patching_values(patching: Any, d: int, d0: int) -> dict[Vector, mpq]:
    """Return the nonzero values of the Möbius function, or of the user's once it has been checked."""
    moebius = PatchingFunction(d, d0)
    if patching is None:
        return {I: from_sage(moebius(I)) for I in moebius.support()}
    if isinstance(patching, Mapping):
        given = {read_index_set(I, d, "a key of patching"): value for I, value in patching.items()}
        if len(given) < len(patching) or any(len(I) < d0 for I in given):
            raise ValueError(
                f"the keys of patching must be distinct sets of at least d - k0 = {d0} indices, "
                f"but are {brief(list(patching))}"
            )
    elif callable(patching):
        given = {I: patching(frozenset(I)) for I in _index_sets(d, d0)}
    else:
        raise TypeError(
            f"patching must be a function or a dictionary on index sets, but is {brief(patching)}"
        )

    values: dict[Vector, mpq] = {}
    for I in _index_sets(d, d0):
        if value := exact_rational(given.get(I, 0), f"the value of patching on {list(I)}"):
            values[I] = value
        # The condition on I is that the values on its subsets add up to 1. It holds on all proper
        # subsets by now, so by Möbius inversion the sum differs from 1 as the value does from Möbius's.
        total = 1 + value - from_sage(moebius(I))
        if total != 1:
            raise ValueError(
                f"patching is not a patching function: its values on the subsets of {list(I)} "
                f"of size at least {d0} must add up to 1, but add up to {total}"
            )
    return values
