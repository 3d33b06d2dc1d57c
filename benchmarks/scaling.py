"""How our time grows: the paper's table done again, and growth in dimension, digits and terms."""

import time
from math import log
from statistics import mean, median

import inputs
from report import duration, header, row

# Average seconds of the Maple program for the top 3, from the table in the paper.
PAPER = {3: 1.12, 4: 4.31, 5: 13.4, 6: 37.4, 7: 103, 8: 294, 9: 393, 10: 1179, 11: 1681}


def seconds(shape, terms):
    from sage_topehrhart import top_ehrhart

    P = inputs.maker(shape)()
    start = time.perf_counter()
    top_ehrhart(P, terms, progress=False)
    return time.perf_counter() - start


def paper_table(count):
    header("dimension", "the paper", f"ours, mean of {count}", "slowest")
    for dim in (*PAPER, 20, 30, 50, 70, 100):
        times = [seconds(inputs.simplex(dim, seed=seed), 3) for seed in range(count)]
        row(dim, f"{PAPER[dim]:g} s" if dim in PAPER else "", duration(mean(times)), duration(max(times)))


def _curves():
    """Yield (axis, label, {x: (shape by seed, terms)})."""

    def simplex(dim, digits, denominators=1):
        return lambda seed: inputs.simplex(dim, 10**digits - 1, denominators, seed)

    yield "dimension", "lattice, top 3", {d: (simplex(d, 2), 3) for d in (10, 20, 40, 80)}
    yield "dimension", "rational, top 3", {d: (simplex(d, 1, 9), 3) for d in (5, 10, 20, 40)}
    yield "dimension", "lattice, top 4", {d: (simplex(d, 2), 4) for d in (5, 10, 20, 40)}
    yield "digits", "lattice, dimension 10, top 3", {k: (simplex(10, k), 3) for k in (2, 20, 200)}
    yield "digits", "rational, dimension 10, top 3", {k: (simplex(10, k, 9), 3) for k in (2, 20, 200)}
    yield "digits", "lattice, dimension 10, top 4", {k: (simplex(10, k), 4) for k in (2, 20, 200)}
    yield "terms", "lattice, dimension 8", {k: (simplex(8, 2), k) for k in range(1, 7)}
    yield "terms", "rational, dimension 6", {k: (simplex(6, 1, 9), k) for k in range(1, 6)}


def growth(plot):
    header("against", "simplices", "times", "last exponent")
    measured = []
    for axis, label, points in _curves():
        times = {
            x: median(seconds(shape(seed), terms) for seed in range(3))
            for x, (shape, terms) in points.items()
        }
        (a, s), (b, t) = list(times.items())[-2:]
        exponent = "" if axis == "terms" else f"{log(t / s) / log(b / a):.1f}"
        row(axis, label, "; ".join(f"{x}: {duration(t)}" for x, t in times.items()), exponent)
        measured.append((axis, label, times))
    if plot:
        _draw(measured, plot)


def _draw(measured, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 3.8), layout="constrained")
    axes = dict(zip(("dimension", "digits", "terms"), figure.subplots(1, 3, sharey=True), strict=True))
    for axis, label, times in measured:
        axes[axis].plot(list(times), list(times.values()), "o-", label=label)
    for name, axis in axes.items():
        axis.set(xlabel=name, yscale="log", xscale="linear" if name == "terms" else "log")
        ticks = sorted({x for other, _, times in measured if other == name for x in times})
        axis.set_xticks(ticks, list(map(str, ticks)))
        axis.set_xticks([], minor=True)
        axis.grid(alpha=0.3)
        axis.legend(loc="upper left", fontsize="small")
    axes["dimension"].set_ylabel("seconds")
    figure.savefig(path, dpi=90)
