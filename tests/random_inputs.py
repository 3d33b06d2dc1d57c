"""Seeded polytopes, weights and options, and seeded overrides of the package's own choices."""

from contextlib import ExitStack, contextmanager
from math import prod
from unittest.mock import patch

from references import hull, polynomial_ring

# isort: split
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

from sage_topehrhart import LinearFormPower
from sage_topehrhart._choice import portfolio
from sage_topehrhart._cones import cone_operations, decomposition
from sage_topehrhart._kernel.modular import prime
from sage_topehrhart._routes.faces import brion_terms, face_sum
from sage_topehrhart._routes.faces.patching import Patching
from sage_topehrhart._routes.vertices import vertex_sum


def only(*names):
    """Leave the choice only the routes with these class names, and the passage to closed faces."""
    kept = [route for route in portfolio.METHODS if route.__name__ in (*names, "OverExcludedFaces", "ToBase")]
    return patch.object(portfolio, "METHODS", kept)


EDGES = (31, 32, 53, 59, 60, 63, 64, 127, 128)


@contextmanager
def random_choices(rng, small=True):
    """Override the cost model. With ``small`` false, keep the choices that stay fast on large indices."""
    choose_summation = cone_operations.choose_summation

    def any_method(dim, order, points, log_indices, q, dilation, *more):
        method = choose_summation(dim, order, points, log_indices, q, dilation, *more)
        if not small or max(log_indices.values()) > 12:
            return method
        kernel = not dilation.real and (dilation.n is not None or q < 100) and rng.random() < 0.6
        return method._replace(
            formula=not kernel, dual=rng.random() < 0.5, spread=rng.choice([2, method.spread])
        )

    cones = rng.choice([("faces", None), ("faces", "vertices", None), ("faces", "local", None)])
    cones += ("series", "normaliz")
    patches = [
        patch.object(cone_operations, "choose_summation", any_method),
        patch.object(Patching, "is_crowded", lambda self, points: self.closed is None and self.order < 6),
        patch.object(face_sum, "_BATCH_TERMS", 3),
        patch.object(vertex_sum, "SLOW_CONE", 0.0),
        patch.object(cone_operations, "MOST_WORDS", 200 if small else 2**24),
        patch.object(decomposition, "WORD_LIMIT", 64 if small else 2**40),
        patch.object(
            brion_terms, "choose_patching", lambda cone, order: Patching(len(cone.generators), order)
        ),
        patch.object(
            portfolio, "METHODS", [route for route in portfolio.METHODS if route.algorithm in cones]
        ),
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


def random_product(rng, size, factors=4):
    """A sum of products of affine forms and polynomials, as the package gets it, and expanded."""
    ring = polynomial_ring(size)
    weight = expanded = ring.zero()
    for _ in range(rng.choice([1, 1, 2])):
        term = term_expanded = ring(rng.choice([1, -2, QQ(3) / 4]))
        for _ in range(rng.randint(1, factors)):
            form = [QQ(rng.choice([0, 0, 1, 1, -1, 2])) / rng.choice([1, 1, 3]) for _ in range(size)]
            constant, M = rng.choice([0, 0, 1, -2, QQ(1) / 2]), rng.choice([0, 1, 1, 1, 2])
            factor = expansion = (constant + sum(a * x for a, x in zip(form, ring.gens(), strict=True))) ** M
            if rng.random() < 0.8:
                factor = LinearFormPower(form, M, constant=constant)
            term, term_expanded = rng.choice([term * factor, factor * term]), term_expanded * expansion
        weight, expanded = term + weight, expanded + term_expanded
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
