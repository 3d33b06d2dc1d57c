"""Choose between the sum over vertices and the sum over faces, and run it until its forms are generic."""

from itertools import count

from gmpy2 import mpq

from .._geometry.tangent_cones import TangentCones
from .._kernel import SingularForm
from .._kernel.cone_sum import WORD_LIMIT
from .._parallel import Execution
from . import effort
from .decomposition import Frame
from .face_sum import face_sum
from .job import Job
from .patching import Patching, choose_patching
from .simplex import Simplex, as_simplex
from .terms import Terms
from .vertex_sum import PreferFaces, fits_kernel, vertex_sum

_SHORT_PERIOD = 6  # a table this short prints as briefly as a formula
_LONG_PERIOD = 5000
_WORTH_A_FORMULA = 0.3  # seconds
_LARGE_POWER = 100


def coefficients(job: Job, execution: Execution) -> Terms:
    """Return the terms of the job's coefficients."""
    polytope = job.polytope
    if job.order == job.top and job.dilation.is_integral(polytope.period):
        # The constant term of a polynomial is its value at 0, and it would need the largest cones.
        terms = coefficients(job._replace(order=job.order - 1), execution)
        terms[0, ()] = job.weight.monomials.get((0,) * len(polytope.widths), mpq(0))
        return terms
    if _tries_vertices(job):
        for attempt in count():
            try:
                return vertex_sum(job, attempt, execution)
            except SingularForm:
                continue
            except PreferFaces:
                break
    simplex = as_simplex(job)
    if job.order > 2:
        effort.refuse_if_hopeless(_seconds(job, simplex)[0])
    for attempt in count():
        try:
            return face_sum(job, simplex, attempt, execution)
        except SingularForm:
            continue
    raise AssertionError("unreachable")


def refuse_if_hopeless(job: Job) -> None:
    """Refuse a job that neither route could finish, nor therefore the slow algorithms."""
    if job.order > 2 and job.polytope.dim > 3:
        effort.refuse_if_hopeless(min(_seconds(job, None)))


def _tries_vertices(job: Job) -> bool:
    """Tell whether to begin with the sum over vertices, which gives up at the first cone too hard for it."""
    polytope = job.polytope
    if not fits_kernel(job) or job.weight.degree > max(_LARGE_POWER, 2 * job.order):
        return False
    if job.order < polytope.dim and polytope.is_simplex():
        # Spare a simplex with long normals the inversion of a cone that would only be given up.
        large = max(max(max(normal), -min(normal)) for normal in polytope.normals)
        if polytope.dim > 6 and large ** min(polytope.dim, 4) > WORD_LIMIT:
            return False
    period = max(q for _, q in polytope.vertices)
    if job.dilation.n is not None or period <= _SHORT_PERIOD:
        return True
    if period > _LONG_PERIOD or polytope.dim <= 2:
        return False
    by_faces, by_vertices = _seconds(job, None)
    return by_faces > max(_WORTH_A_FORMULA, by_vertices)


def _seconds(job: Job, simplex: Simplex | None) -> tuple[float, float]:
    """Estimate the time by faces and by vertices, from one cone at the vertex of the longest period."""
    polytope, d = job.polytope, job.polytope.dim
    v = max(range(len(polytope.vertices)), key=lambda v: polytope.vertices[v][1])
    q, number = polytope.vertices[v][1], len(polytope.vertices)
    if simplex is not None:
        patching, log_indices = Patching(d, job.order), simplex.log_indices
    else:
        pieces, cones = TangentCones(polytope).counted_cones(v)
        frame = Frame.from_normals(next(cones).normals)
        patching, log_indices = choose_patching(frame, job.order), frame.log_indices()
        number *= pieces
    by_faces = 3 * effort.FACE + patching.seconds(log_indices, job.points, q, job.dilation)
    if q > _LONG_PERIOD:
        return number * by_faces, float("inf")
    primes = effort.vertex_primes(job.top, polytope.period)
    by_vertices = effort.cheaper_side(d, job.order, job.points * primes, q, log_indices)[0]
    return number * by_faces, number * by_vertices + 10 * effort.TERM * q * (job.order + 1)
