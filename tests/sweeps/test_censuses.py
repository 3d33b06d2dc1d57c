"""
Lists of graphs, questions in the workers, and totals. Expected values come from Sage, or from closed
formulas.
"""

import gzip
import io
import json
import os
import pickle
import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import cache
from pathlib import Path
from random import Random

import pytest

import sage_topehrhart as st
from sage_topehrhart import _cli
from sage_topehrhart._formats.graph6 import read_line
from sage_topehrhart._sweeps.line_blocks import BlockTask
from sage_topehrhart._sweeps.tasks import Task

# isort: split
from sage.combinat.posets.poset_examples import Posets
from sage.combinat.posets.posets import Poset
from sage.graphs.digraph import DiGraph
from sage.graphs.generic_graph_pyx import binary_string_to_graph6, small_integer_to_graph6
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

KEEPS = ["all", "counterexamples"]


def digraph6(G):
    """Debian's Sage writes no loops."""
    bits = "".join(str(int(G.has_edge(i, j))) for i in range(G.order()) for j in range(G.order()))
    return "&" + small_integer_to_graph6(G.order()) + binary_string_to_graph6(bits)


@cache
def poset_lines(size):
    return [
        digraph6(DiGraph([range(size), P.cover_relations()], format="vertices_and_edges"))
        for P in Posets(size)
    ]


@cache
def is_graded(line):
    """By Stanley's theorem, exactly these posets have a palindromic h*."""
    return Poset(DiGraph(line[1:])).is_graded()


def listed(lines, family=st.order_polytope):
    return st.read_polytopes(io.BytesIO("\n".join(lines).encode()), family=family)


def reeves(count):
    return ((r, st.reeve_tetrahedron(r)) for r in range(1, count + 1))


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return bool(condition())


def execute(path, statement):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(statement).fetchall()


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store"


@pytest.fixture
def no_work(monkeypatch):
    """From its call on, any line or polytope that is computed becomes an error."""
    return lambda: [monkeypatch.setattr(kind, "__call__", None) for kind in (BlockTask, Task)]


@pytest.mark.parametrize("seed", range(60))
def test_lines_against_sage(seed):
    rng = Random(seed)
    size = rng.choice([0, 1, 2, 4, 8, 16, 63, 70, rng.randint(3, 30)])
    arcs = sorted({(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(0, 3 * size))})
    simple = Graph([range(size), [x for x in arcs if x[0] != x[1]]], format="vertices_and_edges")
    multiple = Graph([range(size), arcs], format="vertices_and_edges", loops=True, multiedges=True)
    directed = DiGraph([range(size), arcs], format="vertices_and_edges", loops=True)
    for G, line in (
        (simple, simple.graph6_string()),
        (Graph(text := multiple.sparse6_string()), text),  # Sage's padding can add a loop, for every reader
        (directed, digraph6(directed)),
    ):
        found = read_line(line.encode()).sage_graph()
        assert (found.order(), found.is_directed(), found.edges(sort=True)) == (
            size,
            G.is_directed(),
            G.edges(sort=True),
        )


@pytest.mark.parametrize("seed", range(300))
def test_a_damaged_line_is_read_or_named(seed):
    rng = Random(seed)
    line = bytearray(
        rng.choice([b"&CG`?", b"G?zvf_", b":Fa@x^", b"~?@?" + b"?" * 336, poset_lines(5)[seed % 63].encode()])
    )
    for _ in range(rng.randint(1, 2)):
        i = rng.randrange(len(line) + 1)
        line[i : i + rng.randint(0, 2)] = bytes(rng.choices(b"?@AB~&:; \0\xff_w", k=rng.randint(0, 2)))
    try:
        pairs = list(st.read_polytopes(io.BytesIO(b"@\n" + bytes(line)), family=lambda G: G.order()))
    except ValueError as error:
        assert str(error).startswith("the list, line 2: ") and "\n" not in str(error)
    else:
        assert pairs[0] == ("@", 1)


@pytest.mark.parametrize("family", [st.order_polytope, st.chain_polytope])
def test_posets_against_their_order_polynomials(family, store):
    lines = poset_lines(5)
    table = st.sweep(listed(lines, family), questions=["palindromic"], store=store, workers=2)
    for own in (table, st.open_sweep(store)):
        assert [row.label for row in own] == lines
        for row in own[::4]:
            poset = Poset(DiGraph(row.label[1:]))
            expected = poset.order_polynomial()
            assert [row.result(n) for n in range(6)] == [expected(n + 1) for n in range(6)]
            assert (row.polytope, row.report.is_positive, row.options["terms"]) == (
                family(DiGraph(row.label[1:])),
                True,
                None,
            )
        assert [row.answers["palindromic"] for row in own] == list(map(is_graded, lines))
    assert execute(store, "SELECT count(*) FROM outcomes") == [(len({row.result for row in table}),)]


