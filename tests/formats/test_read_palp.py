"""PALP's output and weight systems. The counts of points are PALP's, or come from enumeration."""

import os
import random
import subprocess
import threading
from itertools import product

import pytest

from sage_topehrhart import ehrhart_quasipolynomial, ehrhart_value, read_polytopes

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

MATRIX = "2 3\n1 0 -1\n0 1 -1\n"
TRIANGLE = [(1, 0), (0, 1), (-1, -1)]
SIMPLEX = "3 4  Vertices of P\n-1 5 -1 -1\n-1 -1 5 -1\n-1 -1 -1 1\n"


@pytest.mark.parametrize(
    "status",
    [
        "#NF: 1\n  done (0s)",
        "np=16+0sl  2d  4v<=6 n<=3  5nv  10 4 1 20  0 0 0 0",
        "M:5 4 N:9 4",
        "V:3 F:3",
        "Mon Jan  5 09:26:39 2009",
        "0kR-0 0MB 0kIP 0kNF-0k 4_10 v6r6 f6r6 5b3 0s 0u 0n",
        "Degrees and weights  `d1 w11 w12 ... d2 w21 w22 ...'\n  or `#lines #columns' (= `PolyDim #Points'):",
        "---------------   #IP-simp=1\n    1    1    1    3=d  codim=0",
    ],
)
def test_status_lines(write, read, status):
    status += "\n"
    found = read_polytopes(write(status + (MATRIX + status) * 4))
    assert list(found) == [(i, TRIANGLE) for i in range(4)]
    assert ehrhart_quasipolynomial(read(MATRIX + status)).h_star_vector() == (1, 1, 1)


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("6 1 1 1 3", 39),
        ("1 1 1 3 6", 39),
        ("1 1 1 3 6=d  rt", 39),
        ("5 1 1 1 1 1 M:126 5 N:6 5 H:1,101 [-200]", 126),
        ("84 1 1 12 28 42", 680),
        ("3 1 1 1 0 0  2 0 0 0 1 1", 30),
        ("5 1 1 1 1 1 /Z5: 0 1 2 3 4", 26),
        ("3 1 1 1 /Z3: 0 1 2", 4),
    ],
)
def test_weight_systems(read, write, line, count):
    assert ehrhart_value(read(line)) == count
    [(label, points)] = read_polytopes(write(line))
    assert (label, len(points)) == (" ".join(line.split()), count)


def test_a_weight_system_is_the_hull_of_its_monomials(read):
    """The rational simplex of the weights 1, 1, 1, 2 has a vertex that is no lattice point."""
    exponents = [X for X in product(range(6), repeat=4) if sum(X) + X[3] == 5]
    assert sorted(map(tuple, read("5 1 1 1 2").integral_points())) == sorted(
        tuple(e - 1 for e in X[1:]) for X in exponents
    )
    assert ehrhart_quasipolynomial(read("5 1 1 1 2")) == ehrhart_quasipolynomial(exponents)


def test_random_systems_against_enumeration(write, rounds):
    rng = random.Random(1)
    for _ in range(25 * rounds):
        weights = [[rng.randint(1, 3) for _ in range(4)]]
        if rng.random() < 0.5:
            weights = [[0, *weights[0][1:]], [rng.randint(1, 2), rng.randint(0, 2), 0, 1]]
        m, z = rng.randint(1, 3), [rng.randint(0, 2) for _ in range(4)]
        line = " ".join(str(x) for w in weights for x in (sum(w), *w)) + f" /Z{m}: " + " ".join(map(str, z))

        def level(form, X):
            return sum(a * (e - 1) for a, e in zip(form, X, strict=True))

        expected = [
            X
            for X in product(range(11), repeat=4)
            if not any(level(w, X) for w in weights) and not level(z, X) % m
        ]
        [(_, points)] = read_polytopes(write(line))
        assert len(set(points)) == len(expected) == ehrhart_value(points), line


def test_palp_agrees(write, peer):
    lines = "4 1 1 1 1\n7 1 1 2 3\n12 6 4 1 1\n3 1 1 1 0 0 4 0 0 2 1 1\n4 1 1 1 1 /Z2: 0 0 1 1\n"
    printed = subprocess.check_output([peer("poly.x"), "-f", "-gv"], input=lines, text=True)
    ours, theirs = (
        [ehrhart_quasipolynomial(P) for _, P in read_polytopes(write(text))] for text in (lines, printed)
    )
    assert ours == theirs and len(ours) == 5


