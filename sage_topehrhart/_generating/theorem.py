"""
The paper's main theorem, step by step.

For the weight <ell, x>^M / M!, m = d + M - k and k <= k0, Brion's theorem and the approximation
theorem give

    E_m(n) = sum over the vertices s of
             <xi, s>^m / m! * (exp(-<xi, n s>) * A_{>= d - k0}(n s + c_s)(xi))_[k - d]    at xi = ell.

1. Write A_{>= d - k0} of each tangent cone as a short formula, for a symbolic vertex. Its
   exponential cancels, and leaves terms alpha * prod T(tau_i, <xi, w_i>) / prod <xi, w_i> with
   tau_i = {-<eta_i, s> n}.
2. The sum is a polynomial in xi, but a term has a pole where ell vanishes on some w_i. Choose one
   form ell' for all terms that vanishes on no w_i.
3. Expand each term along xi = t * (ell + eps * ell'), so that t counts the degree.
4. Read off the coefficient of t^(k - d) * eps^0, a polynomial in the tau_i.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import factorial
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.rings.rational_field import QQ

from .._cones.tangent_cones import TangentCones
from .._numbers import Vector, dot, from_sage
from .._polytopes.chart import Chart
from .._steps.arithmetic import Atom, Monomial, Steps
from .._weights import Weight, as_powers
from .bareiss import dual_basis
from .constructors import patched_generating_function
from .expansion import Line, coefficient, generic_form
from .formulas import fractional_part
from .function import GeneratingFunction
from .summand import Rationals, ShortFormulaTerm

# The part of the progress bar that stands for the decompositions.
_DECOMPOSING = 0.2


class _Power(NamedTuple):
    """The summand ``factor * (constant + <ell, x>)^M / M!`` of the weight, with the line through ell."""

    factor: Any
    constant: int
    M: int
    line: Line


def coefficients(
    chart: Chart,
    weight: Weight,
    order: int,
    *,
    n: mpq | None,
    real: bool,
    refine: bool,
    tick: Callable[[float], None],
    share: tuple[int, int] = (0, 1),
) -> dict[int, Steps]:
    """
    Return the coefficients of n^m for the ``order + 1`` highest m, as step polynomials or at ``n``.

    ``refine`` has Normaliz subdivide the cones. ``share = (i, count)`` restricts the sum to the
    vertices i, i + count, ... ``tick`` receives fractions of the work, which add up to 1.
    """
    d = chart.dim
    lowest = d + weight.degree - order
    sums: dict[int, dict[Monomial, Any]] = {m: defaultdict(QQ) for m in range(lowest, d + weight.degree + 1)}
    mine = range(share[0], len(chart.vertices), share[1])
    if mine:
        cones, perturbation = _short_formulas(chart, order, refine, mine, tick)
        powers = list(_powers(chart, weight, lowest, perturbation))
        step = (1 - _DECOMPOSING) / sum(map(len, cones.values()))
        for vertex, terms in cones.items():
            numerators, q = chart.vertices[vertex]
            s = tuple([mpq(x, q) for x in numerators])
            vertex_factors = [_vertex_factors(power, s) for power in powers]
            for term in terms:
                taus, atoms = _fractional_parts(term, s, n, real)
                for power, factors in zip(powers, vertex_factors, strict=True):
                    for k, monomial, value in _constant_terms(term, taus, atoms, power.line, factors):
                        sums[d + power.M - k][monomial] += value
                tick(step)
    else:
        tick(1.0)
    if n is not None:
        return {m: {(): from_sage(steps[()])} for m, steps in sums.items()}
    return {m: {monomial: from_sage(c) for monomial, c in steps.items() if c} for m, steps in sums.items()}


def _short_formulas(
    chart: Chart, k0: int, refine: bool, mine: range, tick: Callable[[float], None]
) -> tuple[dict[int, list[ShortFormulaTerm]], Vector]:
    """Steps 1 and 2. Every share looks at the rays of all vertices, so that all choose the same ell'."""
    tangent_cones = TangentCones(chart)
    decomposition = "normaliz" if refine else "barvinok"
    # Terms are computed on demand, so a cone too large for Normaliz is refused before any is refined.
    functions: list[tuple[int, int, GeneratingFunction]] = [
        (vertex, sign, patched_generating_function(dual_basis(normals)[0], k0, decomposition=decomposition))
        for vertex in range(len(chart.vertices))
        for sign, normals in tangent_cones.simplicial_cones(vertex)
    ]
    cones: dict[int, list[ShortFormulaTerm]] = {vertex: [] for vertex in mine}
    rays: set[Rationals] = set()
    step = _DECOMPOSING / len(functions)
    while functions:
        vertex, sign, function = functions.pop()
        for term in function.terms():
            rays.update(term._rays)
            if vertex in cones:
                cones[vertex].append(ShortFormulaTerm(sign * term._alpha, term._I, term._rays, term._duals))
        tick(step)
    return cones, generic_form(rays, chart.dim)


