#!/usr/bin/env python3
"""
Fit the table of costs: time each route alone on a seeded corpus, beside the operations that it predicts.

    python benchmarks/fit.py runs.jsonl --jobs 480            measure what the file lacks, and print the fit
    python benchmarks/fit.py runs.jsonl --jobs 480 --write    also rewrite the table

The costs minimize the squared logarithms of predicted over measured times. A run that was stopped counts only
if it was predicted to end. Each cost is also drawn to its old value, which a kind that seldom matters keeps.
"""

import argparse
import json
import re
import time
from pathlib import Path
from unittest.mock import patch

import corpus
import numpy as np
from gmpy2 import mpq
from report import header, row

from sage_topehrhart._choice import portfolio
from sage_topehrhart._costs import unit_costs
from sage_topehrhart._costs.unit_costs import SECONDS
from sage_topehrhart._inputs import as_polytope
from sage_topehrhart._routes.cones.cone_samples import ConeSamples
from sage_topehrhart._routes.counting.dilates import Dilates, planning
from sage_topehrhart._routes.counting.sparse_system import SparseSystem
from sage_topehrhart._routes.route import Route
from sage_topehrhart._weights import read_weight

LIMIT = 90.0  # seconds for one run
LOOKING = 2.0  # for the estimate
PATIENT = 3  # on one job in so many, a route that is slow to estimate is asked again
INERTIA = 1.5  # a cost resists a change as much as so many runs do
ROUTES = [method for method in portfolio.METHODS if issubclass(method, Route) and method.automatic]
STEPS = ("planning a count", "listing the vertices", "sampling the cones")


def _seconds(counts):
    return sum(SECONDS[kind] * count for kind, count in counts.items() if kind != "second")


def _trial(job, route, limit, looking):
    """Return what a route predicts, and its time if it is likely to end in the limit; None if it refuses."""

    class Timed(route):
        def run(self, budget, execution):
            self.send(counts := self.operations().counts())
            if _seconds(counts) > 3 * limit:
                raise ValueError
            start = time.process_time()
            terms = super().run(budget, execution)
            self.send(time.process_time() - start)
            return terms

    def work(send):
        Timed.send = staticmethod(send)
        with patch.object(portfolio, "METHODS", [Timed]):
            for seconds, _ in corpus.repeated(job):
                send([seconds])

    waits = iter([looking])
    found = list(corpus.messages(work, lambda: next(waits, limit)))
    if not found or isinstance(found[0], list):  # it refuses, or the job is trivial
        return None
    times, totals = [x for x in found if isinstance(x, float)], [x[0] for x in found if isinstance(x, list)]
    seconds = min(times, default=limit if _seconds(found[0]) <= 3 * limit else 0.0)
    fields = {
        "counts": found[0],
        "seconds": seconds,
        "ended": bool(times),
        "total": min(totals, default=None),
    }
    return {"route": route.name} | fields


def _steps(job):
    """Time the steps by which routes learn their cost, beside what they predict for those."""

    rounds = iter([True, True])  # the second is warm

    def work(send):
        def timed(name, predicted, step):
            if predicted.seconds > LOOKING / 4:
                raise ValueError
            start = time.process_time()
            step()
            send(
                {
                    "route": name,
                    "counts": predicted.counts(),
                    "seconds": time.process_time() - start,
                    "ended": True,
                }
            )

        start = time.process_time()
        while time.process_time() < start + 0.2 and next(rounds, False):
            P, weight = as_polytope(job.make()), read_weight(job.options.get("weight"), None, None)
            if P.dim < 1:
                return
            if P.has_rows:
                weight = weight if weight.degree else read_weight(None, P.ambient_dim, None)
                rows = P.expected_facets()
                predicted = planning(P.ambient_dim, rows, 3 * rows, weight)
                timed(STEPS[0], predicted, lambda P=P, h=weight: Dilates(SparseSystem(P), h).dilate(mpq(1)))
            while "probe" in P.listing_operations().counts():  # the number of vertices is guessed first
                P.list_some(0.0)
            timed(STEPS[1], P.listing_operations(), lambda P=P: P.facets)
            samples = ConeSamples(P.chart(False))
            timed(STEPS[2], samples.sampling(), samples.take_samples)

    return list({run["route"]: run for run in corpus.messages(work, lambda: LOOKING / 2)}.values())


