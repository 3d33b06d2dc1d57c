"""Build an ImplicitPolytope again from the JSON of its definition. No code from the text is run."""

import json
from collections.abc import Callable
from typing import Any

from .._json import read_rational, reading
from .._numbers import exact_integer
from .checks import integers
from .flows import birkhoff_polytope, flow_polytope, transportation_polytope
from .from_points import convex_hull
from .from_posets import poset_polytope
from .from_rows import inequality_polytope
from .from_submodular import base_polytope, generalized_permutohedron, hypersimplex, tabulated_permutohedron
from .implicit import DEFINITION_FORMAT, ImplicitPolytope, without_names
from .submodular import BasePolytope, matroid_component
from .tableaux import gelfand_tsetlin_polytope, hive_polytope


def read_definition(text: str) -> ImplicitPolytope:
    """Undo ``definition_text``."""
    with reading("definition of a polytope"):
        data = json.loads(text)
        if data["version"] in range(1, DEFINITION_FORMAT + 1):
            return _built(data)
    raise ValueError(
        f"this polytope is stored in format {data['version']}, and this version of sage_topehrhart reads "
        f"only the formats up to {DEFINITION_FORMAT}: upgrade the package"
    )


def _built(data: Any) -> ImplicitPolytope:
    return _FAMILIES[data["family"]](*map(_built, data.get("parts", ())), *_numbers(data["arguments"]))


def _numbers(data: Any) -> Any:
    return list(map(_numbers, data)) if isinstance(data, list) else read_rational(data)


def _poset(family: str, rows: Any) -> ImplicitPolytope:
    below = [integers(covered, "the covers", 0) for covered in rows]
    if any(j >= i for i, covered in enumerate(below) for j in covered):
        raise ValueError("the elements do not follow a linear extension")
    return poset_polytope(family, below)


def _matroid(parts: Any) -> ImplicitPolytope:
    components = []
    for elements, rank, flats in parts:
        ranks = {exact_integer(mask, "a flat", 0): exact_integer(r, "a rank") for mask, r in flats}
        if not 0 <= rank <= len(elements) or any(
            m >> len(elements) or not 0 < r < rank for m, r in ranks.items()
        ):
            raise ValueError("a rank or a flat is out of range")
        components.append(matroid_component(integers(elements, "a component"), int(rank), ranks))
    elements = sorted(e for component in components for e in component.elements)
    if elements != list(range(len(elements))):
        raise ValueError("the components do not divide up the coordinates")
    return base_polytope(BasePolytope(len(elements), components), sum(c.total for c in components))


def _tabulated(values: Any) -> ImplicitPolytope:
    if len(values).bit_count() != 1:
        raise ValueError("the number of values is no power of 2")
    return tabulated_permutohedron(integers(values, "z"))


_FAMILIES: dict[str, Callable[..., ImplicitPolytope]] = {
    "inequality_polytope": lambda a, b, c, d: inequality_polytope(a, b, strict=c, congruences=d),
    "convex_hull": convex_hull,
    "order_polytope": lambda below: _poset("order_polytope", below),
    "chain_polytope": lambda below: _poset("chain_polytope", below),
    "matroid_polytope": _matroid,
    "symmetric_permutohedron": lambda z: generalized_permutohedron(len(z) - 1, z),
    "tabulated_permutohedron": _tabulated,
    "hypersimplex": hypersimplex,
    "flow_polytope": lambda edges, netflow: without_names(flow_polytope(edges, netflow)),
    "transportation_polytope": transportation_polytope,
    "birkhoff_polytope": birkhoff_polytope,
    "gelfand_tsetlin_polytope": gelfand_tsetlin_polytope,
    "hive_polytope": hive_polytope,
    "dilation": ImplicitPolytope.dilation,
}
