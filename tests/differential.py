#!/usr/bin/env python3
"""
Hunt for wrong values on seeded random inputs.

    python tests/differential.py --count 20000      every kind in turn
    python tests/differential.py --kind huge --first 1234 --count 1      one input again

Each input is compared with enumeration, Normaliz, barvinok, an identity or our other algorithms. Half
of the computations have the choices made at random, so that small inputs reach every route.
"""

import argparse
import sys
import time
import traceback
from collections import Counter
from contextlib import ExitStack, contextmanager
from math import prod
from random import Random
from unittest.mock import patch

from references import (
    PeerFailed,
    barvinok_sum,
    box,
    enumerate_sum,
    hull,
    normaliz_constituents,
    polynomial_ring,
)

# isort: split
from random_definitions import FAMILIES, random_rows
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_topehrhart import LinearFormPower, ehrhart_coefficients, ehrhart_value, top_ehrhart
from sage_topehrhart._cones import costs, decomposition
from sage_topehrhart._kernel.modular import prime
from sage_topehrhart._routes import choice
from sage_topehrhart._routes.faces import brion_terms, face_sum, over_faces
from sage_topehrhart._routes.faces.patching import Patching
from sage_topehrhart._routes.vertices import vertex_sum

EDGES = (31, 32, 53, 59, 60, 63, 64, 127, 128)


@contextmanager
def random_choices(rng, small=True):
    """Override the cost model. With ``small`` false, keep the choices that stay fast on large indices."""
    choose_method = costs.choose_method

    def any_method(dim, order, points, log_indices, q, dilation):
        method = choose_method(dim, order, points, log_indices, q, dilation)
        if not small or max(log_indices.values()) > 12:
            return method
        kernel = not dilation.real and (dilation.n is not None or q < 100) and rng.random() < 0.6
        return method._replace(
            formula=not kernel, dual=rng.random() < 0.5, spread=rng.choice([2, method.spread])
        )

    patches = [
        patch.object(costs, "choose_method", any_method),
        patch.object(Patching, "is_crowded", lambda self, points: self.closed is None and self.order < 6),
        patch.object(face_sum, "_BATCH_TERMS", 3),
        patch.object(vertex_sum, "_SLOW_CONE", 0.0),
        patch.object(costs, "MOST_WORDS", 200 if small else 2**24),
        patch.object(decomposition, "WORD_LIMIT", 64 if small else 2**40),
        patch.object(
            brion_terms, "choose_patching", lambda cone, order: Patching(len(cone.generators), order)
        ),
        patch.object(choice, "ROUTES", [route for route in choice.ROUTES if route.algorithm != "vertices"]),
    ]
    with ExitStack() as stack:
        if rng.random() < 0.5:
            for override in patches:
                if rng.random() < 0.5:
                    stack.enter_context(override)
        yield


def random_points(rng, dim, size, denominators, extra):
    return [
        [QQ(rng.randint(-size * q, size * q)) / q for q in [rng.choice(denominators) for _ in range(dim)]]
        for _ in range(dim + 1 + extra)
    ]


def random_polytope(rng, dims=(1, 2, 2, 3, 3, 3, 4), flat=0.25):
    """A small simplex, box or hull, often degenerate, sometimes in a larger space."""
    dim = rng.choice(dims)
    size = {1: 5, 2: 4, 3: 2}.get(dim, 1)
    denominators = rng.choice([[1], [1], [1, 2], [1, 2, 3], [3], [1, 1, 4], [1, 5, 7]][: 7 if dim < 4 else 3])
    points = random_points(rng, dim, size, denominators, rng.choice([-1, 0, 0, 0, 1, 2, 4]))
    if rng.random() < 0.1 and len(points) > 1 and dim < 4:
        points = [[points[i >> j & 1][j] for j in range(dim)] for i in range(2**dim)]
    if rng.random() < flat and dim < 4:
        row = [QQ(rng.randint(-2, 2)) / rng.choice([1, 1, 2]) for _ in range(dim)]
        level, place = QQ(rng.randint(-3, 3)) / rng.choice([1, 1, 2, 3]), rng.randint(0, dim)
        points = [[*x[:place], level + vector(row) * vector(x), *x[place:]] for x in points]
    return hull(points)


