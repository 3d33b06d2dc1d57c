"""A function's fingerprint changes with all that it refers to, and with nothing else."""

import os
import subprocess
import sys
from functools import cache, partial
from types import ModuleType

import pytest

import sage_topehrhart as st
from sage_topehrhart._sweeps.fingerprints import fingerprint_of

# isort: split
from sage.combinat.posets.posets import Poset
from sage.geometry.lattice_polytope import LatticePolytope
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.matroids.constructor import Matroid
from sage.misc.cachefunc import cached_function
from sage.rings.rational_field import QQ


class Above:
    def __init__(self, bound):
        self.bound, self.itself = bound, self

    def __call__(self, E):
        return E(1) > self.bound


def path(k):
    return [("a", "b"), ("b", "c"), ("c" if k == 1 else "b", "d")]


# Each makes a value of k. Many of them print alike for k = 1 and k = 2.
DATA = {
    "list": lambda k: [1, [2, k]],
    "dictionary": lambda k: {"a": {"b": k}},
    "set": lambda k: {"a", "b", "c", k},
    "range": range,
    "long integer": lambda k: 10**5000 + k,
    "rational": lambda k: QQ(k) / 3,
    "graph": lambda k: Graph(path(k)),
    "poset": lambda k: Poset(("abcd", path(k))),
    "matroid": lambda k: Matroid(matrix(QQ, [[1, 0, k - 1], [0, 1, 2 - k]])),
    "polyhedron": lambda k: Polyhedron([[0], [k]]),
    "lattice polytope": lambda k: LatticePolytope([[0, 0], [k + 5, 0], [0, 1]]),
    "large matrix": lambda k: k * matrix.identity(30),
    "definition": lambda k: st.inequality_polytope([[0, 1], [k, -1]]),
    "family": lambda k: st.inequality_polytope([[0, 1], [k * QQ["a, b"].gen(), -1]]),
    "result": lambda k: st.ehrhart_quasipolynomial([[0], [k]]),
    "method": lambda k: st.ehrhart_quasipolynomial([[0], [k]]).interlaces,
    "object": Above,
    "partial": lambda k: partial(st.flow_polytope, netflow=[k, -k]),
    "function": lambda k: lambda: k,
    "cached function": lambda k: cache(lambda: k),
    "Sage's cached function": lambda k: cached_function(lambda: k),
}


def using(value):
    return lambda E: value


@pytest.mark.parametrize("kind", DATA)
def test_it_follows_the_data(kind):
    first, again, other = (fingerprint_of(using(DATA[kind](k))) for k in (1, 1, 2))
    assert first == again != other


def test_it_follows_the_globals_that_are_read_and_no_others():
    def fingerprint(**names):
        helpers = ModuleType("helpers")
        helpers.limit = names.get("limit")
        return fingerprint_of(
            eval("lambda E: E.degree() in [x for x in bounds if x < m.limit]", names | {"m": helpers})
        )

    first = fingerprint(bounds=[1], limit=3)
    assert fingerprint(bounds=[1], limit=3, degree=7) == first
    assert len({first, fingerprint(bounds=[2], limit=3), fingerprint(bounds=[1], limit=4)}) == 3


def test_it_is_the_same_in_another_run():
    script = "from test_fingerprints import *; print(fingerprint_of(using([f(1) for f in DATA.values()])))"
    printed = [
        subprocess.run(
            [sys.executable, "-c", script],
            env=os.environ | {"PYTHONHASHSEED": seed},
            cwd=os.path.dirname(__file__),
            capture_output=True,
            check=True,
        ).stdout
        for seed in ("1", "2")
    ]
    assert printed[0] == printed[1] != b""
