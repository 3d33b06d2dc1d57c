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
from math import prod
from random import Random
from unittest.mock import patch

from references import (
    PeerFailed,
    barvinok_sum,
    box,
    comparisons,
    enumerate_sum,
    hull,
    normaliz_constituents,
    polynomial_ring,
    same,
)

# isort: split
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from differential_censuses import censuses, real_roots, resumed_censuses
from differential_invariants import equivariant_series, local_polynomials, shapes_of_h_star
from differential_parameters import (
    parameter_barvinok,
    parameter_boxes,
    parameter_checkpoints,
    parameter_products,
    parameter_rays,
    parameter_verdicts,
)
from differential_parts import (
    constructions,
    disguises,
    few_constraints,
    fibres,
    more_families,
    periods,
    pointwise,
)
from differential_simplices import checkpoints, lines, long_simplices, simplex_groups
from differential_symmetries import symmetric, symmetric_hulls
from differential_uses import alphas, files, properties, verdicts, workers
from random_definitions import FAMILIES, random_rows
from random_inputs import (
    near_edge,
    only,
    random_choices,
    random_dilation,
    random_options,
    random_points,
    random_polytope,
    random_product,
    random_weight,
    real_share,
)
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_topehrhart import LinearFormPower, ehrhart_coefficients, ehrhart_value, top_ehrhart
from sage_topehrhart._choice import choice
from sage_topehrhart._costs import Operations
from sage_topehrhart._routes.faces import over_faces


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


def systems(rng):
    """Open facets and congruences, on each route, against the sum over the points."""
    rows = random_rows(rng)
    P = rows.polytope()
    weight, h = random_weight(rng, P.ambient_dim(), 2)
    options = random_options(rng, weight, 0.15 if P.dim() < 3 else 0)
    algorithms = ["auto", "faces"] + ["counting", "counting", "vertices"] * (options["dilation"] == "integer")
    algorithm = rng.choice(algorithms)
    try:
        E = top_ehrhart(P, None, algorithm=algorithm, **options)
    except ValueError as error:
        assert algorithm == "counting" and "the period is too long" in str(error), error
        E = top_ehrhart(P, None, **options)
    for n in [random_dilation(rng, options, most) for most in (1, 3, 4 if P.ambient_dim() > 2 else 9)]:
        expected = rows.total(n, h, options["interior"])
        same(E(n), expected, rows, options, n)
        # Interpolation needs dilates of several times the period.
        route = rng.choice(["OneDilate", "ByFibres", "Enumeration", "OverFaces"])
        with only("OneDilate" if route == "ByFibres" and E.period() > 200 else route):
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
            patch.object(over_faces.OverFaces, "operations", lambda _: Operations(second=1e4)),
        ):
            same(top_ehrhart(P, None, **options), E, P, Q.vertices_list(), options)
            same(ehrhart_value(P, n, **options), E(n), P, Q.vertices_list(), options, n)


def on_each_route(names, compute):
    """Yield the name and the result of each of these routes that applies, and expects to be quick."""
    for name in names:
        with only(name), patch.object(choice, "HOPELESS", 2):
            try:
                yield name, compute()
            except ValueError as error:
                if "cannot do this" not in str(error) and "years" not in str(error):
                    raise


def routes(rng):
    """Every route alone, with products as weights, against the sum of the expansion over the points."""
    P = random_polytope(rng, (1, 2, 2, 3, 3, 3))
    weight, h = rng.choice([random_product, random_weight])(rng, P.ambient_dim(), 3 if P.dim() < 3 else 2)
    options = random_options(rng, weight, real_share(P))
    E = top_ehrhart(P, None, **options | {"weight": h})
    for n in [random_dilation(rng, options, most) for most in (1, 3)]:
        same(E(n), enumerate_sum(P, n, h, options["interior"]), P.vertices_list(), options, n)
    names = [
        "OverSimplex",
        "OverVertices",
        "OverFaces",
        "ByLocalFormula",
        "ByTriangulation",
        "ByNormalizVolume",
        "OverBases",
        "ByDescent",
    ]
    names += ["ByFibres"] * (E.period() < 7)
    n, terms = random_dilation(rng, options, 10**6), rng.randint(1, P.dim() + 2)
    expected = ehrhart_coefficients(P, n, None, **options)
    same(expected, [E[m](n) for m in reversed(range(len(expected)))], P.vertices_list(), options, n)

    def compute():
        given = rng.choice([P, P.vertices_list()])
        top = top_ehrhart(given, terms, **options)
        degrees = range(len(expected) - 1, -1, -1)[:terms]
        return [top[m](n) for m in degrees], ehrhart_coefficients(given, n, terms, **options)

    for name, found in on_each_route(names, compute):
        same(found, (expected[:terms],) * 2, name, P.vertices_list(), options, terms, n)


