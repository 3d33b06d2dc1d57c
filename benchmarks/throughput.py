"""Tiny polytopes, and two workers."""

import time
from multiprocessing import get_context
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
