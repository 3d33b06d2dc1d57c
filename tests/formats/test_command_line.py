"""The command line, against enumeration and closed formulas, and the examples of its manual page."""

import json
import re
import runpy
import shlex
import subprocess
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

from sage_topehrhart import QuasiPolynomial, _cli

# isort: split
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

TRIANGLE = "3 3\n7 -2 -3\n1 2 0\n0 0 1\n"
REEVE = "4 4\n1 0 0 0\n1 1 0 0\n1 0 1 0\n1 1 1 {}\n"


def triangle_sum(weight, n, interior=False):
    slacks = lambda x, y: min(7 * n - 2 * x - 3 * y, n + 2 * x, y)  # noqa: E731
    points = product(range(-30, 30), repeat=2)
    return sum(weight(*p) for p in points if (slacks(*p) > 0 if interior else slacks(*p) >= 0))


@pytest.fixture
def run(capsys, write, tmp_path, monkeypatch):
    """Run the command in a folder with the file ``triangle``; return its status and its two outputs."""
    monkeypatch.chdir(tmp_path)
    write(TRIANGLE, "triangle")
    return lambda line: (_cli.main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def output(run):
    def output(line):
        status, out, err = run(line)
        assert (status, err) == (0, "")
        return json.loads(out) if "json" in line else out

    return output


@pytest.mark.parametrize(
    ("options", "weight"),
    [
        ("", lambda x, y: 1),
        ("--weight 0", lambda x, y: 0),
        ("--weight -x1^2*x2+1/2", lambda x, y: -(x**2) * y + Fraction(1, 2)),
        ("--weight '(x1 - 2*x2)^3 + x2^11'", lambda x, y: (x - 2 * y) ** 3 + y**11),
        ("--monomials=monomials", lambda x, y: 3 * x * y**2 - 5),
        ("--linear-forms forms", lambda x, y: 2 * (x + 3 * y) ** 4),
        ("--weight x1 --algorithm series", lambda x, y: x),
        ("--weight x1 --workers 2", lambda x, y: x),
    ],
)
@pytest.mark.parametrize("mode", ["", "--interior", "--real-dilations", "--interior --real-dilations"])
def test_values_agree_with_enumeration(output, write, options, weight, mode):
    write("[[3,[1,2]],[-5,[0,0]]]", "monomials")
    write("[[2,[4,[1,3]]]]", "forms")
    n = Fraction(17, 5) if "real" in mode else 5
    expected = QQ(triangle_sum(weight, n, "interior" in mode))
    line = f"triangle {options} {mode} --output json"
    assert QuasiPolynomial.from_json(json.dumps(output(line)))(QQ(n)) == expected
    assert QQ(output(f"{line} --at {n}")["value"]) == expected


def test_a_truncated_evaluation_has_no_value(output):
    assert output("triangle --at 3 --terms 1") == "E[2](3) = 16/3\n"  # the legs are 4 and 8/3
    assert output("triangle --at 3 --terms 1 --output latex") == "E_{2}(3) = \\frac{16}{3}\n"
    assert output("triangle --at 0 --terms 99").endswith("\nE(0) = 1\n")


def test_the_empty_polytope(run, write):
    write("2 2\n-1 -1\n0 1\n", "empty.hrep")
    assert run("empty.hrep --weight x1")[:2] == (0, "0\n")
    assert run("empty.hrep --at 3")[1].endswith("E(3) = 0\n")


def test_numbers_too_long_for_python(output, write):
    big = ZZ(10) ** 5000
    write(f"2 2\n0 1\n{big!s} -1\n", "long")
    assert output("long") == f"{big!s}*n + 1\n"
    assert output(f"long --at {big!s} --output json")["value"] == str(big**2 + 1)
    assert output(f"long --at {big!s} --output latex").endswith(f"= {big**2 + 1!s}\n")


def test_positivity(output, write):
    """The linear coefficient of Reeve's tetrahedron is 2 - r/6."""
    write(REEVE.format(11), "11.vrep")
    write(REEVE.format(13), "13")
    report = output("13 --format latte-vrep --positivity --output json")
    assert (report["is_positive"], report["witness"]["degree"], report["witness"]["value"]) == (
        False,
        1,
        "-1/6",
    )
    assert report["signs"][0] == {"degree": 3, "sign": "positive"}
    assert output("11.vrep --positivity --output json")["is_positive"] is True
    assert output("11.vrep --positivity --terms 2 --output json")["is_positive"] is None
    assert r"-\frac{1}{6}" in output("13 --format latte-vrep --positivity --output latex")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("", 2, "required: FILE"),
        ("triangle --terms 0", 2, "--terms: must be an integer >= 1"),
        ("triangle --term 2", 2, "unrecognized arguments"),
        ("triangle --weight x1 --weight x2", 2, "only once"),
        ("triangle --weight x1 --monomials m", 2, "not allowed with"),
        ("triangle --at 1 --positivity", 2, "not allowed with"),
        ("triangle --at 1/2", 2, "--real-dilations"),
        ("triangle --at 0.5 --real-dilations", 2, "floating-point"),
        ("triangle --at -1/2", 2, "at least 0"),
        ("triangle --at 0 --interior", 2, "must be positive"),
        ("triangle --format porta", 2, "invalid choice"),
        ("missing", 1, "missing: No such file"),
        (".", 1, "Is a directory"),
        ("triangle --monomials missing", 1, "missing: No such file"),
        ("triangle --monomials triangle", 1, "triangle, line 1: expected '['"),
        ("triangle --format cdd", 1, "expected the line 'begin'"),
        ("triangle --weight ''", 1, "the text ends"),
        ("triangle --weight 'x1\n+'", 1, "the text ends"),
        ("points", 1, "give the format latte-vrep"),
        ("segment --store s", 1, "LattE or of PALP; give its format"),
    ],
)
def test_errors_are_one_line(run, write, line, status, message):
    write(REEVE.format(2), "points")
    write("3 2\n0 1\n1 -1\n2 -1\n", "segment")
    result, out, err = run(line)
    assert (result, out, err.count("\n")) == (status, "", 1)
    assert err.startswith("sage-topehrhart: error: ") and message in err


