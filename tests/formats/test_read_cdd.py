"""The Polyhedra format of cdd and lrs."""

import random
import subprocess

import pytest

from sage_topehrhart import read_polytope

# isort: split
from sage.rings.rational_field import QQ

BODY = "begin\n3 3 integer\n1 -1 -1\n1 1 0\n1 0 1\nend\n"
AS_INEQUALITIES = [[-1, -1], [-1, 2], [2, -1]]
AS_POINTS = [[-1, -1], [0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        (BODY, AS_INEQUALITIES),
        ("a title, in dir/*.ine\n12 34\n* a comment\nH-representation\n" + BODY, AS_INEQUALITIES),
        ("* made from a V-representation\nH-representation of a triangle\n" + BODY, AS_INEQUALITIES),
        ("V-representation\n" + BODY, AS_POINTS),
        ("V-Representation " + BODY.replace("\n", " "), AS_POINTS),
        (BODY + "hull\n", AS_POINTS),
        ("diamond\nhull\n" + BODY, AS_POINTS),
        ("the convex hull of points\nV-representation\n" + BODY, AS_POINTS),
        ("the convex hull of points\nH-representation\n" + BODY, AS_INEQUALITIES),
        ("Nonnegative numbers\nEquality holds\nBegin here\nHull\n" + BODY + "equality\n", AS_INEQUALITIES),
        (BODY + "countonly\nprintslack\nredund 0 0\nmaxdepth 5\ndebug 0 0\n", AS_INEQUALITIES),
        ("H-representation\nlinearity 1 1\n" + BODY, [[-1, 2], [2, -1]]),
        ("linearity 2\n 2 3\nH-representation\n" + BODY, [[-1, -1]]),
        (BODY + "linearity 1 1\n", [[-1, 2], [2, -1]]),
        (BODY + "equality 1 1\n", [[-1, 2], [2, -1]]),
        (BODY + "partial_enumeration 1 1\n", [[-1, 2], [2, -1]]),
        (BODY + "incidence\n#incidence\nmaximize\n0 1 1/2\ninput_adjacency\n* 0 s\n", AS_INEQUALITIES),
        ("V-representation\n" + BODY.replace("3 3 integer", "***** 3 rational") + "*Totals: 3\n", AS_POINTS),
        ("V-representation\nbegin\n2 2 rational\n1 -1/3\n1 2\nend", [[QQ("-1/3")], [2]]),
        ("V-representation\nbegin\n2 2 real\n1 -2.500000000E-01\n1.0 2\nend", [[QQ("-1/4")], [2]]),
        ("V-representation\nbegin\n0 3 integer\nend", []),
    ],
)
def test_polytopes(read, text, vertices):
    P = read(text)
    assert (sorted(P.vertices_list()), P.is_compact()) == (vertices, True)


