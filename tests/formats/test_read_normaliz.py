"""Normaliz's input files, against its manual and against its own reader."""

import random
import warnings
from math import prod

import pytest

from sage_topehrhart import ehrhart_quasipolynomial, ehrhart_value, read_polytope

# isort: split
import PyNormaliz_cpp as normaliz
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ

# The rational triangle of the manual.
TRIANGLE = [[QQ("-1/3"), QQ("-1/3")], [QQ("1/4"), QQ("-1/2")], [QQ("1/2"), QQ("1/2")]]
MAGIC = """amb_space 9
equations 7
1 1 1 -1 -1 -1  0  0  0
1 1 1  0  0  0 -1 -1 -1
0 1 1 -1  0  0 -1  0  0
1 0 1  0 -1  0  0 -1  0
1 1 0  0  0 -1  0  0 -1
0 1 1  0 -1  0  0  0 -1
1 1 0  0 -1  0 -1  0  0
grading
sparse 1..3:1;
"""


@pytest.mark.parametrize(
    "text",
    [
        "amb_space 3\npolytope 3\n1/2 1/2\n-1/3 -1/3\n1/4 -1/2\nHilbertSeries\nnr_coeff_quasipol 2",
        "/* a\ncomment */ amb_space 3 polytope 3 .5 5e-1 -1/3 -1/3 0.25 -1/2 /* polytope 1 9 9 */",
        "amb_space auto\npolytope [[1/2, 1/2]; [-1/3 -1/3] [1/4;-1/2]]",
        "amb_space 3\npolytope transpose 3\n1/2 -1/3 1/4\n1/2 -1/3 -1/2",
        "amb_space auto\npolytope transpose [[1/2 -1/3 1/4],[1/2 -1/3 -1/2]]",
        "amb_space 3\npolytope 2 sparse\n1..2:1/2;\n1:-1/3 2:-1/3;\npolytope 1\n1/4 -1/2",
        "amb_space 2\nvertices 3\n1 1 2\n-1 -1 3\n1/4 -1/2 1\nEhrhartSeries\nHSOP",
        "amb_space 2\ninhom_inequalities 3\n2 7 3\n-8 2 3\n1 -1 0\ngrading unit_vector 1",
        "amb_space 2\nconstraints 3\n2 7 >= -3\n8 -2 <= 3\n1 -1 >= 0",
        "amb_space 2\nconstraints 3 symbolic\n2x[1]+7x[2]+3>=0;\n4 x[1] - 1.5 <= x[2];x[1]>=2x[2]-x[1];",
        "amb_space 3 verbose polytope 3 sparse 1..2:1/2; 1..2:-1/3; 1..2:1/4 2:-1/2; OutputOnInterrupt",
        "3 2\n1/2 1/2\n-1/3 -1/3\n1/4 -1/2\npolytope\n",
    ],
)
def test_spellings_of_a_triangle(read, text):
    P = read(text)
    assert (sorted(P.vertices_list()), P.is_compact()) == (TRIANGLE, True)


@pytest.mark.parametrize(
    "text",
    [
        "cone 3\n1 1 2\n-1 -1 3\n1 -2 4\ngrading\nunit_vector 3",
        "inequalities 3\n2 7 3\n-8 2 3\n1 -1 0\ngrading\n0 0 1",
        "inequalities 3\n2 7 3\n-8 2 3\n1 -1 0\ndehomogenization [0,0,1]",
        "hom_constraints 3\n2 7 >= -3\n8 -2 <= 3\n1 -1 >= 0\ngrading sparse 3:1;",
    ],
)
def test_a_graded_cone_keeps_its_coordinates(read, text):
    assert sorted(read("amb_space 3\n" + text).vertices_list()) == [[*v, 1] for v in TRIANGLE]


