"""Linear programs and the proof of total unimodularity, against vertices and minors."""

from itertools import combinations, pairwise
from random import Random

import pytest
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

from sage_topehrhart._linear.network_matrices import is_proved_totally_unimodular
from sage_topehrhart._linear.programs import LinearProgram


@pytest.mark.parametrize("bound", [1, 3, 2**14, 2**19, 2**29, 2**58, 2**70])
def test_an_optimum_is_the_best_vertex_at_every_size_of_numbers(bound):
    rng, feasible = Random(bound), 0
    for _ in range(40):
        d = rng.randint(1, 4)

        def rows(count, d=d):
            return [tuple(rng.randint(-bound, bound) for _ in range(d + 1)) for _ in range(count)]

        cube = [(2, *[s * (i == j) for j in range(d)]) for i in range(d) for s in (1, -1)]
        ieqs, eqns = rows(rng.randint(0, 5)) + cube, rows(rng.choice([0, 0, 1]))
        P, program = Polyhedron(ieqs=ieqs, eqns=eqns, base_ring=QQ), LinearProgram(d, ieqs, eqns)
        assert program.is_feasible() == (not P.is_empty())
        for form in rows(3) if program.is_feasible() else ():
            x, q = program.maximum(form[1:])
            assert vector(x) / q in P
            assert vector(x) / q * vector(form[1:]) == max(
                v.vector() * vector(form[1:]) for v in P.vertices()
            )
            feasible += 1
    assert feasible > 20


def test_what_is_proved_totally_unimodular_is_so():
    rng, verdicts = Random(0), []
    for _ in range(1500):
        entries = rng.choice([[0, 1], [0, 0, 1], [0, 0, 1, -1], [0, 0, 0, 1, 1, -1]])
        width = rng.randint(2, 5)
        A = matrix([[rng.choice(entries) for _ in range(width)] for _ in range(rng.randint(2, 6))])
        is_so = all(abs(x) <= 1 for k in range(2, min(A.dimensions()) + 1) for x in A.minors(k))
        verdicts.append((is_proved_totally_unimodular([list(map(int, row)) for row in A]), is_so))
    assert (True, False) not in verdicts
    assert verdicts.count((True, True)) > 300 and verdicts.count((False, True)) < 3


def test_network_matrices_are_recognised_and_not_with_one_sign_changed():
    rng, spoiled = Random(1), 0
    for _ in range(60):
        size = rng.randint(3, 14)
        arcs = [
            rng.choice([(i, j), (j, i)]) for i in range(1, size) for j in [rng.randrange(max(0, i - 3), i)]
        ]
        paths = [
            Graph(arcs).shortest_path(*ends) for ends in rng.choices(list(combinations(range(size), 2)), k=20)
        ]
        steps = [set(pairwise(path)) for path in paths]
        rows = [[((u, v) in path) - ((v, u) in path) for path in steps] for u, v in arcs]
        assert is_proved_totally_unimodular(rows) and is_proved_totally_unimodular(zip(*rows, strict=True))
        row = max(rows, key=lambda row: sum(map(abs, row)))
        row[rng.choice([j for j, x in enumerate(row) if x])] *= -1
        if any(abs(x) > 1 for x in matrix(rows).minors(2)):
            assert not is_proved_totally_unimodular(rows)
            spoiled += 1
    assert spoiled > 10
