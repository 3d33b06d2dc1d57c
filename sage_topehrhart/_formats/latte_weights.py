"""
The weight files of LattE's ``integrate``: lists of monomials, of powers of linear forms, and of their
products.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from gmpy2 import mpq

from .limits import MOST_DEGREE
from .source import Source, read_text
from .weight_terms import Form, Terms, check_degree, merged_product

T = TypeVar("T")


def read_monomials(path: Any, dim: int) -> Any:
    """Read ``[[c, [a1, ..., ad]], ...]`` as the sum of the ``c * x^a``."""
    return _read(path, dim, _monomial)


def read_linear_forms(path: Any, dim: int) -> Any:
    """Read ``[[c, [M, [l1, ..., ld]]], ...]`` as the sum of the ``c * <l, x>^M``, with no factorial."""
    return _read(path, dim, _power)


def read_products(path: Any, dim: int) -> Any:
    """Read ``[[c, [[M, [l1, ..., ld]], ...]], ...]`` as the sum of the ``c * prod(<l, x>^M)``."""
    return _read(path, dim, _product)


def _read(path: Any, dim: int, body: Callable[[Source, mpq, int], Terms]) -> Any:
    source = Source(*read_text(path), r"[][,;:]|[^][,;:\s]+", decimals="none")

    def term() -> Terms:
        source.expect("[")
        coefficient = source.number("a coefficient")
        source.expect(",")
        value = body(source, coefficient, dim)
        source.expect("]")
        return value

    terms = _list(source, term)
    source.accept(";", ":")  # as Maple ends a statement
    if source.peek():
        raise source.unexpected("the end of the file after the list")
    total = Terms()
    try:
        for summand in terms:
            total.add(summand)
        for monomial in total.monomials:
            check_degree(sum(exponent for _, exponent in monomial))
        return total.weight(dim)
    except ValueError as error:
        raise source.error(str(error)) from None


def _list(source: Source, entry: Callable[[], T]) -> list[T]:
    source.expect("[")
    entries: list[T] = []
    while not source.accept("]"):
        if entries and not source.accept(","):
            raise source.unexpected("',' or ']'")
        entries.append(entry())
    return entries


def _sparse_vector(source: Source, entry: Callable[[], T], dim: int) -> tuple[tuple[int, T], ...]:
    entries = _list(source, entry)
    if len(entries) != dim:
        raise source.error(f"a vector has {len(entries)} entries, but the polytope has {dim} coordinates")
    return tuple([(i, x) for i, x in enumerate(entries) if x])


def _monomial(source: Source, coefficient: mpq, dim: int) -> Terms:
    monomial = _sparse_vector(
        source, lambda: source.integer("an exponent of a monomial", 0, MOST_DEGREE), dim
    )
    return Terms({monomial: coefficient})


def _power(source: Source, coefficient: mpq, dim: int) -> Terms:
    return _terms(source, coefficient, [_factor(source, dim)])


def _product(source: Source, coefficient: mpq, dim: int) -> Terms:
    return _terms(source, coefficient, _list(source, lambda: _factor(source, dim)))


def _terms(source: Source, coefficient: mpq, factors: list[tuple[Form, int]]) -> Terms:
    try:
        product = merged_product([((form, mpq(0)), exponent) for form, exponent in factors if exponent])
    except ValueError as error:
        raise source.error(str(error)) from None
    if not product:
        return Terms({(): coefficient})
    return Terms(products={product: coefficient} if all(form for (form, _), _ in product) else {})


def _factor(source: Source, dim: int) -> tuple[Form, int]:
    source.expect("[")
    exponent = source.integer("the power of a linear form", 0, MOST_DEGREE)
    source.expect(",")
    if source.peek() != "[":
        raise source.unexpected("a linear form in brackets (a file of monomials has none)")
    form = _sparse_vector(source, lambda: source.number("a coefficient of a linear form"), dim)
    source.expect("]")
    return form, exponent