@pytest.mark.filterwarnings("default")
def test_a_warning_is_one_line(run, write):
    write("amb_space 2\ngrading 2 2\n", "even.in")
    status, out, err = run("even.in")
    assert (status, out, err.count("\n")) == (0, "n + 1\n", 1)
    assert err.startswith("sage-topehrhart: warning: even.in, line 2: all degrees are multiples of 2")


def test_an_interrupt(run, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(_cli, "PolytopeFile", interrupt)
    assert run("triangle") == (130, "", "sage-topehrhart: error: interrupted\n")


def test_the_module_as_a_process(write):
    command = [sys.executable, "-m", "sage_topehrhart", str(write("2 2\n0 1\n3 -1\n"))]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "3*n + 1\n", "")


def test_the_module_passes_on_the_exit_status(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["sage-topehrhart", "--terms"])
    with pytest.raises(SystemExit, match="2"):
        runpy.run_module("sage_topehrhart", run_name="__main__")


def test_the_manual_page(run):
    page = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
    blocks = "".join(re.findall(r"^```console\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
    examples = [example.split("\n", 1) for example in re.split(r"^\$ ", blocks, flags=re.MULTILINE)[1:]]
    assert len(examples) > 10
    for command, shown in examples:
        if command.startswith("sage-topehrhart "):  # in this process, since Sage is slow to start
            _, out, err = run(command.removeprefix("sage-topehrhart "))
            assert out + err == shown, command
        else:
            assert subprocess.check_output(command, shell=True, text=True) == shown, command
    for option in re.findall(r"--[a-z-]+", _cli._parser().format_usage()):
        assert f"`{option}" in page


def test_verbose_tells_the_route_on_the_standard_error(tmp_path, capsys):
    from sage_topehrhart import _cli

    (path := tmp_path / "segment.vrep").write_text("2 2\n1 0\n1 1\n")
    assert _cli.main([str(path), "--verbose", "--algorithm", "faces"]) == 0
    assert _cli.main([str(path)]) == 0
    out, err = capsys.readouterr()
    assert (
        out == "n + 1\n" * 2
        and err.count("sage-topehrhart: route: the sum over the faces") == err.count("\n") == 1
    )


def test_an_irrational_witness_is_exact_in_json(tmp_path, monkeypatch, capsys):
    from sage_topehrhart import PositivityReport, QuasiPolynomialRing, _cli
    from sage_topehrhart._rings.findings import judge

    E = (2 * QuasiPolynomialRing(dilation="real").frac(1) ** 2 - 1) ** 2  # zero only at {n} = sqrt(1/2)
    report = PositivityReport(E, list(judge(E, None, [])), None)
    monkeypatch.setattr(_cli, "ehrhart_positivity", lambda *_, **__: report)
    (path := tmp_path / "segment.vrep").write_text("2 2\n1 0\n1 1\n")
    assert _cli.main([str(path), "--real-dilations", "--positivity", "--output", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["witness"]["n"] == {"minpoly": ["-1/2", "0", "1"], "root": 1}


def test_terms_count_from_the_degree_of_a_product_multiplied_out(output):
    weight = "(x1+x2)*(x1+x2) - (x1-x2)*(x1-x2) - 4*x1*x2 + x1"
    assert output(f"triangle --terms 1 --weight '{weight}'") == output("triangle --terms 1 --weight x1")


def test_a_store_does_not_turn_one_polytope_into_a_list(run, output, write):
    write("amb_space auto\nvertices\n[[0,0,1],[1,0,2],[0,1,1]]\n", "normaliz")
    assert output("normaliz --store store") == "normaliz\t" + output("normaliz")
    write("4 3 # a trapezoid\n0 1 0\n0 0 1\n5 -1 -1\n2 0 -1\n", "latte")
    status, _, err = run("latte --store store")
    assert status == 1 and "give its format" in err


def test_an_open_polytope_has_no_value_at_zero(run, write):
    write("amb_space 2\ncone 2\n1 0\n0 1\nexcluded_faces 2\n1 0\n0 1\ntotal_degree\n", "open")
    status, _, err = run("open --at 0")
    assert status == 1 and "--at must be positive" in err


def test_h_star_names_its_period(output, write):
    write("2 2\n0 1\n1 -2\n", "half")
    assert output("half --h-star") == "(1, 1) for the period 2\n"
