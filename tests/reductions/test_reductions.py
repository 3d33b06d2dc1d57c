"""Reductions nest, share equal parts, and show in the log as a tree."""

import logging
from math import comb, prod

import pytest
from references import enumerate_sum, hull, polynomial_ring
from sage.rings.rational_field import QQ

import sage_topehrhart as st
from sage_topehrhart._choice import portfolio
from sage_topehrhart._numbers import primitive
from sage_topehrhart._polytopes.points import ConvexHull
from sage_topehrhart._reductions.reduction import Reduction
from sage_topehrhart._steps.terms import sum_terms


def logged(caplog, compute):
    with caplog.at_level(logging.INFO, "sage_topehrhart"):
        return compute(), [message.partition("; estimates")[0] for message in caplog.messages]


class Bisection(Reduction):
    """A long segment is its two halves, less their common point. Without a weight, they may be translated."""

    name = "bisection"
    algorithm = None
    is_decisive = True

    @classmethod
    def concerns(cls, job):
        return job.polytope.ambient_dim == 1 and max(job.polytope.vertices)[0][0] % 2 == 0

    def parts(self):
        job, half = self.job, max(self.job.polytope.vertices)[0][0] // 2
        halves = [self.part(ConvexHull([((0,), 1), ((half,), 1)]), job.weight, job.order) for _ in range(2)]
        return halves + [self.part(ConvexHull([((0,), 1)]), job.weight.scaled(-1), 0)] * (job.order > 0)

    def combine(self, results):
        return sum_terms(results)


def test_equal_parts_are_solved_once(monkeypatch, caplog):
    """Without sharing there would be 2^60 of them."""
    monkeypatch.setattr(portfolio, "METHODS", [Bisection, *portfolio.METHODS])
    assert st.ehrhart_quasipolynomial([[0], [3 * 2**60]]) == 3 * 2**60 * QQ["n"].gen() + 1
    _, lines = logged(caplog, lambda: st.top_ehrhart([[0], [12]], 1, algorithm="triangulation"))
    assert lines == [
        "reduction: bisection",
        "+- dimension 1, top 1: reduction: bisection",
        "|  +- dimension 1, top 1: route: the triangulation of the polytope",
        "|  +- dimension 1, top 1: as before",
        "+- dimension 1, top 1: as before",
    ]


def test_a_multiple_of_a_lift_with_open_faces(caplog):
    x = polynomial_ring(2).gen(0)
    P = st.inequality_polytope([[0, 0, 1], [1, -1, -1]], strict=[[0, 1, 0]])
    E, lines = logged(caplog, lambda: st.ehrhart_quasipolynomial(3 * P, weight=x + 1, algorithm="lift"))
    for n in range(1, 6):
        assert E(n) == sum((a + 1) * (3 * n - a + 1) for a in range(1, 3 * n + 1))
    assert lines[0] == "reduction: the polytope of which this is a multiple"
    assert lines[1] == "+- dimension 2, top 4: reduction: the lift to a polytope with no weight"
    assert lines[2].startswith("|  +- dimension 3, top 4: ")


@pytest.mark.parametrize("algorithm", ["auto", "faces", "local", "counting"])
def test_open_facets_of_a_flat_polytope_with_a_step(algorithm):
    """The positive solutions of 2a + 2b + 2c = n."""
    units = [[0, *[int(i == j) for j in range(3)]] for i in range(3)]
    E = st.ehrhart_quasipolynomial(
        st.inequality_polytope([], [[-1, 2, 2, 2]], strict=units), algorithm=algorithm
    )
    assert [E(n) for n in range(1, 13)] == [(n % 2 == 0) * comb(max(n // 2 - 1, 0), 2) for n in range(1, 13)]


def test_a_part_that_no_route_takes_is_the_reason():
    P = st.inequality_polytope([[0, 1]], strict=[[1, -1]])
    with pytest.raises(ValueError, match=r"open faces does not apply, because .* real dilations"):
        st.top_ehrhart(P, dilation="real", algorithm="vertices")


def test_positivity_in_stages_keeps_what_the_parts_have_learnt():
    points = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 13)]
    rows = [primitive(list(map(int, row)))[0] for row in hull(points).inequalities_list()]
    report = st.ehrhart_positivity(-st.inequality_polytope(rows))
    assert report.witness == (1, 1, QQ(-1) / 6)
    h = prod(x + 1 for x in polynomial_ring(3).gens())
    lifted = st.ehrhart_positivity(st.inequality_polytope(rows), weight=h, algorithm="lift")
    assert lifted.result == st.top_ehrhart(points, len(lifted.signs), weight=h, algorithm="faces")
    assert st.ehrhart_value(points, 2, weight=h, algorithm="lift") == enumerate_sum(hull(points), 2, h)
