"""The kinds of ``differential.py`` that check what is built on the routes: questions, files and sweeps."""

import pickle
import tempfile
from math import comb
from pathlib import Path

from references import enumerate_sum, hull, relative_volume, same

# isort: split
from random_definitions import FAMILIES, random_rows
from random_inputs import random_options, random_points, random_polytope, random_product, random_weight
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

import sage_topehrhart as st


def verdicts(rng):
    """Positivity, which is computed in stages, against every value of every coefficient in one period."""
    P = random_polytope(rng, (1, 2, 2, 3, 3))
    if rng.random() < 0.4:
        P = hull(random_points(rng, rng.randint(2, 4), rng.choice([2, 30]), [1], rng.choice([0, 0, 1])))
    points = P.vertices_list()
    if rng.random() < 0.5:  # redundant points
        points += [list((P.vertices()[0].vector() + rng.choice(P.vertices()).vector()) / 2), list(P.center())]
    options = random_options(rng, random_weight(rng, P.ambient_dim(), 2)[0], 0)
    E, strict = st.top_ehrhart(P, None, algorithm="faces", **options), rng.random() < 0.5
    report = st.ehrhart_positivity(points, strict=strict, **options)
    step = report.step or 1
    values = [E[m](n * step) for m in range(E.degree() + 1) for n in range(1, E.period() + 1)] or [0]
    expected = min(values) > 0 if strict else min(values) >= 0
    same(report.is_positive, expected, points, options, strict)
    if report.witness:
        same(E[report.witness[0]](report.witness[1]), report.witness[2], points, options)
    truncated = st.ehrhart_positivity(points, rng.randint(1, 3), strict=strict, **options)
    assert truncated.is_positive in (None, expected), (points, options, strict)


def properties(rng):
    """The h*-vector against the values, and the properties of the roots against the roots."""
    P, Q = rng.choice(FAMILIES)(rng)
    if rng.random() < 0.5:
        P = Q = hull(random_points(rng, rng.randint(1, 5), 1, [1], rng.randint(0, 6)))
    if Q.is_empty() or not Q.is_lattice_polytope():
        return properties(rng)
    E, d = st.ehrhart_quasipolynomial(P), Q.dim()
    h, magic = E.h_star_vector(), E.magic_coefficients()
    for n in range(d + 1):
        same(sum(c * comb(n + d - i, d) for i, c in enumerate(h)), E(n), Q.vertices_list(), n)
        same(sum(a * n**i * (n + 1) ** (d - i) for i, a in enumerate(magic)), E(n), Q.vertices_list(), n)
    same(E.has("real-rooted"), sum(k for _, k in QQ["t"](list(h)).roots(AA)) == len(h) - 1, h)
    if d < 7:
        same(E.has("canonical line"), all(2 * z.real() == -1 for z, _ in E.polynomial().roots(QQbar)), h)


def alphas(rng):
    """McMullen's sum of alpha times volume, against the sum over the faces of the vertex cones."""
    P = random_polytope(rng)
    k, n = rng.randint(0, P.dim()), rng.randint(0, 100)
    total = sum(st.berline_vergne_alpha(F) * relative_volume(F) for F in P.faces(k))
    expected = st.ehrhart_coefficients(P, n, P.dim() + 1 - k, algorithm="faces")[-1]
    same(total if total in QQ else total(n), expected, P.vertices_list(), k, n)


def _file_of(rng, P):
    """Return the name and the text of a file of LattE, cdd or Normaliz."""

    def lines(rows):
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)

    size, points = P.ambient_dim(), [*P.vertices_list(), list(P.center())]
    equations, inequalities = P.equations_list(), P.inequalities_list()
    rows, generators = equations + inequalities, [[1, *x] for x in points]
    linearity = lines([["linearity", len(equations), *range(1, len(equations) + 1)]] * bool(equations))
    constraints = "".join(
        f"{kind} {len(part)}\n{lines([[*a, b] for b, *a in part])}"
        for kind, part in [("inhom_inequalities", inequalities), ("inhom_equations", equations)]
    )
    return rng.choice(
        [
            ("a.latte", f"{len(rows)} {size + 1}\n{lines(rows)}{linearity}"),
            ("a.vrep", f"{len(points)} {size + 1}\n{lines(generators)}"),
            ("a.ine", f"{linearity}begin\n{len(rows)} {size + 1} rational\n{lines(rows)}end\n"),
            ("a.ext", f"hull\nbegin\n{len(points)} {size + 1} rational\n{lines(generators)}end\n"),
            ("a.in", f"amb_space {size + 1}\npolytope {len(points)}\n{lines(points)}"),
            ("a.in", f"amb_space {size}\n{constraints}"),
        ]
    )


def files(rng):
    """A polytope that is read from a file with no hull, and pickled, against the sum over its points."""
    P = random_polytope(rng, (1, 2, 2, 3))
    name, text = _file_of(rng, P)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text)
        read = pickle.loads(pickle.dumps(st.read_polytope(Path(folder, name), implicit=True)))
    weight, h = random_weight(rng, P.ambient_dim(), 2)
    options, n = random_options(rng, weight, 0), rng.randint(1, 3)
    expected = enumerate_sum(P, n, h, options["interior"])
    same(st.ehrhart_value(read, n, **options), expected, text, options, n)
    same(st.top_ehrhart(read, None, **options)(n), expected, text, options, n)
    same(read.polyhedron(), P, text)


def workers(rng):
    """A computation in two processes, and what a store gives back, against the computation in this one."""
    P = rng.choice([random_rows(rng).polytope(), random_polytope(rng), rng.choice(FAMILIES)(rng)[0]])
    weight = (
        rng.choice([random_product, random_weight])(rng, P.ambient_dim(), 2)[0] if 0 < P.dim() < 4 else None
    )
    options, terms = random_options(rng, weight, 0), rng.choice([None, 2, 3])
    expected = st.top_ehrhart(P, terms, **options)
    if rng.random() < 0.6:
        algorithm = rng.choice(["auto", "faces", "local"]) if P.dim() < 5 else "auto"
        same(st.top_ehrhart(P, terms, workers=2, algorithm=algorithm, **options), expected, P, options, terms)
        return
    with st.sweep([("label", P)], terms, **options) as table:
        same(table[0].result, expected, P, options, terms, table[0].message)
        same(st.top_ehrhart(table[0].polytope, **table[0].options), expected, P, options, terms)