def test_the_kernel_and_the_routes_agree_on_any_acyclic_digraph():
    rng, lines = Random(0), ["&?"]
    for size in [*range(1, 19), 16, 16]:
        order = rng.sample(range(size), size)
        arcs = [(order[i], order[j]) for j in range(size) for i in range(j) if rng.random() < 0.25]
        lines.append(digraph6(DiGraph([range(size), arcs], format="vertices_and_edges")))
    lines += [digraph6(DiGraph(16)), digraph6(DiGraph({0: [1], 1: [0]}))]
    *rows, cycle = st.sweep(listed(lines), questions=["real-rooted", "magic positive"])
    for row, (_, P) in zip(rows, listed(lines), strict=False):
        E = st.ehrhart_quasipolynomial(P)
        assert (row.result, row.answers["real-rooted"], row.answers["magic positive"]) == (
            E,
            E.has("real-rooted"),
            E.has("magic positive"),
        )
    assert "must be acyclic" in cycle.message


@pytest.mark.parametrize(
    "family", [st.symmetric_edge_polytope, st.edge_polytope, st.matroid_polytope, "symmetric-edge"]
)
def test_graphs_as_in_a_sweep_of_their_polytopes(family):
    lines = [G.graph6_string() if i % 2 else G.sparse6_string() for i, G in enumerate(graphs(5))]
    table, expected = (
        st.sweep(listed(lines, family)),
        [st.top_ehrhart(P, None, algorithm="counting") for _, P in listed(lines, family)],
    )
    assert [row.result for row in table] == expected
    assert len(table.empty()) == (family is st.edge_polytope)


def test_options_and_a_function_of_the_graph(store):
    x = PolynomialRing(QQ, 3, "x").gens()
    for k in (1, 2):
        for weight in (None, x[0], x[1] ** 2):
            table = st.sweep(
                listed(["BW", "Bw"], lambda G, k=k: st.box_polytope([k * d for d in G.degree()])),
                2,
                weight=weight,
                store=store,
            )
            assert [row.result for row in table] == [
                st.top_ehrhart(st.box_polytope([k * d for d in own]), 2, weight=weight)
                for own in ([1, 1, 2], [2, 2, 2])
            ]
    assert len(st.open_sweep(store)) == 12


@pytest.mark.parametrize("as_list", [True, False])
def test_only_counterexamples_are_kept_and_the_totals_are_exact(as_list, store, no_work):
    lines = poset_lines(6)
    failing = [line for line in lines if not is_graded(line)]
    expected = {"holds": 318 - len(failing), "fails": len(failing), "undecided": 0}

    def run(count, **more):
        items = listed(lines[:count])
        return st.sweep(
            items if as_list else (x for x in items),
            questions="palindromic",
            keep="counterexamples",
            store=store,
            **more,
        )

    run(100).close()
    tables = [run(318, workers=2), st.open_sweep(store)]
    no_work()
    for table in [*tables, run(318)]:
        assert sorted(row.label for row in table) == sorted(failing)
        assert (table.counts("palindromic"), table.counts()) == (expected, {"positive": 318})
        assert repr(table).startswith(f"318 polytopes: 318 positive; {len(failing)} kept")
        assert len(table.counterexamples()) == 0 and table[:].counts("unimodal")["holds"] == len(failing)
        with pytest.raises(ValueError, match=r"only the counterexamples to \['palindromic'\] were kept"):
            table.counts("unimodal")
    assert [row.label for row in tables[0]] == failing
    with pytest.raises(ValueError, match="Use another store"):
        st.sweep(listed(lines), questions="unimodal", keep="counterexamples", store=store)


@pytest.mark.parametrize("as_list", [True, False])
@pytest.mark.parametrize("first", KEEPS)
def test_one_store_serves_both_ways_of_keeping(as_list, first, store):
    lines = poset_lines(5)
    for keep in (first, KEEPS[first == "all"], first):
        items = listed(lines)
        table = st.sweep(items if as_list else list(items), questions="palindromic", keep=keep, store=store)
        assert len(table) == (63 if keep == "all" else 63 - sum(map(is_graded, lines)))
        for own in (table, st.open_sweep(store)):
            assert own.counts("palindromic")["holds"] == sum(map(is_graded, lines)) and own.counts() == {
                "positive": 63
            }
    assert len(st.open_sweep(store)) == 63


