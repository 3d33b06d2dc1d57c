"""Empty polytopes: a warning at the prompt, and a place of their own in tables."""

import csv
import warnings

import pytest
from sage.combinat.partition import Partitions
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.misc.latex import latex
from sage.rings.rational_field import QQ

import sage_topehrhart as st

PAIRS = [(shape, content) for shape in Partitions(5) for content in Partitions(5)]


@pytest.mark.parametrize(
    ("P", "reason"),
    [
        (st.hypersimplex(4, 2), r"is hypersimplex\(2, 4\) here"),
        (2 * st.hypersimplex(-1, 2), "has the sum -1$"),
        (st.hive_polytope([2, 1], [2, 1], [3, 2, 1]), "outer shape comes first"),
        (st.hive_polytope([1, 1], [2], []), "coefficient is 0"),
        (st.flow_polytope([(0, 1)], [2, 1]), "add up to 3, and not to 0"),
        (st.flow_polytope([(0, 1)], [-1, 1]), "what leaves v"),
        (st.transportation_polytope([1, 2], [2, 2]), "add up to 3, and the column sums to 4"),
        (st.gelfand_tsetlin_polytope([2, 1], [1, 1]), "3 cells, but the content has 2"),
        (st.gelfand_tsetlin_polytope([2], 2, [1, 1]), "does not contain"),
        (st.gelfand_tsetlin_polytope([1, 1], [2]), "no tableau"),
        (st.inequality_polytope([[-1, 1], [0, -1]]), "no common solution"),
        (Polyhedron(ieqs=[[-1, 1], [0, -1]]), "no vertices"),
    ],
)
def test_the_prompt_gives_the_reason(P, reason):
    for call in (st.ehrhart_quasipolynomial, st.ehrhart_value, lambda P: st.ehrhart_positivity(P).result):
        with pytest.warns(UserWarning, match=f"P is empty, so the sum is 0: .*{reason}") as caught:
            assert call(P) == 0
        assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("strict", [True, False])
def test_kostka_pairs(strict, tmp_path):
    """A Kostka number is positive exactly if the shape dominates the content."""
    empty = [pair for pair in PAIRS if not pair[0].dominates(pair[1])]
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        family = ((pair, st.gelfand_tsetlin_polytope(*pair)) for pair in PAIRS)
        swept = st.sweep(family, store=tmp_path / "store", strict=strict)
    for table in (swept, st.open_sweep(tmp_path / "store", strict=strict)):
        assert [row.label for row in table.empty()] == empty and len(empty) == 21
        assert table.counts() == {"positive": 28, "empty": 21} and table.counts()["not positive"] == 0
        assert table.counts("nonnegative") == {"holds": 28, "fails": 0, "undecided": 0, "empty": 21}
        for question in ("positive", "nonnegative", lambda E: E(1) > 0):
            assert not table.counterexamples(question) and not table.undecided(question)
        assert not table.failures() and table.smallest(lambda E: E(1), 1)[0].result(1) == 1
        assert repr(table).startswith("49 polytopes: 28 ") and "21 empty" in repr(table)
        assert str(latex(table)).count("& empty &") == 21
    row = swept.empty()[0]
    assert row.is_empty and row.result == 0 and row.is_positive == (not strict)
    assert row.verdict == ("not positive" if strict else "positive") and row.message is None
    swept.to_csv(tmp_path / "rows.csv")
    with open(tmp_path / "rows.csv") as file:
        assert [line["verdict"] for line in csv.DictReader(file)].count("empty") == 21


def test_a_weight_that_cancels_makes_no_polytope_empty():
    x = QQ["x"].gen()
    segment, nothing = ([[1, 1], [b, -1]] for b in (1, -2))
    family = [st.inequality_polytope(segment), [[-1], [1]], st.inequality_polytope(nothing), []]
    table = st.sweep(family, weight=x)
    assert all(row.result == 0 for row in table)
    assert [row.is_empty for row in table] == [False, False, True, True]
    assert [row.label for row in table.counterexamples()] == [0, 1]
