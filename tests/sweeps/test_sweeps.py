"""Sweeps: their rows, their failures, and resuming them."""

import gc
import os
import pickle
import signal
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context
from pathlib import Path

import pytest
from sage.combinat.posets.posets import Poset
from sage.geometry.lattice_polytope import LatticePolytope
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

import sage_topehrhart as st
from sage_topehrhart._kernel.integer_tables import table_text
from sage_topehrhart._sweeps.tasks import Task

n = QQ["n"].gen()
SQUARE = [(0, 0), (1, 0), (0, 1), (1, 1)]


def reeve(r):
    return QQ(r) / 6 * n**3 + n**2 + (2 - QQ(r) / 6) * n + 1


def reeves(heights):
    return ((r, st.reeve_tetrahedron(r)) for r in heights)


def children():
    return {pid for path in Path("/proc/self/task").glob("*/children") for pid in path.read_text().split()}


@pytest.fixture
def store(tmp_path):
    return tmp_path / "what? 100% #1.sqlite"


@pytest.fixture
def computed(monkeypatch, tmp_path):
    """Count the tasks that forked workers have begun. The point (666,) kills its worker."""
    log, call = tmp_path / "log", Task.__call__
    log.touch()

    def logged(task, tick):
        with log.open("a") as file:
            file.write("x")
        if task.polytope == table_text([[666]]):
            os.kill(os.getpid(), signal.SIGKILL)
        return call(task, tick)

    monkeypatch.setattr(Task, "__call__", logged)
    return lambda: len(log.read_text())


@pytest.mark.parametrize("workers", [None, 3])
def test_rows_come_in_order_with_their_verdicts(workers):
    before = children()
    table = st.sweep(reeves(range(1, 21)), workers=workers)
    assert children() <= before
    assert [(row.label, row.result) for row in table] == [(r, reeve(r)) for r in range(1, 21)]
    assert [(row.label, row.witness) for row in table.counterexamples()] == [
        (r, (1, 1, 2 - QQ(r) / 6)) for r in range(12, 21)
    ]
    assert table.counts() == {"positive": 11, "not positive": 9}
    assert table[-1].report.signs == {3: "positive", 2: "positive", 1: "not positive", 0: "positive"}
    assert [row.label for row in table[Integer(2) : 9 : 3]] == [3, 6, 9]
    assert pickle.loads(pickle.dumps(table[0])).result == reeve(1)


def test_every_form_of_item(computed):
    square = Polyhedron(SQUARE)
    forms = [square, SQUARE, matrix(SQUARE), square.vertices(), LatticePolytope(SQUARE), iter(SQUARE)]
    segments = [((0, 0), (2, 2)), [[0], [2]], Polyhedron([[0], [2]]).vertices(), ((1, 2), [[0], [2]])]
    segments[0] = tuple(matrix(segments[0]).rows())
    table = st.sweep([*forms, *segments, ("empty", []), ((1, 2), matrix([[0], [2]]))])
    assert [row.result for row in table] == [(n + 1) ** 2] * 6 + [2 * n + 1] * 4 + [0, 2 * n + 1]
    assert [row.label for row in table] == [*range(9), (1, 2), "empty", (1, 2)]
    assert computed() == 4 and table[1].polytope == square and table[10].polytope.is_empty()
    assert len(st.sweep([])) == 0 and repr(st.sweep([])) == "0 polytopes"


def test_labels_come_back_from_a_store(store):
    labels = [
        None,
        True,
        1,
        Integer(1),
        QQ(1),
        1.5,
        Fraction(1, 3),
        "",
        "\ud800\0é",
        10**5000,
        ((), [1]),
        "x",
        "x",
    ]
    labels += [{1: {2}, (): frozenset("ab")}]
    table = st.sweep([(label, SQUARE) for label in labels], store=store)
    assert [(type(row.label), row.label) for row in table] == [(type(label), label) for label in labels]
    assert len(table.find("x")) == 2 and len(st.open_sweep(store).find("x")) == 1
    assert "not" not in repr(table) and "<table>" in table._repr_html_()


