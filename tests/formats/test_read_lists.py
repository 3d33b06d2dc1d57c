"""Files of many polytopes, and the command's options for them and for the questions about a result."""

import gzip
import io
import json
import sys
from pathlib import Path
from random import Random

import pytest

from sage_topehrhart import _cli, open_sweep, read_polytopes

TRIANGLE = [(1, 0), (0, 1), (-1, -1)]
COLUMNS = "2 3  M:4 3 N:10 3 [x]\n   1   0  -1\n   0   1  -1\n"
ROWS = "3 2\n1 0\n0 1\n-1 -1\n"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_rows_and_columns(write, pack, encoding, end):
    path = write(pack((COLUMNS + "\n" + ROWS + "#NF: 2 done").replace("\n", end).encode(encoding)))
    assert list(read_polytopes(path)) == [("M:4 3 N:10 3 [x]", TRIANGLE), (1, TRIANGLE)]


def test_a_saved_page_of_search_results(write):
    text = f"<head><title>Results</title></head>\n<pre><b>Search command:</b>\nclass.x -di x\n\n{COLUMNS}"
    with pytest.warns(UserWarning, match="line 8: the list is incomplete"):
        assert [P for _, P in read_polytopes(write(text + "Exceeded limit of 1\n</pre></body>\n"))] == [
            TRIANGLE
        ]


def test_bracketed_lists(write):
    found = read_polytopes(
        write(f"[[1,0],[0,1],[-1,-1]]\n\n[ (1, 0), (0, +1), (-2/2, -1) ],\n[[{10**30}],[0]]")
    )
    assert list(found) == [(0, TRIANGLE), (1, TRIANGLE), (2, [(10**30,), (0,)])]


def test_sages_own_list_of_reflexive_polygons():
    from sage.geometry.lattice_polytope import ReflexivePolytopes

    databases = pytest.importorskip("sage.features.databases")
    if not hasattr(databases, "DatabaseReflexivePolytopes"):
        pytest.skip("this Sage does not say where its list is")
    path = Path(databases.DatabaseReflexivePolytopes().absolute_filename()).with_name(
        "reflexive_polytopes_2d"
    )
    found = [sorted(P) for _, P in read_polytopes(path)]
    assert found == [sorted(map(tuple, P.vertices())) for P in ReflexivePolytopes(2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ROWS + "3 2\n1 0\n0 1\n", "line 5: 3 rows are announced, but the file ends after 2"),
        (ROWS + "2 3\n1 0 1\n" + COLUMNS, "line 7: expected the 3 numbers"),
        (ROWS + "2 3\n1 0\n", "line 6: expected the 3 numbers"),
        (ROWS + "2 3\n1 0 0.5\n", "line 6: .*floating-point"),
        (ROWS + "2 3\n1 0 1_0\n", "line 6: expected a number"),
        (ROWS + "6 1 1 1 1 1 M:126 5\n", "line 5: expected the numbers of rows and columns"),
        (ROWS + "oops\n", "line 5: expected the numbers"),
        (ROWS + "2 2\n1 0\n0 1\n", "line 5: .*more points than coordinates"),
        (ROWS + "999999999 2\n", "line 5: .*at most"),
        ("[[0],[1]]\n[[0,0],[1,0],[0", "line 2: expected a list"),
        ("[[0],[1]]\n[[0,0],[1]]", "line 2: .*different numbers"),
        ("[[0],[1]]\n[[0 0],[1 1]]", "line 2: expected a number"),
        ("[[0],[1]]\n[[0],[1]][[0],[2]]", "line 2: expected a list"),
        ("[[0],[1]]\n[[0,],[1,]]", "line 2: expected a number"),
        (gzip.compress(ROWS.encode() * 9999)[:-30], r"line \d+: the compressed file is damaged"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_a_damaged_record_names_its_line_after_the_good_ones(write, text, message):
    found = read_polytopes(write(text))
    assert next(found)[0] == 0
    with pytest.raises(ValueError, match=message):
        list(found)


def test_bad_calls(write, tmp_path):
    with pytest.raises(FileNotFoundError):
        read_polytopes(tmp_path / "missing")
    with pytest.raises(ValueError, match="format must be"):
        read_polytopes(write(ROWS), "latte")
    with pytest.raises(ValueError, match="line 1: expected a list"):
        list(read_polytopes(write("P = [[0],[2]]\n[[0],[1]]\n")))
    with pytest.raises(ValueError, match="no polytope"):
        list(read_polytopes(write("words\n")))


def test_mutations_give_points_or_an_error_with_a_line(write, rounds):
    rng = Random(0)
    for _ in range(300 * rounds):
        text = list(rng.choice([COLUMNS + ROWS, "[[1,0],[0,1],[-1,-1]]\n" * 2]))
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(text))
            text[place : place + rng.randint(0, 2)] = rng.choices(
                "0123 \n-/[](),.x#<>\u0663", k=rng.randint(0, 2)
            )
        try:
            found = list(read_polytopes(write("".join(text))))
        except ValueError as error:
            assert ", line " in str(error) or "no polytope" in str(error)
        else:
            assert all(len({len(point) for point in P}) == 1 for _, P in found)


def command(capsys, *words):
    status = _cli.main(list(map(str, words)))
    return status, *capsys.readouterr()


def test_the_standard_input_and_the_questions(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(b"2 2\n0 1\n3 -1\n"))))
    status, out, _ = command(capsys, "-", "--h-star", "--series", "--properties", "--output", "json")
    data = json.loads(out)
    assert (status, data["h_star"], data["series"]) == (0, ["1", "2"], "(1 + 2*t)/(1 - t)^2")
    assert data["properties"]["real-rooted"] and not data["properties"]["canonical line"]
    assert command(capsys, "-", "--h-star", "--terms", "1")[0] == 2


def test_a_list_with_a_store(capsys, write, tmp_path):
    store = tmp_path / "store"
    assert command(capsys, write(COLUMNS + ROWS), "--store", store, "--h-star") == (
        0,
        "M:4 3 N:10 3 [x]\t(1, 1, 1)\n1\t(1, 1, 1)\n",
        "",
    )
    status, out, err = command(
        capsys,
        write("[[0],[1]]\n[[0,0],[1,1]]"),
        "--store",
        store,
        "--weight",
        "(x1+x1)^2*x1^11",
        "--output",
        "json",
    )
    assert [json.loads(line)["verdict"] for line in out.splitlines()] == ["not positive", "error"]
    assert status == 1 and "1 of 2 polytopes have no result" in err
    status, _, err = command(capsys, write("[[0],[7]]\n[[0"), "--store", store)
    assert status == 1 and "line 2" in err and open_sweep(store)[-1].result(1) == 8


def test_what_is_no_title(write):
    assert list(read_polytopes(write("[(0,), (1,)]  # a segment\n"))) == [(0, [(0,), (1,)])]
    with pytest.raises(ValueError, match="line 1: expected a list"):
        list(read_polytopes(write("matrix {{0},{1}}\n[[0],[2]]\n")))
    with pytest.raises(ValueError, match="line 1: this is a file of Normaliz"):
        list(read_polytopes(write("amb_space auto\nvertices\n[[0,1],[1,2]]\n")))
