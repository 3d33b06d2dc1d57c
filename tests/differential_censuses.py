"""Kinds of the hunt for the short ways of a census."""

import io
import tempfile
from collections import Counter
from math import prod

from references import same
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

import sage_topehrhart as st
from sage_topehrhart._kernel.real_roots import shows_real_roots
from sage_topehrhart._rings import PROPERTIES, Unanswerable
from sage_topehrhart._rings.lattice_polynomials import HStar


def _answer(E, name):
    try:
        return E.has(name)
    except Unanswerable:
        return None


def _random_line(rng, is_directed):
    size, density = rng.randint(1, 12 if is_directed else 7), rng.random()
    order = rng.sample(range(size), size)
    edges = [(order[i], order[j]) for j in range(size) for i in range(j) if rng.random() < density**1.5]
    G = (DiGraph if is_directed else Graph)([range(size), edges], format="vertices_and_edges")
    return "&" + G.dig6_string() if is_directed else rng.choice([G.graph6_string, G.sparse6_string])()


def censuses(rng):
    """Lines and small hulls, against the routes and the questions for one polytope."""
    family, questions = (
        rng.choice(["order", "chain", "edge", "symmetric-edge", None]),
        rng.sample(PROPERTIES, 2),
    )
    if family is None:
        size = rng.randint(1, 5)
        points = [
            [[rng.randint(-2, 2) for _ in range(size)] for _ in range(rng.randint(1, 9))] for _ in range(12)
        ]
        flat = [[[*x, rng.choice([1, 2]) * sum(x) + 1] for x in own] for own in points[:4]]
        items = pairs = list(enumerate(points + flat + [[[2 * x[0], 3 * x[0], *x[1:]] for x in points[0]]]))
    else:
        text = "\n".join(_random_line(rng, family in ("order", "chain")) for _ in range(12))
        items, pairs = (st.read_polytopes(io.StringIO(text), family=family) for _ in range(2))
        items = list(items) if rng.random() < 0.3 else items
    table = st.sweep(items, questions=questions)
    for row, (label, P) in zip(table, pairs, strict=True):
        if not row.is_empty:
            E = st.ehrhart_quasipolynomial(P, algorithm="auto" if family else "faces")
            same((row.label, row.result), (label, E), P)
            same([row.answers[x] for x in questions], [_answer(E, x) for x in questions], P, questions)


def resumed_censuses(rng):
    """Sweeps of one list into one store, with other questions, ways of keeping, lengths and damage."""
    family = rng.choice(["order", "edge"])
    lines = list(dict.fromkeys(_random_line(rng, family == "order") for _ in range(rng.randint(1, 60))))
    if family == "order":
        lines.insert(rng.randrange(len(lines)), "&AW")  # a cycle, which gives a row without a result
    alone = {
        row.label: row
        for row in st.sweep(
            list(st.read_polytopes(io.StringIO("\n".join(set(lines) - {"&AW"})), family=family))
        )
    }
    counted, as_list = rng.sample(PROPERTIES, 2), rng.random() < 0.7

    def answer(line, name):
        return (
            None
            if line not in alone
            else "empty"
            if alone[line].is_empty
            else _answer(alone[line].result, name)
        )

    def check(table, own, questions, keep):
        failing = [x for x in own if any(answer(x, name) in (False, None) for name in questions)]
        same([row.label for row in table], own if keep == "all" else failing, lines)
        for name in questions:
            found = Counter(
                {True: "holds", False: "fails", None: "undecided", "empty": "empty"}[answer(x, name)]
                for x in own
            )
            same(+Counter(table.counts(name)), found, lines, name)

    if not as_list:
        lines = [x for x in lines if x in alone]
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(4):
            keep, end = (
                rng.choice(["all", "counterexamples"]),
                rng.choice([len(lines), rng.randint(0, len(lines))]),
            )
            questions, rest = (
                rng.sample(PROPERTIES, 1) if keep == "all" else counted,
                rng.choice([[], ["!", *lines[end:]]]),
            )
            items = st.read_polytopes(io.StringIO("\n".join(lines[:end] + rest)), family=family)
            options = {
                "questions": questions,
                "keep": keep,
                "store": f"{folder}/store",
                "workers": rng.randint(1, 2),
            }
            try:
                table = st.sweep(items if as_list else (x for x in items), **options)
            except ValueError as error:
                same(f"line {end + 1}:" in str(error), bool(rest), lines)
                table = error.table
            check(table, lines[:end], questions, keep)
        items = st.read_polytopes(io.StringIO("\n".join(lines)), family=family)
        st.sweep(items if as_list else list(items), store=f"{folder}/store")
        same(sorted(row.label for row in st.open_sweep(f"{folder}/store")), sorted(lines), lines)
        same(sum(st.open_sweep(f"{folder}/store").counts().values()), len(lines), lines)


def real_roots(rng):
    """Products of linear factors, a little disturbed, against their roots as algebraic numbers."""
    t = PolynomialRing(QQ, "t").gen()
    for _ in range(20):
        factors = [
            1 + rng.choice([1, 1, rng.randint(1, 5), rng.randint(1, 300)]) * t
            for _ in range(rng.randint(0, 7))
        ]
        f = prod(factors, start=t**0) * rng.choice([1, 1 + rng.randint(1, 9) * t + rng.randint(1, 9) * t**2])
        f += rng.choice([0, 0, 1, -1]) * t ** rng.randint(1, max(1, f.degree())) * (f.degree() > 2)
        entries = tuple(map(int, f.list()))
        expected = sum(k for _, k in f.roots(AA)) == f.degree()
        same(shows_real_roots(entries) <= expected, True, entries)
        h = HStar(len(entries) + rng.randint(-1, 3), entries)
        same(
            (h.has("real-rooted"), h.has("positive")),
            (expected, h.quasipolynomial().has("positive")),
            entries,
        )