def random_weight(rng, size, degree=3):
    """A weight as the package gets it, and expanded. Its forms are often orthogonal to edges."""
    ring, kind = polynomial_ring(size), rng.random()
    if kind < 0.35:
        return None, ring.one()
    weight = expanded = ring.zero()
    for _ in range(rng.randint(1, 3) if kind < 0.8 else 0):
        monomial = prod([rng.choice(ring.gens()) for _ in range(rng.randint(0, degree))], start=ring.one())
        weight = expanded = expanded + QQ(rng.randint(-5, 5)) / rng.randint(1, 3) * monomial
    for _ in range(rng.randint(1, 2) if kind > 0.65 else 0):
        form = [QQ(rng.choice([0, 0, 1, -1, 2, 7])) / rng.choice([1, 1, 3]) for _ in range(size)]
        M, c = rng.randint(0, degree + 1), rng.choice([1, -2, QQ(3) / 4])
        weight = c * LinearFormPower(form, M) + weight
        expanded += c * sum(a * x for a, x in zip(form, ring.gens(), strict=True)) ** M
    return weight, expanded


def random_options(rng, weight, real=0.2):
    return {
        "weight": weight,
        "interior": rng.random() < 0.25,
        "dilation": "real" if rng.random() < real else "integer",
    }


def real_share(P):
    """Real dilations give long formulas, so they are rare where the indices are large."""
    largest = max(abs(x) for row in P.Hrepresentation() for x in row)
    return 0.25 if P.dim() < 3 or largest < 12 else 0.1 if P.dim() == 3 and largest < 200 else 0


def random_dilation(rng, options, most):
    return QQ(rng.randint(1, 6 * most)) / 6 if options["dilation"] == "real" else QQ(rng.randint(1, most))


def near_edge(rng):
    """A number close to a power of two at which words overflow, or a multiple of a prime of the kernel."""
    if rng.random() < 0.25:
        return prime(rng.randint(0, 3)) * rng.choice([1, 1, 2, prime(rng.randint(0, 2))])
    return 2 ** rng.choice(EDGES) // rng.choice([1, 1, 2, 3]) + rng.randint(-3, 3)


def same(got, expected, *context):
    assert got == expected, (got, expected, *context)


def check_consistency(rng, P, E, options, n, small=True):
    """The numeric and the truncated results must be the top of the complete one."""
    with random_choices(rng, small):
        values = ehrhart_coefficients(P, n, None, **options)
    top = len(values) - 1
    same(values, [E[m](n) for m in range(top, -1, -1)], "at", n)
    terms = rng.randint(1, top + 1)
    with random_choices(rng, small):
        truncated = top_ehrhart(P, terms, **options)
    same([truncated[top - k](n) for k in range(terms)], values[:terms], "truncated at", n)


def enumeration(rng):
    """Small polytopes with every option, against the sum over their points."""
    P = random_polytope(rng)
    weight, h = random_weight(rng, P.ambient_dim(), 3 if P.dim() < 3 else 2)
    options = random_options(rng, weight, real_share(P))
    with random_choices(rng):
        E = top_ehrhart(P, None, **options)
    dilations = [random_dilation(rng, options, most) for most in (1, 2, 3, 7)] + [0] * (
        not options["interior"]
    )
    for n in dilations:
        if prod(map(len, box(P, n))) < 5000:
            same(E(n), enumerate_sum(P, n, h, options["interior"]), P.vertices_list(), options, n)
    check_consistency(rng, P, E, options, random_dilation(rng, options, 10**30))


def normaliz(rng):
    """Each coefficient of each constituent, up to dimension 7."""
    dim = rng.randint(2, 7)
    if dim < 4:
        P = random_polytope(rng, [dim])
    else:
        low, scale = rng.choice([0, 0, -1]), [rng.choice([1, 1, 1, 2, 3]) for _ in range(20)]
        count = dim + rng.choice([1, 1, 2, 3, 5])
        P = hull([[QQ(rng.randint(low, 1)) / scale[i] for _ in range(dim)] for i in range(count)])
    constituents = normaliz_constituents(P)
    terms = rng.randint(1, P.dim() + 2)
    with random_choices(rng):
        E = top_ehrhart(P, terms)
    for r in rng.sample(range(len(constituents)), min(12, len(constituents))):
        expected = constituents[r] + [0] * (P.dim() + 1)
        for m in range(max(0, P.dim() + 1 - terms), P.dim() + 1):
            same(E[m](r), expected[m], P.vertices_list(), terms, m, r)


