"""Sweeps with a store: their rate beside bare loops, their memory, and complete censuses."""

import gc
import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
import threading
import time
from collections import Counter
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from random import Random
from statistics import median

from report import duration, header, row


@contextmanager
def new_store(count=1):
    """Meanwhile, this process and its children share so many cores."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(cores)[:count])
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder, "sweep.sqlite")
    finally:
        os.sched_setaffinity(0, cores)


def timed(work):
    gc.collect()  # or the garbage of one program is charged to the next
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def all_posets(size):
    from sage.combinat.posets.poset_examples import Posets

    return Posets(size)


def hulls(count):
    rng = Random("hulls")
    return ([[rng.randint(-2, 2) for _ in range(4)] for _ in range(8)] for _ in range(count))


def rates():
    """Print the table, and tell whether the values agree. Building points and posets is not timed."""
    import PyNormaliz

    import sage_topehrhart as st

    PyNormaliz.NmzSetNumberOfNormalizThreads(1)

    def normaliz(points):
        return PyNormaliz.Cone(polytope=points).HilbertQuasiPolynomial()

    def same_hull(E, found):
        return [found[1] * c for c in E.polynomial().list()] == found[0]

    def same_poset(E, found):
        return all(E(n) == found(n + 1) for n in range(10))

    posets = list(islice(all_posets(9), 0, 40_000, 8))
    header("one core, for each polytope", "sweep", "resumed", "bare loop", "bare loop / sweep")
    agreed = True
    for name, inputs, polytope, peer, stride, same in (
        (
            "20,000 hulls of 8 points in {-2..2}^4; PyNormaliz",
            list(hulls(20_000)),
            list,
            normaliz,
            1,
            same_hull,
        ),
        (
            "5,000 posets on 9 elements; Sage's `order_polynomial` on every 20th",
            posets,
            st.order_polytope,
            lambda poset: poset.order_polynomial(),
            20,
            same_poset,
        ),
    ):
        rounds = []
        for _ in range(5):  # in turns, since the speed of the host changes
            with new_store() as store:

                def sweep(polytope=polytope, inputs=inputs, store=store):
                    return st.sweep(map(polytope, inputs), store=store, progress=False)

                (table, first), (_, again) = timed(sweep), timed(sweep)
                found, bare = timed(lambda peer=peer, inputs=inputs[::stride]: list(map(peer, inputs)))
                agreed &= bool(rounds) or all(
                    same(x.result, y) for x, y in zip(table[::stride], found, strict=True)
                )
            rounds.append((first / len(inputs), again / len(inputs), bare / len(found)))
        ratios = [bare / first for first, _, bare in rounds]
        times = [duration(median(column)) for column in zip(*rounds, strict=True)]
        row(name, *times, f"{median(ratios):.3g} ({min(ratios):.3g} to {max(ratios):.3g})")
    return agreed


def memory(count):
    import sage_topehrhart as st

    def resident():
        return int(re.search(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024

    def segments():
        for k in range(1, count + 1):
            if k in (count // 10, count):
                marks.append(f"{resident():.0f} MB")
            yield [[k], [k + 1 + k % 5]]

    marks = []
    header("a sweep of segments", f"memory at row {count // 10:,}", f"at row {count:,}", "store")
    with new_store() as store:
        table = st.sweep(segments(), store=store, progress=False)
        row(f"{len(table):,} rows", *marks, f"{store.stat().st_size / 2**20:.0f} MB")


def _generator(name):
    wheels = Path(sysconfig.get_path("platlib"), "sage_wheels", "bin")
    return shutil.which(f"nauty-{name}") or shutil.which(
        name, path=f"{wheels}{os.pathsep}{os.environ['PATH']}"
    )


def _megabytes_of_all():
    """The proportional sizes count once what this process and its children share."""
    pids = [
        os.getpid(),
        *[pid for x in Path("/proc/self/task").glob("*/children") for pid in x.read_text().split()],
    ]
    total = 0
    for pid in pids:
        with suppress(OSError, TypeError):
            total += int(re.search(r"Pss:\s*(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[1])
    return total / 1024


@contextmanager
def _peak_memory():
    sizes, over = [0], threading.Event()

    def watch():
        while not over.wait(1):
            sizes.append(_megabytes_of_all())

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield sizes
    finally:
        over.set()


POSETS = "order", ["positive", "real-rooted"]
# A name, the generator, the family and the questions, what is kept, the workers, and the target in L
CENSUSES = [
    ("posets on 9 elements", ["genposetg", "9", "o", "q"], *POSETS, "all", 1, 5),
    ("posets on 10 elements", ["genposetg", "10", "o", "q"], *POSETS, "counterexamples", 2, 60),
    (
        "connected graphs on 8 vertices",
        ["geng", "-cq", "8"],
        "symmetric-edge",
        ["gamma-positive"],
        "all",
        1,
        10,
    ),
    ("posets on 11 elements", ["genposetg", "11", "o", "q"], *POSETS, "counterexamples", 2, None),
]


def lists(unit, only):
    """Time each census from the start of its generator to its totals."""
    import sage_topehrhart as st

    header("list", "polytopes", "hold", "kept", "workers", "time", "in L", "target", "memory", "store")
    for name, (program, *arguments), family, questions, keep, workers, target in CENSUSES:
        if only not in name:
            continue
        with new_store(workers) as store, _peak_memory() as sizes:
            start = time.perf_counter()
            pipe = subprocess.Popen(
                [_generator(program), *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
            graphs = st.read_polytopes(pipe.stdout, family=family)
            table = st.sweep(
                graphs, questions=questions, keep=keep, store=store, workers=workers, progress=False
            )
            holds = ", ".join(
                f"{question} {int(table.counts(question)['holds']):,}" for question in questions
            )
            seconds = time.perf_counter() - start
            assert pipe.wait() == 0
            times = duration(seconds), f"{seconds / unit:.3g}", target or ""
            room = f"{max(sizes):.0f} MB", f"{store.stat().st_size / 2**20:.2g} MB"
            row(name, f"{int(sum(table.counts().values())):,}", holds, keep, workers, *times, *room)


def reflexive(pictures):
    import sage_topehrhart as st

    # isort: split
    from sage.geometry.lattice_polytope import ReflexivePolytopes

    points = [list(map(tuple, P.vertices())) for P in ReflexivePolytopes(3)]
    with new_store() as store:
        table, seconds = timed(lambda: st.sweep(points, store=store, progress=False))
        counts, asking = timed(lambda: table.counts("canonical line"))
        results = Counter(x.result for x in table)
    print()
    header(
        "reflexive 3-polytopes", "polynomials", "roots on the canonical line", "others", "sweep", "question"
    )
    row(
        f"{len(points):,}",
        len(results),
        f"{counts['holds']:,}",
        counts["fails"],
        duration(seconds),
        duration(asking),
    )
    if pictures:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(6, 4), layout="constrained")
        axes = figure.subplots()
        for on_line, label in (True, "all roots on the canonical line"), (False, "three real roots"):
            kind = [E for E in results if E.has("canonical line") == on_line]
            roots = [complex(z) for E in kind for z, _ in E.roots()]
            label = f"{label}: {sum(results[E] for E in kind):,} polytopes"
            axes.scatter([z.real for z in roots], [z.imag for z in roots], s=12, label=label)
        axes.set(xlabel="real part", ylabel="imaginary part", xlim=(-1, 0))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 1.2), frameon=False)
        figure.savefig(pictures / "reflexive.png", dpi=90)
