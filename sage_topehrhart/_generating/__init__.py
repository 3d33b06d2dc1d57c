"""
The generating functions of cones, and the Ehrhart coefficients that they give.

"The paper" is V. Baldoni, N. Berline, J. A. De Loera, M. Köppe and M. Vergne, *Computation of the
highest coefficients of weighted Ehrhart quasi-polynomials of rational polyhedra*, Found. Comput.
Math. 12 (2012), 435-469.
"""

from .constructors import (
    cone_generating_function,
    cone_integral,
    intermediate_generating_function,
    patched_generating_function,
)
from .function import GeneratingFunction
from .function_sum import GeneratingFunctionSum
from .patching_function import PatchingFunction, moebius_patching_function
from .summand import ShortFormulaTerm

__all__ = [
    "GeneratingFunction",
    "GeneratingFunctionSum",
    "PatchingFunction",
    "ShortFormulaTerm",
    "cone_generating_function",
    "cone_integral",
    "intermediate_generating_function",
    "moebius_patching_function",
    "patched_generating_function",
]

# Pickles name a class by its module. Only the top level is promised to stay.
for _class in (GeneratingFunction, GeneratingFunctionSum, PatchingFunction, ShortFormulaTerm):
    _class.__module__ = "sage_topehrhart"
