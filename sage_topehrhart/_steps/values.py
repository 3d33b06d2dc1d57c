"""Exact values at integers, at rationals and at real algebraic numbers."""

from typing import Any

from gmpy2 import mpq
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from .._numbers import brief, exact_rational, from_sage, is_symbolic
from .arithmetic import Steps, atoms_of, evaluate, tree_sum
from .pieces import local_polynomial

_MOST_BITS = 2**33  # GMP ends the process when it cannot hold a number


def _names_one_number(value: Any) -> bool:
    """Tell whether ``value`` is exact, and has a place among the complex numbers."""
    from sage.rings.qqbar import QQbar

    if is_symbolic(value):
        return bool(value.is_exact())
    if not isinstance(value, Element) or not hasattr(value, "minpoly"):
        return False
    field = value.parent()
    # An element of a number field without an embedding stands for all its conjugates.
    embedded = QQbar.has_coerce_map_from(field) or field.coerce_embedding() is not None
    return bool(embedded and field.is_exact())


def _as_algebraic(value: Any) -> Any:
    """Return ``value`` in the real algebraic field, or ``None`` if it is not an exact such number."""
    from sage.rings.qqbar import AA

    if not _names_one_number(value):
        return None
    try:
        return AA(value)
    except (TypeError, ValueError, ArithmeticError, NotImplementedError):
        return None


def read_point(value: Any, real: bool, variable: str) -> Any:
    """Return ``value`` as a rational (``mpq``) or an irrational element of ``AA``, if the ring allows it."""
    try:
        point = exact_rational(value, variable)
    except ValueError:
        point = _as_algebraic(value)
        if point is None:
            allowed = "an exact rational or real algebraic number" if real else "an integer"
            raise ValueError(f"{variable} must be {allowed}, but is {brief(value)}") from None
        if point.minpoly().degree() == 1:
            point = from_sage(QQ(point))
    if not real and not (isinstance(point, mpq) and point.denominator == 1):
        raise ValueError(
            f"{variable} must be an integer, but is {brief(value)}; "
            'for other dilations, compute with dilation="real"'
        )
    return point


def _rational_in_same_piece(coefficients: dict[int, Steps], point: Any) -> mpq:
    """Return a rational that no jump separates from the irrational ``point``, nor lies on."""
    from sage.rings.real_mpfi import RealIntervalField

    atoms = set().union(*map(atoms_of, coefficients.values()))
    precision = 64
    while True:
        interval = point.interval(RealIntervalField(precision))
        low, high = (from_sage(end.exact_rational()) for end in interval.endpoints())
        if low < high and all((a * low + b) // q == (a * high + b) // q for a, b, q in atoms):
            return (low + high) / 2
        precision *= 2


def value_at(coefficients: dict[int, Steps], point: Any) -> Any:
    """Return the sum of coefficients[m](point) * point^m, in ``QQ`` or ``AA``."""
    top = max(coefficients, default=0)
    rational = isinstance(point, mpq)
    height = max(abs(point.numerator), point.denominator).bit_length() - 1 if rational else 8
    if top * height > _MOST_BITS:
        raise ValueError(
            f"the value would have about {top * height * 3 // 10} digits, too many to hold; "
            "evaluate the coefficients E[m] instead"
        )
    if rational:
        return QQ(tree_sum([evaluate(steps, point) * point**m for m, steps in coefficients.items()]))
    near = _rational_in_same_piece(coefficients, point)
    minimal = point.minpoly().change_variable_name("x")
    x = minimal.parent().quotient(minimal, "y").gen()
    total = minimal.parent().zero()
    for m, steps in coefficients.items():
        total += local_polynomial(steps, near) * (x**m).lift()
    return point.parent()((total % minimal)(point))
