"""Facets from points and vertices from inequalities, against Sage's polyhedra."""

from math import inf
from random import Random

import pytest
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ

import sage_topehrhart as st
from sage_topehrhart._inputs import as_polytope
from sage_topehrhart._polytopes import duality


@pytest.mark.parametrize("library", [duality._FEW_RAYS, 0])
@pytest.mark.parametrize("bound", [1, 3, 2**7, 2**14, 2**20, 2**70])
def test_both_ways_at_every_size_of_numbers(monkeypatch, bound, library):
    monkeypatch.setattr(duality, "_FEW_RAYS", library)
    rng = Random(bound)
    for _ in range(12):
        d = rng.randint(1, 5)
        points = [
            [QQ(rng.randint(-bound, bound)) / rng.choice([1, 1, 2]) for _ in range(d)]
            for _ in range(rng.choice([d + 2, 10, 70 if d < 4 else 9]))
        ]
        points = [[*x, sum(x) + 1] for x in points] if rng.random() < 0.3 else points
        Q = Polyhedron(points)
        for P in map(as_polytope, [points, st.inequality_polytope(Q.inequalities(), Q.equations())]):
            vertices = [tuple(QQ(c) / q for c in x) for x, q in P.vertices]
            assert sorted(vertices) == sorted(map(tuple, Q.vertices())) and len(P.facets) == Q.n_facets()
            assert Polyhedron(ieqs=P.facets, eqns=P.equations, base_ring=QQ) == Q
            for x, through in zip(vertices, P.incidences, strict=True):
                values = [row[0] + sum(map(QQ.prod, zip(row[1:], x, strict=True))) for row in P.facets]
                assert list(through) == [i for i, value in enumerate(values) if not value]


def test_a_hull_stops_at_its_budget_and_resumes():
    P = as_polytope(st.birkhoff_polytope(5))
    P.list_some(1e-6)
    assert not P.is_listed
    P.list_some(inf)
    assert (len(P.vertices), len(P.facets)) == (120, 25)
