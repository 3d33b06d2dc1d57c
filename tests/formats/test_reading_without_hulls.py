"""With ``implicit=True``, reading computes no hull, and gives the polytope that it gives with one."""

import random
import warnings
from itertools import product

import pytest

from sage_topehrhart import ehrhart_value, read_polytope
from sage_topehrhart._formats import normaliz
from sage_topehrhart._inputs import as_polytope
from sage_topehrhart._polytopes import backends, duality

D = 30
CROSS = [[s * (i == j) for j in range(D)] for i in range(D) for s in (1, -1)]  # it has 2^D facets
CONE = [[*x, 1] for x in CROSS]


def item(kind, rows):
    return f"{kind} {len(rows)}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def implicit(write, monkeypatch):
    def refuse(*_, **__):
        pytest.fail("a hull was computed")

    def implicit(text):
        with monkeypatch.context() as patch:
            patch.setattr(backends, "_build", refuse)
            patch.setattr(duality.Dualization, "__init__", refuse)
            return read_polytope(write(text), implicit=True)

    return implicit


def test_the_marginals_of_tables(implicit):
    """The cone of 4 x 4 x 3 tables under their three 2-marginals has the rank 40 - 11 + 1."""
    sides = [((0, 1), product(range(4), range(4))), *[((k, 2), product(range(4), range(3))) for k in (0, 1)]]
    cells = [(axes, cell) for axes, cells in sides for cell in cells]
    rows = [[int((x[a], x[b]) == cell) for (a, b), cell in cells] for x in product(*map(range, (4, 4, 3)))]
    P = implicit("amb_space 40\n" + item("cone_and_lattice", rows))
    assert P.dim() == 29 and len(as_polytope(P).spanning_points) == 48


@pytest.mark.parametrize(
    "rest",
    [
        item("cone", [*CONE, [1, 1, *[0] * (D - 2), 5]]),
        item("cone", CONE) + item("congruences", [[1] * (D + 1) + [2]]) + f"grading unit_vector {D + 1}",
        item("cone", CONE) + item("inequalities", [[1] * D + [0]]) + f"grading unit_vector {D + 1}",
        item("cone", CONE) + item("excluded_faces", [[1] * (D + 1)]) + f"grading unit_vector {D + 1}",
        item("cone", CONE) + "nonnegative total_degree",
        item("cone", CONE) + item("equations", [[*x, 0] for x in CROSS]) + f"grading unit_vector {D + 1}",
        item("polytope", CROSS) + item("inequalities", [[1] * D + [0]]),
        item("vertices", [[*x, 1] for x in CONE]) + item("inhom_equations", [[1] * D + [0, 0]]),
    ],
    ids=range(8),
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_generators_with_anything(implicit, rest):
    assert implicit(f"amb_space {D + 1}\n{rest}").ambient_dim() in (D, D + 1)


def test_faults_need_no_hull_either(implicit):
    start = f"amb_space {D + 1}\n"
    with pytest.raises(ValueError, match="not positive on the cone"):
        implicit(start + item("cone", CONE) + "total_degree")
    with pytest.raises(ValueError, match="no grading"):
        implicit(start + item("cone", [*CONE, [1] * D + [2]]))
    with pytest.raises(ValueError, match="must be bounded"):
        implicit("V-representation\nbegin\n2 2 integer\n1 0\n0 1\nend\n")


def test_constraints_with_no_grading(implicit):
    """The cone over a cube has 2^D rays. With the second rows, no matrix criterion proves them integral."""
    cube = [[*x, int(min(x) < 0)] for x in CROSS]
    with warnings.catch_warnings(action="error"):
        assert ehrhart_value(implicit(f"amb_space {D + 1}\n" + item("inequalities", cube))) == 2**D
    text = f"amb_space {D + 1}\n" + item("inequalities", [*cube, [1, 2, 3, *[0] * (D - 2)]])
    with pytest.warns(UserWarning, match=r"the grading is taken to be \[0, 0"):
        assert implicit(text).dim() == D


def test_gradings_by_linear_programs_agree_with_those_by_hulls(write, monkeypatch, rounds):
    monkeypatch.setattr(normaliz, "_FEW_RAYS", -1)
    rng, agreed = random.Random(2), 0
    for _ in range(150 * rounds):
        dim = rng.randint(2, 4)
        rows = [[rng.randint(-1, 1) for _ in range(dim)] for _ in range(rng.randint(1, 3))]
        kind = rng.choice(["equations", "inequalities"])
        path = write(f"amb_space {dim}\nnonnegative\n" + item(kind, rows))
        try:
            expected = read_polytope(path)
        except ValueError:
            with warnings.catch_warnings(action="error"), pytest.raises((ValueError, UserWarning)):
                read_polytope(path, implicit=True)
        else:
            with warnings.catch_warnings(action="ignore"):
                assert read_polytope(path, implicit=True).polyhedron() == expected
            agreed += 1
    assert agreed > 50
