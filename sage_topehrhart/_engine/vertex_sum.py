"""The sum over vertices: whole tangent cones go to the kernel, and only the total is made rational."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import factorial, lcm, perm, prod

from gmpy2 import mpq, mpz

from .._geometry.tangent_cones import TangentCones, Triangulation, closed_cone
from .._kernel.brion import BrionSum
from .._kernel.cone_sum import WORD_LIMIT
from .._numbers import Vector, dot
from .._parallel import Execution, Tick
from . import effort
from .decomposition import Frame, add_to_kernel
from .forms import Form, by_differences
from .job import Job
from .modular import Moduli, residue
from .patching import choose_patching
from .sites import generic_vector
from .terms import Terms, add_product, from_table, new_terms

_PATIENCE = 1e-3  # seconds for one cone, beyond which the sum over faces is considered
_MOST_PRIMES = 2000  # the bounds grow with the denominators of all the vertices, those of a face do not
_PIECES_PER_SLOT = 16


class PreferFaces(Exception):
    """The sum over faces would be much cheaper than the sum over vertices that was begun."""


def vertex_sum(job: Job, attempt: int, execution: Execution) -> Terms:
    """Return the coefficients, for one n or from tables. Raise PreferFaces if this is the wrong way."""
    polytope, weight = job.polytope, job.weight
    periods = {_apex(job, vertex)[1] for vertex in polytope.vertices}
    longest = max(periods) if job.dilation.tabulates else 1
    averaging = lcm(*periods) if job.dilation.tabulates else 1
    scale = lcm(*[int(c.denominator) for c in (*weight.monomials.values(), *weight.powers.values())])
    denominator, bound = _bounds(job, scale)
    bound *= averaging * longest
    primes = bound.bit_length() // 59 + 1
    lanes = primes * weight.count_forms(keep_powers=not attempt)
    if primes > _MOST_PRIMES or lanes * (longest * (job.order + 1) + 8 * polytope.dim) > effort.MOST_WORDS:
        raise PreferFaces
    moduli = Moduli(bound, skip=attempt)

    # The user's own powers of linear forms get one chance to be generic.
    forms = by_differences(job, generic_vector(polytope.dim, 2**56, attempt), keep_powers=not attempt)
    vectors = [(form.constant, *form.linear) for form in forms]
    plan = _Plan(job, moduli.primes, vectors, _powers(job, forms, scale, moduli.primes))
    vertices = range(len(polytope.vertices))
    count = 1 if execution.slots == 1 else min(len(vertices), _PIECES_PER_SLOT * execution.slots)
    sums: dict[int, list[int]] = {}
    for part in execution.run([partial(plan.sum, vertices[i::count]) for i in range(count)]):
        for q, residues in part.items():
            sums[q] = [x + y for x, y in zip(sums[q], residues, strict=True)] if q in sums else residues

    width = len(moduli.primes)
    values = {q: [moduli.combine(x[i : i + width]) for i in range(0, len(x), width)] for q, x in sums.items()}
    total = new_terms()
    for k in range(job.order + 1):
        tables = {q: flat[k * q : (k + 1) * q] for q, flat in values.items()}
        for table in _components(tables, averaging):
            numerators = [moduli.centred(denominator * x) for x in table]
            if any(numerators):
                unit = mpq(1, denominator * scale * averaging)
                add_product(total, {(job.top - k, ()): unit}, from_table(numerators))
    return total


def _apex(job: Job, vertex: tuple[Vector, int]) -> tuple[Vector, int]:
    return job.dilation.reduce(*job.dilation.scale(*vertex))


def _bounds(job: Job, scale: int) -> tuple[int, int]:
    """
    Return a denominator for the coefficients of the weight times ``scale``, and a bound on their numerators.

    They are those of the polynomial through ``top + 1`` integer values, at dilations q apart and of
    size at most ``q * reach``. Those values are bounded by a box around the dilate and the largest weight.
    """
    polytope, weight, D, q = job.polytope, job.weight, job.top, job.polytope.period
    reach = (D + 1) // 2 + 1

    def largest(form: Sequence[int]) -> int:
        constant, linear = polytope.restrict(form)
        return reach * max(abs(q * constant + q // r * dot(linear, x)) for x, r in polytope.vertices)

    size = len(polytope.widths)
    used = {i for exponents in weight.monomials for i, a in enumerate(exponents) if a}
    coordinates = {i: largest([int(i == j) for j in range(size)]) for i in used}
    height = sum(abs(c) * mpz(largest(form)) ** M for (form, M), c in weight.powers.items())
    for exponents, c in weight.monomials.items():
        height += abs(c) * prod([coordinates[i] ** a for i, a in enumerate(exponents) if a])
    # Some ``dim`` of the ambient coordinates tell the points apart.
    points = prod([int(q * reach * width) + 1 for width in sorted(polytope.widths)[size - polytope.dim :]])
    spacing = mpz(q) * (1 if job.dilation.n is None else job.dilation.n.denominator)
    return factorial(D) * spacing**D, int(scale * height) * points * int((2 * (reach + 1) * spacing) ** D)


def _powers(
    job: Job, forms: Sequence[Form], scale: int, primes: Sequence[int]
) -> list[tuple[int, int, list[int]]]:
    """Return the powers of the forms as BrionSum takes them."""
    powers, d = [], job.polytope.dim
    for i, form in enumerate(forms):
        for M, coefficient in form.powers.items():
            c = coefficient * mpq(scale, perm(M + d, d))
            powers.append((i, M, [residue(c, p) for p in primes]))
    return powers


@dataclass(frozen=True)
class _Plan:
    """What the pieces of one attempt have in common, so that their residues can be added."""

    job: Job
    primes: list[int]
    forms: list[Vector]
    powers: list[tuple[int, int, list[int]]]

    def sum(self, vertices: Sequence[int], tick: Tick) -> dict[int, list[int]]:
        job, polytope = self.job, self.job.polytope
        kernel = BrionSum(self.primes, polytope.dim, job.order, job.top, self.forms, self.powers)
        cones = TangentCones(polytope)
        patience = _PATIENCE
        for v in vertices:
            apex, q = _apex(job, polytope.vertices[v])
            kernel.start_vertex(*polytope.vertices[v], apex, q, job.dilation.tabulates)
            triangulation = cones.triangulation(v)
            generators, simplices, dual = triangulation
            for simplex in kernel.add_triangulation(generators, simplices, dual, patience):
                # The patience may have grown since, and a fresh start may stay within words.
                if kernel.add_triangulation(generators, [simplex], dual, patience):
                    seconds = self._add_exactly(kernel, triangulation, simplex, apex, q)
                    patience = max(patience, 2 * seconds)
            kernel.finish_vertex()
            tick(1 / len(vertices))
        return kernel.totals()

    def _add_exactly(
        self, kernel: BrionSum, triangulation: Triangulation, simplex: Sequence[int], apex: Vector, q: int
    ) -> float:
        """Add a cone that is slow or does not fit in words, unless faces are better. Return its cost."""
        job, tabulates = self.job, self.job.dilation.tabulates
        sign, normals = closed_cone(triangulation, simplex)
        frame = Frame.from_normals(normals)
        log_indices, lanes = frame.log_indices(), len(self.forms) * len(self.primes)
        seconds, dual = effort.cheaper_side(
            len(normals), job.order, lanes, q if tabulates else 1, log_indices
        )
        if seconds > _PATIENCE:
            by_faces = choose_patching(frame, job.order).seconds(log_indices, job.points, q, job.dilation)
            if by_faces < seconds:
                raise PreferFaces
            effort.refuse_if_hopeless(seconds)
        cone = frame.piece(dual, sign, apex, [form[1:] for form in self.forms])
        add_to_kernel(kernel, self.primes, cone, q, tabulates)
        return seconds


def fits_kernel(job: Job) -> bool:
    """Tell whether the denominators of the vertices and of their dilates are small enough."""
    n = job.dilation.n
    largest = max(q for _, q in job.polytope.vertices) * (1 if n is None else int(n.denominator))
    return not job.dilation.real and largest * largest < WORD_LIMIT


def _components(tables: dict[int, list[mpz]], multiple: int) -> list[list[mpz]]:
    """
    Split a sum of periodic functions into its parts of exact period r, times a ``multiple`` of the periods.

    One table depends on the generic forms; a part is a combination of means of the sum, so it does not.
    """
    if multiple == 1:
        return [tables[1]]
    components: dict[int, list[mpz]] = {}
    for q, table in tables.items():
        parts: dict[int, list[mpz]] = {}
        for r in [r for r in range(1, q + 1) if q % r == 0]:
            part = [sum(table[i::r]) * (multiple // q * r) for i in range(r)]
            for s in [s for s in parts if r % s == 0]:
                part = [x - y for x, y in zip(part, parts[s] * (r // s), strict=True)]
            parts[r] = part
            components[r] = [x + y for x, y in zip(components.get(r, [0] * r), part, strict=True)]
    return list(components.values())