def barvinok(rng):
    """Weights on polytopes too large to enumerate."""
    dim = rng.choice([2, 2, 3])
    denominators = rng.choice([[1], [1, 2, 3], [1, 11], [97, 101] if dim == 2 else [5]])
    P = hull(
        random_points(rng, dim, rng.choice([30, 1000] if dim == 2 else [6]), denominators, rng.choice([0, 1]))
    )
    weight, h = random_weight(rng, dim, 2)
    options = random_options(rng, weight, 0.2 if dim == 2 else 0)
    with random_choices(rng, small=False):
        E = top_ehrhart(P, None, **options)
    n = random_dilation(rng, options, 10**6)
    same(E(n), barvinok_sum(P, n, h, options["interior"]), P.vertices_list(), options, n)
    check_consistency(rng, P, E, options, n, small=False)


def algorithms(rng):
    """The two routes that follow the paper."""
    P = random_polytope(rng, (1, 2, 2, 2, 3))
    options = random_options(rng, random_weight(rng, P.ambient_dim(), 2 if P.dim() < 3 else 1)[0])
    terms, n = rng.randint(1, 5), random_dilation(rng, options, 1000)
    with random_choices(rng):
        values = ehrhart_coefficients(P, n, terms, **options)
    algorithm = "normaliz" if P.dim() < 3 and rng.random() < 0.5 else "series"
    same(
        values,
        ehrhart_coefficients(P, n, terms, algorithm=algorithm, **options),
        P.vertices_list(),
        options,
        n,
    )


def distorted(rng):
    """Small polytopes, made thin by huge unimodular maps and moved far away."""
    P = random_polytope(rng)
    size = P.ambient_dim()
    _, h = random_weight(rng, size, 2)
    options = random_options(rng, h, real_share(P))
    A = matrix.identity(ZZ, size)
    for _ in range(rng.randint(1, 3) if size > 1 else 0):
        A.add_multiple_of_row(
            *rng.sample(range(size), 2), rng.choice([near_edge(rng), 2**15 + 1, -(2**29), 1])
        )
    still = h.degree() > 0 or options["dilation"] == "real"
    shift = vector([0 if still else rng.choice([0, near_edge(rng)]) for _ in range(size)])
    image = hull([A * vertex.vector() + shift for vertex in P.vertices()])
    moved = h.parent()(h(*(A.inverse().change_ring(h.parent()) * vector(h.parent().gens()))))
    terms, n = rng.randint(1, 6), random_dilation(rng, options, 1000)
    expected = ehrhart_coefficients(P, n, terms, **options)
    options["weight"] = moved
    with random_choices(rng):
        same(ehrhart_coefficients(image, n, terms, **options), expected, image.vertices_list(), options, n)
    E, top = top_ehrhart(image, terms, **options), P.dim() + max(h.degree(), 0)
    same([E[top - k](n) for k in range(len(expected))], expected, image.vertices_list(), options, n)


def huge(rng):
    """Indices, coordinates and denominators around the sizes of words, against barvinok."""
    dim = rng.choice([1, 2, 2, 2, 3])
    points = random_points(rng, dim, 2, rng.choice([[1], [1, 2, 3]]) if dim < 3 else [1], 0)
    style = rng.choice(["coordinate", "denominator", "both"] if dim < 3 else ["coordinate"])
    for _ in range(rng.randint(1, 3) if dim < 3 else 1):
        i, j = rng.randint(0, dim), rng.randrange(dim)
        if style != "denominator":
            points[i][j] += rng.choice([1, -1]) * near_edge(rng)
        if style != "coordinate":
            points[i][j] += QQ(rng.randint(1, 2**70)) / near_edge(rng)
    P = hull(points)
    weight, h = random_weight(rng, dim, 1)
    options = random_options(rng, weight, 0.1 if dim < 3 else 0)
    n = random_dilation(rng, options, rng.choice([3, 2**64]))
    with random_choices(rng, small=False):
        values = ehrhart_coefficients(P, n, None, **options)
    total = sum(c * n**m for m, c in enumerate(reversed(values)))
    same(total, barvinok_sum(P, n, h, options["interior"]), P.vertices_list(), options, n)
    if dim < 3 or rng.random() < 0.5:
        check_consistency(rng, P, top_ehrhart(P, None, **options), options, n, small=False)


