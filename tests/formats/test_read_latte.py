"""LattE's files. The examples with known vertices are those of its manual."""

import pickle
import random
import subprocess
import time
from itertools import product

import pytest

from sage_topehrhart import ehrhart_value, read_polytope

# isort: split
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

RECTANGLE = "4 3\n1 0 0\n3 2 0\n4 0 1\n12 8 3\n"
CORNERS = [[0, 0], [0, QQ("1/4")], [QQ("2/3"), 0], [QQ("2/3"), QQ("1/4")]]


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        ("5 3\n1 -1 0\n1 0 -1\n1 -1 -1\n0 1 0\n0 0 1\n", [[0, 0], [0, 1], [1, 0]]),
        ("5 3\n1 -1 0\n1 0 -1\n1 -1 -1\n0 1 0\n0 0 1\nlinearity 1 3\n", [[0, 1], [1, 0]]),
        ("3 3\n1 -1 0\n1 0 -1\n1 -1 -1\nlinearity 1 3\nnonnegative 2 1 2\n", [[0, 1], [1, 0]]),
        ("3 3\n1 -1 0\n1 0 -1\n1 -1 -1\nnonnegative 2\n1 2\nlinearity 1 3", [[0, 1], [1, 0]]),
        ("2 3\n1 -1 -1\n1 1 0\nnonnegative 1 2\nlinearity 0", [[-1, 0], [-1, 2], [1, 0]]),
        ("2 2 1/2 -1 010 +1", [[-10], [QQ("1/2")]]),
        ("2 2\n1\n-1\n0\n1\n", [[0], [1]]),
        ("2 2\n2.500000000000000000e+00 -1.0\n0. 1\n", [[0], [QQ("5/2")]]),
        ("2 2\n-1 -1\n0 1\n", []),
        ("3 2\n1 -1\n0 1\n-1 0\n", []),
        ("3 2\n1 -1\n0 1\n1 0\nlinearity 1 3", []),
        ("3 2\n1 -1\n0 1\n0 0\nlinearity 1 3", [[0], [1]]),
    ],
)
def test_inequalities(read, text, vertices):
    P = read(text, "polytope.latte")
    assert (sorted(P.vertices_list()), P.is_compact(), P.base_ring()) == (vertices, True, QQ)
    assert P.ambient_dim() == int(text.split()[1]) - 1


@pytest.mark.parametrize(
    ("name", "format"),
    [
        ("r.vrep", None),
        ("r.vrep.latte", None),
        ("R.VREP", "latte"),
        ("r", "latte-vrep"),
        ("r.in", "latte-vrep"),
    ],
)
def test_the_first_column_of_vertices_is_a_denominator(read, name, format):
    assert sorted(read(RECTANGLE, name, format).vertices_list()) == CORNERS


@pytest.mark.filterwarnings("ignore:.*unbounded polyhedron")
def test_only_the_name_of_the_file_itself_means_vertices(read, tmp_path):
    (tmp_path / "all.vrep").mkdir()
    for P in (read(RECTANGLE, "all.vrep/r"), read(RECTANGLE, "r.vrep", "latte-hrep")):
        assert sorted(P.rays_list()) == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file is empty"),
        ("a title\n2 2\n1 -1\n0 1\n", "line 1: expected the numbers of rows and columns"),
        ("3 2\n1 -1\n0 1\n", "line 3: expected row 3 of the 3 that line 1 announces, but the file ends"),
        ("3 2\n1 -1\n0 1\nlinearity 1 1", "line 4: expected row 3 of the 3"),
        ("1 2\n1 -1\n0 1\n", "line 3: there are more numbers than the 1 rows of 2"),
        ("3 3\n1 -1 -1\n0 1\n0 0 1 0\n", "line 3: this row does not have the 3 numbers"),
        ("3 3\n1 -1 -1 0\n0 1\n0 0 1\n", "line 2: this row does not have the 3 numbers"),
        ("3 4\n1 -1 0\n1 0 -1\n0 1 0\n0 0 1\n", "line 2: this row does not have the 4 numbers"),
        ("2 2\n1 -1\n0 1\nlinearity 1 3", "line 4: a row index of linearity must be from 1 to 2"),
        ("2 2\n1 -1\n0 1\nlinearity 1 0", "line 4: a row index of linearity must be from 1 to 2"),
        ("2 2\n1 -1\n0 1\nlinearity 1 1 2", "line 4: linearity announces 1 indices, but lists 2"),
        ("2 2\n1 -1\n0 1\nlinearity 2", "line 4: linearity announces 2 indices, but lists 0"),
        ("2 2\n1 -1\n0 1\nnonnegative 1 2", "line 4: a variable index of nonnegative must be from 1 to 1"),
        ("2 2\n1 -1\n0 1\nlinearty 1 1", "line 4: expected linearity, nonnegative .* 'linearty'"),
        ("2 2\n1 -1\n0 1\n**linearity 1 1**", "line 4: expected linearity"),
        ("2 2\n0 1\n1/0 -1\n", "line 3: '1/0' has the denominator 0"),
        ("2 2\n0 1\n1 -1//2\n", "line 3: expected a number"),
        ("2 2\n0 1\n1,5 -1\n", "line 3: expected a number"),
        ("2 2\n0 1\n1_0 -1\n", "line 3: expected a number"),
        ("2 2\n0 1\n0x10 -1\n", "line 3: expected a number"),
        ("2 2\n0 1\n1\u0663 -1\n", "line 3: expected a number"),
        ("2 2\n0 1\n2**3 -1\n", "line 3: expected a number"),
        ("2 2\n0 1\n0.3333 -1\n", "line 3: '0.3333' is a floating-point number"),
        ("2 2\n0 1\n1.234567891e+15 -1\n", "line 3: .* is a floating-point number"),
        ("2 2\n0 1\n1e999999999 -1\n", "line 3: the exponent .* limit of 1000"),
        ("2 2\n0 1 /* open\n1 -1\n", r"line 2: a comment that starts with /\* has no \*/"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2\n1 0\n0 1\n", "line 3: .* positive denominator"),
        ("2 2\n-1 0\n1 1\n", "line 2: .* positive denominator"),
        ("2 2\n1 0\n1 1\nlinearity 1 1\n", "line 4: expected the end of a LattE file of vertices"),
    ],
)
def test_faults_in_vertices(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "a.vrep")


