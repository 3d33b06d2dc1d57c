"""Files of many polytopes, which are read line by line: PALP's matrices, and bracketed lists of points."""

import gzip
import io
import os
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain, islice
from typing import IO, Any

from sage.rings.rational_field import QQ

from .._numbers import brief
from .limits import MOST_BYTES, MOST_DIMENSIONS, MOST_ENTRIES
from .source import encoding_of, file_name, parse_number

LIST_FORMATS = ("palp", "points")

Lines = Iterator[tuple[int, str]]
Points = list[tuple[Any, ...]]

_HEADER = re.compile(r"([0-9]{1,9})\s+([0-9]{1,9})(?:\s+([^-+.0-9\s].*))?")
_STARTS_DATA = re.compile(r"[-+.0-9[({]")
_HOLDS_POINTS = re.compile(r"[])]\s*,\s*[(\[]\s*-?[0-9]")
_SMALL_INTEGERS = re.compile(r"(?:-?[0-9]{1,18},)+")
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_POINT = re.compile(r"[(\[]([^][()]*)[])]")
_CUT_OFF = "Exceeded limit"


def read_polytopes(path: Any, format: str | None = None) -> Iterator[tuple[Any, Points]]:
    r"""
    Yield the pairs (label, list of points) in a file of many polytopes, as :func:`sweep` takes them.

    INPUT:

    - ``path`` -- the name of the file, which may be gzipped. It is read as the pairs are asked for.
    - ``format`` -- by default, the first polytope decides between these:

      - ``"palp"`` -- matrices, each after a line with its numbers of rows and columns, as in the lists of
        Kreuzer and Skarke. The points are the rows or the columns, whichever are more.
      - ``"points"`` -- one list such as ``[[0,0],[1,0],[0,1]]`` to a line, as in Balletti's lists

    The label is the remark in the header, if there is one, and otherwise the position, from 0. A damaged
    record raises a ``ValueError`` that names its line.

    EXAMPLES::

        sage: from pathlib import Path
        sage: from sage.misc.temporary_file import tmp_dir
        sage: from sage_topehrhart import read_polytopes, sweep
        sage: path = Path(tmp_dir()) / "polygons"
        sage: _ = path.write_text("2 3  M:4 3 N:10 3\n 1 0 -1\n 0 1 -1\n")
        sage: list(read_polytopes(path))
        [('M:4 3 N:10 3', [(1, 0), (0, 1), (-1, -1)])]
        sage: sweep(read_polytopes(path))[0].result
        3/2*n^2 + 3/2*n + 1
    """
    if format is not None and format not in LIST_FORMATS:
        raise ValueError(f"format must be None or one of {', '.join(LIST_FORMATS)}, but is {brief(format)}")
    name = file_name(path)
    os.stat(name)  # a missing file is an error now, and not in the middle of a sweep

    def records() -> Iterator[tuple[Any, Points]]:
        with open(name, "rb") as file:
            yield from read_list(name, file, format)

    return records()


def read_list(
    name: str, file: Any, format: str | None, may_be_latte: bool = False
) -> Iterator[tuple[Any, Points]]:
    """Read from a buffered binary file. Lines of text before the first polytope are a title."""
    lines = _lines(name, file)
    for first in lines:
        if first[1].startswith("amb_space") or first[1] in ("begin", "H-representation", "V-representation"):
            raise _error(name, first[0], "this is a file of Normaliz or cdd, which holds a single polytope")
        if _STARTS_DATA.match(first[1]) or _HOLDS_POINTS.search(first[1]):
            break
    else:
        raise ValueError(f"{name}: there is no polytope in this file")
    is_bracketed = format == "points" or (format is None and not first[1][0].isdigit())
    records = (_bracketed if is_bracketed else _matrices)(name, chain([first], lines))
    if may_be_latte and format is None and not is_bracketed:
        start = list(islice(records, 2))
        if len(start) == 1 and (start[0][0] or "#").startswith(("#", "%", "//", "/*")):
            raise ValueError(f"{name}: a single matrix may be a file of LattE or of PALP; give its format")
        records = chain(start, records)
    for position, (remark, points) in enumerate(records):
        yield remark or position, points