def products(rng):
    """Dimensions up to 9, truncated: a product in a disguising basis against its factors."""
    factors = [random_polytope(rng, (1, 2, 2, 3), flat=0.1) for _ in range(rng.randint(2, 3))]
    if prod(P.n_vertices() for P in factors) > 50:
        factors = [hull(P.vertices_list()[:4]) for P in factors[:2]]
    terms, n = rng.randint(1, 5), rng.randint(0, 10**6)
    expected, P = QQ["t"].one(), None
    for factor in factors:
        expected *= QQ["t"](ehrhart_coefficients(factor, n, None))
        P = factor if P is None else P * factor
    A = matrix.identity(ZZ, P.ambient_dim())
    for _ in range(8):
        A.add_multiple_of_row(*rng.sample(range(A.nrows()), 2), rng.randint(-3, 3))
    P = hull([A * vertex.vector() for vertex in P.vertices()])
    with random_choices(rng):
        E = top_ehrhart(P, terms)
    count = min(terms, P.dim() + 1)
    same([E[P.dim() - k](n) for k in range(count)], [expected[k] for k in range(count)], P.vertices_list(), n)


def simplices(rng):
    """Large indices in dimensions 4 to 9: cutting a simplex in two must keep its volume and its count."""
    dim = rng.randint(4, 9)
    terms = rng.choice([3, 3, 4, 5] if dim < 6 else [3, 3, 4])
    denominators = rng.choice([[1], [1], [1, 2]]) if dim < 7 or terms == 3 else [1]
    points = [vector(x) for x in random_points(rng, dim, rng.choice([3, 20]), denominators, 0)]
    if hull(points).dim() < dim:
        return simplices(rng)
    points[1] = 2 * points[1] - points[0] if denominators == [1] else points[1]
    middle, n = (points[0] + points[1]) / 2, rng.randint(0, 1000)
    weight = rng.choice(
        [None, LinearFormPower([rng.randint(-1, 1) for _ in range(dim - 1)] + [1], rng.randint(1, 5))]
    )

    def values(vertices, count):
        with random_choices(rng, small=False):
            return vector(ehrhart_coefficients(hull(vertices), n, count, weight=weight))

    halves = values([middle, *points[1:]], terms) + values([points[0], middle, *points[2:]], terms)
    wall = vector([0, *values([middle, *points[2:]], terms - 1)])
    same(values(points, terms), halves - wall, points, weight, n)


def hulls(rng):
    """Large indices at vertices that are not simple: the top 3 are additive under a cut."""
    dim = rng.randint(3, 5)
    P = hull(random_points(rng, dim, rng.choice([5, 100, 10**4, 2**31]), [1], rng.randint(1, 2)))
    level, n = P.center()[0].round(), rng.randint(0, 1000)

    def values(Q, terms):
        with random_choices(rng, small=False):
            found = ehrhart_coefficients(Q, n, terms)
        return sum(c * QQ["n"].gen() ** (Q.dim() - k) for k, c in enumerate(found)) if Q.dim() >= 0 else 0

    row = [-level, 1] + [0] * (dim - 1)
    left, right, wall = [
        P & Polyhedron(**side, base_ring=QQ)
        for side in ({"ieqs": [row]}, {"ieqs": [[-x for x in row]]}, {"eqns": [row]})
    ]
    difference = values(left, 3) + values(right, 3) - values(wall, 2) - values(P, 3)
    assert difference.degree() < P.dim() - 2, (P.vertices_list(), n, difference)


def knapsacks(rng):
    """Few closed sets, against the recurrence for the number of partitions."""
    parts = [rng.randint(1, 12) * rng.choice([1, 1, 2, 3]) for _ in range(rng.randint(2, 8))]
    P = hull([[QQ(i == j) / a for j in range(len(parts))] for i, a in enumerate(parts)])
    counts = [1] + [0] * 200
    for a in parts:
        for n in range(a, len(counts)):
            counts[n] += counts[n - a]
    options = {"dilation": rng.choice(["integer", "integer", "real"])}
    E = top_ehrhart(P, None, **options)
    for n in rng.sample(range(len(counts)), 10):
        same(E(n), counts[n], parts, n)
    check_consistency(rng, P, E, options, rng.randint(0, 10**9), small=len(parts) < 6)


