"""The constructors of flow and transportation polytopes. Their matrices are totally unimodular."""

from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import product
from math import factorial
from typing import Any

from gmpy2 import mpq
from sage.rings.rational_field import QQ

from .._memory import require_memory
from .._numbers import as_float, brief, exact_integer, exact_rational, sparse_row
from .checks import counted, rationals, sequence
from .coordinates import Coordinates, edge_labels
from .implicit import ImplicitPolytope
from .polytope import Constraints
from .systems import System

Edge = tuple[int, int]


def flow_polytope(graph: Any, netflow: Any) -> ImplicitPolytope:
    r"""
    Return the polytope of the nonnegative flows on an acyclic directed graph.

    Its lattice points are counted by the graph's Kostant partition function.

    INPUT:

    - ``graph`` -- a ``DiGraph``, or a list of edges ``(tail, head)``. Edges may be repeated. There is one
      coordinate for each, in the order of the list or of ``graph.edges(sort=False)``. The label of
      an edge is ignored: it is no capacity or multiplicity.
    - ``netflow`` -- ``netflow[v]`` is what leaves the vertex ``v``, less what enters it: a list if the
      vertices are 0, 1, 2, ..., or a dictionary, in which a missing vertex has 0

    EXAMPLES:

    The polytope of Chan, Robbins and Yuen, whose normalized volume is a product of Catalan numbers::

        sage: from sage_topehrhart import flow_polytope, top_ehrhart
        sage: edges = [(i, j) for i in range(7) for j in range(i + 1, 7)]
        sage: P = flow_polytope(edges, {0: 1, 6: -1}); P
        The flow polytope of a graph with 7 vertices and 21 edges
        sage: top_ehrhart(P, 1)[15] * factorial(15) == 1 * 2 * 5 * 14
        True
    """
    is_graph = hasattr(graph, "is_directed")
    if is_graph and not graph.is_directed():
        raise TypeError(
            f"graph must be a DiGraph or a list of edges, but is the undirected {brief(graph)}; to direct "
            "each edge towards its larger end, pass graph.edges(sort=True, labels=False)"
        )
    labelled = list(map(_edge, graph.edges(sort=False) if is_graph else sequence(graph, "graph", "edges")))
    edges = [(edge[0], edge[1]) for edge in labelled]
    refuse_cycles(edges, "graph")
    vertices = dict.fromkeys([*[v for edge in edges for v in edge], *(graph if is_graph else ())])
    if hasattr(netflow, "keys"):  # a dictionary or a Sage Family
        netflow = {v: netflow[v] for v in netflow.keys()}  # noqa: SIM118
        if strangers := [v for v in netflow if v not in vertices]:
            raise ValueError(f"netflow has an entry for {brief(strangers[0])}, which is no vertex of graph")
        flows = [exact_rational(netflow.get(v, 0), f"netflow[{brief(v)}]") for v in vertices]
        numbers = {v: i for i, v in enumerate(vertices)}
    else:
        flows = rationals(netflow, "netflow")
        numbers = {i: i for i in range(len(flows))}
        if strangers := [v for v in vertices if v not in numbers]:
            raise ValueError(
                f"netflow has {len(flows)} entries, and none for the vertex {brief(strangers[0])}; "
                "for vertices other than 0, 1, 2, ..., pass a dictionary"
            )
        if is_graph and (strangers := [v for v, x in enumerate(flows) if x and v not in vertices]):
            raise ValueError(f"netflow[{strangers[0]}] is not 0, but {strangers[0]} is no vertex of graph")
    numbered = [(numbers[u], numbers[v]) for u, v in edges]
    sizes = counted(len(flows), "vertex", "vertices"), counted(len(edges), "edge")
    text = "The flow polytope of a graph with {} and {}".format(*sizes)
    system = System(len(edges), partial(_flow_rows, numbered, flows))
    reason = "no nonnegative flow has these net flows; netflow[v] is what leaves v, less what enters it"
    if total := sum(flows):
        reason = f"the net flows add up to {brief(QQ(total))}, and not to 0"
    names = Coordinates(edge_labels(labelled), is_sages_order=is_graph)
    return ImplicitPolytope(
        system, text, "flow_polytope", [numbered, flows], coordinates=names, why_empty=reason
    )


