"""Generalized permutohedra, from a submodular function."""

from collections.abc import Callable, Sequence
from typing import Any

from sage.rings.integer import Integer

from .._inputs.checks import integers
from .._inputs.definitions import stored_as
from .._inputs.implicit import ImplicitPolytope
from .._memory import require_memory
from .._numbers import brief, exact_integer, is_row
from .._polytopes.submodular import BasePolytope, symmetric_components, tabulated_components, violating_pair

# A function is called on every subset, to check that it is submodular. At this size that takes minutes.
_LARGEST_TABLE = 24


def generalized_permutohedron(
    size: Any, z: Callable[[frozenset[int]], Any] | Sequence[Any]
) -> ImplicitPolytope:
    r"""
    Return the polytope where `\sum_{i \in S} x_i \le z(S)` for each set `S`, with equality for the whole.

    INPUT:

    - ``size`` -- the number of coordinates; the sets are the subsets of ``range(size)``
    - ``z`` -- a submodular function from frozensets to integers, with the value 0 on the empty set; or a
      list of ``size + 1`` integers, where ``z[k]`` is the value on every set of `k` elements

    A function is called on every subset at once, so ``size`` may be at most 24 for one.

    EXAMPLES:

    The lattice points of the permutohedron are as many as the forests on labelled vertices::

        sage: from sage_topehrhart import ehrhart_quasipolynomial, generalized_permutohedron
        sage: ehrhart_quasipolynomial(generalized_permutohedron(4, [0, 4, 7, 9, 10]))
        16*n^3 + 15*n^2 + 6*n + 1

    Loday's associahedron is the sum of the simplices on all intervals::

        sage: intervals = [range(a, b) for b in range(5) for a in range(b)]
        sage: P = generalized_permutohedron(4, lambda S: sum(not S.isdisjoint(I) for I in intervals))
        sage: P.polyhedron().n_vertices()
        14

    TESTS::

        sage: generalized_permutohedron(3, lambda S: len(S)^2)
        Traceback (most recent call last):
        ...
        ValueError: z must be submodular, but z(S) + z(T) = 2 is less than z(S | T) + z(S & T) = 4
        for S = {0} and T = {1}
    """
    size = exact_integer(size, "size", 0)
    if is_row(z):
        values = integers(z, "z")
        if len(values) != size + 1:
            raise ValueError(
                f"z must have {size + 1} entries, one for each size of set from 0 to {size}, "
                f"but has {len(values)}"
            )
        _check_empty_set(values[0])
        for k in range(1, size):
            if 2 * values[k] < values[k - 1] + values[k + 1]:
                common = (1 << k - 1) - 1
                raise _not_submodular(
                    lambda mask: values[mask.bit_count()], common | 1 << k - 1, common | 1 << k
                )
        return _permutohedron(BasePolytope(size, symmetric_components(values)), "symmetric", values)
    if not callable(z):
        raise TypeError(f"z must be a function of a frozenset, or a list by size of set, but is {brief(z)}")
    if size > _LARGEST_TABLE:
        raise ValueError(
            f"size is {size}, but a function z is checked on all subsets, so the limit is {_LARGEST_TABLE}; "
            "pass a list if z depends on the size of the set alone, or use matroid_polytope"
        )
    require_memory(100 * 2**size, "the values of z")
    low, high = _subsets(range(size // 2)), _subsets(range(size // 2, size))
    return _tabulated([_value(z, b | a) for b in high for a in low])


@stored_as("symmetric_permutohedron")
def _from_sizes(z: Any) -> ImplicitPolytope:
    return generalized_permutohedron(len(z) - 1, z)


@stored_as("tabulated_permutohedron")
def _from_table(values: Any) -> ImplicitPolytope:
    if len(values).bit_count() != 1:
        raise ValueError("the number of values is no power of 2")
    return _tabulated(integers(values, "z"))


def _tabulated(values: Sequence[int]) -> ImplicitPolytope:
    """Return the generalized permutohedron of a function that is tabulated by bit mask."""
    _check_empty_set(values[0])
    if pair := violating_pair(values):
        raise _not_submodular(values.__getitem__, *pair)
    system = BasePolytope((len(values) - 1).bit_length(), tabulated_components(values))
    return _permutohedron(system, "tabulated", values)


def _permutohedron(system: BasePolytope, kind: str, values: Sequence[int]) -> ImplicitPolytope:
    text = f"A generalized permutohedron in QQ^{system.ambient_dim}"
    return ImplicitPolytope(system, text, f"{kind}_permutohedron", [values])


def _subsets(elements: range) -> list[frozenset[int]]:
    subsets = [frozenset[int]()]
    for e in elements:
        subsets += [S | {e} for S in subsets]
    return subsets


def _value(z: Callable[[frozenset[int]], Any], S: frozenset[int]) -> int:
    value = z(S)
    if isinstance(value, (int, Integer)):
        return int(value)
    return exact_integer(value, f"z({_shown(sorted(S))})")


def _check_empty_set(value: int) -> None:
    if value:
        raise ValueError(f"z must be 0 on the empty set, but is {brief(value)}")


def _shown(elements: list[int]) -> str:
    return f"{{{', '.join(map(str, elements))}}}"


def _not_submodular(z: Callable[[int], int], S: int, T: int) -> ValueError:
    sets = [_shown([e for e in range(mask.bit_length()) if mask >> e & 1]) for mask in (S, T)]
    return ValueError(
        f"z must be submodular, but z(S) + z(T) = {brief(z(S) + z(T))} is less than "
        f"z(S | T) + z(S & T) = {brief(z(S | T) + z(S & T))} for S = {sets[0]} and T = {sets[1]}"
    )
