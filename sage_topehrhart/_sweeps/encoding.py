"""Points and options as JSON data, for a store. Reading builds only numbers and containers."""

import json
from contextlib import suppress
from math import prod
from typing import Any

from gmpy2 import mpq, mpz
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .._formats.graph_lists import graph_of
from .._inputs.definitions import read_definition
from .._inputs.graphs import GRAPH_FAMILIES
from .._inputs.implicit import polytope_of
from .._json import dumps, read_rational, reading
from .._numbers import Vector, brief
from .._polytopes import Polytope
from .._polytopes.points import ConvexHull
from .._weights import LinearFormPower, Weight

# Far above real use.
_MOST_COORDINATES = 10**5


def polytope_text(polytope: Polytope) -> str:
    """Return the points or vertices that a polytope came with as JSON, whatever their order."""
    points = polytope.points if isinstance(polytope, ConvexHull) else polytope.vertices
    rows = [
        _words(point) if q == 1 else " ".join([str(mpq(x, q)) for x in point])
        for point, q in sorted(set(points))
    ]
    return dumps({"ambient_dim": polytope.ambient_dim, "points": rows})


def is_definition(text: str | None) -> bool:
    """Tell whether a stored polytope is the definition of an ImplicitPolytope, whose keys are sorted."""
    return isinstance(text, str) and text.startswith('{"arguments":')


def is_of_empty_polytope(polytope: str | None, options: str, signs: str | None) -> bool:
    """
    Tell whether a finished row is that of an empty polytope.

    Its result is the zero function. Only with a weight can that of another polytope be zero too.
    """
    if polytope is None or '"method":"zero"' not in str(signs):
        return False
    if '"weight":null' in options or polytope.endswith('"points":[]}'):
        return True
    with suppress(ValueError):  # a definition that cannot be read says so when it is asked for
        return is_definition(polytope) and polytope_of(read_definition(polytope)).is_empty
    return False


def line_text(family: str, line: str) -> str:
    """Return JSON for the polytope that a family makes of a line of a list of graphs."""
    return dumps({"family": family, "line": line})


def read_stored_polytope(text: str) -> Any:
    """
    Return an ImplicitPolytope from its definition or its line, or the hull of the points in a
    :func:`polytope_text`.
    """
    if is_definition(text):
        return read_definition(text)
    with reading("polytope"):
        data = json.loads(text)
        if "line" in data:
            family = GRAPH_FAMILIES[data["family"]].function
            return family(graph_of(data["line"].encode(), family))
        points = [[read_rational(x) for x in row.split()] for row in data["points"]]
        size = data["ambient_dim"]
        if not 0 <= size <= _MOST_COORDINATES or any(len(point) != size for point in points):
            raise ValueError(f"the points do not have {brief(size)} coordinates")
        return Polyhedron(vertices=points, ambient_dim=size, base_ring=QQ)


def options_text(options: dict[str, Any], weight: Weight) -> str:
    """Return the options that are plain values, and a checked weight, as JSON."""
    data: dict[str, Any] | None = None
    if weight.degree or list(weight.monomials.values()) != [1]:
        data = {
            "monomials": [[str(c), _words(a)] for a, c in sorted(weight.monomials.items())],
            "powers": [[str(c), _words(form), M] for (form, M), c in sorted(weight.powers.items())],
        }
        if weight.products:
            data["products"] = [
                [str(c), [[_words((*form, b)), M] for form, b, M in product]]
                for product, c in sorted(weight.products.items())
            ]
    return dumps({**options, "weight": data})


def read_options(text: str) -> dict[str, Any] | None:
    """Undo :func:`options_text`, as keyword arguments. The weight is in the variables x0, x1, ..."""
    with reading("set of options"):
        options: dict[str, Any] = json.loads(text)
        if not options:
            return None
        data = options["weight"]
        if data is not None:
            monomials = {_integers(a): read_rational(c) for c, a in data["monomials"]}
            size = len(next(iter(monomials), ()))
            weight = PolynomialRing(QQ, size, [f"x{i}" for i in range(size)])(monomials) if size else None
            if weight is None or weight.is_constant():
                weight = sum(monomials.values(), QQ(0))
            for c, form, M in data["powers"]:
                weight = read_rational(c) * LinearFormPower(_integers(form), M) + weight
            for c, factors in data.get("products", ()):
                rows = [(_integers(row), M) for row, M in factors]
                weight = (
                    prod([LinearFormPower(a[:-1], M, a[-1]) for a, M in rows], start=read_rational(c))
                    + weight
                )
            options["weight"] = weight
        return options


def _words(entries: Vector) -> str:
    return " ".join(map(str, map(mpz, entries)))


def _integers(text: str) -> Vector:
    return tuple([int(Integer(read_rational(word))) for word in text.split()])
