"""The labels of a sweep as JSON, for a store. Reading builds only numbers and containers."""

import json
import re
import sys
from fractions import Fraction
from importlib import import_module
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.real_double import RDF, RealDoubleElement
from sage.rings.real_mpfr import RealField, RealNumber

from .._json import dumps, read_rational, reading
from .._numbers import brief, exact_integer, exact_rational

# Far above real use.
_DEEPEST = 50
_MOST_BITS = 10**6  # of a real number

_NUMBERS: dict[str, Any] = {"int": int, "Integer": Integer, "Rational": Rational, "Fraction": Fraction}
_CONTAINERS: dict[str, Any] = {"tuple": tuple, "list": list, "set": set, "frozenset": frozenset}
# Lists of integers, by the name of their class, with the module that has it.
_COMBINATORIAL = {
    "Partition": "sage.combinat.partition",
    "Composition": "sage.combinat.composition",
    "Permutation": "sage.combinat.permutation",
}
_OF_FORMAT_3 = re.compile(rf'\{{"(?:RealNumber|RDF|{"|".join(_COMBINATORIAL)})":')


def label_text(label: Any, as_printed: bool = False) -> tuple[str, bool]:
    """
    Return a label as JSON, and whether it can be read back. Other objects are stored as they print.

    With ``as_printed``, so are those of Sage's objects that format 3 of the store has added.
    """
    if type(label) is int and label.bit_length() < 64:  # most labels are positions, and this is quicker
        return f'{{"int":"{label}"}}', True
    exact = True

    def data(value: Any, depth: int) -> Any:
        nonlocal exact
        kind = type(value)
        if value is None or kind in (bool, str):
            return value
        if kind is float:
            return {"float": repr(value)}
        if kind in _NUMBERS.values():
            return {kind.__name__: str(exact_rational(value, "a label"))}
        if kind is dict and depth < _DEEPEST:
            return {"dict": [[data(x, depth + 1) for x in pair] for pair in value.items()]}
        if kind in _CONTAINERS.values() and depth < _DEEPEST:
            items = [data(x, depth + 1) for x in value]
            return {kind.__name__: items if kind in (tuple, list) else sorted(items, key=dumps)}
        try:  # an address would make the label another one in each run
            text = re.sub(r" at 0x[0-9a-f]+>", ">", printed(value))
        except Exception:
            text = f"<{kind.__name__}>"
        if not as_printed and (found := _sage_data(value)) is not None and _prints_as(found, text):
            exact &= type(_sage_object(*next(iter(found.items())))) is kind
            return found
        exact = False
        return text

    text = dumps(data(label, 0))
    return text, exact


def _sage_data(value: Any) -> dict[str, Any] | None:
    if isinstance(value, RealNumber) and value.prec() <= _MOST_BITS:
        return {"RealNumber": [int(value.prec()), value.str(32)]}  # exact, as 32 is a power of 2
    if isinstance(value, RealDoubleElement):
        return {"RDF": repr(float(value))}
    for name, module in _COMBINATORIAL.items():
        if module in sys.modules and isinstance(value, getattr(sys.modules[module], name)):
            entries = list(value)
            if all(type(x) in (int, Integer) for x in entries):
                return {name: [str(Integer(x)) for x in entries]}
    return None


def _sage_object(kind: str, content: Any) -> Any:
    if kind == "RDF":
        return RDF(float(content))
    if kind == "RealNumber":
        bits, digits = content
        if not 0 < bits <= _MOST_BITS or not isinstance(digits, str):
            raise ValueError(f"{brief(content)} is not a real number")
        return RealField(bits)(digits, base=32)
    entries = [Integer(exact_integer(read_rational(x), "an entry")) for x in content]
    return getattr(import_module(_COMBINATORIAL[kind]), kind)(entries)


def _prints_as(data: dict[str, Any], text: str) -> bool:
    """Tell whether the data give back an object like the original, which may have been of a special kind."""
    try:
        return printed(_sage_object(*next(iter(data.items())))) == text
    except (TypeError, ValueError):
        return False


def read_label(text: str) -> Any:
    """Undo :func:`label_text`."""

    def value(data: Any) -> Any:
        if data is None or isinstance(data, (bool, str)):
            return data
        [(kind, content)] = data.items()
        if kind == "float":
            return float(content)
        if kind == "dict":
            return {value(key): value(item) for key, item in content}
        if kind in _CONTAINERS:
            return _CONTAINERS[kind](map(value, content))
        if kind not in _NUMBERS:
            return _sage_object(kind, content)
        number = read_rational(content)
        if kind == "Fraction":
            return Fraction(int(number.numerator()), int(number.denominator()))
        return _NUMBERS[kind](number)

    with reading("label"):
        return value(json.loads(text))


def as_in_format_2(label: Any) -> Any:
    """Return a label with text in place of all that the older formats keep as text."""
    return read_label(label_text(label, as_printed=True)[0])


def before_format_3(text: str) -> str | None:
    """Return the JSON that the older formats have for a label, if it differs."""
    return label_text(read_label(text), as_printed=True)[0] if _OF_FORMAT_3.search(text) else None


def printed(label: Any) -> str:
    """Return ``repr(label)``, also with integers that are longer than Python would print."""
    try:
        return repr(label)
    except ValueError:
        digits = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        try:
            return repr(label)
        finally:
            sys.set_int_max_str_digits(digits)


def is_equal(left: Any, right: Any) -> bool:
    """Compare two labels, which may be of kinds that refuse to be compared."""
    try:
        return bool(left == right)
    except (ArithmeticError, TypeError, ValueError):
        return False