@pytest.mark.parametrize("header", ["999999999999 3", "3 999999999999", "9999999 1000", "9" * 9999 + " 3"])
def test_an_absurd_header_is_refused_at_once(read, header):
    start = time.process_time()
    with pytest.raises(ValueError, match=r"line 1: .*(must be from|limit)"):
        read(header + "\n1 2 3\n")
    assert time.process_time() - start < 1


def test_numbers_too_long_for_python(read):
    big = ZZ(10) ** 5000
    assert sorted(read(f"2 2\n0 1\n{big!s} -3\n").vertices_list()) == [[0], [big / 3]]
    with pytest.raises(ValueError, match="line 3: a number is longer than the limit"):
        read("2 2\n0 1\n" + "1" * (10**6 + 1) + " -3\n")


def test_both_backends(read):
    """Many rows go to Normaliz, whose answers must be the same in the degenerate cases too."""
    d, big = 10, ZZ(10) ** 5000

    def simplex(first):
        rows = [first] + [f"{k} " + "1 " * d for k in range(1, 20)]
        return read(
            f"20 {d + 1}\n" + "\n".join(rows) + f"\nnonnegative {d} " + " ".join(map(str, range(1, d + 1)))
        )

    for size, backend in ((ZZ(10) ** 50, "normaliz"), (big, "ppl")):  # PyNormaliz would crash on big
        P = simplex(f"{size!s} " + "-3 " * d)
        assert (P.backend(), sorted(map(sum, P.vertices_list()))) == (backend, [0] + [size / 3] * d)
    assert simplex("0 " + "-1 " * d).vertices_list() == [[0] * d]
    assert simplex("0 " + "1 " * d).n_rays() == d
    empty = simplex("-1 " + "-1 " * d)
    assert (empty.is_empty(), empty.ambient_dim()) == (True, d)
    points = "".join(f"3 {t} {t**2} {t**3} {t**4}\n" for t in range(30))
    Q = read("30 5\n" + points, "cyclic.vrep")
    assert (Q.backend(), Q.n_facets(), max(Q.vertices_list())[0]) == ("normaliz", 30 * 27 // 2, QQ(29) / 3)


def test_arguments(write, tmp_path):
    with pytest.raises(ValueError, match=r"format must be None or one of latte, .* but is 'porta'"):
        read_polytope(write(RECTANGLE), "porta")
    with pytest.raises(TypeError, match="path must be the name of a file"):
        read_polytope(0)
    with pytest.raises(FileNotFoundError):
        read_polytope(tmp_path / "missing")


def test_counts_agree_with_latte(write, peer, rounds, tmp_path):
    count, rng = peer("count"), random.Random(1)
    for _ in range(4 * rounds):
        rows = [[rng.randint(5, 20), *[-rng.randint(1, 4) for _ in range(3)]] for _ in range(3)]
        if vertices := rng.random() < 0.5:
            rows = [
                [2, 9, 1, 0],
                [3, 0, 11, 1],
                [1, 0, 0, 4],
                [rng.randint(1, 3), *rows[0][1:]],
            ]
            end = ""
        else:
            rows += [[3, 0, 1, 0], [0, 1, -1, rng.randint(-2, 2)]]
            end = rng.choice(["", "linearity 1 5\n"]) + "nonnegative 2 1 3\n"
        text = f"{len(rows)} 4\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows) + end
        path = write(text, "p.vrep" if vertices else "p")
        flags = ["--vrep"] * vertices
        subprocess.run([count, *flags, path.name], cwd=tmp_path, capture_output=True, check=True)
        expected = int((tmp_path / "numOfLatticePoints").read_text())
        assert len(read_polytope(path).integral_points()) == expected, text


def test_two_lines_of_linearity_add_up(read):
    assert read("2 3\n1 -1 0\n2 0 -1\nlinearity 1 1\nlinearity 1 2").vertices_list() == [[1, 2]]


def test_the_name_of_a_file(read):
    assert sorted(read("# rows\n2 2\n0 1\n3 -1\n", "segment.ine").vertices_list()) == [[0], [3]]
    for name in ("diamond_vrep.latte", "a.hrep.vrep"):
        with pytest.warns(UserWarning, match="the name hints at the other kind"):
            read("2 2\n1 1\n1 -1\n", name)


@pytest.mark.parametrize("name", ["cube", "cube.vrep"])
def test_an_implicit_polytope_lists_nothing(write, name):
    """The cube of dimension 40 by its facets, and that of dimension 4 by its vertices."""
    units = [[int(i == j) for j in range(40)] for i in range(40)]
    rows = [[0, *a] for a in units] + [[1, *[-x for x in a]] for a in units]
    rows = rows if name == "cube" else [[2, *x] for x in product([0, 2], repeat=4)]
    text = f"{len(rows)} {len(rows[0])}\n" + "\n".join(" ".join(map(str, row)) for row in rows)
    P = read_polytope(write(text, name), implicit=True)
    assert pickle.loads(pickle.dumps(P)) == P and ehrhart_value(P, 2) == 3 ** P.dim()
    assert len(P.inequalities()) == 2 * P.dim() == 2 * P.ambient_dim() and P.equations() == []
