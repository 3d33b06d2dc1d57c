"""A short run of the differential runner, which compares with Normaliz and barvinok among others."""

import pytest
from differential import KINDS, run


@pytest.mark.parametrize(
    ("kind", "seed"),
    [(kind, seed) for kind, share in KINDS.items() for seed in range(1000, 1000 + 4 + 4 * share)],
    ids=lambda value: getattr(value, "__name__", value),
)
def test_random_input(kind, seed):
    run(kind, seed)