def measure(number):
    """Time the routes that matter to the choice: those that are not far behind the best so far."""
    job, runs, best = corpus.job("fit", number), {}, LIMIT
    is_patient = number % PATIENT == 0
    for most in [LIMIT] if corpus.is_long(number) else [0.3, 3.0, LIMIT]:
        for route in sorted(ROUTES, key=lambda x: _seconds(runs[x]["counts"]) if runs.get(x) else LIMIT):
            limit, known = min(most, 10 * best + 0.02, 1.5 * best + 0.5), runs.get(route)
            looking = LIMIT / 4 if corpus.is_long(number) else min(limit, LOOKING)
            if route not in runs or (known is None and is_patient and most == 3 and best > 1):
                runs[route] = _trial(job, route, limit, looking)
            elif (
                known and not known["ended"] and max(known["seconds"], _seconds(known["counts"]) / 3) < limit
            ):
                runs[route] = _trial(job, route, limit, looking) or known
            if (run := runs[route]) and run["ended"]:
                best = min(best, run["total"] or run["seconds"])
    found = [run for run in runs.values() if run and run["seconds"]]
    return {"number": number, "name": job.name, "runs": found + _steps(job)}


def fitted(runs):
    """Return the new table, by Gauss and Newton's method in the logarithms of the costs."""
    kinds = [kind for kind in SECONDS if kind != "second"]
    old = np.log([SECONDS[kind] for kind in kinds])
    counts = np.array([[run["counts"].get(kind, 0.0) for kind in kinds] for run in runs])
    seconds, ended = np.array([run["seconds"] for run in runs]), np.array([run["ended"] for run in runs])
    new, overhead = old.copy(), 1e-4  # which every run has, so that the shortest ones count for little
    for _ in range(200):
        parts = counts * np.exp(new)
        predicted = parts.sum(axis=1) + overhead
        error = np.log(predicted / (seconds + overhead))
        weights = (ended | (error < 0)) / np.maximum(
            1, abs(error)
        )  # an outlier pulls no harder for being far
        slopes = parts / predicted[:, None]
        normal = slopes.T @ (weights[:, None] * slopes) + INERTIA * np.eye(len(kinds))
        new -= 0.5 * np.linalg.solve(normal, slopes.T @ (weights * error) + INERTIA * (new - old))
    return dict(zip(kinds, np.exp(new), strict=True))


def report(runs, tables):
    header("route", "runs", "longest", *[f"{name}: share within a factor of 2; of 4" for name in tables])
    for name in [*[route.name for route in ROUTES], *STEPS]:
        if own := [run for run in runs if run["route"] == name and run["ended"]]:
            cells = []
            for table in tables.values():
                predicted = [sum(table.get(k, 0) * x for k, x in run["counts"].items()) for run in own]
                errors = abs(np.log((np.array(predicted) + 1e-4) / [run["seconds"] + 1e-4 for run in own]))
                cells.append("; ".join(f"{np.mean(errors <= np.log(bound)):.0%}" for bound in (2, 4)))
            row(name, len(own), f"{max(run['seconds'] for run in own):.2g} s", *cells)


def write(table):
    path = Path(unit_costs.__file__)

    def entry(match):
        digits, exponent = f"{table[match[1]]:.1e}".split("e")
        return f'"{match[1]}": {digits.removesuffix(".0")}e{int(exponent)}'

    path.write_text(re.sub(r'"(?!second")(\w+)": [\d.e-]+', entry, path.read_text()))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path, help="the measurements, one job to a line")
    parser.add_argument("--jobs", type=int, default=480)
    parser.add_argument("--write", action="store_true", help="rewrite the table in the package")
    args = parser.parse_args()
    lines = args.file.read_text().splitlines() if args.file.exists() else []
    jobs = {job["number"]: job for job in map(json.loads, lines)}
    with open(args.file, "a") as file:
        for number in sorted(set(range(args.jobs)) - set(jobs)):
            jobs[number] = measure(number)
            print(json.dumps(jobs[number]), file=file, flush=True)
    runs = [run for job in jobs.values() for run in job["runs"]]
    table = fitted(runs)
    report(runs, {"old": SECONDS | {"second": 0}, "new": table})
    if args.write:
        write(table)


if __name__ == "__main__":
    main()
