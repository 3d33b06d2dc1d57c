"""The fast routes and the two step-by-step routes give equal results, whatever the options."""

import random
from itertools import product
from math import prod

import pytest

from sage_topehrhart import LinearFormPower, ehrhart_coefficients, ehrhart_quasipolynomial, top_ehrhart

# isort: split
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

ROUTES = ["series", "normaliz"]


def random_polytope(rng, dim, flat):
    """A rational polytope; a flat one lies in a hyperplane that may miss the lattice."""
    while True:
        count = dim + rng.randint(1, 2)
        points = [[QQ(rng.randint(-2, 2)) / rng.randint(1, 2) for _ in range(dim)] for _ in range(count)]
        if flat:
            slopes, level = (
                [rng.randint(-1, 1) for _ in range(dim)],
                QQ(rng.randint(1, 2)) / rng.randint(1, 3),
            )
            points = [[*x, level + sum(a * y for a, y in zip(slopes, x, strict=True))] for x in points]
        P = Polyhedron(points)
        if P.dim() == dim:
            return P


def random_weight(rng, kind, size):
    x = PolynomialRing(QQ, size, "x").gens()
    if kind == "polynomial":
        return QQ(rng.randint(1, 5)) / 3 * prod(rng.choices(x, k=2)) - rng.choice(x) + rng.randint(0, 2)
    if kind == "power":
        return LinearFormPower([1, *[rng.randint(-1, 1) for _ in x[1:]]], rng.randint(1, 3))
    return None


@pytest.mark.parametrize(
    ("kind", "flat", "interior", "dilation"),
    list(product(["none", "polynomial", "power"], [False, True], [False, True], ["integer", "real"])),
)
def test_equal_results(kind, flat, interior, dilation):
    rng = random.Random(f"{kind} {flat} {interior} {dilation}")
    for dim in (1, 2) if interior and kind != "power" else (2, 3):
        P = random_polytope(rng, dim, flat)
        terms = rng.randint(2, 3 if dim == 3 and kind != "none" else 6)
        options = {
            "weight": random_weight(rng, kind, P.ambient_dim()),
            "interior": interior,
            "dilation": dilation,
        }
        expected = top_ehrhart(P, terms, **options)
        top = dim + (0 if kind == "none" else options["weight"].degree())
        degrees = range(top, -1, -1)[:terms]
        n = QQ(10**50 + rng.randint(1, 12)) / (2 if dilation == "real" else 1)
        numbers = ehrhart_coefficients(P, n, terms, **options)
        for algorithm in ROUTES:
            result = top_ehrhart(P, terms, algorithm=algorithm, **options)
            if dilation == "real" and dim == 3:  # too many jumps for == to prove the equality quickly
                for x in [QQ(1) / 2, QQ(1), QQ(7) / 3, QQ(12), QQ(1009) / 97, n]:
                    assert [result[m](x) for m in degrees] == [expected[m](x) for m in degrees]
            else:
                assert result == expected
        assert ehrhart_coefficients(P, n, terms, algorithm=rng.choice(ROUTES), **options) == numbers


@pytest.mark.parametrize("algorithm", ROUTES)
def test_truncation_in_higher_dimension(algorithm):
    rng = random.Random(3)
    P = Polyhedron([[QQ(rng.randint(-3, 3)) / rng.randint(1, 2) for _ in range(5)] for _ in range(6)])
    assert P.dim() == 5
    assert top_ehrhart(P, 3, algorithm=algorithm) == top_ehrhart(P, 3)


@pytest.mark.parametrize("algorithm", ROUTES)
def test_workers_do_not_change_the_result(algorithm):
    P = Polyhedron([(0, 0), (QQ(7) / 2, 0), (2, QQ(5) / 3), (0, 1)])
    options = {"weight": LinearFormPower([1, 0], 2)}
    assert ehrhart_quasipolynomial(P, algorithm=algorithm, workers=2, **options) == ehrhart_quasipolynomial(
        P, **options
    )


def test_normaliz_refuses_what_the_series_route_computes():
    P = Polyhedron([(0, 0), (1, 0), (3**30, 10**15 + 37)])
    with pytest.raises(ValueError, match=r'index \d+ .*algorithm="auto"'):
        ehrhart_quasipolynomial(P, algorithm="normaliz")
    assert ehrhart_quasipolynomial(P, algorithm="series") == ehrhart_quasipolynomial(P)


@pytest.mark.parametrize("algorithm", ROUTES)
def test_equality_is_decided_for_real_dilations_with_many_jumps(algorithm):
    rows = ["-1/3 0 -2/3", "-1 0 -1", "1/3 -2 1", "3/2 0 -2/3"]
    P = [list(map(QQ, row.split())) for row in rows]
    E = ehrhart_quasipolynomial(P, dilation="real")
    assert ehrhart_quasipolynomial(P, dilation="real", algorithm=algorithm) == E
