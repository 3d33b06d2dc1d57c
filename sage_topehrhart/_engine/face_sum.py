"""The sum over faces: each transverse cone is decomposed once, for all its vertices and all the forms."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

from gmpy2 import lcm, mpz

from .._numbers import Vector
from .._parallel import Execution, Tick
from .corners import Corner, Corners
from .dilation import Dilation
from .job import Job
from .lattices import triangular_basis
from .simplex import Simplex, whole_corner
from .sites import Site
from .terms import Terms, new_terms, sum_terms
from .todd import absorb_todd
from .transverse import apply_to_cone

# Faces are shared within a batch of corners. These bound its memory and its common denominator.
_BATCH_CORNERS = 512
_BATCH_USES = 400_000
_PIECES_PER_SLOT = 16

Use = tuple[Corner, Vector, dict[int, int]]  # a corner, some of its facets, and their patching coefficients


def face_sum(job: Job, simplex: Simplex | None, attempt: int, execution: Execution) -> Terms:
    """Return the coefficients, in exact arithmetic throughout."""
    corners, vertices = Corners(job, attempt), range(len(job.polytope.vertices))
    count = 1 if execution.slots == 1 else _PIECES_PER_SLOT * execution.slots
    simple = all(len(facets) == job.polytope.dim for facets in job.polytope.facets_at)
    if simplex is not None or (count > 1 and simple and len(vertices) <= _BATCH_CORNERS):
        batch = [whole_corner(job, simplex)] if simplex else [c for _, c in corners.at_vertices(vertices)]
        pieces = [partial(_sum_batch, batch, job.dilation, (i, count)) for i in range(count)]
    else:
        size = -(-len(vertices) // count)
        pieces = [partial(_sum_vertices, corners, vertices[i : i + size]) for i in vertices[::size]]
    return sum_terms(execution.run(pieces))


def _sum_vertices(corners: Corners, vertices: Sequence[int], tick: Tick) -> Terms:
    return sum_terms(
        _sum_batch(batch, corners.job.dilation, (0, 1), partial(_scaled_tick, tick, fraction))
        for fraction, batch in _batches(corners.at_vertices(vertices))
    )


def _scaled_tick(tick: Tick, scale: float, fraction: float) -> None:
    tick(scale * fraction)


def _batches(corners: Iterable[tuple[float, Corner]]) -> Iterator[tuple[float, list[Corner]]]:
    batch: list[Corner] = []
    total, uses = 0.0, 0
    for fraction, corner in corners:
        size = corner.patching.count()
        if batch and (len(batch) == _BATCH_CORNERS or uses + size > _BATCH_USES):
            yield total, batch
            batch, total, uses = [], 0.0, 0
        batch.append(corner)
        total, uses = total + fraction, uses + size
    yield total, batch


def _sum_batch(batch: Sequence[Corner], dilation: Dilation, share: tuple[int, int], tick: Tick) -> Terms:
    """Sum the faces of some corners; ``share = (i, count)`` takes every count-th face, from the i-th."""
    denominator = mpz(1)
    for corner in batch:
        for _, weights in corner.sites:
            for slots in weights.values():
                for weight in slots.values():
                    denominator = lcm(denominator, weight.denominator)
    batch = [
        corner._replace(sites=[_integral(site, denominator) for site in corner.sites]) for corner in batch
    ]

    faces: Iterable[list[Use]]
    if len(batch) == 1:
        faces, number = ([(batch[0], *pair)] for pair in batch[0].patching), batch[0].patching.count()
    else:
        faces = _shared_faces(batch)
        number = len(faces)

    def parts() -> Iterator[Terms]:
        for uses in islice(faces, share[0], None, share[1]):
            yield _sum_face(uses, dilation)
            tick(share[1] / number)

    return {slot: value / denominator for slot, value in sum_terms(parts()).items() if value}


def _integral(site: Site, denominator: mpz) -> Site:
    """Scale the weights to integers, which add much faster than fractions."""
    return Site(
        site.point,
        {
            j: {slot: w.numerator * (denominator // w.denominator) for slot, w in slots.items()}
            for j, slots in site.weights.items()
        },
    )


def _shared_faces(batch: Sequence[Corner]) -> list[list[Use]]:
    numbers: dict[Hashable, int] = {}
    faces: dict[Vector, list[Use]] = defaultdict(list)
    for corner in batch:
        names = [numbers.setdefault(name, len(numbers)) for name in corner.names]
        for K, coefficients in corner.patching:
            faces[tuple([names[i] for i in K])].append((corner, K, coefficients))
    return [faces[key] for key in sorted(faces, key=len, reverse=True)]


def _sum_face(uses: Sequence[Use], dilation: Dilation) -> Terms:
    sites = [site for use in uses for site in _restricted(*use, dilation)]
    if not sites:
        return new_terms()
    corner, K, _ = uses[0]
    basis = triangular_basis([[row[i] for i in K] for row in corner.generators], [corner.axes[i] for i in K])
    return apply_to_cone(basis, [corner.offsets[i] for i in K], corner.q, dilation, sites)


def _restricted(corner: Corner, K: Vector, coefficients: dict[int, int], dilation: Dilation) -> list[Site]:
    """Return the sites for ``Phi_K`` that stand for its share of the corner's Phi."""
    sites = []
    for z, all_weights in corner.sites:
        weights = {
            j: slots if c == 1 else {slot: c * weight for slot, weight in slots.items()}
            for j, c in coefficients.items()
            if (slots := all_weights.get(j))
        }
        if weights:
            sites.append(Site(z, weights))
    if corner.patching.closed is None or len(K) == len(corner.axes) or not sites:
        return [Site(tuple([z[i] for i in K]), weights) for z, weights in sites]
    others = [i for i in range(len(corner.axes)) if i not in K]
    gaps = [dilation.gap(corner.offsets[i], corner.q) for i in others]
    outside = [Site(tuple([z[i] for i in others]), weights) for z, weights in sites]
    if not K:
        return [Site((), absorb_todd(outside, gaps))]
    return [
        Site(tuple([site.point[i] for i in K]), absorb_todd([other], gaps, max(other.weights)))
        for site, other in zip(sites, outside, strict=True)
    ]