def top_faces(rng):
    """The top terms in dimensions 4 to 7: the local formula against the routes that take no face's volume."""
    dim, denominators = rng.randint(4, 7), rng.choice([[1], [1], [1, 1, 2]])
    size, extra = rng.choice([(1, 0), (1, 2), (3, 0), (3, 1), (20, 0)] + [(1, 5), (3, 3)] * (dim < 6))
    points = random_points(rng, dim, size, denominators, extra)
    points = [[*x, x[0] - 2 * x[1]] for x in points] if rng.random() < 0.2 else points
    weight = rng.choice([random_product, random_weight])(rng, len(points[0]), 2)[0]
    options = random_options(rng, weight, 0.1)
    n, terms = random_dilation(rng, options, 1000), rng.randint(1, 4 if dim + size < 7 else 3)
    names = ["OverSimplex", "OverFaces", "ByDescent"] + ["ByTriangulation", "ByNormalizVolume"] * (size == 1)
    expected = ehrhart_coefficients(points, n, terms, algorithm="local", **options)
    for name, found in on_each_route(names, lambda: ehrhart_coefficients(points, n, terms, **options)):
        same(found, expected, name, points, options, terms, n)


def lifts(rng):
    """Products of runs ``(L + 1) ... (L + k)``, traded for more variables, against the weighted sum."""
    size = rng.randint(1, 3)
    P = hull(
        [[abs(x) for x in point] for point in random_points(rng, size, 2, [1, 1, 2], rng.randint(-1, 1))]
    )
    ring = polynomial_ring(size)
    weight = h = ring(rng.choice([1, -3, QQ(1) / 2]))
    in_coordinates = rng.random() < 0.5
    for i in rng.sample(range(size), rng.randint(1, min(size, 2))):
        form = [int(i == j or (not in_coordinates and rng.random() < 0.5)) for j in range(size)]
        for b in range(1, rng.randint(2, 3)):
            weight *= LinearFormPower(form, 1, constant=b)
            h *= b + sum(a * x for a, x in zip(form, ring.gens(), strict=True))
    options = random_options(rng, h if in_coordinates else weight, 0.1 if size < 3 else 0) | {
        "interior": False
    }
    n, terms = random_dilation(rng, options, 100), rng.randint(1, 6)
    expected = ehrhart_coefficients(P, n, terms, algorithm="faces", **options)
    found = ehrhart_coefficients(P, n, terms, algorithm="lift", **options)
    same(found, expected, P.vertices_list(), options, terms, n)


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
    routes: 8,
    top_faces: 3,
    lifts: 2,
    constructions: 6,
    disguises: 6,
    more_families: 4,
    fibres: 3,
    pointwise: 1,
    periods: 1,
    few_constraints: 4,
    symmetric: 3,
    symmetric_hulls: 1,
    simplex_groups: 3,
    long_simplices: 1,
    lines: 2,
    checkpoints: 3,
    verdicts: 3,
    properties: 1,
    alphas: 1,
    local_polynomials: 1,
    equivariant_series: 1,
    shapes_of_h_star: 1,
    files: 3,
    censuses: 2,
    resumed_censuses: 1,
    real_roots: 1,
    workers: 1,
    parameter_boxes: 4,
    parameter_barvinok: 2,
    parameter_rays: 6,
    parameter_products: 2,
    parameter_verdicts: 3,
    parameter_checkpoints: 1,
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
    parser.add_argument("--limit", type=float, default=60, help="skip inputs that take longer, in seconds")
    args = parser.parse_args()
    kinds = [
        kind for kind, share in KINDS.items() for _ in range(share) if args.kind in (None, kind.__name__)
    ]
    tried, seconds, failed, skipped = Counter(), Counter(), 0, 0
    for seed in range(args.first, args.first + args.count):
        kind, start = kinds[seed % len(kinds)], time.perf_counter()
        try:
            alarm(args.limit)
            run(kind, seed)
        except AlarmInterrupt:
            skipped += 1
            print(f"skipped: --kind {kind.__name__} --first {seed}, which ran out of time", flush=True)
        except PeerFailed as error:
            skipped += 1
            print(f"skipped: --kind {kind.__name__} --first {seed}, where {error}", flush=True)
        except Exception:
            failed += 1
            print(
                f"FAULT --kind {kind.__name__} --first {seed}\n{traceback.format_exc()[-1500:]}", flush=True
            )
        cancel_alarm()
        elapsed = time.perf_counter() - start
        tried[kind.__name__] += 1
        seconds[kind.__name__] += elapsed
        if elapsed > args.slow:
            print(f"slow: --kind {kind.__name__} --first {seed} took {elapsed:.0f} s", flush=True)
    for name, count in tried.items():
        print(f"{name:12} {count:6} inputs {seconds[name]:8.1f} s")
    print(f"{args.count - failed - skipped} passed, {failed} failed, {skipped} skipped")
    print(f"{next(comparisons)} comparisons")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