def test_the_positive_orthant_is_the_default_only_without_inequalities(read):
    line = "amb_space 2\ninhom_equations 1\n2 3 -6\n"
    assert sorted(read(line).vertices_list()) == [[0, 2], [3, 0]]
    assert sorted(read(line + "nonnegative").vertices_list()) == [[0, 2], [3, 0]]
    assert read(line + "inequalities 0").n_lines() == 1
    assert read(line + "no_pos_orth_def").n_lines() == 1
    assert read(line + "signs 1 0").rays_list() == [[3, -2]]
    assert read(line + "signs -1 1").rays_list() == [[-3, 2]]


def test_the_denominator_of_a_grading(read):
    """The magic constant of a 3 x 3 square is a multiple of 3. The manual counts 5 squares for 3."""
    with pytest.warns(UserWarning, match="line 10: all degrees are multiples of 3"):
        assert len(read(MAGIC).integral_points()) == 5
    for goal in (
        "NoGradingDenom",
        "EhrhartSeries",
        "Volume",
        "LatticePoints",
        "SingleLatticePoint",
        "LatticePointTriangulation",
        "Integral",
        "EuclideanIntegral",
    ):
        assert {sum(v[:3]) for v in read(MAGIC + goal).vertices_list()} == {1}


def test_an_implicit_grading(read):
    assert sorted(read("amb_space 2\ncone 3\n0 5\n6 2\n1 1").vertices_list()) == [[0, 1], [3, 1]]


def test_a_polynomial_is_left_out_with_a_warning(read):
    with pytest.warns(UserWarning, match="line 3: the polynomial is not part of the polytope"):
        P = read("amb_space 2\npolytope 1 0\npolynomial (x[1]+1)\n*x[2]^2;\npolytope 1 3")
    assert sorted(P.vertices_list()) == [[0], [3]]


@pytest.mark.parametrize(
    "keyword",
    [
        *["inhom_congruences", "offset", "open_facets", "number_field"],
        *["projection_coordinates", "polynomial_equations", "support_hyperplanes", "rational_lattice"],
    ],
)
def test_unsupported_keywords(read, keyword):
    with pytest.raises(ValueError, match=f"line 5: {keyword} is not supported"):
        read(f"amb_space 2\npolytope 2\n0\n1\n{keyword} 1\n1 0 2\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2", "defines no polytope"),
        ("99999999999", "line 1: amb_space must be from 1 to"),
        ("1000\ncone 9999999 sparse\n;", "line 2: .* limit"),
        ("1000\n" + "cone unit_matrix\n" * 99, "limit"),
        ("3\npolytope 3\n0 0\n1 0\nVolume", "line 5: expected row 3 of the 3 that line 2 announces"),
        ("3\npolytope 1\n0 0\n1 0", "line 4: there are more numbers than polytope on line 2"),
        ("2\npolytope 2\n0 0\n1 0", "line 4: there are more numbers"),
        ("2\npolytope 2 0 1\nNonnegative", "line 3: 'Nonnegative' is not a keyword"),
        ("2\npolytope 2 0 1\ngrading 0 1", "line 3: Normaliz does not allow polytope together with grading"),
        ("2\ncone 2 1 2 2 1", "line 2: the file defines a cone, and no grading"),
        (
            "2\ncone 2 1 0 0 1\ngrading 1 0",
            r"line 3: the grading is not positive on the cone, along \(0, 1\)",
        ),
        ("2\ncone 2 1 0 0 1\ngrading -1 -1", "line 3: the grading is not positive"),
        ("2\ngrading 1 1\ntotal_degree", "line 3: there can be only one grading"),
        ("2\ncone unit_matrix\ninequalities 1 -1 3", "line 2: .* generators and constraints needs a grading"),
        ("2\ngrading 1 1/2", "line 2: the entries of grading must be integers"),
        ("2\nsigns 1 2", "line 2: the entries of signs"),
        ("2\ngrading unit_vector 3", "line 2: the index of unit_vector must be from 1 to 2"),
        ("1\nvertices 1\n1 0", "line 2: .* positive denominator"),
        ("1\ncone 0\ninhom_inequalities 1 1 1", "line 2: cone has no rows"),
        ("auto\ncone 1\n1 0", "line 2: after amb_space auto"),
        ("auto\ncone [[1 0]\n[1]]", "line 3: this row has 1 entries"),
        ("3\ncone [[1 0]]", "line 2: cone needs 3 columns, but has 2"),
        ("2\ncone 1 sparse\n3:1;", "line 3: the columns are 1 to 2"),
        ("2\ncone 2 sparse\n1:1\n1:2;", "line 4: expected column:value, or the ';'"),
        ("2\nconstraints 2\n1 1 = 4\n1 0 ~ 1 (2)", "line 4: this congruence is not supported"),
        ("2\ncongruences 1\n1 1 0", "line 2: .* positive modulus"),
        ("2\nstrict_signs 1 1", "line 2: strict_signs needs a grading"),
        ("2\nconstraints 1 symbolic\nx[3] = 1;", r"line 3: the variables are x\[1\] to x\[2\]"),
        ("2\nconstraints 1 symbolic\nx[1] x[2] = 1;", "line 3: expected terms"),
        ("2\nconstraints 1 symbolic\n1 2x[1] = 1;", "line 3: expected terms"),
        ("2\nconstraints 1 symbolic\nx[1]/2 = 1;", "line 3: expected terms"),
        ("2\nconstraints 1 symbolic\n0 <= x[1] <= 1;", "line 3: expected ';'"),
        ("2\npolynomial x[1]\ncone 1 sparse 1:1;", "line 3: expected ';'"),
    ],
    ids=lambda value: value[:40],
)
def test_faults(read, text, message):
    with pytest.raises(ValueError, match=message):
        read("amb_space " + text)


