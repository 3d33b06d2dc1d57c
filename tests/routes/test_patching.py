"""The sets of facets that make up the series of a cone."""

from itertools import combinations
from random import Random

from sage_topehrhart._cones.decomposition import SimplicialCone
from sage_topehrhart._routes.faces.patching import Patching, choose_patching


def test_patchings_count_each_support_once():
    rng = Random(2)
    closed = 0
    for _ in range(40):
        size, order, index = rng.randint(3, 7), rng.randint(1, 8), rng.choice([2, 6, 12, 30])
        last = (*[rng.choice([0, 1, 2, 3, 6, 15]) for _ in range(size - 2)], 1, index)
        normals = [tuple(int(i == j) for j in range(size)) for i in range(size - 1)] + [last]
        supports = {
            frozenset([i for i, a in enumerate(last[:-1]) if k * a % index] + [size - 1] * (k > 0))
            for k in range(index)
        }
        chosen = choose_patching(SimplicialCone.from_normals(normals), order)
        closed += chosen.closed is not None
        every = [frozenset(K) for k in range(size + 1) for K in combinations(range(size), k)]
        for patching, sets in (chosen, supports), (Patching(size, order), every):
            for j in range(order + 1):
                for J in [J for J in sets if len(J) <= j]:
                    assert sum(c.get(j, 0) for K, c in patching if set(K) >= J) == 1
    assert closed > 20
