"""
Prove that a matrix is totally unimodular, by recognising it or its transpose as a network matrix.

Those include the incidence matrices of directed and of bipartite graphs, interval matrices, and unions of two
laminar families. The test is Theorem 20.1 in A. Schrijver, *Theory of Linear and Integer Programming*.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

Line = dict[int, int]  # the nonzero entries of a row or a column


def is_proved_totally_unimodular(rows: Iterable[Sequence[int]]) -> bool:
    """Return True only if every minor is 0, 1 or -1. False proves nothing."""
    lines = [{j: x for j, x in enumerate(row) if x} for row in rows]
    if any(abs(x) > 1 for line in lines for x in line.values()):
        return False
    size = -1
    while size != (size := sum(map(len, lines))):  # until no entry is dropped
        lines = _essential(_transposed(_essential(_transposed(_essential(lines)))))
    return _is_network(lines) or _is_network(_transposed(lines))


def _transposed(lines: Sequence[Line]) -> list[Line]:
    result: dict[int, Line] = defaultdict(dict)
    for i, line in enumerate(lines):
        for j, x in line.items():
            result[j][i] = x
    return list(result.values())


def _essential(lines: Sequence[Line]) -> list[Line]:
    """Drop the unit vectors, and the lines that repeat another up to sign. Neither brings a new minor."""
    signed = {
        frozenset((j, x * line[min(line)]) for j, x in line.items()): 1 for line in lines if len(line) > 1
    }
    return [dict(sorted(entries)) for entries in signed]


def _is_network(matrix: Sequence[Line]) -> bool:
    """Tell whether the rows are the arcs of a tree in which each of the given columns is a path."""
    stack = [matrix]
    while stack:
        columns = stack.pop()
        longest = max(columns, key=len, default={})
        if len(longest) <= 2:
            # The rows must take signs such that each column of two entries adds up to zero.
            if not _has_signs((*column, -_product(column)) for column in columns if len(column) == 2):
                return False
            continue
        # Of three arcs on a path, the middle one separates the tree.
        for arc in list(longest)[:3]:
            if len(sides := _sides(columns, arc)) > 1:
                break
        else:
            return False
        through = {c for c, column in enumerate(columns) if arc in column}
        traces = [[{c for c in through if row in columns[c]} for row in side] for side in sides]
        unions = [set().union(*trace) for trace in traces]
        cuts = [[any(t & union and not union <= t for t in trace) for union in unions] for trace in traces]
        # Parts that cut each other must hang from different ends of the arc.
        pairs = combinations(range(len(sides)), 2)
        if not _has_signs((k, m, -1) for k, m in pairs if cuts[k][m] and cuts[m][k]):
            return False
        for side in sides:
            parts = [{row: x for row, x in column.items() if row in side or row == arc} for column in columns]
            stack.append(_essential(parts))
    return True


def _product(column: Line) -> int:
    first, second = column.values()
    return first * second


def _sides(columns: Sequence[Line], arc: int) -> list[set[int]]:
    """Return the classes of the other rows, as the columns that avoid ``arc`` connect them."""
    classes = {row: {row} for column in columns for row in column if row != arc}
    for column in columns:
        if arc not in column and len(met := {id(classes[row]): classes[row] for row in column}) > 1:
            union = set().union(*met.values())
            classes.update(dict.fromkeys(union, union))
    return list({id(rows): rows for rows in classes.values()}.values())


def _has_signs(conditions: Iterable[Sequence[int]]) -> bool:
    """Tell whether there are signs s with ``s[i] * s[j] == product`` for each (i, j, product)."""
    neighbours = defaultdict(list)
    for i, j, product in conditions:
        neighbours[i].append((j, product))
        neighbours[j].append((i, product))
    signs: dict[int, int] = {}
    for start in neighbours:
        stack = [] if start in signs else [(start, 1)]
        while stack:
            i, sign = stack.pop()
            if i not in signs:
                signs[i] = sign
                stack += [(j, sign * product) for j, product in neighbours[i]]
            elif signs[i] != sign:
                return False
    return True