def _spell_matrix(rng, kind, rows):
    style, head = rng.randrange(3), f"{kind} "
    count = len(rows)
    if rng.random() < 0.3:
        head, rows = head + "transpose ", list(zip(*rows, strict=True))
    if style == 0:
        return f"{head}{count}\n" + "\n".join(" ".join(map(str, row)) for row in rows)
    if style == 1:
        entries = [" ".join(f"{i + 1}:{x}" for i, x in enumerate(row) if x) + ";" for row in rows]
        return f"{head}{count} sparse\n" + "\n".join(entries)
    return head + "[" + ",\n".join("[" + ", ".join(map(str, row)) + "]" for row in rows) + "]"


def _spell_constraints(rng, kind, rows):
    relations = [rng.choice(["<=", ">=", ">=", "="]) for _ in rows]
    if rng.random() < 0.5:
        lines = [
            f"{' '.join(map(str, r[:-1]))} {rel} {r[-1]}" for r, rel in zip(rows, relations, strict=True)
        ]
        return f"{kind} {len(rows)}\n" + "\n".join(lines)
    sides = [" ".join(f"{'-+'[x >= 0]} {abs(x)}x[{i + 1}]" for i, x in enumerate(row[:-1])) for row in rows]
    lines = [f"{r[-1]} {rel} {side};" for r, rel, side in zip(rows, relations, sides, strict=True)]
    return f"{kind} {len(rows)} symbolic\n" + "\n".join(lines)