def test_rays_and_lines_are_not_points(read):
    body = "begin\n3 3 integer\n1 5 0\n0 1 0\n0 0 1\nend\n"
    P = read("V-representation\n" + body)
    assert (P.vertices_list(), sorted(P.rays_list())) == ([[5, 0]], [[0, 1], [1, 0]])
    P = read("V-representation\nlinearity 1 3\n" + body)
    assert (P.inequalities_list(), P.n_lines()) == ([[-5, 1, 0]], 1)
    P = read("V-representation\nbegin\n1 3 integer\n0 1 1\nend\n")
    assert (P.vertices_list(), P.rays_list()) == ([[0, 0]], [[1, 1]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("H-representation\n3 3 integer\n", "expected the line 'begin'"),
        (BODY.replace("3 3", "4 3"), "line 6: expected row 4 of the 4 that line 2 announces"),
        (BODY.replace("3 3", "2 3"), "line 5: there are more numbers"),
        (BODY.replace("3 3", "9999999 999"), "line 2: .* limit"),
        (BODY.replace("end", ""), "expected 'end', but the file ends"),
        (BODY.replace("integer", "complex"), "line 2: expected the number type"),
        ("begin\n2 2 real\n0 1\n3.333333333E-01 -1\nend", "line 4: .* floating-point"),
        ("linearity 1 4\n" + BODY, "line 1: linearity names row 4, but there are 3"),
        ("linearity 2 1\n" + BODY, "line 1: linearity announces 2 indices, but lists 1"),
        ("linearity 1 1\n" + BODY + "linearity 1 2", "line 8: linearity appears twice"),
        ("linearty 1 1\n" + BODY, "line 1: 'linearty' has a list of indices"),
        ("title\n* linearity 1 1\n" + BODY, "line 2: .* obeys linearity even in a comment"),
        ("linearity: 1 2\n" + BODY, "line 1: .* obeys linearity"),
        ("cube linearity 1\n2\n" + BODY, "line 1: .* obeys linearity"),
        ("H-representation nonnegative\n" + BODY, "line 1: nonnegative would change the polytope"),
        ("H-representation hull\n" + BODY, "line 1: hull contradicts the H-representation"),
        ("nonnegative\n" + BODY, "line 1: nonnegative would change the polytope"),
        (BODY + "strict_inequality 1 1", "line 7: strict_inequality would change the polytope"),
        (BODY + "project 1 1", "line 7: project would change the polytope"),
        (BODY + "frobnicate", "line 7: expected an option of cdd"),
        (BODY + BODY, "line 7: expected an option of cdd"),
        ("H-representation\n" + BODY + "hull", "line 8: hull contradicts the H-representation"),
        ("the convex hull of points\n" + BODY, "line 1: lrs obeys the word hull"),
        ("V representation\n" + BODY, "seems to hold vertices"),
        ("* V-representation\n" + BODY, "seems to hold vertices"),
        ("V-representation\nlinearity 1 2\n" + BODY, "line 6: linearity names this point"),
        ("V-representation\nbegin\n1 2 integer\n-1 1\nend", "line 4: .* starts with 1"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("title", "message"),
    [
        ("H-representation\nconvex hull of a triangle\n", "line 2: lrs obeys the word hull"),
        ("H-representation of a convex hull\n", "line 1: lrs obeys the word hull"),
        ("the nonnegative part\nH-representation\n", "line 1: lrs obeys the word nonnegative"),
    ],
)
def test_a_keyword_within_a_title_is_pointed_out(read, title, message):
    with pytest.warns(UserWarning, match=message):
        assert sorted(read(title + BODY).vertices_list()) == AS_INEQUALITIES


def test_the_name_does_not_overrule_the_content(read):
    assert sorted(read("H-representation\n" + BODY, "a.ext").vertices_list()) == AS_INEQUALITIES
    assert sorted(read("V-representation\n" + BODY, "a.ine").vertices_list()) == AS_POINTS
    with pytest.raises(ValueError, match="seems to hold vertices"):
        read(BODY, "a.ext")


def test_cdd_converts_a_file_to_one_of_the_same_polyhedron(write, peer, rounds):
    cdd, rng = peer("scdd_gmp"), random.Random(2)
    for _ in range(15 * rounds):
        kind, dim, count = rng.choice("HV"), rng.randint(1, 3), rng.randint(2, 6)
        first = [1] + [rng.choice([1, 1, 1, 0]) for _ in range(count - 1)]
        rows = [[b, *[QQ(rng.randint(-4, 4)) / rng.randint(1, 2) for _ in range(dim)]] for b in first]
        linear = [i + 1 for i, b in enumerate(first) if not b and rng.random() < 0.5]
        linearity = f"linearity {len(linear)} {' '.join(map(str, linear))}\n" if linear else ""
        body = f"begin\n{count} {dim + 1} rational\n" + "".join(" ".join(map(str, r)) + "\n" for r in rows)
        text = f"{kind}-representation\n" + rng.choice([f"{linearity}{body}end\n", f"{body}end\n{linearity}"])
        path = write(text, "poly.ine" if kind == "H" else "poly.ext")
        subprocess.run([cdd, path.name], cwd=path.parent, capture_output=True, check=True)
        assert read_polytope(path.with_suffix(".ext" if kind == "H" else ".ine")) == read_polytope(path), text


def test_one_point_with_no_hull(write):
    P = read_polytope(write("V-representation\nbegin\n1 3 integer\n1 2 5\nend\n"), implicit=True)
    assert (P.polyhedron().vertices_list(), P.inequalities(), len(P.equations())) == ([[2, 5]], [], 2)