def test_other_labels_are_kept_as_objects_or_as_text(store):
    loop = []
    loop.append(loop)
    labels = [Poset({0: [1]}), Poset({0: [], 1: []}), object(), loop]
    items = [(label, SQUARE) for label in labels]
    assert all(row.label is label for row, label in zip(st.sweep(items), labels, strict=True))
    stored = [row.label for row in st.sweep(items, store=store)]
    assert stored[:3] == [repr(labels[0]), repr(labels[1]), "<object object>"]


def test_a_store_never_answers_another_question(store, computed):
    x, y = QQ["x, y"].gens()
    box = [(0, 0), (2, 0), (0, 1), (2, 1)]
    count = (2 * n + 1) * (n + 1)
    questions = [
        (box, {}, count),
        (SQUARE, {}, (n + 1) ** 2),
        ([(*p, 0) for p in box], {}, count),
        (box, {"weight": 2}, 2 * count),
        (box, {"weight": 0}, 0),
        (box, {"weight": x}, n * count),
        (box, {"weight": y}, n / 2 * count),
        (box, {"weight": st.LinearFormPower([1, 2], 1) + 1}, (2 * n + 1) * count),
        (box, {"interior": True}, count(-n)),
        (box, {"algorithm": "series"}, count),
    ]
    for _ in range(2):
        for P, options, expected in questions:
            [row] = st.sweep([("same label", P)], store=store, **options)
            assert row.result == expected
        assert st.sweep([box], 1, store=store)[0].result.lowest_degree() == 2
        assert st.sweep([box], store=store, dilation="real")[0].result(QQ(1) / 2) == 2
        assert repr(st.sweep([box], store=store, variable="t")[0].result) == "2*t^2 + 3*t + 1"
        assert computed() == len(questions) + 3
    for row in st.open_sweep(store):
        assert st.top_ehrhart(row.polytope, **row.options) == row.result


@pytest.mark.parametrize("workers", [None, 2])
def test_failures_are_recorded_and_the_sweep_goes_on(workers, store, computed):
    items = [Polyhedron(rays=[(1, 0)]), ("float", [[0.5]]), [[666]], [[666]], "text", SQUARE, [[0], [1]]]
    options = {"weight": QQ["x"].gen(), "store": store, "workers": workers}
    table = st.sweep(items, **options)
    assert [row.verdict for row in table[:-1]] == ["error", "error", "crashed", "crashed", "error", "error"]
    assert (
        "ray (1, 0)" in table[0].message
        and "signal 9" in table[2].message
        and "2 ambient" in table[5].message
    )
    assert table[-1].result == n * (n + 1) / 2 and len(table.failures()) == 6
    assert (table[2].result, table[2].report, table[2].witness, table[2].is_positive) == (None,) * 4
    assert computed() == 3 + 1
    st.sweep(items, **options)
    assert computed() == 3 + 1 + 3


def test_an_error_in_a_route_is_recorded():
    [row] = st.sweep([[[0], [1]]], weight=st.LinearFormPower([1], 10**6))
    assert row.verdict == "error" and "too many" in row.message


def test_a_timeout_is_tried_again_only_with_more_time(store, computed):
    hard = st.random_simplex(9, seed=0)
    before = children()
    table = st.sweep([hard, SQUARE], timeout=2, store=store)
    assert [row.verdict for row in table] == ["timeout", "positive"] and children() <= before
    assert st.sweep([hard], timeout=1, store=store)[0].message == "it took over 2 seconds"
    assert computed() == 2
    assert st.sweep([hard], timeout=QQ(21) / 10, store=store)[0].message == "it took over 2.1 seconds"


def test_a_sweep_on_a_process_pool():
    with ProcessPoolExecutor(2, get_context("fork")) as executor:
        table = st.sweep(reeves(range(1, 100)), executor=executor)
    assert [row.result for row in table] == [reeve(r) for r in range(1, 100)]


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_interrupted_sweep_keeps_its_results_and_no_worker(error, store, computed):
    def family():
        yield from reeves(range(1, 6))
        raise error

    before = children()
    with pytest.raises(error):
        st.sweep(family(), store=store)
    assert children() <= before and len(st.open_sweep(store)) == computed()
    assert computed() == 5 or error is KeyboardInterrupt
    assert len(st.sweep(reeves(range(1, 8)), store=store)) == computed() == 7


