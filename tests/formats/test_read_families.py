"""Sets in the notation of isl, matrices of PolyLib with parameters, and the command on those."""

import json
import subprocess
import sys
from itertools import product

import pytest

import sage_topehrhart as st
from sage_topehrhart import _cli

# isort: split
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SETS = [
    "[n, m] -> { [i, j] : 0 <= i < n and 0 <= j <= i + m }",
    "P := [n,m] -> {\n  S1[i, j] :  # a loop nest\n  0 <= i, j < n && (2i + 3*j <= m + 4 and true)\n};",
    "card [n, m] -> { [i, j, k] : n >= i >= j >= 0 and 3k = m - 2*(i - j) and -n + 1 < 2 * (m - 1) };",
    "[n, m] -> { [i, j = i + m, 2i] : 0 <= i <= n and j <= 7 }",
    "[n, m] -> { [i, i'] : 0 <= i <= n and 0 <= i' <= m and (i + 2i') mod 3 = 0 }",
    "[n, m] -> { [i] : -n <= 2i <= m and m >= 2 }",
    "[n, m] -> { [] : n = m + 1 }",
]
COUNTER = """
import sys, islpy
count = islpy.Set(sys.argv[1]).card()
for n in range(-1, 6):
    for m in range(-1, 6):
        print(count.eval(islpy.Set(f"[n, m] -> {{ : n = {n} and m = {m} }}").sample_point()))
"""
NEST = "4 6\n1  1 0 0 0  0\n1 -1 0 1 0 -1\n1  0 1 0 0  0\n1 1 -1 0 1 0\n"  # the first of the sets


@pytest.mark.parametrize("text", SETS)
def test_isl_against_barvinok(read, text):
    own = text[text.index("[") : text.rindex("}") + 1]
    expected = subprocess.run([sys.executable, "-c", COUNTER, own], capture_output=True, check=True).stdout
    E = st.parametric_ehrhart(read(text))
    assert [E(point) for point in product(range(-1, 6), repeat=2)] == list(map(int, expected.split()))


@pytest.mark.parametrize("script", ["P := {};\ncard P;", "P := {}; card(P);", "card ({});"])
def test_a_script_of_iscc_and_its_names(read, script):
    Q = read(script.format("[n] -> { [i, j] : 0 <= i <= j & j <= n }"))
    _, n, i = PolynomialRing(QQ, "j, n, i").gens()
    assert Q.coordinates() == ["i", "j"]
    assert st.parametric_ehrhart(Q, weight=n * i)(3) == 3 * sum(i for j in range(4) for i in range(j + 1))
    assert st.parametric_ehrhart(Q, weight=PolynomialRing(QQ, "j").gen())(3) == 20


def test_isl_without_parameters(read):
    assert sorted(read("{ [x, y] : x, y >= 0 and x + 2y <= 1 }").vertices_list())[1] == [0, 0.5]
    assert st.ehrhart_value(read("{ [x] : 0 < x < 5 }")) == 4
    assert st.ehrhart_value(read("[n] -> { [x] : 0 <= x <= 3 }")) == 4
    assert read("{[0, 0], [1, 0], [0, 1]}").n_vertices() == 3  # these are points


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[n] -> { [i] : 0 <= i <= n or i = -5 }", "union"),
        ("[n] -> { [i] : 0 <= i <= n; [i] : i = -5 }", "union"),
        ("[n] -> { [i] -> [j] : 0 <= i, j <= n }", "a map"),
        ("[n] -> { [i] : exists k : i = 2k and 0 <= i <= n }", "projection"),
        ("[n] -> { [i] :\n0 <= n * i <= 5 }", "line 2: this product is not affine"),
        ("[n] -> { [i] : 0 <= i <= floor(n/2) }", "'floor'"),
        ("[n] -> { [i] : 0 <= i <= n and i mod 2 = 1 }", "mod is read only"),
        ("[n] -> { [i] : 0 <= i <= n and n + i mod 2 = 0 }", "mod is read only"),
        ("[n] -> { [i] : 0 <= i <= m }", "but found 'm'"),
        ("[n] -> { [i] : 0 <= i <= 0.5n }", "floating-point"),
        ("[n] -> { [i] : i <= n }", "must be bounded"),
        ("[n] -> { [i] : 0 <= i < n/2 }", "clear the denominators"),
        ("P := [n] -> { [i] : 0 <= i <= n }; card Q;", "expected 'P'"),
        ("[n, n] -> { [i] : 0 <= i <= n }", "a new parameter"),
        ("[n] -> { [i] : 0 <= i <= n", "expected '}', but found the end"),
        ("[n] -> { [i] : 0 <= " + "(" * 500 + "i", "nested"),
    ],
)
def test_faults_of_isl(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("context", "names"), [("0 4\n", "b1 b2"), ("\n1 4\n1 1 0 0\nN M\n", "N M"), ("0 4\n# names\nn m", "n m")]
)
def test_polylib_with_parameters(read, context, names):
    Q = read(NEST + context)
    assert list(map(str, Q.parameters())) == names.split()
    E, expected = st.parametric_ehrhart(Q), st.parametric_ehrhart(read(SETS[0]))
    assert all(E(point) == expected(point) for point in product(range(-2, 5), repeat=2))


