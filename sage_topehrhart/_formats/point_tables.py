"""One polytope with one point to a line, as plain text or CSV."""

import csv
import re
from collections.abc import Iterator
from itertools import pairwise

from .._numbers import brief
from .limits import MOST_DIMENSIONS, MOST_ENTRIES
from .records import Points, Record, entries
from .source import Source, line_at
from .streams import Stream, is_title
from .weight_systems import parse_weight_system

_NUMBER = re.compile(r"[+-]?\.?[0-9]")
_NO_COORDINATE = re.compile(r"|id|index|name|label|no\.?|nr\.?|point|vertex|row|unnamed: 0", re.IGNORECASE)
# A spreadsheet's mark for a failed cell would make a comment of its line.
_FAILED_CELL = re.compile(r'^[ "]*(#(?:N/A|[A-Z/0]+[!?]|#+(?=[,;\t]-?[0-9])))', re.MULTILINE)
_SAY_SO = "if each line is a point, give the format points"


def text_lines(stream: Stream) -> list[tuple[int, str]]:
    """Return the lines that hold more than comments and separators, with their numbers."""
    source, lines = Source(stream.name, stream.text, r"\S(?:.*\S)?"), []
    while line := source.peek():
        if line.strip(',;" \t'):
            lines.append((source.line, line))
        source.take("a line")
    return lines


def read_point_table(stream: Stream, is_guess: bool = False) -> Iterator[Record]:
    """Read the rows after the titles. If the format ``is_guess``, look for signs of another one."""
    if failed := _FAILED_CELL.search(stream.text):
        raise stream.error(line_at(stream.text, failed.start()), f"expected a number, but found {failed[1]}")
    lines = text_lines(stream)
    start = next((i for i, (_, line) in enumerate(lines) if _NUMBER.match(line.lstrip('",;'))), None)
    if start is None:
        raise stream.error(1, "there is no polytope in this file")
    titles, lines = lines[:start], lines[start:]
    separator = next((mark for mark in ";," if mark in lines[0][1]), None)
    points: Points = []
    for number, line in lines:
        cells = _cells(stream, number, line, separator)
        if len(cells) > MOST_DIMENSIONS or len(lines) * len(cells) > MOST_ENTRIES:
            raise stream.error(
                number,
                f"the points are beyond the limit of {MOST_DIMENSIONS} coordinates or {MOST_ENTRIES} entries",
            )
        if points and len(cells) != len(points[0]):
            raise stream.error(
                number,
                f"expected {len(points[0])} coordinates, as on line {lines[0][0]}, but found {brief(line)}",
            )
        points.append(entries(stream, number, cells, "binary"))
    for number, line in titles:
        names = _cells(stream, number, line, separator)
        is_heading = len(names) == len(points[0])
        if separator and number == titles[-1][0] and len(names) > 1 and not is_heading:
            raise stream.error(number, f"{len(names)} columns are named, but the rows have {len(points[0])}")
        is_suspect = any(map(_NUMBER.match, names)) if is_heading else is_guess and not separator
        if is_suspect or not is_title(line):
            raise stream.error(
                number, f"expected a point, but found {brief(line)}; if it is a title, start it with #"
            )
        if is_heading and (name := next(filter(_NO_COORDINATE.fullmatch, names), None)) is not None:
            raise stream.error(
                number, f"the column {brief(name)} seems to hold no coordinate; delete it, or name it like x1"
            )
    if is_guess and not separator:
        _doubt(stream, lines, points)
    gaps = [i + 1 for i, (a, b) in enumerate(pairwise(lines)) if b[0] > a[0] + 1]
    if sum(end - begin > len(points[0]) for begin, end in pairwise([0, *gaps, len(lines)])) > 1:
        stream.warn(
            lines[gaps[0]][0],
            "the points come in groups, but are read as one polytope; for several, put each in brackets, "
            "as [[0,0],[1,0],[0,1]]",
        )
    yield Record(lines[0][0], points)


def _cells(stream: Stream, number: int, line: str, separator: str | None) -> list[str]:
    if not separator:
        return line.split()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    except csv.Error as error:
        raise stream.error(number, f"this is no line of CSV: {error}") from None
    cells = [cell.strip() for cell in cells or line.split(separator)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _doubt(stream: Stream, lines: list[tuple[int, str]], points: Points) -> None:
    """Numbers between blanks may also be what is left of a file of PALP or LattE."""
    number, first = lines[0][0], points[0]
    if len(points) == 1:
        raise stream.error(
            number,
            "this single line is no weight system, whose degree is the sum of its weights; "
            "if it is a point, give the format points",
        )
    if 2 * sum(is_weight_system(line) for _, line in lines[:100]) >= len(lines[:100]):
        raise stream.error(number, f"this line is no weight system, though many others are; {_SAY_SO}")
    if len(points) < len(first):
        stream.warn(
            number,
            f"the {len(points)} lines are read as points in dimension {len(first)}, but may be a matrix "
            f"that has lost its header; {_SAY_SO}",
        )
    elif len(first) == 2 and first[0] >= 1 and first[1] >= 2:
        stream.warn(number, f"this line is read as a point, but may be the size of a matrix; {_SAY_SO}")


def is_weight_system(line: str) -> bool:
    try:
        return parse_weight_system(line) is not None
    except ValueError:
        return False
