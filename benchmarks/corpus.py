"""
A wide seeded corpus of jobs, from a tenth of a millisecond to hopeless ones, and a way to time them.

``fit.py`` fits the table of costs on the series "fit", and ``choice.py`` judges the choice on another series.
"""

import multiprocessing
import resource
import time
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import prod
from random import Random
from typing import NamedTuple

import sage_topehrhart as st


class Job(NamedTuple):
    name: str
    make: Callable  # builds the input anew
    terms: int | None
    n: int | None  # if only this value is asked for
    options: dict

    def __call__(self, algorithm="auto"):
        options = self.options | {"algorithm": algorithm, "progress": False}
        if self.n is None:
            return st.top_ehrhart(self.make(), self.terms, **options)
        return st.ehrhart_value(self.make(), self.n, **options)


def _points(rng, dim, count, bound, denominator):
    def entry():
        return rng.randint(0, 1) if bound == 0 else rng.randint(-bound, bound)

    rows = [([entry() for _ in range(dim)], rng.randint(1, denominator)) for _ in range(count)]
    return [x if q == 1 else [Fraction(c, q) for c in x] for x, q in rows]


def _cut_box(rng, dim, cuts, bound, denominator):
    """A box with some corners cut off: few facets and many vertices."""
    side = max(bound, 1)
    units = [[int(i == j) for j in range(dim)] for i in range(dim)]
    rows = [[0, *a] for a in units] + [[rng.randint(1, side), *[-x for x in a]] for a in units]
    for _ in range(cuts):
        a = [-rng.randint(0, min(side, denominator * denominator)) for _ in range(dim)]
        rows.append([1 - sum(a) * side // 3, *a])
    return rows


def _geometric(rng, kind):
    dim = rng.choice([2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 40])
    bound, denominator = rng.choice([0, 0, 1, 3, 99]), rng.choice([1, 1, 1, 2, 3])
    if kind in ("many points", "cut box"):
        dim = min(dim, rng.randint(2, 12))
    name = f"{kind} {dim}, entries to {max(bound, 1)}" + f" over {denominator}" * (denominator > 1)
    if kind == "cut box":
        rows = _cut_box(rng, dim, rng.randint(0, 3), bound, denominator)
        return name, dim, lambda: st.inequality_polytope(rows)
    if kind == "flow":
        size = rng.randint(3, 4 + dim // 5)
        edges = [(i, i + 1) for i in range(size - 1)] + rng.choices(list(combinations(range(size), 2)), k=dim)
        netflow = [Fraction(rng.randint(int(not i), max(bound, 1)), denominator) for i in range(size - 1)]
        return name, len(edges), lambda: st.flow_polytope(edges, [*netflow, -sum(netflow)])
    if kind == "order":
        below = [(i, j) for i, j in combinations(range(dim), 2) if rng.random() < 2.5 / dim**0.8]
        rows = [[0, *[(k == j) - (k == i) for k in range(dim)]] for i, j in below]
        rows += _cut_box(rng, dim, 0, 1, 1)
        return f"order {dim} by its rows", dim, lambda: st.inequality_polytope(rows)
    extra = {"simplex": 1, "few points": rng.randint(2, 4), "many points": rng.randint(dim + 2, 3 * dim + 10)}
    points = _points(rng, dim, dim + extra[kind], bound, denominator)
    return name, dim, lambda: points


def _family(rng):
    from sage.combinat.posets.posets import Poset

    kind = rng.choice(["tables", "poset", "hypersimplex", "permutohedron", "Kostka", "knapsack"])
    if kind == "tables":
        rows, columns, most = rng.randint(2, 6), rng.randint(3, 7), rng.choice([1, 2, 9])
        table = [[rng.randint(0, most) + (i == j % rows) for j in range(columns)] for i in range(rows)]
        sums = list(map(sum, table)), list(map(sum, zip(*table, strict=True)))
        return f"{rows} by {columns} tables, entries to {most}", lambda: st.transportation_polytope(*sums)
    if kind == "poset":
        size = rng.choice([6, 12, 20, 30, 40, 50])
        below = [pair for pair in combinations(range(size), 2) if rng.random() < 2.5 / size**0.8]
        poset = Poset((range(size), below), linear_extension=True)
        return f"poset {size}", lambda: st.order_polytope(poset)
    if kind == "hypersimplex":
        size = rng.choice([5, 8, 12, 20, 40, 80])
        ones = rng.randint(2, size // 2)
        return f"hypersimplex ({ones}, {size})", lambda: st.hypersimplex(ones, size)
    if kind == "permutohedron":
        vertex = sorted([rng.randint(0, 9) for _ in range(rng.randint(3, 9))] + [10], reverse=True)
        z = [sum(vertex[:k]) for k in range(len(vertex) + 1)]
        return f"permutohedron of {vertex}", lambda: st.generalized_permutohedron(len(vertex), z)
    if kind == "Kostka":
        shape = sorted([rng.randint(1, 4) for _ in range(rng.randint(2, 5))] + [2], reverse=True)
        return f"Kostka {shape}", lambda: st.gelfand_tsetlin_polytope(shape, [1] * sum(shape))
    parts = [rng.randint(1, rng.choice([3, 6, 30])) for _ in range(rng.choice([3, 5, 8, 15]))]
    points = [[Fraction(i == j, a) for j in range(len(parts))] for i, a in enumerate(parts)]
    return f"knapsack {parts}", lambda: points


def _long(rng, kind):
    """Return a job that takes from ten seconds to a minute or so. Each kind suits another route."""
    if kind == 0:
        return Job("Birkhoff 8, complete", lambda: st.birkhoff_polytope(8), None, None, {})
    dim, extra, bound, terms = [
        (8, 1, 99, None),
        (12, rng.randint(14, 18), 99, 3),
        (12, 3, 3, None),
        (13, 1, 99, 5),
    ][kind - 1]
    points = _points(rng, dim, dim + extra, bound, 1)
    name = f"{dim + extra} points {dim}, entries to {bound}, " + (f"top {terms}" if terms else "complete")
    return Job(name, lambda: points, terms, None, {})


def is_long(number):
    return number % 96 == 95


def job(series, number):
    rng = Random(f"{series} {number}")
    if is_long(number):
        return _long(rng, number // 96 % 5)
    kinds = ["simplex", "simplex", "few points", "few points", "many points", "cut box", "flow", "order"]
    if (kind := rng.choice([*kinds, "family", "family"])) == "family":
        name, make = _family(rng)
        P = make()
        size = len(P[0]) if isinstance(P, list) else int(P.ambient_dim())
    else:
        name, size, make = _geometric(rng, kind)
    terms, options = rng.choice([1, 2, 3, 3, 3, 4, None, None, None]), {}
    n = rng.choice([1, 3, 20, 1000]) if rng.random() < 0.08 else None
    name += f", at {n}" if n else ", complete" if terms is None else f", top {terms}"
    if (kind := rng.choice(["", "", "", "monomial", "power"])) == "power":
        form = [rng.randint(-3, 3) or 1 for _ in range(size)]
        options["weight"] = st.LinearFormPower(form, rng.randint(1, 6))
    elif kind:
        units = [[int(i == j) for j in range(size)] for i in rng.choices(range(size), k=rng.randint(1, 5))]
        options["weight"] = prod(st.LinearFormPower(a, 1) for a in units)
    name += f", {kind} of degree {options['weight'].degree()}" if kind else ""
    return Job(name, make, terms, n, options)


@cache
def _warm_up():
    """Sage loads much on first use, and a fork inherits that."""
    for algorithm in ("auto", "vertices", "faces", "local", "counting", "triangulation"):
        st.ehrhart_quasipolynomial(
            [(0, 0, 0), (0, 0, 1), (2, 3, 0), (5, 1, Fraction(1, 2))], algorithm=algorithm
        )
    st.top_ehrhart(_points(Random(0), 8, 11, 99, 1), algorithm="faces")
    st.ehrhart_value([(0, 0), (0, 9), (7, 1)], algorithm="enumeration")


def messages(work, limit):
    """
    Run ``work(send)`` in a fork, and yield what it sends, until it ends or is silent for ``limit()`` seconds.

    A ValueError, which is how a route refuses, ends it quietly.
    """
    _warm_up()
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def child():
        resource.setrlimit(resource.RLIMIT_AS, (10 << 30, 10 << 30))
        with suppress(ValueError, MemoryError):
            work(sender.send)

    process = context.Process(target=child)
    process.start()
    sender.close()
    try:
        with suppress(EOFError):
            while receiver.poll(limit() + 0.1):  # a fork's first call is slow
                yield receiver.recv()
    finally:
        process.kill()
        process.join()


def repeated(compute):
    """Yield the time and the result of a call, and of a few more if it is short."""
    for attempt in range(4):
        start = time.process_time()
        result = compute()
        yield (seconds := time.process_time() - start), result
        if seconds > (0.5, 0.05, 0.01, 0)[attempt]:
            return
