"""
Weights written as formulas, such as ``x1^2*x2 - (x1 + 3*x2)^20/7``.

    sum     = product {("+" | "-") product}
    product = factor {("*" | "/") factor}
    factor  = {"+" | "-"} atom [("^" | "**") exponent]
    atom    = integer | variable | "(" sum ")"
"""

import re
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq, mpz

from .._numbers import brief
from .limits import MOST_DEGREE, MOST_NESTING
from .source import parse_number
from .weight_terms import Arithmetic, Terms

_TOKEN = re.compile(r"x\[[0-9]+\]|[A-Za-z_]\w*|[0-9.]+(?:[eE][+-]?[0-9]+)?|\*\*|\S")
_VARIABLE = re.compile(r"x(?:([0-9]+)|\[([0-9]+)\])")


def parse_weight(text: str, dim: int, names: Sequence[Any] = ()) -> Any:
    """Return the weight that ``text`` spells in ``x1`` to ``xdim``, or in the names of the coordinates."""
    parser = _Parser(text.replace("\u2212", "-"), dim, names)
    try:
        terms = parser.sum(0)
        if parser.token:
            raise parser.unexpected("+, -, * or /")
        return terms.weight(dim, parser.arithmetic.has_products)
    except ValueError as error:
        raise ValueError(f"weight {brief(text)}, character {parser.start + 1}: {error}") from None


class _Parser:
    """Recursive descent, with one method to a rule of the grammar."""

    def __init__(self, text: str, dim: int, names: Sequence[Any]) -> None:
        self._dim, self._names = dim, {name: i for i, name in enumerate(names) if isinstance(name, str)}
        self._length = len(text)
        self._tokens = _TOKEN.finditer(text)
        self.arithmetic = Arithmetic()
        self._advance()

    def _advance(self) -> None:
        match = next(self._tokens, None)
        self.token, self.start = (match[0], match.start()) if match else ("", self._length)

    def _accept(self, *tokens: str) -> str:
        """Take and return the next token if it is one of ``tokens``; else return the empty string."""
        token = self.token
        if token not in tokens:
            return ""
        self._advance()
        return token

    def unexpected(self, what: str) -> ValueError:
        found = f"found {brief(self.token)}" if self.token else "the text ends"
        return ValueError(f"expected {what}, but {found}")

    def sum(self, depth: int) -> Terms:
        total = self._product(depth)
        while sign := self._accept("+", "-"):
            total.add(self._product(depth), -1 if sign == "-" else 1)
        return total

    def _product(self, depth: int) -> Terms:
        product = self._factor(depth)
        while operator := self._accept("*", "/"):
            start, factor = self.start, self._factor(depth)
            if operator == "/":
                if not (divisor := factor.constant()):
                    self.start = start
                    raise ValueError("a divisor must be a nonzero number")
                factor = Terms({(): 1 / divisor})
            product = self.arithmetic.times(product, factor)
        return product

    def _factor(self, depth: int) -> Terms:
        negative = False
        while sign := self._accept("+", "-"):
            negative ^= sign == "-"
        value = self._atom(depth)
        if self._accept("^", "**"):
            value = self.arithmetic.power(value, self._exponent())
        return self.arithmetic.times(Terms({(): mpq(-1)}), value) if negative else value

    def _exponent(self) -> int:
        opened = self._accept("(")
        if not (self.token.isascii() and self.token.isdigit() and mpz(self.token, 10) <= MOST_DEGREE):
            raise self.unexpected(f"an integer exponent from 0 to the limit of {MOST_DEGREE}")
        exponent = int(mpz(self.token, 10))
        self._advance()
        if opened and not self._accept(")"):
            raise self.unexpected("')' after the integer exponent")
        return exponent

    def _atom(self, depth: int) -> Terms:
        if self._accept("("):
            if depth >= MOST_NESTING:
                raise ValueError(f"parentheses are nested deeper than the limit of {MOST_NESTING}")
            value = self.sum(depth + 1)
            if not self._accept(")"):
                raise self.unexpected("+, -, *, / or ')'")
            return value
        variable = _VARIABLE.fullmatch(self.token)
        if self.token in self._names:
            value = Terms({((self._names[self.token], 1),): mpq(1)})
        elif variable and 1 <= (index := mpz(variable[1] or variable[2], 10)) <= self._dim:
            value = Terms({((int(index) - 1, 1),): mpq(1)})
        elif self.token and self.token[0] in "0123456789.":
            number = parse_number(self.token)
            value = Terms({(): number} if number else {})
        else:
            variables = ", ".join([*self._names, f"x1 to x{self._dim}"])
            raise self.unexpected(
                f"a number or one of the variables {variables}"
                if self._dim
                else "a number, as there is no coordinate"
            )
        self._advance()
        return value
