"""The four generating functions of an affine cone."""

from typing import Any

from gmpy2 import mpq

from .._numbers import Vector, brief, exact_integer
from .arguments import (
    read_generators,
    read_index_set,
    read_normals,
    read_rays,
    read_tangent_cones,
    read_vector,
)
from .function import GeneratingFunction
from .function_sum import GeneratingFunctionSum, simplicial_cones
from .patching_function import patching_values


def _function(rays: list[Vector], factors: dict[Vector, mpq], vertex: Any, how: Any) -> GeneratingFunction:
    if not isinstance(how, str) or how not in ("barvinok", "normaliz"):
        raise ValueError(f'decomposition must be "barvinok" or "normaliz", but is {brief(how)}')
    point = None if vertex is None else read_vector(vertex, "vertex", len(rays))
    return GeneratingFunction(rays, factors, point, how == "normaliz")


def _of_any_cone(rays: Any, vertex: Any, integrated: bool, how: Any) -> GeneratingFunction:
    if hasattr(rays, "strict_inequalities"):  # an ImplicitPolytope
        if rays.strict_inequalities() or rays.congruences():
            raise ValueError(f"the polytope must be closed and have no congruence, but is {brief(rays)}")
        rays = rays.polyhedron()
    if hasattr(rays, "vertices") and not hasattr(rays, "is_strictly_convex"):
        if vertex is not None:
            raise ValueError(f"a polyhedron has vertices of its own, but vertex is {brief(vertex)}")
        cones = [(cone, s) for s, normals in read_tangent_cones(rays) for cone in simplicial_cones(normals)]
    elif len(vectors := read_generators(rays)) <= len(vectors[0]):
        cones = [(read_rays(vectors), vertex)]
    else:
        cones = [(cone, vertex) for cone in simplicial_cones(read_normals(vectors))]
    along = tuple(range(len(cones[0][0]))) if integrated else ()  # the rays along which to integrate
    parts = [_function(cone, {along: mpq(1)}, s, how) for cone, s in cones]
    return parts[0] if len(parts) == 1 else GeneratingFunctionSum(parts)


def cone_generating_function(
    rays: Any, vertex: Any = None, *, decomposition: str = "barvinok"
) -> GeneratingFunction:
    r"""
    Return `S(s + \mathfrak{c})(\xi)`, the sum of `e^{\langle\xi, x\rangle}` over a cone's lattice points.

    INPUT:

    - ``rays`` -- rational vectors that generate a full-dimensional pointed cone, as a list, the rows of
      a matrix or a Sage ``Cone``. Their lengths do not matter. It may also be a full-dimensional polytope or
      polyhedron, with no ``vertex``. Anything but a simplicial cone gives a :class:`GeneratingFunctionSum`.
    - ``vertex`` -- the rational point `s`, or ``None`` to leave it symbolic
    - ``decomposition`` -- ``"barvinok"`` for the signed decomposition, which takes polynomial time in
      a fixed dimension, or ``"normaliz"`` for a unimodular triangulation, which suits small indices

    EXAMPLES::

        sage: from sage_topehrhart import cone_generating_function
        sage: cone_generating_function([(1, 0), (1, 1)], (1/2, 0))
        exp(1/2*xi0)*(T(1/2, xi0)*T(0, xi0 + xi1)/(xi0*(xi0 + xi1)))

    The formula stays short when the index is large::

        sage: len(cone_generating_function([(1, 0), (3^40, 10^20)]).terms()) < 100
        True
    """
    return _of_any_cone(rays, vertex, False, decomposition)


