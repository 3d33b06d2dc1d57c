"""
Step polynomials and quasi-polynomials. Nothing here knows of polytopes.

The mathematics works on the plain data of ``steps``. ``tables``, ``pieces`` and ``jumps`` are the ways
to see a whole function; ``proofs``, ``signs`` and ``simplify`` build on them. ``parents``, ``element``,
``step_polynomial`` and ``quasi_polynomial`` wrap the data as Sage objects.
"""

from .parents import QuasiPolynomialRing, StepPolynomialRing, from_engine
from .quasi_polynomial import QuasiPolynomial
from .step_polynomial import StepPolynomial

__all__ = ["QuasiPolynomial", "QuasiPolynomialRing", "StepPolynomial", "StepPolynomialRing", "from_engine"]

# Pickles name classes and functions by their module. Only the top level is promised to stay.
for _class in (QuasiPolynomial, QuasiPolynomialRing, StepPolynomial, StepPolynomialRing):
    _class.__module__ = "sage_topehrhart"
QuasiPolynomial.from_json.__module__ = StepPolynomial.from_json.__module__ = "sage_topehrhart"
