"""Tiny polytopes, two workers, and the rate of a sweep."""

import resource
import tempfile
import time
from multiprocessing import get_context
from pathlib import Path
from statistics import median

import inputs
from report import duration, header, row
from scaling import seconds


def tiny(unit):
    header("complete result, median of 200", "ours", "in L")
    for name, shape in {
        "lattice triangles": lambda seed: inputs.simplex(2, 9, 1, seed),
        "rational triangles": lambda seed: inputs.simplex(2, 9, 4, seed),
        "lattice tetrahedra": lambda seed: inputs.simplex(3, 9, 1, seed),
        "cubes": lambda seed: inputs.cube(3, seed + 1),
    }.items():
        taken = median(seconds(shape(seed), None) for seed in range(200))
        row(name, duration(taken), f"{taken / unit:.2g}")


def workers():
    from sage_topehrhart import top_ehrhart

    header("work", "one process", "two workers", "speed-up", "of two separate runs at once")
    for name, shape, terms in (
        ("Birkhoff 7, complete", inputs.family("birkhoff_polytope", 7), None),
        ("33 points in dimension 30, top 3", inputs.hull(30, 33, -99, 99), 3),
        ("lattice simplex 10, top 5", inputs.simplex(10), 5),
    ):
        P, times, results = inputs.maker(shape)(), [], []
        for count in (None, 2):
            start = time.perf_counter()
            results.append(top_ehrhart(P, terms, workers=count, progress=False))
            times.append(time.perf_counter() - start)
        assert results[0] == results[1]
        # What the machine's two cores give when nothing is shared or split.
        copies = [get_context("fork").Process(target=top_ehrhart, args=(P, terms)) for _ in range(2)]
        start = time.perf_counter()
        for copy in copies:
            copy.start()
        for copy in copies:
            copy.join()
        ceiling = 2 * times[0] / (time.perf_counter() - start)
        row(name, *map(duration, times), f"{times[0] / times[1]:.2f}", f"{ceiling:.2f}")


def sweep_rate(count=10_000):
    from sage_topehrhart import sweep

    header(
        f"{count} lattice tetrahedra, with a store",
        "polytopes a second",
        "growth of the peak memory after 1000",
    )
    for processes in (None, 2):
        marks = []

        def polytopes(marks=marks):
            for seed in range(count):
                if seed == 1000:
                    marks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
                yield seed, [list(map(int, vertex)) for vertex in inputs.simplex(3, 5, 1, seed)["vertices"]]

        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            table = sweep(polytopes(), store=Path(folder, "sweep.sqlite"), workers=processes, progress=False)
            rate = len(table) / (time.perf_counter() - start)
        growth = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - marks[0]) / 1024
        row(f"workers={processes}", f"{rate:.0f}", f"{growth:.1f} MB")
