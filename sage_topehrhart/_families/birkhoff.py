"""The doubly stochastic matrices, whose vertices are the permutations."""

from itertools import product
from math import factorial
from typing import Any

from gmpy2 import mpq

from .._inputs.coordinates import Coordinates
from .._inputs.definitions import stored_as
from .._inputs.implicit import ImplicitPolytope
from .._memory import require_memory
from .._numbers import as_float, exact_integer
from .transportation import tables


@stored_as("birkhoff_polytope")
def birkhoff_polytope(n: Any) -> ImplicitPolytope:
    r"""
    Return the polytope of the doubly stochastic `n` by `n` matrices. The coordinates go row by row.

    EXAMPLES::

        sage: from sage_topehrhart import birkhoff_polytope, ehrhart_quasipolynomial
        sage: ehrhart_quasipolynomial(birkhoff_polytope(3))
        1/8*n^4 + 3/4*n^3 + 15/8*n^2 + 9/4*n + 1
    """
    size = exact_integer(n, "n", 0)
    require_memory(200 * size**2, "the entries of so large a matrix")
    system = tables([mpq(1)] * size, [mpq(1)] * size, as_float(factorial(size)))
    text, cells = (
        f"The Birkhoff polytope of {size} by {size} matrices",
        Coordinates(list(product(range(size), range(size)))),
    )
    return ImplicitPolytope(system, text, "birkhoff_polytope", [size], coordinates=cells)
