"""The table of targets: our time beside each peer's, on the same input."""

from fractions import Fraction
from math import factorial, isqrt
from statistics import median
from typing import NamedTuple

import inputs
from contestants import POINTS, measure
from report import duration, header, row

PRIMAL = ["--irrational-primal", "--maxdet=1000"]
# Each peer runs with each of its flag sets, and the best time counts. These won on smaller inputs.
LATTE_FLAGS = {
    "large index": [PRIMAL],
    "unimodular": [
        ["--triangulation=4ti2", "--redundancy-check=none"],
        [
            "--exponential",
            "--triangulation=4ti2",
            "--dualization=4ti2",
            "--compute-vertex-cones=4ti2",
            "--redundancy-check=none",
        ],
    ],
}
SHORT_LIMIT = 20
ALL = ("latte", "normaliz", "barvinok")
POLYNOMIAL = {"monomials": [[1, {"0": 2, "1": 1}], [1, {"2": 1}]]}


class Case(NamedTuple):
    name: str
    shape: dict
    terms: int | None
    target: (
        tuple[str, float] | None
    )  # ("L", a multiple of L) or ("peer", a multiple of the fastest peer's time)
    peers: tuple[str, ...]
    weight: dict | None = None


def cases():
    simplex, knapsack = inputs.simplex, inputs.knapsack
    return [
        Case("lattice simplex 11, top 3", simplex(11), 3, ("L", 1 / 100), ALL),
        Case("lattice simplex 100, top 3", simplex(100), 3, ("L", 1 / 2), ()),
        Case("lattice simplex 10, top 4", simplex(10), 4, ("L", 1 / 10), ("latte",)),
        Case("rational simplex 20, top 3", simplex(20, 20, 9), 3, ("L", 1), ()),
        Case("rational simplex 6, top 4", simplex(6, 20, 9), 4, ("L", 1), ("barvinok",)),
        Case("rational simplex 3, complete", simplex(3, 20, 3), None, None, ("normaliz", "barvinok")),
        Case("lattice simplex 5, complete", simplex(5), None, ("peer", 1 / 10), ALL),
        Case("lattice simplex 6, complete", simplex(6), None, ("peer", 1 / 10), ("latte",)),
        Case("Birkhoff 5, complete", inputs.birkhoff(5), None, ("peer", 1 / 10), ALL),
        Case("hypersimplex (3, 16), complete", inputs.hypersimplex(3, 16), None, ("peer", 1 / 10), ALL[:2]),
        Case("zigzag 14, complete", inputs.zigzag(14), None, ("peer", 1 / 10), ALL[:2]),
        Case(
            "antichains 7, 7, complete",
            inputs.antichains(7, 7),
            None,
            ("peer", 1 / 10),
            ("normaliz", "latte"),
        ),
        Case("Birkhoff 6, complete", inputs.birkhoff(6), None, ("L", 50), ()),
        Case("knapsack 1..20, top 12", knapsack(range(1, 21)), 12, ("peer", 1), ("latte_knapsack",)),
        Case("knapsack 1..50, top 6", knapsack(range(1, 51)), 6, ("peer", 1), ("latte_knapsack",)),
        Case(
            "lattice simplex 20, top 3, a form to the 20th",
            simplex(20),
            3,
            ("L", 1),
            (),
            inputs.form_power(20, 20),
        ),
        Case("lattice simplex 20, top 3, x1^2*x2 + x3", simplex(20), 3, ("L", 1), (), POLYNOMIAL),
        Case("Birkhoff 4, complete", inputs.birkhoff(4), None, None, ALL),
        Case("order polytope of a 14-chain, complete", inputs.chain(14), None, None, ALL[:2]),
    ]


def unit_of_time():
    """L: LattE's median time on three random lattice simplices of dimension 5."""
    shapes = [inputs.simplex(5, seed=seed) for seed in range(3)]
    return median(
        measure("latte", None, shape=shape, terms=None, flags=PRIMAL)["seconds"] for shape in shapes
    )


