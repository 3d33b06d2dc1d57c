"""Points as people write them: in brackets, and one to a line."""

import pytest

from sage_topehrhart import read_polytopes

# isort: split
from sage.rings.rational_field import QQ

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TRIANGLE = [(1, 0), (0, 1), (-1, -1)]


@pytest.mark.parametrize(
    "text",
    [
        "{{1,0},{0,1},{-1,-1}}",
        "[\n  [\n    1,\n    0\n  ],\n  [0, 1],  # the second\n  [-1,\n -1],\n]\n",
        '[["1", "0"], ["0", "2/2"], ["-1", "-1"]]',
        "[[[1,0],[0,1],[-1,-1]]];",
        "(1, 0)\n(0, 1)\n(-1, -1)\n",
        "(1, 0), (0, 1),\n(-1, -1)",
        "1 0\n0 1\n-1 -1\n",
        "x\ty\n1\t0\n0\t1\n-1\t-1\n",
        "1.000000000000000000e+00 0.0\n0.0 1.0\n-1.0 -1.0\n",
        "1,0\n0,1\n-1,-1\n",
        'A triangle,,\n"x","y",\n"1","0",\n,,\n0, 1,\n-1,-1,\n',
        "sep=;\n1;0\n0;1\n-1;-1\n",
        "% the hull of (1,0), (0,1) and a third\n1 0\n0 1\n-1 -1\n",
    ],
)
@pytest.mark.parametrize("format", [None, "points"])
def test_one_polytope(write, read, text, format):
    assert list(read_polytopes(write(text), format)) == [(0, TRIANGLE)]
    assert sorted(map(tuple, read(text, format=format).vertices())) == sorted(TRIANGLE)


@pytest.mark.parametrize(
    "text",
    [
        "{{{1,0},{0,1},{-1,-1}},{{0},{1/2}}}",
        "[[(1,0),\n(0,1),(-1,-1)],\n [(0,),\n(1/2,)]\n]",
        "{{1,0},{0,1},\n{-1,-1}}\n{{0},\n{1/2}}\n",
    ],
)
def test_many(write, read, text):
    assert list(read_polytopes(write(text))) == [(0, TRIANGLE), (1, [(0,), (QQ("1/2"),)])]
    with pytest.raises(ValueError, match="a second polytope starts here; use read_polytopes"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{{1,0},{0,1},\n{{0,0},{1,1}}", "line 2: expected a list"),
        ("{{1,0},{0,1}\n{1,1}}", "line 2: expected a list"),
        ("{{1,0},\n{0,1}", "line 2: .*ends before the closing }"),
        ("{{1,0},{0,1}]", "line 1: expected a list"),
        ("{{1,0},,{0,1}}", "line 1: expected a list"),
        ("{{1,0},{0,1}},\n{1,1}}", "line 2: expected a list"),
        ("{{1,0},{0,1}},\n{1,1}", "line 2: expected a list"),
        ("{1,1}\n{{1,0},{0,1}}", "line 2: expected a list"),
        ("{{1,0},{0,1\n0}}", "line 2: expected a number"),
        ("{{1,0},{0,0.5}}", "line 1: .*floating-point"),
        ("{{}}", "line 1: expected a number"),
        ("(0,0),(1,0)\n(0,0),(0,1)", "line 2: .*where a polytope ends"),
        ("[" * 10**5, "line 1: expected a list"),
        ("{{" + "0," * 1000 + "0}}", "line 1: .*limit"),
        (("0," * 1001 + "\n") * 2, "line 1: .*limit"),
        ("1,0\n0,1\n-1\n", "line 3: expected 2 coordinates, as on line 1"),
        ("1,0,0\n0,,1\n", "line 2: expected a number"),
        ("0,5;1\n1;0\n", "line 1: expected a number"),
        ("0.1 0\n1 0\n", "line 1: .*floating-point"),
        ("l,0\n0,1\n-1,-1\n", "line 1: expected a point"),
        ("1,0\n0,1\nsum,1\n", "line 3: expected a number"),
        (",x,y\n0,1,0\n1,0,1\n2,-1,-1\n", "line 1: the column '' seems to hold no coordinate"),
        ("1,0\n#DIV/0!,1\n-1,-1\n", "line 2: expected a number, but found #DIV/0!"),
        ("x,y\n1,1,0\n2,0,1\n3,-1,-1\n", "line 1: 2 columns are named, but the rows have 3"),
        ("id,x\n1,0\n2,1\n", "line 1: the column 'id'"),
        ("FACETS\n0 1 0\n0 0 1\n1 -1 -1\n", "line 1: expected a point"),
        ("[[1,0],[r,1]]\n1 0\n0 1\n", "line 1: expected a number"),
    ],
    ids=lambda value: value[:30],
)
def test_faults(write, text, message):
    with pytest.raises(ValueError, match=message):
        list(read_polytopes(write(text)))


def test_groups_of_lines(read):
    with pytest.warns(UserWarning, match="line 5: the points come in groups"):
        assert read("0,0\n1,0\n0,1\n\n0,0\n2,0\n0,2\n").volume() == 2
