"""The guards around Normaliz."""

import os
import signal
import subprocess
import sys
from math import comb
from random import Random

import cysignals.signals
import pytest
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix

from sage_topehrhart._normaliz.calls import triangulate


@pytest.mark.parametrize("bits", [2, 15, 21, 31, 62, 130])
def test_a_triangulation_has_the_volume_of_its_polytope_at_every_size_of_numbers(bits):
    rng = Random(bits)
    points = [[rng.randint(-(2**bits), 2**bits) for _ in range(3)] for _ in range(8)]
    vectors, simplices = triangulate([(1, *point) for point in points])
    total = sum(abs(matrix([vectors[i] for i in simplex]).det()) for simplex in simplices)
    assert total == 6 * Polyhedron(points).volume()


def test_a_harmless_alarm_does_not_end_a_call():
    rings, size = [], 9
    edges = [
        tuple(int(c == i) - int(c == size + j) for c in range(2 * size - 1))
        for i in range(size)
        for j in range(size)
    ]
    previous = signal.signal(signal.SIGALRM, lambda *_: rings.append(None))
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
        assert len(triangulate(edges)[1]) == comb(2 * size - 2, size - 1) and rings
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
        cysignals.signals.init_cysignals()


def test_the_users_limit_on_threads_stays():
    code = """
from sage_topehrhart._normaliz.calls import normaliz, triangulate
triangulate([(1, 0), (1, 1), (0, 1)])
print(normaliz.NmzSetNumberOfNormalizThreads(1))
"""
    assert (
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"OMP_NUM_THREADS": "1"})
        == b"1\n"
    )
