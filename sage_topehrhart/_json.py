"""What the JSON of reports and of sweep stores has in common."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gmpy2 import mpq
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ._numbers import brief

_ENCODER = json.JSONEncoder(separators=(",", ":"), sort_keys=True, check_circular=False)
_RATIONAL = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")


def dumps(data: Any) -> str:
    """Return JSON text in ASCII that depends on the data alone."""
    return _ENCODER.encode(data)


@contextmanager
def reading(what: str) -> Iterator[None]:
    """Turn whatever malformed data provokes into one clear error."""
    try:
        yield
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise ValueError(f"the store holds a malformed {what}: {brief(error)}") from error


def read_rational(text: Any) -> Rational:
    """Read a rational written as ``p`` or ``p/q``, of any length."""
    if not isinstance(text, str) or not _RATIONAL.fullmatch(text):
        raise ValueError(f"{brief(text)} is not a rational")
    return QQ(mpq(text))
