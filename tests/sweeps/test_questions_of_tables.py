"""New questions on finished sweeps, their exports, and the batches in which quick polytopes travel."""

import csv
import os
import pickle
import time
from math import comb

import pytest
from references import polynomial_ring

import sage_topehrhart as st
from sage_topehrhart._kernel.integer_tables import table_points
from sage_topehrhart._sweeps.tasks import Task

# isort: split
from sage.misc.latex import latex
from sage.rings.rational_field import QQ


def reeves():
    """The h*-vector is (1, 0, r - 1), and the linear coefficient is 2 - r/6."""
    return [(r, [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, r)]) for r in range(1, 15)]


def labels(table):
    return [row.label for row in table]


def test_a_store_answers_without_computing(tmp_path, monkeypatch):
    extra = [("half", [[0], [QQ(1) / 2]]), ("bad", [[0], [1, 2], [3]])]
    st.sweep(reeves() + extra, store=tmp_path / "store").close()
    monkeypatch.setattr(Task, "__call__", None)
    table = st.open_sweep(tmp_path / "store")
    assert labels(table.counterexamples("nonnegative")) == [13, 14]
    assert table.counts("unimodal") == {"holds": 2, "fails": 13, "undecided": 1}
    assert table.counts("canonical line") == {"holds": 0, "fails": 14, "undecided": 2}
    assert labels(table.undecided("canonical line")) == ["half"]
    assert table.counts(lambda E: E(1) == 4 or None) == {"holds": 14, "fails": 0, "undecided": 2}
    assert labels(table[:14].smallest(lambda E: E[1], 2)) == [14, 13]
    assert labels(table.smallest(lambda E: -E.magic_coefficients()[0], 99)) == list(range(1, 15))
    for lenient in (
        st.open_sweep(tmp_path / "store", strict=False),
        st.sweep(reeves(), store=tmp_path / "store", strict=False),
    ):
        assert labels(lenient.counterexamples()) == [13, 14] and lenient[11].witness is None
        assert pickle.loads(pickle.dumps(lenient[11])).is_positive


def test_zero_passes_for_a_homogeneous_weight():
    cubes = {k: [(0, 0), (k, 0), (0, 1), (k, 1)] for k in range(1, 4)}
    x = polynomial_ring(2).gen()
    assert st.sweep(cubes, weight=x).counts() == {"not positive": 3}
    table = st.sweep(cubes, weight=x, strict=False)
    assert table.counts() == {"positive": 3} and st.ehrhart_positivity(table[0].polytope, **table[0].options)


def test_faults_in_a_question_are_not_hidden():
    table = st.sweep(reeves())
    with pytest.raises(ZeroDivisionError) as raised:
        table.counts(lambda E: 1 / E[1](1))
    assert raised.value.__notes__ == ["in the row with the label 12"]
    with pytest.raises(ValueError, match="must be one of"):
        table[:0].counterexamples("positiv")


def test_labels_stay_text(tmp_path):
    names = ["=1+1", "+1", "-1", "@A1", "\t=1", " =1", "1/2", "1" * 20, 'a,"b"\nc', "é", 7, -7]
    table = st.sweep((name, reeves()[12][1]) for name in names)
    table.to_csv(tmp_path / "rows.csv")
    with open(tmp_path / "rows.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["label"] for row in rows] == ["'" + x for x in names[:8]] + [*names[8:10], "7", "'-7"]
    assert (rows[0]["coefficients"], rows[0]["witness"]) == ("[13/6, 1, -1/6, 1]", "E[1](1) = -1/6")
    lines = latex(st.sweep({"[a] & \\input{b}_%\n$": [[0], [2]]})).splitlines()
    assert lines[0] == r"\begin{tabular}{lll}" and len(lines) == 5
    assert lines[3] == r"{[}a] \& \textbackslash{}input\{b\}\_\% \$ & positive & $2 n + 1$ \\"


def test_an_export_does_not_replace_the_store(tmp_path):
    table = st.sweep(reeves(), store=tmp_path / "store")
    with pytest.raises(ValueError, match="is the store"):
        table.to_csv(tmp_path / "store")
    assert len(st.open_sweep(tmp_path / "store")) == 14


@pytest.mark.parametrize("workers", [None, 2])
def test_a_crash_or_a_timeout_in_a_batch_costs_only_its_own_polytope(workers, monkeypatch):
    compute = Task.__call__

    def unreliable(task, tick):
        length = table_points(task.polytope)[1][0][0]
        if length == 700:
            os._exit(3)
        time.sleep({1400: 60, 1900: 0.8}.get(length, 0))
        return compute(task, tick)

    monkeypatch.setattr(Task, "__call__", unreliable)
    table = st.sweep(((k, [[0], [k]]) for k in [*range(1, 2500), 700, 5]), timeout=2, workers=workers)
    assert [(row.label, row.verdict) for row in table.failures()] == [
        (700, "crashed"),
        (1400, "timeout"),
        (700, "crashed"),
    ]
    assert all(row.result(1) == row.label + 1 for row in table if row.result is not None)


def test_all_posets_on_five_elements():
    from sage.combinat.posets.poset_examples import Posets

    posets = list(Posets(5))
    table = st.sweep(map(st.order_polytope, posets))
    assert [sum(row.result.h_star_vector()) for row in table] == [len(P.linear_extensions()) for P in posets]
    assert table.counts("palindromic")["holds"] == sum(P.is_graded() for P in posets)


def test_the_associahedron_is_there():
    from sage.geometry.polyhedron.library import polytopes

    P = polytopes.associahedron(["A", 3])
    assert P.n_vertices() == comb(8, 4) // 5 and st.ehrhart_value(P, 2) == len((2 * P).integral_points())


def test_where_zero_passes_nothing_is_shown_as_positive(tmp_path):
    table = st.sweep(reeves()[11:13], strict=False)
    table.to_csv(tmp_path / "rows.csv")
    for text in (tmp_path / "rows.csv").read_text(), latex(table), repr(table), repr(list(table)):
        assert "nonnegative" in text and "positive" not in text


def test_an_export_names_the_options(tmp_path):
    [x] = polynomial_ring(1).gens()
    st.sweep([[[0], [1]]], weight=x, interior=True).to_csv(tmp_path / "rows.csv")
    with open(tmp_path / "rows.csv", encoding="utf-8", newline="") as file:
        assert [row["options"] for row in csv.DictReader(file)] == ["weight=x0, interior=True"]


def test_a_row_without_an_answer_does_not_end_a_question():
    [x] = polynomial_ring(1).gens()
    table = st.sweep([[[-1], [1]], [[0], [1]]], 1, weight=x)
    assert [row.label for row in table.smallest(lambda E: E.leading_coefficient())] == [1]
    assert table.counts(st.ehrhart_positivity)["undecided"] == 2