def _powers(chart: Chart, weight: Weight, lowest: int, perturbation: Vector) -> Iterator[_Power]:
    """Yield the powers of linear forms in the weight that reach degree ``lowest`` in n."""
    for (form, M), c in as_powers(weight).items():
        # A constant is the 0-th power of any form, and ell' meets no pole.
        constant, ell = chart.lattice.restrict(form) if M else (0, perturbation)
        top = chart.dim + M - max(lowest, 0)
        if top >= 0:
            yield _Power(QQ(c) * factorial(M), constant, M, Line(ell, perturbation, top))


def _vertex_factors(power: _Power, s: Rationals) -> list[Any]:
    """Return <ell + eps * ell', s>^m / m! for k = 0, 1, ..., precise enough for a pole of order d."""
    d, line = len(s), power.line
    a, b = line.values(s)
    return [
        power.factor * line.divided_power(power.constant + a, b, d + power.M - k, d + 1)
        for k in range(line.top + 1)
    ]


def _fractional_parts(
    term: ShortFormulaTerm, s: Rationals, n: mpq | None, real: bool
) -> tuple[list[Any], list[tuple[Atom, Rationals]]]:
    """Split each tau_i into a number and an atom {zeta n / q}. Each atom comes with the sum of its w_i."""
    taus = []
    atoms: dict[Atom, Rationals] = {}
    for w, eta in term._summed():
        slope = -dot(eta, s)
        taus.append(QQ(0 if n is None else fractional_part(slope * n)))
        if not real:
            slope = fractional_part(slope)
        if n is None and slope:
            atom = int(slope.numerator), 0, int(slope.denominator)
            atoms[atom] = tuple([x + y for x, y in zip(atoms[atom], w, strict=True)]) if atom in atoms else w
    return taus, sorted(atoms.items())


def _constant_terms(
    term: ShortFormulaTerm,
    taus: Sequence[Any],
    atoms: Sequence[tuple[Atom, Rationals]],
    line: Line,
    vertex_factors: Sequence[Any],
) -> Iterator[tuple[int, Monomial, Any]]:
    """
    Steps 3 and 4. Yield (k, monomial in the atoms, its coefficient) for one term and one form.

    As T(tau, x) = exp(tau x) T(0, x), the atoms occur only in a factor exp(sum(tau_i <xi, w_i>)),
    whose part of degree j in t has degree j in the atoms. So all series have rational coefficients.
    """
    poles = line.pole_order(term._rays)
    if poles:
        components = line.expand(term, taus, 1)
        one, pairings = line.eps_ring.one().add_bigoh(poles + 1), [(a, line.pairing(w)) for a, w in atoms]
    else:  # nothing divides by eps, so it can be set to 0 at once
        components = line.expand_regular(term, taus)
        one, pairings = QQ.one(), [(a, line.values(w)[0]) for a, w in atoms]
        vertex_factors = [coefficient(series, 0) for series in vertex_factors]
    exponential = _exponential(pairings, one, line.top)
    for k, vertex_factor in enumerate(vertex_factors):
        for j, monomials in enumerate(exponential[: k + 1]):
            rest = vertex_factor * components[k - j]
            for monomial, factor in monomials.items():
                yield k, monomial, coefficient(factor * rest, 0) if poles else factor * rest


def _exponential(pairings: Sequence[tuple[Atom, Any]], one: Any, top: int) -> list[dict[Monomial, Any]]:
    """Return exp(t * sum(atom * x)) over the sorted pairs (atom, x), by powers of t and by monomials."""
    degrees: list[dict[Monomial, Any]] = [{(): one}]
    for _ in range(top if pairings else 0):
        degrees.append(
            {
                (*monomial, atom): factor * x / (monomial.count(atom) + 1)
                for monomial, factor in degrees[-1].items()
                for atom, x in pairings
                if not monomial or atom >= monomial[-1]
            }
        )
    return degrees