def test_a_weight_line_heads_its_own_matrix_only(write):
    line = "6 1 1 1 3 M:39 4 N:6 4 Pic:1 Cor:0"
    [(label, points)] = read_polytopes(write(f"{line}\n{SIMPLEX}"))
    assert (label, len(points), ehrhart_value(points)) == (f"{line} Vertices of P", 4, 39)
    for first in (line, "3 1 1 1"):
        assert [label for label, _ in read_polytopes(write(f"{first}\n{MATRIX}"))] == [first, 1]


def test_equations(read):
    P = read("3 2  Equations of P\n 1 0 0\n 0 1 0\n -1 -1 2\n")
    assert sorted(P.vertices_list()) == [[0, 0], [0, 2], [2, 0]]


def test_labels_tell_the_records_apart(write):
    remarks = ["a", "b", "a", "a #2", "", "a", "c"]
    text = "".join(MATRIX.replace("\n", f" {remark}\n", 1) for remark in remarks)
    assert [label for label, _ in read_polytopes(write(text))] == [
        "a",
        "b",
        "a #2",
        "a #2 #3",
        4,
        "a #5",
        "c",
    ]


@pytest.mark.parametrize("status", ["", "M:4 3 N:10 3\n"])
def test_any_lost_or_added_line_or_entry_is_an_error(write, status):
    record = ["3 4", "3 1 1 1", "0 2 1 -1", "0 0 1 -1"]  # its first row would pass for a weight system
    for place, i in product(range(3), range(4)):
        damaged = [
            record[:i] + record[i + 1 :],
            [*record[:i], record[i].rpartition(" ")[0], *record[i + 1 :]],
        ]
        for lines in [*damaged, [*record, record[i]]]:
            records = [lines if k == place else record for k in range(3)]
            with pytest.raises(ValueError, match=r"line \d+: "):
                list(read_polytopes(write("".join("\n".join(r) + "\n" + status for r in records))))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("7 1 1 1 3\n", "line 1: .*no weight system"),
        ("6 1 1 1 3\n7 1 1 1 3\n", "line 2: .*the sum of its weights"),
        ("7 1 1 1 3\n6 1 1 1 3\n4 1 1 1 1\n", "line 1: .*no weight system"),
        ("3 1 1 1\n3 1 1 1 0\n", "line 2: .*unbounded"),
        ("3 1 1 1\n3 1 1 1 3 1 1 1\n", "line 2: .*independent"),
        ("3 1 1 1\n3 1 1 1 /Z3: 0 1\n", "line 2: .*a quotient"),
        ("3 1 1 1\n3 1 1 1 rt /Z3: 0 1 2\n", "line 2: .*a quotient"),
        ("3 1 1 1\n3 1 1 1 /Z0: 0 1 2\n", "line 2: .*a quotient"),
        ("3 1 1 1\n3 1 1 1 -1\n", "line 2: expected"),
        (f"{10**17} 1 1 {10**17 - 2}\n", "line 1: .*limit"),
        ("2 3  Pairing matrix\n1 0 1\n0 1 1\n", "line 1: a pairing matrix"),
    ],
)
def test_faults(write, text, message):
    with pytest.raises(ValueError, match=message):
        list(read_polytopes(write(text)))


def test_a_count_that_the_weights_contradict(write):
    with pytest.warns(UserWarning, match="line 1: the weight system has 39 points, but its line says M:6"):
        list(read_polytopes(write("6 1 1 1 3 M:6 4 N:39 4\n")))


def test_a_pipe_is_read_as_it_comes(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    was_read, seen = threading.Event(), []

    def feed():
        with pipe.open("w") as file:
            print(MATRIX * 4, file=file, flush=True)
            seen.append(was_read.wait(60))

    (writer := threading.Thread(target=feed)).start()
    found = read_polytopes(pipe)
    assert next(found) == (0, TRIANGLE)
    was_read.set()
    assert len(list(found)) == 3
    writer.join()
    assert seen == [True]