def _ours(case):
    """Return the median of three fresh processes, or one run if that is long."""
    runs = []
    while len(runs) < 3 and all(run["seconds"] < 10 for run in runs):
        runs.append(measure("ours", None, shape=case.shape, terms=case.terms, weight=case.weight))
    return sorted(runs, key=lambda run: run["seconds"])[len(runs) // 2]


def _peer(program, case, limit):
    """Return the peer's best run, or None if it does not finish with its first flags."""
    if program == "latte":
        kind = "unimodular" if "ieqs" in case.shape else "large index"
        variants = [{"flags": flags} for flags in LATTE_FLAGS[kind]]
    elif program == "barvinok":
        rows = inputs.polyhedron(case.shape).Hrepresentation()
        signed = [sign * row.vector() for row in rows for sign in ((1, -1) if row.is_equation() else (1,))]
        variants = [{"rows": [list(map(int, row * row.denominator())) for row in signed]}]
    else:
        variants = [{}]
    runs = []
    for variant in variants:
        run = measure(program, limit, shape=case.shape, terms=case.terms, **variant)
        if run is None:
            break
        runs.append(run)
        limit = run["seconds"] + 1
    return min(runs, key=lambda run: run["seconds"], default=None)


def _value(coefficients, n):
    return sum(Fraction(c) * n**m for m, c in enumerate(reversed(coefficients)))


def _agree(program, ours, theirs):
    if program == "barvinok":
        return all(_value(a, n) == Fraction(b[0]) for n, a, b in zip(POINTS, ours, theirs, strict=True))
    return all(
        list(map(Fraction, a)) == list(map(Fraction, b[: len(a)])) for a, b in zip(ours, theirs, strict=True)
    )


def _is_birkhoff(coefficients):
    """The permutations are the lattice points of B_n, and no small dilate has interior ones."""
    size = isqrt(len(coefficients) - 1) + 1
    return _value(coefficients, 1) == factorial(size) and not any(
        _value(coefficients, -n) for n in range(1, size)
    )


def _peers(case, values, limit):
    """Return a note on each peer, the times of those that finish, and whether they all agree with us."""
    notes, times, agreed = [], [], True
    for program in case.peers if limit else ():
        name = {"normaliz": "Normaliz", "barvinok": "barvinok"}.get(program, "LattE")
        # A peer need not outlast a faster one, nor run long where only the top terms are within reach.
        hopeless = (case.target and case.target[0] == "L") or program == "barvinok"
        patience = min(limit, SHORT_LIMIT if hopeless else max(SHORT_LIMIT, min(times, default=limit) + 1))
        try:
            run = _peer(program, case, patience)
        except RuntimeError:
            notes.append(f"{name} fails")
            continue
        if run is None:
            notes.append(f"{name} > {patience:.0f} s")
            continue
        same = _agree(program, values, run["values"])
        agreed &= same
        times.append(run["seconds"])
        notes.append(
            f"{name} {duration(run['seconds'])}, {run['megabytes']:.0f} MB" + " DISAGREES" * (not same)
        )
    return notes, times, agreed


def compare(unit, only, limit):
    """Print the table, and tell whether all values agree."""
    header("work", "ours", "peak memory", "in L", "peers", "fastest peer / ours", "target", "met")
    agreed = True
    for case in cases():
        if only.lower() not in case.name.lower():
            continue
        ours = _ours(case)
        seconds = ours["seconds"]
        notes, times, same = _peers(case, ours["values"], limit)
        if case.name.startswith("Birkhoff") and not _is_birkhoff(ours["values"][0]):
            notes, same = [*notes, "WRONG"], False
        agreed &= same
        target = met = ""
        if case.target:
            base, factor = case.target
            target = f"{factor:g} L" if base == "L" else f"ratio {1 / factor:g}"
            if allowed := factor * (unit if base == "L" else min(times, default=limit)):
                met = "yes" if seconds <= allowed and ours["megabytes"] < 1024 else "no"
        ratio = f"{min(times) / seconds:.3g}" if times else ""
        memory, peers = f"{ours['megabytes']:.0f} MB", "; ".join(notes) or "not run"
        row(case.name, duration(seconds), memory, f"{seconds / unit:.2g}", peers, ratio, target, met)
    return agreed
