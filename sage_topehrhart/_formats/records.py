"""The polytopes of a list as the readers find them, and the labels that tell them apart."""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any, NamedTuple

from gmpy2 import mpq

from .shapes import Shape
from .source import parse_number
from .streams import Stream

Points = list[tuple[int | mpq, ...]]

_SMALL_INTEGERS = re.compile(r"(?:-?[0-9]{1,18},)+")
_ENTER = "INSERT OR IGNORE INTO labels VALUES (?)"


class Record(NamedTuple):
    line: int
    polytope: Points | Shape
    remark: str | None = None


def entries(stream: Stream, line: int, words: list[str], decimals: str = "none") -> tuple[int | mpq, ...]:
    """Return the values of the words of a line; ``decimals`` is as for ``parse_number``."""
    if _SMALL_INTEGERS.fullmatch(text := ",".join(words) + ",") and text.count(",") == len(words):
        return tuple(map(int, words))
    try:
        values = [parse_number(word, decimals) for word in words]
    except ValueError as error:
        raise stream.error(line, str(error)) from None
    return tuple([int(x) if x.denominator == 1 else x for x in values])


def labelled(records: Iterable[Record]) -> Iterator[tuple[Any, Record]]:
    """
    Label each record by its remark, or else by its position. A remark that came before gains the position.

    The remarks seen so far lie in a temporary database, which SQLite moves to the disk when it grows.
    """
    with closing(sqlite3.connect("", check_same_thread=False)) as seen:
        seen.execute("PRAGMA journal_mode = OFF")
        seen.execute("CREATE TABLE labels (label BLOB PRIMARY KEY) WITHOUT ROWID")
        for position, record in enumerate(records):
            label = record.remark
            while label and not seen.execute(_ENTER, (label.encode(),)).rowcount:
                label = f"{label} #{position}"
            yield label or position, record
