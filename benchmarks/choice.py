"""How close "auto" comes to the best route, on a wide seeded corpus. Each route is forced in turn."""

import signal
import time
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from math import prod
from random import Random

from report import duration, header, row

ROUTES = ("vertices", "faces", "local", "triangulation", "counting")
LIMIT = 2.0  # seconds; an input that no route finishes in this time says nothing, and is left out
SLACK = 0.002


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


def polytope(rng):
    """Return a description in words, and a function that builds the input anew."""
    import sage_topehrhart as st

    kind = rng.choice(
        ["simplex", "simplex", "few points", "few points", "many points", "cut box", "flow", "order"]
    )
    dim = rng.choice([2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 40])
    bound, denominator = rng.choice([0, 0, 1, 3, 99]), rng.choice([1, 1, 1, 2, 3])
    if kind in ("many points", "cut box"):
        dim = min(dim, rng.randint(2, 10))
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
        rows = [[0, *[(k == j) - (k == i) for k in range(dim)]] for i, j in below] + _cut_box(
            rng, dim, 0, 1, 1
        )
        return f"order {dim}", dim, lambda: st.inequality_polytope(rows)
    extra = {
        "simplex": 1,
        "few points": rng.randint(2, 4),
        "many points": rng.randint(dim + 2, 3 * dim + 10),
    }[kind]
    points = _points(rng, dim, dim + extra, bound, denominator)
    return name, dim, lambda: points


def case(seed):
    """Return a description, and a function of the algorithm that computes."""
    import sage_topehrhart as st

    rng = Random(f"choice {seed}")
    name, size, make = polytope(rng)
    terms, weight = rng.choice([1, 2, 3, 3, 3, 4, None, None, None]), None
    if (kind := rng.choice(["", "", "", "monomial", "power"])) == "power":
        weight = st.LinearFormPower([rng.randint(-3, 3) or 1 for _ in range(size)], rng.randint(1, 6))
    elif kind:
        units = [[int(i == j) for j in range(size)] for i in rng.choices(range(size), k=rng.randint(1, 5))]
        weight = prod(st.LinearFormPower(a, 1) for a in units)
    name += ", complete" if terms is None else f", top {terms}"
    name += f", {kind} of degree {weight.degree()}" if kind else ""
    return name, lambda algorithm: st.top_ehrhart(
        make(), terms, weight=weight, algorithm=algorithm, progress=False
    )


class _OutOfTime(BaseException):
    pass


def _interrupt(*_):
    raise _OutOfTime


def timed(compute, algorithm, limit):
    """Return the result and the better of two times if that is short; None if refused or over the limit."""
    runs = []
    signal.signal(signal.SIGALRM, _interrupt)
    with suppress(_OutOfTime, ValueError):
        try:
            while not runs or (len(runs) < 2 and runs[0][1] < 0.1):
                start = time.perf_counter()
                signal.setitimer(signal.ITIMER_REAL, limit)
                runs.append((compute(algorithm), time.perf_counter() - start))
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    return min(runs, key=lambda run: run[1], default=None)


def measure(seed):
    """Return the description, auto's time, the best route and its time, and whether all results agree."""
    name, compute = case(seed)
    auto = timed(compute, "auto", LIMIT / 2)
    runs, limit = {}, LIMIT / 2 if auto is None else auto[1] + SLACK
    for algorithm in ROUTES:  # a route need not outlast a faster one
        if (run := timed(compute, algorithm, limit)) is not None:
            runs[algorithm], limit = run, min(limit, run[1] + SLACK)
    if auto is None and runs:
        auto = timed(compute, "auto", 10 * limit + LIMIT)
    best = min(runs, key=lambda algorithm: runs[algorithm][1], default=None)
    results = [run[0] for run in [*runs.values(), auto] if run]
    agree = all(
        E[m](n) == results[0][m](n) for E in results for m in range(E.lowest_degree(), 60) for n in (1, 5)
    )
    return name, auto and auto[1], best, best and runs[best][1], agree


def corpus(count):
    """Print the summary and the worst cases, and tell whether all results agree."""
    runs = [run for run in map(measure, range(count)) if run[1] or run[2]]
    ratios = {run: (run[1] - SLACK) / (run[3] or run[1]) if run[1] else float("inf") for run in runs}
    header(
        "inputs",
        "finished by some route",
        "within twice the best, plus 2 ms",
        "within ten times",
        "best route",
    )
    near, far = (f"{100 * sum(x <= bound for x in ratios.values()) / len(runs):.1f}%" for bound in (2, 10))
    wins = ", ".join(f"{algorithm} {sum(run[2] == algorithm for run in runs)}" for algorithm in ROUTES)
    row(count, len(runs), near, far, wins)
    print()
    header("the worst cases", "auto", "best route")
    for name, auto, best, seconds, _ in sorted(ratios, key=ratios.get, reverse=True)[:3]:
        row(name, duration(auto) if auto else "unfinished", f"{best} {duration(seconds)}" if best else "")
    for run in runs:
        if not run[4]:
            print(f"\nDISAGREE: {run[0]}")
    return all(run[4] for run in runs)
