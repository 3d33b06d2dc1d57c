"""
The series Phi of the transverse cone of a face, by the cheapest formula that applies.

The cone is the set of points ``y >= n t`` of a lattice L in Z^m, which has a triangular basis, and
``Phi(z) = [Z^m : L] * prod(-z_i) * sum(exp(<y - n t, z>))``.
"""

from collections.abc import Sequence

from gmpy2 import gcd, mpq

from .._costs import Operations
from .._kernel.modular import Moduli
from .._linear.sublattices import Rows, determinant, facet_lattice, solve
from .._numbers import Vector, as_float, dot
from .._steps.arithmetic import Steps
from .._steps.terms import Terms, add_product, new_terms, sum_terms
from .dedekind import bernoulli_steps, lattice_coefficient, mixed_coefficient
from .dilation import Dilation
from .functionals import Evaluation, moment
from .signed_sum import SignedSum
from .todd import absorb_todd, todd_coefficient


def apply_to_cone(
    basis: Rows,
    offsets: Sequence[int],
    q: int,
    dilation: Dilation,
    evaluations: Sequence[Evaluation],
    moduli: Moduli | None = None,
) -> Terms:
    """
    Return the value on Phi, for ``t = offsets / q``, of the functional that the evaluations make up.

    With ``moduli``, which divide none of the denominators at hand, it may be right only modulo those primes.
    """
    apex, q = _apex(basis, offsets, q, dilation)
    degrees = {j for evaluation in evaluations for j in evaluation.images}
    low = {j for j in degrees if _is_low(j, len(basis))}
    total = new_terms()
    if not any(apex):
        q = 1
        if len(basis) == 1 or all(_uses_boundary(basis, j, len(evaluations)) for j in degrees - low):
            low = degrees
        for j in low:
            used = [evaluation for evaluation in evaluations if j in evaluation.images]
            for evaluation, value in zip(
                used, _at_lattice_point(basis, j, [z for z, _ in used]), strict=True
            ):
                for term, weight in evaluation.images[j].items():
                    total[term] += weight * value
    else:
        for j in low:
            _add_low_degree(total, basis, apex, q, dilation, evaluations, j)
    if low == degrees:
        return total
    evaluations = [
        Evaluation(z, {j: w for j, w in images.items() if j not in low}) for z, images in evaluations
    ]
    evaluations = [evaluation for evaluation in evaluations if evaluation.images]
    if len(basis) == 1:
        evaluations = [Evaluation((basis[0][0] * z[0],), images) for z, images in evaluations]
        return sum_terms([total, absorb_todd(evaluations, [dilation.gap(apex[0], q)])[0]])
    return sum_terms([total, SignedSum(basis, apex, q, dilation, moduli).apply(evaluations)])


def _apex(basis: Rows, offsets: Sequence[int], q: int, dilation: Dilation) -> tuple[Sequence[int], int]:
    """Return the apex in the basis, where it has the period of the face for its denominator."""
    if not any(offsets):
        return offsets, q
    index = determinant(basis)
    return dilation.reduce(solve(basis, [index * x for x in offsets]), q * index)


def ridge_coefficient(basis: Rows, offsets: Sequence[int], q: int, dilation: Dilation) -> Steps:
    """Return the coefficient of ``z_1 z_2`` for two primitive normals."""
    (x, y), q = _apex(basis, offsets, q, dilation)
    _, shear, p, g = _plane(basis)
    if not x and not y:
        return {(): mpq(lattice_coefficient(p, g), 12)}
    return mixed_coefficient(p, g, (x, y + shear * x), q, dilation)


def _is_low(degree: int, dim: int) -> bool:
    """Tell whether Bernoulli polynomials and one Dedekind sum give this part of Phi."""
    return degree < 2 or (degree == 2 and dim <= 2) or not dim