def test_a_stored_census_answers_new_questions_without_computing(store, no_work):
    lines = poset_lines(5)
    first, graded = st.sweep(listed(lines), store=store), sum(map(is_graded, lines))
    no_work()
    for questions, keep in (
        ("palindromic", "counterexamples"),
        ("unimodal", "counterexamples"),
        (None, "all"),
    ):
        table = st.sweep(listed(lines), questions=questions, keep=keep, store=store, workers=2)
        assert table.counts() == {"positive": 63}
        assert len(table) == {"palindromic": 63 - graded, "unimodal": 0, None: 63}[questions]
    assert [row.label for row in first] == lines
    assert [row.answers["palindromic"] for row in st.open_sweep(store)] == list(map(is_graded, lines))
    with pytest.raises(ZeroDivisionError):
        st.sweep(listed(lines), questions={"q": lambda E: 1 // 0}, store=store)
    assert len(st.open_sweep(store)) == 63


def test_only_the_lines_without_a_result_are_tried_again(store, tmp_path):
    def logged(G):
        with open(tmp_path / "log", "a") as file:
            print(G.size(), file=file)
        return st.edge_polytope(G) if G.size() else 1 / 0

    lines = ["Bw"] * 40 + ["B?", "B?", "", "BW", "B?"] + ["Bw"] * 10
    first = st.sweep(listed(lines, logged), store=store)
    (tmp_path / "log").unlink()
    second = st.sweep(listed(lines, logged), store=store)
    assert (tmp_path / "log").read_text().split() == ["0"] * 3
    for table in (first, second, st.open_sweep(store)):
        assert [(row.label, row.verdict == "error") for row in table] == [(x, x == "B?") for x in lines if x]


@pytest.mark.parametrize("keep", KEEPS)
def test_a_list_that_breaks_off_inside_a_stored_block(keep, store, recwarn):
    lines = poset_lines(6)
    for count in (318, 200):
        assert st.sweep(listed(lines[:count]), keep=keep, store=store).counts() == {"positive": count}
    is_exact = st.open_sweep(store).counts() == {"positive": 318}
    assert is_exact != any("count some lines twice" in str(x.message) for x in recwarn)
    assert is_exact or keep != "all"
    st.sweep(listed(lines), keep=keep, store=store)
    assert st.open_sweep(store).counts() == {"positive": 318}


def test_lists_of_several_sizes_add_up(store, recwarn):
    for size in (4, 6, 5):
        st.sweep(listed(poset_lines(size)), keep="counterexamples", store=store)
    assert st.open_sweep(store).counts() == {"positive": 16 + 63 + 318} and not recwarn


def test_nothing_is_counted_twice_after_a_damaged_line_is_taken_out(store):
    def slowly(G):
        time.sleep(0.002)
        return st.order_polytope(G)

    lines, options = poset_lines(6), {"keep": "counterexamples", "store": store, "workers": 2}
    with pytest.raises(ValueError, match="line 101"):
        st.sweep(listed([*lines[:100], "&", *lines[100:]], slowly), **options)
    assert st.open_sweep(store).counts() == {"positive": 100}
    assert (
        st.sweep(listed(lines, slowly), **options).counts()
        == st.open_sweep(store).counts()
        == {"positive": 318}
    )


@pytest.mark.parametrize("skipped", [0, 1])
def test_a_text_file_is_read_from_where_it_stands(skipped, tmp_path):
    (path := tmp_path / "posets").write_text("\n".join(lines := poset_lines(5) * 30))
    with open(path) as file:
        assert [next(file).strip() for _ in range(skipped)] == lines[:skipped]
        table = st.sweep(st.read_polytopes(file, family=st.order_polytope))
    assert [row.label for row in table] == lines[skipped:]


def test_totals_of_verdicts_with_and_without_zeros(store):
    items = [*reeves(14), ("empty", st.box_polytope([-1])), ("bad", "no polytope")]
    table = st.sweep(items, keep="counterexamples", strict=False, store=store)
    assert [row.label for row in table] == [13, 14, "bad"]
    assert table.counts() == {"positive": 12, "not positive": 2, "empty": 1, "error": 1}
    assert table.counts("positive") == {"holds": 12, "fails": 2, "undecided": 1, "empty": 1}
    assert st.open_sweep(store).counts()["not positive"] == 3
    with pytest.raises(ValueError, match="1 of these rows were not kept"):
        st.open_sweep(store).counterexamples()


def test_each_distinct_result_is_asked_once_and_a_changed_function_again(store, tmp_path, no_work):
    log = tmp_path / "log"

    def above(bound):
        def question(E):
            with log.open("a") as file:
                file.write("x")
            return E(2) > bound

        return question

    items = [((r, shift), [[shift], [shift + QQ(r) / 2]]) for r in range(1, 6) for shift in range(10)]
    assert st.sweep(items, questions={"long": above(3)}, store=store).counts("long")["holds"] == 30
    no_work()
    assert st.sweep(items, questions={"long": above(3)}, store=store).counts("long")["holds"] == 30
    assert st.open_sweep(store).counts("long")["holds"] == 30 and len(log.read_text()) == 5
    assert st.sweep(items, questions={"long": above(5)}, store=store).counts("long")["holds"] == 10
    assert execute(store, "SELECT count(*) FROM outcomes") == [(5,)]
    with pytest.raises(ValueError, match=r"a property or one of \['long'\]"):
        st.open_sweep(store).counts("short")


def test_a_family_is_asked_again_when_its_data_have_changed(store):
    sides = [1, 2]

    def box(G):
        return st.box_polytope([*sides, G.size()])

    for _ in range(2):
        [row] = st.sweep(listed(["Bw"], box), store=store)
        assert row.result(1) == (sides[0] + 1) * (sides[1] + 1) * 4
        sides[0] = 5


def test_the_answers_of_two_functions_of_one_name_are_never_mixed(store):
    st.sweep(reeves(4), questions={"q": lambda E: True}, store=store)
    assert st.sweep(reeves(2), questions={"q": lambda E: False}, store=store).counts("q")["fails"] == 2
    with pytest.raises(ValueError, match="different functions have answered under the name 'q'"):
        st.open_sweep(store).counts("q")
    st.sweep(reeves(5), questions={"q": lambda E: E(2) > 13}, keep="counterexamples", store=store)
    with pytest.raises(ValueError, match="other functions of these names"):
        st.sweep(reeves(2), questions={"q": lambda E: True}, store=store)
    assert st.open_sweep(store).counts("q") == {"holds": 1, "fails": 4, "undecided": 0}  # E(2) = 9 + r


@pytest.mark.parametrize("items", [lambda: reeves(3), lambda: listed(poset_lines(3))])
def test_a_fault_in_a_question_ends_the_sweep(items):
    with pytest.raises(ZeroDivisionError):
        st.sweep(items(), questions={"q": lambda E: 1 // 0})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"questions": ["unimodular"]}, "the property must be one of"),
        ({"questions": [lambda E: True]}, "needs a name"),
        ({"questions": {"unimodal": lambda E: True}}, "name of a property"),
        ({"questions": 3}, "questions must be"),
        ({"keep": "none"}, "keep must be one of"),
    ],
)
def test_bad_options_leave_no_store(options, message, store):
    with pytest.raises((TypeError, ValueError), match=message):
        st.sweep(reeves(3), store=store, **options)
    assert not store.exists()


@pytest.mark.parametrize("keep", KEEPS)
@pytest.mark.parametrize(
    ("damage", "message"), [("&DG`", "digraph6 for 5 vertices has 7"), ("DQw", "takes digraph6")]
)
def test_a_damaged_line_loses_nothing_before_it(keep, damage, message, store, tmp_path):
    lines, path = list(poset_lines(5)), tmp_path / "posets.gz"
    path.write_bytes(
        gzip.compress("\r\n".join([">>digraph6<<" + lines[0], "", *lines[1:40], damage]).encode())
    )
    with pytest.raises(ValueError, match=rf"posets.gz, line 42: .*{message}") as raised:
        st.sweep(st.read_polytopes(path, family=st.order_polytope), keep=keep, store=store)
    assert st.open_sweep(store).counts() == raised.value.table.counts() == {"positive": 40}
    assert st.sweep(listed([lines[0], "", *lines[1:]]), keep=keep, store=store).counts() == {"positive": 63}
    assert st.open_sweep(store).counts() == {"positive": 63}


@pytest.mark.parametrize("as_list", [True, False])
@pytest.mark.parametrize("keep", KEEPS)
def test_without_a_store_the_error_has_the_rows_before_it(as_list, keep):
    lines = poset_lines(5)
    items = listed([*lines, "&", *lines * 20])
    with pytest.raises(ValueError, match="line 64") as raised:
        st.sweep(items if as_list else (x for x in items), questions="palindromic", keep=keep, workers=2)
    table = raised.value.table
    assert [row.label for row in table] == [x for x in lines if keep == "all" or not is_graded(x)]
    assert table.counts() == {"positive": 63}
    assert pickle.loads(pickle.dumps(raised.value)).args == raised.value.args


def test_the_command_prints_the_rows_before_a_damaged_line(capsys, tmp_path):
    (path := tmp_path / "posets").write_text("\n".join([*(lines := poset_lines(3)), "&", *lines]))
    assert _cli.main([str(path), "--family", "order", "--questions", "unimodal", "--output", "json"]) == 1
    printed = capsys.readouterr()
    assert [json.loads(row)["label"] for row in printed.out.splitlines()] == lines
    assert "line 6: " in printed.err


def test_a_list_of_graphs_needs_a_family(tmp_path):
    (path := tmp_path / "graphs").write_text("DQw\nD~{\n")
    with pytest.raises(ValueError, match="a list of graphs: give the family"):
        list(st.read_polytopes(path))


def test_results_are_committed_while_a_pipe_is_silent(store, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    lines, seen = poset_lines(5), []

    def stored():
        return store.exists() and execute(store, "SELECT sum(count) FROM blocks") == [(40,)]

    def write():
        with open(pipe, "w") as file:
            print(*lines[:40], lines[40][:3], sep="\n", end="", flush=True, file=file)
            try:
                seen.append(eventually(stored))
            finally:
                print(lines[40][3:], *lines[41:], sep="\n", file=file)

    st.sweep([], store=store).close()
    (writer := threading.Thread(target=write)).start()
    table = st.sweep(st.read_polytopes(pipe, family=st.order_polytope), store=store)
    writer.join()
    assert seen == [True] and [row.label for row in table] == lines


KILLED = """
import sys, time, sage_topehrhart as st
def slowly(G):
    time.sleep(0.004)
    return st.order_polytope(G)
graphs = st.read_polytopes(sys.argv[1], family=slowly)
table = st.sweep(graphs, questions="palindromic", keep="counterexamples", store=sys.argv[2], workers=2)
print(*table.counts("palindromic").values())
"""


def test_a_killed_census_resumes(store, tmp_path):
    (path := tmp_path / "posets").write_text("\n".join(lines := poset_lines(6) * 3))
    st.sweep([], store=store).close()
    process = subprocess.Popen(command := [sys.executable, "-c", KILLED, path, store])
    eventually(lambda: (execute(store, "SELECT sum(count) FROM blocks")[0][0] or 0) > 100)
    process.send_signal(signal.SIGKILL)
    process.wait()
    before, graded = execute(store, "SELECT * FROM blocks"), sum(map(is_graded, lines))
    assert sum(row[3] for row in before) < len(lines)
    assert subprocess.run(command, capture_output=True, text=True).stdout.split() == [
        str(graded),
        str(len(lines) - graded),
        "0",
    ]
    assert set(before) < set(execute(store, "SELECT * FROM blocks"))
    assert st.open_sweep(store).counts("palindromic")["holds"] == graded


def unreliable(G):
    if G.size() == 5 and G.order() == 4:
        os.kill(os.getpid(), signal.SIGKILL)
    while G.size() == 6 and G.order() == 4:
        pass
    return st.symmetric_edge_polytope(G) if G.size() else 1 / 0


def test_a_crash_a_timeout_or_an_error_costs_only_its_own_line(store):
    lines = ["Bw"] * 30 + ["C^"] + ["BW"] * 30 + ["C~", "B?", "Bw"]
    for _ in range(2):
        table = st.sweep(listed(lines, unreliable), keep="counterexamples", timeout=1, store=store)
        assert [(row.label, row.verdict) for row in table] == [
            ("C^", "crashed"),
            ("C~", "timeout"),
            ("B?", "error"),
        ]
        assert st.open_sweep(store).counts() == table.counts() and table.counts()["positive"] == 61


def test_on_an_executor():
    with ThreadPoolExecutor(1) as executor:
        for items in (listed(poset_lines(4)), list(listed(poset_lines(4)))):
            table = st.sweep(items, questions="palindromic", keep="counterexamples", executor=executor)
            assert table.counts("palindromic")["holds"] == sum(map(is_graded, poset_lines(4)))


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE blocks SET data = x'00' WHERE id = 2",
        "UPDATE outcomes SET answers = '{}'",
        "DELETE FROM outcomes",
        "UPDATE outcomes SET result = replace(result, '1 ', '1 1')",
    ],
)
def test_damage_is_seen_and_mended(damage, store):
    def run():
        return [
            (row.label, row.result, row.answers)
            for row in st.sweep(listed(poset_lines(4)), questions="unimodal", store=store)
        ]

    expected = run()
    execute(store, damage)
    try:
        assert st.open_sweep(store).counts()["damaged"]
    except ValueError as error:
        assert "repeat its sweep to mend it" in str(error)
    assert run() == expected and st.open_sweep(store).counts() == {"positive": 16}


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_store_answers_new_questions_without_computing(version, store, no_work):
    shutil.copy(Path(__file__).with_name(f"sweep-format-{version}.sqlite"), store)
    before = [row for row in st.open_sweep(store) if row.result is not None]
    plain = [
        row
        for row in before
        if row.options["weight"] is None
        and row.options["terms"] is None
        and not row.options["interior"]
        and row.options["dilation"] == "integer"
    ]
    no_work()
    table = st.sweep(
        [(row.label, row.polytope) for row in plain], questions={"small": lambda E: E(1) < 5}, store=store
    )
    assert (
        [row.answers.get("small") for row in table]
        == [None if row.is_empty else row.result(1) < 5 for row in plain]
        != []
    )
    assert [
        (row.label, row.result, row.seconds) for row in st.open_sweep(store) if row.result is not None
    ] == [(row.label, row.result, row.seconds) for row in before]


def test_format_3_opens_and_resumes(store, no_work):
    """
    The file was written once, by the two sweeps below and one of a partition, and is never generated again.
    """
    shutil.copy(Path(__file__).with_name("sweep-format-3.sqlite"), store)
    lines = Path(__file__).with_name("posets-4.d6").read_text().split()
    graded = sum(map(is_graded, lines))
    table = st.open_sweep(store)
    assert table.counts("palindromic") == {"holds": graded + 2 + 1, "fails": 16 - graded + 11, "undecided": 0}
    [row] = [row for row in table if row.label == [2, 1]]
    assert (row.label.conjugate(), row.result(3), row.answers["thin"]) == ([2, 1], 2, True)
    no_work()
    options = {"questions": "palindromic", "keep": "counterexamples", "store": store}
    assert st.sweep(listed(lines), **options).counts() == {"positive": 16}
    assert Counter(st.sweep(reeves(13), **options).counts()) == {"positive": 11, "not positive": 2}


def test_the_command(capsys, tmp_path):
    (path := tmp_path / "posets").write_text("\n".join(lines := poset_lines(4)))
    assert not _cli.main(
        [
            str(path),
            "--family",
            "order",
            "--questions",
            "palindromic",
            "--keep",
            "counterexamples",
            "--output",
            "json",
        ]
    )
    *rows, totals = map(json.loads, capsys.readouterr().out.splitlines())
    assert [(row["label"], row["answers"]) for row in rows] == [
        (x, {"palindromic": False}) for x in lines if not is_graded(x)
    ]
    assert (totals["polytopes"], totals["questions"]["palindromic"]["fails"]) == (16, len(rows))
    assert not _cli.main([str(path), "--family", "chain", "--weight", "x1", "--at", "1"])
    assert len(capsys.readouterr().out.splitlines()) == 16
    assert (
        _cli.main([str(path), "--family", "edge"]) == 1
        and "line 1: the family edge takes graph6" in capsys.readouterr().err
    )
    assert _cli.main([str(path), "--family", "poset"]) == 2


def test_on_the_command_line_the_variables_of_a_weight_follow_the_vertices(capsys, tmp_path):
    chains = [DiGraph([range(2), [arc]], format="vertices_and_edges") for arc in ((0, 1), (1, 0))]
    (path := tmp_path / "posets").write_text("\n".join(map(digraph6, chains)))
    assert not _cli.main([str(path), "--family", "order", "--weight", "x1", "--at", "1"])
    assert [row.split("\t")[-1] for row in capsys.readouterr().out.splitlines()] == ["E(1) = 1", "E(1) = 2"]
