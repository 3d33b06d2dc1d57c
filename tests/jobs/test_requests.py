"""When two requests count as equal, and interpolation."""

from itertools import combinations

from gmpy2 import mpq
from sage.combinat.posets.posets import Poset
from sage.rings.rational_field import QQ

import sage_topehrhart as st
from sage_topehrhart._cones.dilation import Dilation
from sage_topehrhart._inputs import as_polytope
from sage_topehrhart._jobs.interpolation import polynomial_through
from sage_topehrhart._jobs.request import Request
from sage_topehrhart._weights import read_weight

ROWS = [[0, 1, 0], [0, 0, 1], [1, -1, -1]]
POINTS = [(0, 0), (2, 0), (0, 1)]


def key(P, weight=None, n=None, real=False, algorithm="auto"):
    return Request(as_polytope(P), read_weight(weight, 2, None), Dilation(n, real), algorithm).key


def test_the_order_of_a_description_does_not_matter():
    assert key(st.inequality_polytope(ROWS)) == key(st.inequality_polytope(ROWS[::-1]))
    assert key(POINTS) == key(POINTS[::-1])
    opened = as_polytope(st.inequality_polytope(ROWS[1:], strict=ROWS[:1]))
    assert key(opened) != key(opened.closure()) == key(st.inequality_polytope(ROWS))


def test_whatever_changes_the_answer_changes_the_key():
    x, y = QQ["x, y"].gens()
    chain, form = Poset({0: [1]}), st.LinearFormPower
    keys = [
        key(POINTS),
        *[key(POINTS, h) for h in (2, x, y, form([1, 1], 1), form([1, 1], 1, constant=1))],
        *[key(POINTS, n=mpq(2)), key(POINTS, real=True), key(POINTS, algorithm="faces")],
        key(st.inequality_polytope(ROWS)),
        key(st.inequality_polytope(ROWS[1:], ROWS[:1])),
        key(st.inequality_polytope(ROWS[1:], strict=ROWS[:1])),
        key(st.inequality_polytope(ROWS, congruences=[[1, 1, 2]])),
        *[key(k * st.hypersimplex(1, 2)) for k in (1, 2, -2)],
        key(st.hypersimplex(2, 2)),
        key(st.order_polytope(chain)),
        key(st.chain_polytope(chain)),
    ]
    assert all(a != b for a, b in combinations(keys, 2))


def test_interpolation():
    f, start = QQ["n"]([3, 0, -5, 7]), QQ(-5) / 2
    values = [int(8 * f(start + 3 * k)) for k in range(4)]
    assert polynomial_through(mpq(-5, 2), 3, values) == [24, 0, -40, 56]