def transportation_polytope(rows: Iterable[Any], columns: Iterable[Any]) -> ImplicitPolytope:
    r"""
    Return the polytope of the nonnegative tables with given row sums and column sums.

    The coordinates are the entries, row by row. If the sums do not agree, the polytope is empty.

    EXAMPLES::

        sage: from sage_topehrhart import ehrhart_value, transportation_polytope
        sage: P = transportation_polytope([2, 2], [1, 1, 2]); P
        The transportation polytope with the row sums [2, 2] and the column sums [1, 1, 2]
        sage: ehrhart_value(P)
        4
    """
    sums = [rationals(rows, "rows"), rationals(columns, "columns")]
    shown = [brief(list(map(QQ, side))) for side in sums]
    text = f"The transportation polytope with the row sums {shown[0]} and the column sums {shown[1]}"
    totals = [brief(QQ(sum(side))) for side in sums]
    reason = "one of the sums is negative"
    if sum(sums[0]) != sum(sums[1]):
        reason = "the row sums add up to {}, and the column sums to {}".format(*totals)
    system, cells = (
        _tables(sums[0], sums[1], None),
        Coordinates(list(product(range(len(sums[0])), range(len(sums[1]))))),
    )
    return ImplicitPolytope(
        system, text, "transportation_polytope", sums, coordinates=cells, why_empty=reason
    )


def birkhoff_polytope(n: Any) -> ImplicitPolytope:
    r"""
    Return the polytope of the doubly stochastic `n` by `n` matrices. The coordinates go row by row.

    EXAMPLES::

        sage: from sage_topehrhart import birkhoff_polytope, ehrhart_quasipolynomial
        sage: ehrhart_quasipolynomial(birkhoff_polytope(3))
        1/8*n^4 + 3/4*n^3 + 15/8*n^2 + 9/4*n + 1
    """
    size = exact_integer(n, "n", 0)
    require_memory(200 * size**2, "the entries of so large a matrix")
    system = _tables([mpq(1)] * size, [mpq(1)] * size, as_float(factorial(size)))
    text, cells = (
        f"The Birkhoff polytope of {size} by {size} matrices",
        Coordinates(list(product(range(size), range(size)))),
    )
    return ImplicitPolytope(system, text, "birkhoff_polytope", [size], coordinates=cells)


def refuse_cycles(edges: Iterable[tuple[Hashable, Hashable]], what: str) -> None:
    """Raise an error that shows a directed cycle, if there is one."""
    sorter: TopologicalSorter[Hashable] = TopologicalSorter()
    for tail, head in edges:
        sorter.add(head, tail)
    try:
        sorter.prepare()
    except CycleError as error:
        raise ValueError(f"{what} must be acyclic, but has the cycle {brief(error.args[1])}") from None


def _edge(edge: Any) -> list[Any]:
    ends = sequence(edge, "each edge of graph", "two vertices")
    if len(ends) not in (2, 3) or not all(isinstance(v, Hashable) for v in ends[:2]):
        raise ValueError(
            f"each edge of graph must be (tail, head), with or without a label, but is {brief(edge)}"
        )
    return ends


def _tables(rows: Sequence[mpq], columns: Sequence[mpq], vertex_count: float | None) -> System:
    edges = [(i, len(rows) + j) for i in range(len(rows)) for j in range(len(columns))]
    # The table of the products of the sums, over their total, then has no entry 0.
    positive = all(x > 0 for x in (*rows, *columns)) and sum(rows) == sum(columns)
    flows = partial(_flow_rows, edges, [*rows, *[-x for x in columns]])
    return System(len(edges), flows, strictly_feasible=positive, vertex_count=vertex_count)


def _flow_rows(edges: Sequence[Edge], netflow: Sequence[mpq]) -> Constraints:
    size = len(edges)
    require_memory(10 * size * (size + len(netflow)), "the inequalities of this polytope")
    balances: list[dict[int, int]] = [{} for _ in netflow]
    for i, (tail, head) in enumerate(edges):
        balances[tail][i], balances[head][i] = int(netflow[tail].denominator), -int(netflow[head].denominator)
    equations = [sparse_row(size, -int(x.numerator), a) for x, a in zip(netflow, balances, strict=True)]
    return Constraints([sparse_row(size, 0, {i: 1}) for i in range(size)], equations)