def _lines(name: str, file: Any) -> Lines:
    """
    Yield the lines that are not blank, with their numbers, less comments and the tags of a saved web page.
    """
    number = 0
    with ExitStack() as stack:
        try:
            if file.peek(2)[:2] == b"\x1f\x8b":
                file = stack.enter_context(gzip.GzipFile(fileobj=file))
            text: IO[str] = io.TextIOWrapper(file, encoding_of(file.peek(64)[:64]) or "utf-8", "replace")
            stack.callback(_let_go, text)
            while line := text.readline(MOST_BYTES):
                number += 1
                if len(line) == MOST_BYTES or "\0" in line:
                    raise _error(name, number, "this is not a line of text, or is longer than the limit")
                line = (
                    (_TAG.sub("", line) if "<" in line else line)
                    .replace("\u2212", "-")
                    .strip(" \t\r\n\ufeff\x1a")
                )
                if line.startswith(_CUT_OFF):
                    warnings.warn(f"{name}, line {number}: the list is incomplete: {line}", stacklevel=2)
                elif line and line[0] != "#":
                    yield number, line
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise _error(name, number + 1, f"the compressed file is damaged: {error}") from None


def _let_go(text: Any) -> None:
    """Leave the file open for its owner."""
    if not text.closed:
        text.detach()


def _error(name: str, number: int, message: str) -> ValueError:
    return ValueError(f"{name}, line {number}: {message}")


def _entries(name: str, number: int, words: list[str]) -> tuple[Any, ...]:
    if _SMALL_INTEGERS.fullmatch(text := ",".join(words) + ",") and text.count(",") == len(words):
        return tuple(map(int, words))
    try:
        return tuple([int(x) if x.denominator == 1 else QQ(x) for x in map(parse_number, words)])
    except ValueError as error:
        raise _error(name, number, str(error)) from None


def _matrices(name: str, lines: Lines) -> Iterator[tuple[str | None, Points]]:
    for start, line in lines:
        if not (header := _HEADER.fullmatch(line)):
            raise _error(name, start, f"expected the numbers of rows and columns, but found {brief(line)}")
        count, length = int(header[1]), int(header[2])
        if count == length or not 0 < min(count, length) <= MOST_DIMENSIONS or count * length > MOST_ENTRIES:
            raise _error(
                name,
                start,
                f"a matrix of {count} by {length} cannot be read: it must have more points than coordinates, "
                f"from 1 to {MOST_DIMENSIONS} of those, and at most {MOST_ENTRIES} entries",
            )
        rows = []
        for _, (number, text) in zip(range(count), lines, strict=False):
            if len(words := text.split()) != length:
                raise _error(
                    name,
                    number,
                    f"expected the {length} numbers that line {start} announces, but found {brief(text)}",
                )
            rows.append(_entries(name, number, words))
        if len(rows) < count:
            raise _error(name, start, f"{count} rows are announced, but the file ends after {len(rows)}")
        yield header[3], rows if count > length else list(zip(*rows, strict=True))


def _bracketed(name: str, lines: Lines) -> Iterator[tuple[str | None, Points]]:
    for number, line in lines:
        inside = line.partition("#")[0].rstrip(",; \t")
        parts = _POINT.split(inside[1:-1].replace(",)", ")"))  # Python prints (1,)
        between = [text.strip() for text in parts[::2]]
        if inside[:1] + inside[-1:] not in ("[]", "()") or between != ["", *[","] * (len(between) - 2), ""]:
            raise _error(
                name, number, f"expected a list such as [[0,0],[1,0],[0,1]], but found {brief(line)}"
            )
        points = [_entries(name, number, [word.strip() for word in text.split(",")]) for text in parts[1::2]]
        if len(set(map(len, points))) > 1:
            raise _error(name, number, "the points have different numbers of coordinates")
        yield None, points