def test_a_context_restricts_the_family(read):
    E = st.parametric_ehrhart(read(NEST + "1 4\n0 1 -1 0\n"))
    assert E(3, 3) == 4 + 5 + 6
    with pytest.raises(ValueError, match="no member at b1 = 3, b2 = 4"):
        E(3, 4)


@pytest.fixture
def run(capsys, write):
    return lambda text, *options: (_cli.main([str(write(text)), *options]), *capsys.readouterr())


def test_a_weight_in_the_names_of_the_tuple(run):
    status, out, _ = run("[n] -> { [j, i] : 0 <= i <= j <= n }", "--weight", "i*j^2", "--at", "4")
    assert (status, out.splitlines()[-1]) == (
        0,
        f"E(4) = {sum(i * j**2 for j in range(5) for i in range(j + 1))}",
    )


def test_the_command(run):
    status, out, err = run(SETS[0], "--output", "json", "--verify", "--range", "-2:4", "--weight", "x1")
    assert (status, err) == (0, "Verified: the formula agrees with ehrhart_value at 49 points.\n")
    assert st.PiecewiseQuasiPolynomial.from_json(out)(3, 2) == 0 * 3 + 1 * 4 + 2 * 5
    for at in ("3,2", "m=2,n=3"):
        assert run(SETS[0], "--at", at)[1].endswith("E(3, 2) = 12\n")
    assert json.loads(run(NEST + "0 4\n", "--at", "4,-2", "--output", "json")[1])["value"] == "3"
    assert run(SETS[0], "--terms", "1", "--output", "latex")[1].startswith(r"\begin{cases}")
    answer = json.loads(run("[n, m] -> { [i] : n <= 3i <= m }", "--positivity", "--output", "json")[1])
    assert answer["is_positive"] is False and len(answer["member"]) == 2
    assert run("2 2\n0 1\n1 -2\n", "--verify")[1].endswith("at 13 points.\n")


@pytest.mark.parametrize(
    ("text", "options", "status", "message"),
    [
        (SETS[0], ["--interior"], 2, "--interior is not for a family"),
        (SETS[0], ["--store", "store"], 2, "--store is not for a family"),
        (SETS[0], ["--at", "3"], 1, "error: --at needs a value for each parameter"),
        (SETS[0], ["--at", "3,1/2"], 2, "expected an integer"),
        (SETS[0], ["--verify", "--terms", "1"], 2, "does not go with"),
        (SETS[0], ["--verify", "--range", "4:2"], 2, "LOW:HIGH"),
        (SETS[0], ["--range", "1:2"], 2, "goes with --verify"),
        ("2 2\n0 1\n1 -2\n", ["--at", "1,2"], 2, "has no parameters"),
    ],
)
def test_faults_of_the_command(run, text, options, status, message):
    found, out, err = run(text, *options)
    assert (found, out) == (status, "") and message in err
