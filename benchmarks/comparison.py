"""The table of targets: our time beside each peer's, on the same input."""

from fractions import Fraction
from math import factorial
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
ALL = ("latte", "normaliz", "barvinok")
POLYNOMIAL = {"monomials": [[1, {"0": 2, "1": 1}], [1, {"2": 1}]]}


class Case(NamedTuple):
    name: str
    shape: dict
    terms: int | None
    target: tuple[str, float]  # ("L", a multiple of L) or ("peer", a multiple of the fastest peer's time)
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
        Case("rational simplex 3, complete", simplex(3, 20, 3), None, ("peer", 1), ("normaliz", "barvinok")),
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
        Case("order polytope of a 14-chain, complete", inputs.chain(14), None, ("peer", 1), ALL[:2]),
    ]


def unit_of_time():
    """L: LattE's time for the complete polynomial of a random lattice simplex of dimension 5."""
    runs = [measure("latte", None, shape=inputs.simplex(5), terms=None, flags=PRIMAL) for _ in range(3)]
    return median(run["seconds"] for run in runs)


def _peer(program, case, limit):
    """Return the peer's best run, or None."""
    if program == "latte":
        kind = "unimodular" if "ieqs" in case.shape else "large index"
        variants = [{"flags": flags} for flags in LATTE_FLAGS[kind]]
    elif program == "barvinok":
        rows = inputs.polyhedron(case.shape).Hrepresentation()
        signed = [sign * row.vector() for row in rows for sign in ((1, -1) if row.is_equation() else (1,))]
        variants = [{"rows": [list(map(int, row * row.denominator())) for row in signed]}]
    else:
        variants = [{"flags": []} if program == "normaliz" else {}]
    best = None
    for variant in variants:
        run = measure(
            program, best["seconds"] + 1 if best else limit, shape=case.shape, terms=case.terms, **variant
        )
        if run and (not best or run["seconds"] < best["seconds"]):
            best = run
    return best


def _value(coefficients, n):
    return sum(Fraction(c) * n**m for m, c in enumerate(reversed(coefficients)))


def _agree(program, ours, theirs):
    if program == "barvinok":
        return all(_value(a, n) == Fraction(b[0]) for n, a, b in zip(POINTS, ours, theirs, strict=True))
    return all(
        list(map(Fraction, a)) == list(map(Fraction, b[: len(a)])) for a, b in zip(ours, theirs, strict=True)
    )


def _is_birkhoff(coefficients, size):
    """No peer finishes, but the permutations are the points of B_n, and no small dilate has interior ones."""
    return _value(coefficients, 1) == factorial(size) and not any(
        _value(coefficients, -n) for n in range(1, size)
    )


def compare(unit, only, limit):
    """Print the table, and tell whether all values agree."""
    header("work", "ours", "peak memory", "in L", "peers", "fastest peer / ours", "target", "met")
    agreed = True
    for case in cases():
        if only.lower() not in case.name.lower():
            continue
        ours = measure("ours", None, shape=case.shape, terms=case.terms, weight=case.weight)
        if ours["seconds"] < 2:  # the median of three fresh processes
            runs = [
                measure("ours", None, shape=case.shape, terms=case.terms, weight=case.weight)
                for _ in range(2)
            ]
            ours = sorted([ours, *runs], key=lambda run: run["seconds"])[1]
        seconds, notes, times = ours["seconds"], [], []
        for program in case.peers if limit else ():
            name = {"normaliz": "Normaliz", "barvinok": "barvinok"}.get(program, "LattE")
            patience = min(
                limit, 20 if program == "barvinok" or case.terms in (3, 4) else limit, *[t + 1 for t in times]
            )
            patience = max(patience, min(limit, 20))
            try:
                run = _peer(program, case, patience)
            except RuntimeError:
                notes.append(f"{name} fails")
                continue
            if run is None:
                notes.append(f"{name} > {patience:.0f} s")
                continue
            same = _agree(program, ours["values"], run["values"])
            agreed &= same
            times.append(run["seconds"])
            notes.append(
                f"{name} {duration(run['seconds'])}, {run['megabytes']:.0f} MB" + " DISAGREES" * (not same)
            )
        if case.name.startswith("Birkhoff") and not _is_birkhoff(ours["values"][0], int(case.name[9])):
            agreed = False
            notes.append("WRONG")
        base, factor = case.target
        allowed = factor * (unit if base == "L" else min(times, default=limit or float("nan")))
        target = f"{factor:g} L" if base == "L" else f"{1 / factor:g}x"
        row(
            case.name,
            duration(seconds),
            f"{ours['megabytes']:.0f} MB",
            f"{seconds / unit:.2g}",
            "; ".join(notes) or "not run",
            f"{min(times) / seconds:.3g}" if times else "",
            target,
            "yes" if seconds <= allowed and ours["megabytes"] < 1024 else "no",
        )
    return agreed