def _random_file(rng):
    dim = rng.randint(2, 4)

    def rows(count, columns, low=-3):
        return [
            [QQ(rng.randint(low, 4)) / rng.choice([1, 1, 2]) for _ in range(columns)] for _ in range(count)
        ]

    def vector(low, high):
        return " ".join(str(rng.randint(low, high)) for _ in range(dim))

    def matrix(kind, most, extra=0, low=-3):
        return lambda: _spell_matrix(rng, kind, rows(rng.randint(1, most), dim + extra, low))

    makers = [
        *[matrix("polytope", 5, -1), matrix("cone", 4, low=0), matrix("cone", 3), matrix("subspace", 1)],
        *[matrix("inequalities", 3), matrix("equations", 1), matrix("inhom_inequalities", 5, 1)],
        matrix("inhom_equations", 1, 1),
        lambda: _spell_matrix(rng, "vertices", [[*row, rng.randint(1, 3)] for row in rows(4, dim)]),
        lambda: _spell_constraints(rng, "constraints", rows(rng.randint(1, 3), dim + 1, -1)),
        lambda: _spell_constraints(rng, "hom_constraints", rows(rng.randint(1, 3), dim)),
        lambda: "signs " + vector(-1, 1),
        lambda: rng.choice(["nonnegative", "cone unit_matrix", "constraints 0", "convert_equations"]),
    ]
    items = [make() for make in rng.sample(makers, rng.randint(1, 3))]
    # Normaliz aborts on an empty matrix beside another of its type, and can on a subspace with a cone.
    empty, kinds = (
        rng.choice(["inequalities", "inhom_inequalities", "inhom_equations"]),
        " ".join(items).split(),
    )
    if rng.random() < 0.2 and not {empty, "constraints", "hom_constraints", "convert_equations"} & set(kinds):
        items.append(f"{empty} 0")
    if "subspace" in kinds and "cone" in kinds:
        items = items[:1]
    last = ["", "", "grading " + vector(1, 4), "total_degree", "dehomogenization " + vector(0, 3)]
    return dim, "\n".join([f"amb_space {dim}", *items, rng.choice(last)]) + "\n"


def _read_by_normaliz(path, dim, text):
    """Return the polyhedron as Normaliz sees it; None if it finds none."""
    try:
        cone = normaliz.NmzCone(file=str(path.with_suffix("")))
        rays, lines = (normaliz.NmzResult(cone, goal) for goal in ("ExtremeRays", "MaximalSubspace"))
        if normaliz.NmzResult(cone, "IsInhomogeneous"):
            form, points = (
                normaliz.NmzResult(cone, goal) for goal in ("Dehomogenization", "VerticesOfPolyhedron")
            )
            denominator = 1
        elif not rays and not lines:
            form, points, denominator = [], [], 1
        else:
            normaliz.NmzResult(cone, "HilbertSeries")  # only this settles the denominator
            form, denominator = normaliz.NmzResult(cone, "Grading")
            points, rays = rays, []
    except Exception as error:
        if type(error).__name__ != "NormalizError":  # the module does not export the class
            raise
        return None
    dim -= "polytope" in text
    if not points:
        return Polyhedron(ambient_dim=dim, base_ring=QQ)
    degrees = [QQ(sum(a * x for a, x in zip(form, point, strict=True))) / denominator for point in points]
    return Polyhedron(
        vertices=[[x / degree for x in point[:dim]] for point, degree in zip(points, degrees, strict=True)],
        rays=[ray[:dim] for ray in rays],
        lines=[line[:dim] for line in lines],
    )


def test_random_files_agree_with_normaliz(write, rounds):
    rng, agreed, total = random.Random(3), 0, 100 * rounds
    threads = normaliz.NmzSetNumberOfNormalizThreads(1)
    try:
        for _ in range(total):
            dim, text = _random_file(rng)
            path = write(text, "random.in")
            try:
                with warnings.catch_warnings(action="ignore"):
                    P = read_polytope(path)
            except ValueError:
                continue
            if (expected := _read_by_normaliz(path, dim, text)) is not None:
                assert expected == P, text
                agreed += 1
    finally:
        normaliz.NmzSetNumberOfNormalizThreads(threads)
    assert agreed > total / 3


