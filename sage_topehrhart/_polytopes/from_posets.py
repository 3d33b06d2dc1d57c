"""The constructors of order polytopes and chain polytopes."""

from collections.abc import Sequence
from typing import Any

from .._numbers import brief
from .checks import counted
from .coordinates import Coordinates
from .flows import refuse_cycles
from .implicit import ImplicitPolytope
from .posets import ChainPolytope, OrderPolytope


def order_polytope(poset: Any) -> ImplicitPolytope:
    r"""
    Return the polytope of the maps `x` from a poset to `[0, 1]` with `x_a \le x_b` for `a \le b`.

    So `E(n)` is the value of the order polynomial at `n + 1`.

    INPUT:

    - ``poset`` -- a finite poset; or an acyclic ``DiGraph``, which stands for ``Poset(digraph)``

    The coordinates follow ``list(poset)``, as in Sage's method of this name. That need not be the sorted
    order, so write a weight in :meth:`ImplicitPolytope.variables`.

    EXAMPLES:

    One element below 20 others gives a sum of 20th powers, and so a negative coefficient::

        sage: from sage_topehrhart import ehrhart_positivity, order_polytope
        sage: from sage.combinat.posets.posets import Poset
        sage: P = order_polytope(Poset({0: range(1, 21)})); P
        The order polytope of a poset with 21 elements
        sage: ehrhart_positivity(P).witness
        (1, 1, -168011/330)
    """
    return poset_polytope("order_polytope", *_covers(poset))


def chain_polytope(poset: Any) -> ImplicitPolytope:
    r"""
    Return the polytope of the nonnegative maps on a poset whose sum along each chain is at most 1.

    ``poset`` and the coordinates are as for :func:`order_polytope`. Without a weight, both polytopes have
    one Ehrhart polynomial.

    EXAMPLES::

        sage: from sage_topehrhart import chain_polytope, ehrhart_quasipolynomial
        sage: from sage.combinat.posets.posets import Poset
        sage: ehrhart_quasipolynomial(chain_polytope(Poset({0: [1], 2: [1]})))
        1/3*n^3 + 3/2*n^2 + 13/6*n + 1
    """
    return poset_polytope("chain_polytope", *_covers(poset))


def poset_polytope(
    family: str, below: Sequence[Sequence[int]], elements: Coordinates | None = None
) -> ImplicitPolytope:
    """Return the order or chain polytope, where ``below[i]`` lists what i covers, all less than i."""
    system = OrderPolytope(below) if family == "order_polytope" else ChainPolytope(below)
    text = f"The {family.replace('_', ' ')} of a poset with {counted(len(below), 'element')}"
    return ImplicitPolytope(system, text, family, [below], coordinates=elements)


def _covers(poset: Any) -> tuple[list[list[int]], Coordinates]:
    if hasattr(poset, "is_directed") and poset.is_directed():
        from sage.combinat.posets.posets import Poset

        refuse_cycles(poset.edges(sort=False, labels=False), "the digraph")
        poset = Poset(poset.copy(immutable=False))
    if not hasattr(poset, "cover_relations_iterator"):
        raise TypeError(f"poset must be a finite poset or an acyclic DiGraph, but is {brief(poset)}")
    place = {element: i for i, element in enumerate(poset)}  # Sage lists a poset along a linear extension
    below: list[list[int]] = [[] for _ in place]
    for lower, upper in poset.cover_relations_iterator():
        below[place[upper]].append(place[lower])
    if any(j >= i for i, covered in enumerate(below) for j in covered):
        raise ValueError(
            f"poset must list its elements along a linear extension, but {brief(poset)} does not"
        )
    return list(map(sorted, below)), Coordinates(list(place), is_sages_order=True)
