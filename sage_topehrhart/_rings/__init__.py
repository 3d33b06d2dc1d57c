"""Step polynomials and quasi-polynomials as Sage parents and elements: printing, pictures and storage."""

from .parents import QuasiPolynomialRing, StepPolynomialRing, coefficients_of, from_coefficients
from .quasi_polynomial import QuasiPolynomial
from .step_polynomial import StepPolynomial

__all__ = [
    "QuasiPolynomial",
    "QuasiPolynomialRing",
    "StepPolynomial",
    "StepPolynomialRing",
    "coefficients_of",
    "from_coefficients",
]

# Pickles name classes and functions by their module. Only the top level is promised to stay.
for _class in (QuasiPolynomial, QuasiPolynomialRing, StepPolynomial, StepPolynomialRing):
    _class.__module__ = "sage_topehrhart"
QuasiPolynomial.from_json.__module__ = StepPolynomial.from_json.__module__ = "sage_topehrhart"