def _plane(basis: Rows) -> tuple[int, int, int, int]:
    """Return (c, shear, p, g), where the second normal is ``c * (p + shear * g, g)`` and 0 <= p < g."""
    content = gcd(basis[0][1], basis[1][1])
    g = basis[1][1] // content
    return content, *divmod(basis[0][1] // content, g), g


def _add_low_degree(
    total: Terms,
    basis: Rows,
    apex: Sequence[int],
    q: int,
    dilation: Dilation,
    evaluations: Sequence[Evaluation],
    degree: int,
) -> None:
    """Add a part of low degree, from its coefficients."""
    if not degree:
        add_product(total, moment(evaluations, 0, ()), {(): mpq(1)})
        return
    for i, normal in enumerate(zip(*basis, strict=True)):
        content = _content(normal)
        steps = bernoulli_steps(degree, dot(normal, apex) // content, q, dilation)
        add_product(total, moment(evaluations, degree, (i,) * degree, content**degree), steps)
    if degree == len(basis) == 2:
        content, shear, p, g = _plane(basis)
        steps = mixed_coefficient(p, g, (apex[0], apex[1] + shear * apex[0]), q, dilation)
        add_product(total, moment(evaluations, 2, (0, 1), basis[0][0] * content), steps)


def _content(vector: Sequence[int]) -> int:
    return gcd(0, *vector)


def _at_lattice_point(basis: Rows, degree: int, points: Sequence[Vector]) -> list[mpq]:
    """Return the values of one part of Phi, where the apex is a lattice point."""
    m = len(basis)
    if not degree or not m:
        return [mpq(not degree)] * len(points)
    if m == 1:
        return [todd_coefficient(degree) * (basis[0][0] * z) ** degree for (z,) in points]
    if degree == 1:
        contents = list(map(_content, zip(*basis, strict=True)))
        return [mpq(dot(contents, z), -2) for z in points]
    if degree == m == 2:
        content, _, p, g = _plane(basis)
        mixed, scaled = lattice_coefficient(p, g), [(basis[0][0] * x, content * y) for x, y in points]
        return [mpq(x * x + y * y + mixed * (x * y), 12) for x, y in scaled]
    if _uses_boundary(basis, degree, len(points)):
        return _from_boundary(basis, degree, points)
    evaluations = [Evaluation(z, {degree: {(i, ()): mpq(1)}}) for i, z in enumerate(points)]
    terms = SignedSum(basis, [0] * m, 1, Dilation()).apply(evaluations)
    return [terms.get((i, ()), mpq(0)) for i in range(len(points))]


def _uses_boundary(basis: Rows, degree: int, points: int) -> bool:
    """Tell whether the degree is odd, and the 2^m faces of the cone cost less than its decomposition."""
    m = len(basis)
    return degree % 2 == 1 and (
        m <= 3
        or SignedSum(basis, [0] * m, 1, Dilation()).summation(degree, points).work
        > Operations(transverse_cone=as_float(2**m))
    )


def _from_boundary(basis: Rows, degree: int, points: Sequence[Vector]) -> list[mpq]:
    """
    Return the values of a part of odd degree from the proper faces of the cone.

    ``Phi(-z)`` is the series of the interior, which is an alternating sum over all the faces.
    """
    index, total = determinant(basis), [mpq(0)] * len(points)
    stack = [(basis, points, [1] * len(points), 0)]
    while stack:
        lattice, remaining, products, first = stack.pop()
        lower = degree - (len(basis) - len(lattice) + 1)
        for i in range(first, len(lattice)):
            face = facet_lattice(lattice, i)
            rest = [z[:i] + z[i + 1 :] for z in remaining]
            factors = [c * z[i] for c, z in zip(products, remaining, strict=True)]
            scale = mpq(index, -2 * determinant(face))
            values = _at_lattice_point(face, lower, rest)
            total = [x + scale * (c * y) for x, c, y in zip(total, factors, values, strict=True)]
            if lower:
                stack.append((face, rest, factors, i))
    return total