def only(*names):
    """Leave the choice only the routes with these class names, and the passage to closed faces."""
    kept = [route for route in choice.ROUTES if route.__name__ in (*names, "OverExcludedFaces")]
    return patch.object(choice, "ROUTES", kept)


def systems(rng):
    """Open facets and congruences, on each route, against the sum over the points."""
    rows = random_rows(rng)
    P = rows.polytope()
    weight, h = random_weight(rng, P.ambient_dim(), 2)
    options = random_options(rng, weight, 0.15 if P.dim() < 3 else 0)
    algorithms = ["auto", "faces"] + ["counting", "counting", "vertices"] * (options["dilation"] == "integer")
    E = top_ehrhart(P, None, algorithm=rng.choice(algorithms), **options)
    for n in [random_dilation(rng, options, most) for most in (1, 3, 4 if P.ambient_dim() > 2 else 9)]:
        expected = rows.total(n, h, options["interior"])
        same(E(n), expected, rows, options, n)
        with only(rng.choice(["OneDilate", "ByFibres", "Enumeration", "OverFaces"])):
            same(ehrhart_value(rows.polytope(), n, **options), expected, rows, options, n)
    check_consistency(rng, rows.polytope(), E, options, random_dilation(rng, options, 10**9))


def families(rng):
    """Each constructor on each way of counting, against the faces of the polyhedron that Sage builds."""
    P, Q = rng.choice(FAMILIES)(rng)
    weight = (
        random_weight(rng, P.ambient_dim(), 2)[0] if rng.random() < 0.5 and 0 < P.ambient_dim() < 13 else None
    )
    options = random_options(rng, weight, 0.2 if Q.dim() < 3 else 0)
    E, n = top_ehrhart(Q, None, algorithm="faces", **options), random_dilation(rng, options, 4)
    same(ehrhart_value(P, n, **options), E(n), P, Q.vertices_list(), options, n)
    same(top_ehrhart(P, None, **options), E, P, Q.vertices_list(), options)
    if options["dilation"] == "integer":
        with only("ByFibres"):
            same(top_ehrhart(rng.choice([P, Q]), None, **options), E, P, Q.vertices_list(), options)
        with (
            only("ByIdeals", "ByCuts", "OverFaces"),
            patch.object(over_faces.OverFaces, "seconds", lambda _: 1e4),
        ):
            same(top_ehrhart(P, None, **options), E, P, Q.vertices_list(), options)
            same(ehrhart_value(P, n, **options), E(n), P, Q.vertices_list(), options, n)


# Each kind, and how many of its inputs come in one round.
KINDS = {
    enumeration: 8,
    normaliz: 3,
    barvinok: 1,
    algorithms: 1,
    distorted: 2,
    huge: 2,
    products: 1,
    simplices: 1,
    hulls: 1,
    knapsacks: 1,
    systems: 10,
    families: 6,
}


def run(kind, seed):
    kind(Random(f"{kind.__name__} {seed}"))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--kind", choices=[kind.__name__ for kind in KINDS])
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--slow", type=float, default=10, help="report inputs that take longer, in seconds")
    args = parser.parse_args()
    kinds = [
        kind for kind, share in KINDS.items() for _ in range(share) if args.kind in (None, kind.__name__)
    ]
    tried, seconds, failed, skipped = Counter(), Counter(), 0, 0
    for seed in range(args.first, args.first + args.count):
        kind, start = kinds[seed % len(kinds)], time.perf_counter()
        try:
            run(kind, seed)
        except PeerFailed as error:
            skipped += 1
            print(f"skipped: --kind {kind.__name__} --first {seed}, where {error}", flush=True)
        except Exception:
            failed += 1
            print(
                f"FAULT --kind {kind.__name__} --first {seed}\n{traceback.format_exc()[-1500:]}", flush=True
            )
        elapsed = time.perf_counter() - start
        tried[kind.__name__] += 1
        seconds[kind.__name__] += elapsed
        if elapsed > args.slow:
            print(f"slow: --kind {kind.__name__} --first {seed} took {elapsed:.0f} s", flush=True)
    for name, count in tried.items():
        print(f"{name:12} {count:6} inputs {seconds[name]:8.1f} s")
    print(f"{args.count - failed - skipped} passed, {failed} failed, {skipped} skipped")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