def _random_file_with_a_lattice_or_open_facets(rng):
    dim = rng.randint(2, 4)

    def matrix(kind, count, low, high, columns=dim, last=()):
        rows = [[rng.randint(low, high) for _ in range(columns)] + list(last) for _ in range(count)]
        return _spell_matrix(rng, kind, rows)

    cone = rng.choice(
        ["", "nonnegative", matrix("cone", dim + 1, 0, 2), matrix("polytope", dim + 1, -1, 2, dim - 1)]
    )
    extras = [
        matrix("congruences", 1, -1, 2, last=[rng.randint(1, 3)]),
        matrix(rng.choice(["lattice", "lattice", "saturation"]), dim - rng.choice([0, 0, 1]), 0, 2),
        matrix("excluded_faces", rng.randint(1, 2), -1, 2),
        matrix("strict_inequalities", 1, -1, 2),
        "strict_signs " + " ".join(rng.choices("011", k=dim)),
        f"constraints 1 symbolic x[1] {rng.choice(['< 2x[2]', '> x[2]', '~ x[2] (2)'])};",
    ]
    items = [cone, *rng.sample(extras, rng.randint(1, 2))]
    if any("strict" in x or "<" in x or ">" in x for x in items):  # Normaliz then excludes no face
        items = [x for x in items if "excluded" not in x]
    if rng.random() < 0.2:
        items = [matrix("cone_and_lattice", dim + 1, 0, 2, dim - 1, [rng.choice([1, 1, 2])])]
    grading = rng.choice(
        ["", "total_degree", "total_degree", "grading " + " ".join(rng.choices("12", k=dim))]
    )
    return "\n".join([f"amb_space {dim}", *items, "" if "polytope" in items[0] else grading]) + "\n"


def test_lattices_and_open_facets_give_normalizs_series(write, rounds):
    rng, agreed, total = random.Random(4), 0, 150 * rounds
    threads, t = normaliz.NmzSetNumberOfNormalizThreads(1), QQ[["t"]].gen()
    try:
        for _ in range(total):
            path = write(text := _random_file_with_a_lattice_or_open_facets(rng), "random.in")
            try:
                with warnings.catch_warnings(action="ignore"):
                    P = read_polytope(path)
            except ValueError:
                continue
            if P.dim() < 0:  # Normaliz can abort on an empty cone
                continue
            try:
                cone = normaliz.NmzCone(file=str(path.with_suffix("")))
                numerator, degrees, shift = normaliz.NmzResult(cone, "HilbertSeries")
            except Exception as error:
                assert type(error).__name__ == "NormalizError"
                continue
            series = t.parent()(numerator) * t**shift / prod([1 - t**k for k in degrees], start=t**0)
            E = ehrhart_quasipolynomial(P)
            assert [E(n) for n in range(1, 12)] == [series[n] for n in range(1, 12)], text
            agreed += 1
    finally:
        normaliz.NmzSetNumberOfNormalizThreads(threads)
    assert agreed > total / 3


def test_a_strict_inequality_with_a_constant_stays_strict(read):
    with pytest.warns(UserWarning, match="line 4: a strict inequality stays strict"):
        P = read("amb_space 1\nconstraints 2\n1 >= 0\n1 < 4")
    assert [ehrhart_value(P, n) for n in (1, 2)] == [4, 8]


def test_a_constant_in_a_congruence_makes_the_input_inhomogeneous(read):
    """The grading then plays no part, and cuts no polytope from the cone."""
    text = "amb_space 2\nconstraints 1 symbolic x[1] + x[2] ~ {} (3);\ntotal_degree NoGradingDenom"
    assert read(text.format(0)).dim() == 1
    with pytest.raises(ValueError, match="must be bounded"):
        read(text.format(3))


def test_an_implicit_grading_that_normaliz_may_take_otherwise(read):
    with pytest.raises(ValueError, match="needs a grading"):
        read("amb_space 2\ncone_and_lattice 2\n1 0\n0 1\ninequalities 1\n1 -1")
    with pytest.warns(UserWarning, match="with EhrhartSeries Normaliz may take a multiple"):
        read("amb_space 2\ncongruences 1\n1 2 4\nEhrhartSeries")