def cone_integral(rays: Any, vertex: Any = None) -> GeneratingFunction:
    r"""
    Return `I(s + \mathfrak{c})(\xi)`, the integral of `e^{\langle\xi, x\rangle}` over a cone.

    .. MATH::

        I(s + \mathfrak{c})(\xi) = e^{\langle\xi, s\rangle}
        \frac{|\det(v_0, \dots, v_{d-1})|}{\prod_i -\langle\xi, v_i\rangle}

    INPUT:

    - ``rays``, ``vertex`` -- as for :func:`cone_generating_function`

    EXAMPLES::

        sage: from sage_topehrhart import cone_integral
        sage: cone_integral([(1, 0), (1, 2)])
        exp(s0*xi0 + s1*xi1)*(2/(xi0*(xi0 + 2*xi1)))
    """
    return _of_any_cone(rays, vertex, True, "barvinok")


def intermediate_generating_function(
    rays: Any, I: Any, vertex: Any = None, *, decomposition: str = "barvinok"
) -> GeneratingFunction:
    r"""
    Return `S^{L_I}(s + \mathfrak{c})(\xi)`, which integrates along some rays and sums across them.

    `L_I` is the span of the rays with an index in `I`. The function adds up the integrals of
    `e^{\langle\xi, x\rangle}` over the sections of the cone by the lattice translates of `L_I`.
    The empty set gives :func:`cone_generating_function`, and the full one :func:`cone_integral`.

    INPUT:

    - ``I`` -- indices of rays, counted from 0; for a ``Cone``, in the order of its ``rays()``
    - ``rays``, ``vertex``, ``decomposition`` -- as for :func:`cone_generating_function`, for a
      simplicial cone

    EXAMPLES:

    Along `(1, 2)`, the lattice projects to the multiples of `(1/2, 0)`::

        sage: from sage_topehrhart import intermediate_generating_function
        sage: intermediate_generating_function([(1, 0), (1, 2)], [1], (0, 0))
        -T(0, 1/2*xi0)/((1/2*xi0)*(xi0 + 2*xi1))
    """
    vectors = read_rays(rays)
    return _function(vectors, {read_index_set(I, len(vectors)): mpq(1)}, vertex, decomposition)


def patched_generating_function(
    rays: Any, k0: Any, vertex: Any = None, patching: Any = None, *, decomposition: str = "barvinok"
) -> GeneratingFunction:
    r"""
    Return `A_{\ge d - k_0}(s + \mathfrak{c})(\xi)`, which approximates the discrete generating function.

    .. MATH::

        A_{\ge d - k_0}(s + \mathfrak{c}) = \sum_{|I| \ge d - k_0} \lambda(I)\, S^{L_I}(s + \mathfrak{c})

    The two agree in all degrees up to `-d + k_0`, and only cones of dimension at most `k_0` are
    decomposed. From `k_0 = d` on, they are equal.

    INPUT:

    - ``k0`` -- a nonnegative integer
    - ``patching`` -- `\lambda`, by default :func:`moebius_patching_function`. It may be a function that
      takes a ``frozenset`` of indices, or a dictionary on index sets with the zeros left out. Its values
      on the subsets of any `I` with `|I| \ge d - k_0` must add up to 1, which is checked.
    - ``rays``, ``vertex``, ``decomposition`` -- as for :func:`cone_generating_function`, for a
      simplicial cone

    EXAMPLES::

        sage: from sage_topehrhart import cone_generating_function, patched_generating_function
        sage: rays, s = [(1, 0), (0, 1)], (1/3, 0)
        sage: A, S = patched_generating_function(rays, 1, s), cone_generating_function(rays, s)
        sage: [A.homogeneous_component(m) == S.homogeneous_component(m) for m in (-2, -1, 0)]
        [True, True, False]

    A function that does not patch is refused::

        sage: patched_generating_function(rays, 1, patching=lambda I: 1)
        Traceback (most recent call last):
        ...
        ValueError: patching is not a patching function: its values on the subsets of [0, 1]
        of size at least 1 must add up to 1, but add up to 3
    """
    vectors = read_rays(rays)
    d = len(vectors)
    factors = patching_values(patching, d, max(0, d - exact_integer(k0, "k0", 0)))
    return _function(vectors, factors, vertex, decomposition)