def test_a_killed_sweep_resumes(store, computed):
    script = f"""
import time
import sage_topehrhart as st
def family():
    for r in range(1, 10**9):
        time.sleep(0.02)
        if r == 100:
            print(flush=True)
        yield r, st.reeve_tetrahedron(r)
st.sweep(family(), store={str(store)!r}, workers=2)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"\n"
            assert len(st.open_sweep(store)) >= 30  # it can be read while the sweep runs
        finally:
            process.kill()
        process.stdout.read()  # the pipe ends when the workers, which share it, are gone too
    with st.open_sweep(store) as table:
        finished = [row.label for row in table]
    heights = range(1, max(finished) + 20)
    table = st.sweep(reeves(heights), store=store)
    assert [(row.label, row.result) for row in table] == [(r, reeve(r)) for r in heights]
    assert len(finished) >= 30 and computed() == len(heights) - len(finished)
    assert sorted(path.name for path in store.parent.iterdir()) == ["log", store.name]


def test_memory_stays_flat(store, monkeypatch):
    sizes = []
    for limit in (
        "_sweeps.bookkeeping._MOST_LOOKED_UP",
        "_parallel.pool._LARGEST_BATCH",
        "_sweeps.store._MOST_REMEMBERED",
    ):
        monkeypatch.setattr(f"sage_topehrhart.{limit}", 2)
    monkeypatch.setattr("sage_topehrhart._sweeps.bookkeeping.COMMIT_SECONDS", 0)

    def family():
        for k in range(1, 1301):
            if k in (300, 1300):
                gc.collect()
                sizes.append(tracemalloc.get_traced_memory()[0])
            yield f"segment {k}", [[0], [k]]

    tracemalloc.start()
    os.register_at_fork(after_in_child=tracemalloc.stop)
    try:
        table = st.sweep(family(), store=store)
    finally:
        tracemalloc.stop()
    assert table[-1].result == 1300 * n + 1 and sizes[1] - sizes[0] < 1000 * 40


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"polytopes": Polyhedron(SQUARE)}, TypeError, "polytopes must be an iterable"),
        ({"terms": 0}, ValueError, "terms must be"),
        ({"timeout": 0}, ValueError, "timeout must be a positive number"),
        ({"timeout": float("nan")}, ValueError, "timeout must be a positive number"),
        ({"timeout": "5"}, TypeError, "timeout must be a positive number"),
        ({"dilation": "rational"}, ValueError, "dilation must be one of"),
        ({"weight": 0.5}, TypeError, "weight must be"),
        ({"wieght": 1}, TypeError, "sweep has no option 'wieght'"),
        ({"store": 3}, TypeError, "store must be the name of a file"),
    ],
)
def test_bad_arguments_are_refused_before_a_store_is_made(arguments, error, message, store):
    with pytest.raises(error, match=message):
        st.sweep(**{"polytopes": [SQUARE], "store": store, **arguments})
    assert not store.exists()


def test_the_picture_hides_no_counterexample(tmp_path):
    pytest.importorskip("sage.plot.plot")
    table = st.sweep([*[[[0]]] * 700, st.reeve_tetrahedron(13), *[[[0]]] * 20, "no polytope"])
    picture = table.plot()
    boxes = {box.options().get("legend_label"): box for box in picture}
    assert set(boxes) - {None} == {"positive", "negative", "no result"}
    box = boxes["negative"]
    assert min(box.xdata) < 700 < max(box.xdata) < 710 and min(box.ydata) < 1 < max(box.ydata) < 2
    picture.save(str(tmp_path / "signs.png"))
    assert (tmp_path / "signs.png").read_bytes().startswith(b"\x89PNG")
