"""Seeded polytopes and weights for the benchmarks, as plain data that we and the peers can all read."""

from fractions import Fraction
from itertools import combinations, permutations
from random import Random


def simplex(dim, bound=99, denominators=1, seed=0):
    """Coordinates a/b with |a| <= bound and b <= denominators. With both defaults, the paper's simplices."""
    rng = Random(f"simplex {dim} {seed}")
    return {
        "vertices": [
            [str(Fraction(rng.randint(-bound, bound), rng.randint(1, denominators))) for _ in range(dim)]
            for _ in range(dim + 1)
        ]
    }


def _unit(size, *places):
    return [int(i in places) for i in range(size)]


def birkhoff(size):
    cells = size * size
    lines = [range(i * size, (i + 1) * size) for i in range(size)] + [
        range(j, cells, size) for j in range(size - 1)
    ]
    return {
        "vertices": [
            _unit(cells, *[i * size + j for i, j in enumerate(p)]) for p in permutations(range(size))
        ],
        "ieqs": [[0, *_unit(cells, i)] for i in range(cells)],
        "eqns": [[-1, *_unit(cells, *line)] for line in lines],
    }


def hypersimplex(ones, size):
    return {
        "vertices": [_unit(size, *places) for places in combinations(range(size), ones)],
        "ieqs": [[0, *_unit(size, i)] for i in range(size)]
        + [[1, *[-x for x in _unit(size, i)]] for i in range(size)],
        "eqns": [[-ones, *[1] * size]],
    }


def order_polytope(size, covers):
    """The points of the unit cube with x_i <= x_j for each cover (i, j)."""
    lower, upper = {i for i, _ in covers}, {j for _, j in covers}
    rows = [[0, *_unit(size, i)] for i in range(size) if i not in upper]
    rows += [[1, *[-x for x in _unit(size, i)]] for i in range(size) if i not in lower]
    return {"ieqs": rows + [[0, *[(c == j) - (c == i) for c in range(size)]] for i, j in covers]}


def zigzag(size):
    return order_polytope(size, [(i, i + 1) if i % 2 == 0 else (i + 1, i) for i in range(size - 1)])


def chain(size):
    return order_polytope(size, [(i, i + 1) for i in range(size - 1)])


def antichains(below, above):
    return order_polytope(below + above, [(i, below + j) for i in range(below) for j in range(above)])


def knapsack(parts):
    size = len(parts)
    return {
        "vertices": [[str(Fraction(x, a)) for x in _unit(size, i)] for i, a in enumerate(parts)],
        "parts": list(parts),
    }


def cube(dim, side=1):
    return {"vertices": [[side * (i >> j & 1) for j in range(dim)] for i in range(2**dim)]}


def form_power(dim, power):
    rng = Random(f"form {dim}")
    return {"form": [rng.randint(1, 10**6) for _ in range(dim)], "power": power}


def polyhedron(shape):
    """Build the Sage polyhedron, with the backend that is quick for its size."""
    import sage_topehrhart  # noqa: F401

    # isort: split
    from sage.geometry.polyhedron.constructor import Polyhedron
    from sage.rings.rational_field import QQ

    keys = ("ieqs", "eqns") if "ieqs" in shape else ("vertices",)
    rows = {key: [[QQ(x) for x in row] for row in shape[key]] for key in keys if key in shape}
    return Polyhedron(**rows, base_ring=QQ, backend="normaliz" if "ieqs" in shape else "ppl")


def weight(spec, dim):
    """Build a weight from ``form_power``, or from {"monomials": [[coefficient, {variable: exponent}]]}."""
    from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
    from sage.rings.rational_field import QQ

    from sage_topehrhart import LinearFormPower

    if "form" in spec:
        return LinearFormPower(spec["form"], spec["power"])
    terms = {tuple(exponents.get(str(i), 0) for i in range(dim)): c for c, exponents in spec["monomials"]}
    return PolynomialRing(QQ, dim, [f"x{i}" for i in range(dim)])(terms)
