"""The constructors of matroid polytopes, generalized permutohedra and hypersimplices."""

from collections.abc import Callable, Sequence
from math import comb
from typing import Any

from sage.rings.integer import Integer

from .._memory import require_memory
from .._numbers import as_float, brief, exact_integer, is_row
from .checks import counted, integers
from .coordinates import Coordinates
from .implicit import ImplicitPolytope
from .matroids import MatroidPolytope
from .polytope import Constraints
from .submodular import BasePolytope, symmetric_components, tabulated_components, violating_pair
from .systems import System

# A function is called on every subset, to check that it is submodular. At this size that takes minutes.
_LARGEST_TABLE = 24


def matroid_polytope(matroid: Any) -> ImplicitPolytope:
    r"""
    Return the convex hull of the indicator vectors of the bases of a Sage matroid.

    The coordinates follow ``list(matroid.groundset())``, as in Sage's method of this name. That need not be
    the sorted order, so write a weight in :meth:`ImplicitPolytope.variables`. The bases are not listed: the
    cyclic flats are, when they are first needed.

    EXAMPLES::

        sage: from sage_topehrhart import ehrhart_quasipolynomial, matroid_polytope
        sage: from sage.matroids.constructor import Matroid
        sage: from sage.graphs.graph_generators import graphs
        sage: P = matroid_polytope(Matroid(graphs.CompleteGraph(4))); P
        The base polytope of a matroid of rank 3 on 6 elements
        sage: ehrhart_quasipolynomial(P)
        7/20*n^5 + 7/4*n^4 + 49/12*n^3 + 21/4*n^2 + 107/30*n + 1
    """
    if not hasattr(matroid, "groundset") or not hasattr(matroid, "flats"):
        raise TypeError(f"matroid must be a Sage matroid, such as Matroid(graph), but is {brief(matroid)}")
    ground = list(matroid.groundset())
    system = MatroidPolytope(matroid, ground)
    return base_polytope(system, system.rank, Coordinates(ground, is_sages_order=True))


def base_polytope(system: BasePolytope, rank: int, elements: Coordinates | None = None) -> ImplicitPolytope:
    """Return the polytope of a matroid, which is defined by the cyclic flats of its components."""

    def arguments() -> list[Any]:
        return [[(c.elements, c.total, list(c.flats.items())) for c in system.components]]

    text = f"The base polytope of a matroid of rank {rank} on {counted(system.ambient_dim, 'element')}"
    return ImplicitPolytope(system, text, "matroid_polytope", arguments, coordinates=elements)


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
    return tabulated_permutohedron([_value(z, b | a) for b in high for a in low])


def tabulated_permutohedron(values: Sequence[int]) -> ImplicitPolytope:
    """Return the generalized permutohedron of a function that is tabulated by bit mask."""
    _check_empty_set(values[0])
    if pair := violating_pair(values):
        raise _not_submodular(values.__getitem__, *pair)
    system = BasePolytope((len(values) - 1).bit_length(), tabulated_components(values))
    return _permutohedron(system, "tabulated", values)


def hypersimplex(k: Any, n: Any) -> ImplicitPolytope:
    r"""
    Return the polytope of the points of `[0, 1]^n` whose coordinates add up to the integer `k`.

    Sage's ``polytopes.hypersimplex`` takes these arguments in the other order.

    EXAMPLES::

        sage: from sage_topehrhart import ehrhart_quasipolynomial, hypersimplex
        sage: ehrhart_quasipolynomial(hypersimplex(2, 4))
        2/3*n^3 + 2*n^2 + 7/3*n + 1
    """
    ones, size = exact_integer(k, "k"), exact_integer(n, "n", 0)
    require_memory(200 * size, "so many coordinates")
    system: System
    if 0 <= ones <= size:
        components = symmetric_components([min(i, ones) for i in range(size + 1)])
        system = BasePolytope(size, components, as_float(comb(size, ones)))
    else:
        system = System(size, Constraints([(-1, *[0] * size)], []))
    text = f"The hypersimplex of the points of [0, 1]^{size} with the sum {ones}"
    reason = f"no point of [0, 1]^{size} has the sum {brief(ones)}"
    if size < ones:
        shown = brief(ones), size
        reason += "; Sage's polytopes.hypersimplex({0}, {1}) is hypersimplex({1}, {0}) here".format(*shown)
    return ImplicitPolytope(system, text, "hypersimplex", [ones, size], why_empty=reason)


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
