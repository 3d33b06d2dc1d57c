"""The input and output of PALP: matrices of points and weight systems, among its status lines."""

import re
from collections.abc import Iterator
from itertools import dropwhile

from gmpy2 import mpq

from .._numbers import brief
from .limits import MOST_DIMENSIONS, MOST_ENTRIES
from .records import Record, entries
from .shapes import Shape
from .streams import Lines, Stream, is_title
from .weight_systems import WeightSystem, monomials, parse_weight_system

HEADER = re.compile(r"([0-9]{1,9})\s+([0-9]{1,9})(?:\s+([^-+.0-9\s].*))?")
# What PALP writes after the size of a matrix.
CAPTION = re.compile(
    r"[MV]:[0-9]|(?:[Vv]ertices|[Pp]oints|Equations) (?:of P|in [MN])|(?:Affine n|N)ormal form"
)
# Only known lines are skipped, and none of them could be a row of a matrix.
STATUS = re.compile(
    r"""
    (?:[MNVFHP]|np|nv|vol|Pic|[vf]\[\w+\](?:\[i\])?) [:=]          # counts, Hodge numbers and incidences
    | (?:done|Writing|Read|Reading|Incidences\ as|No\ IP|Input\ not\ reflexive)\b
    | Degrees\ and\ weights | (?:or\ )?`\#lines | Type\ the\ [0-9]  # prompts
    | [A-Z][a-z]{2}\ [A-Z][a-z]{2}\ +[0-9]+\ [0-9:]{8}\ [0-9]{4}$   # the date
    | [0-9]+kR-                                                     # the progress of class.x
    | -{3,}\s*(?:\#|$) | [0-9\ ]+(?:=d|d=[0-9]+)\ +codim=           # relations among the points
    """,
    re.VERBOSE,
)
_COUNTS = re.compile(r"\b([MN]):([0-9]{1,9}) ([0-9]{1,9})")


def read_palp(stream: Stream) -> Iterator[Record]:
    """Yield the polytopes. A weight system that only heads its matrix is no polytope of its own."""
    lines = dropwhile(lambda line: is_title(line[1]), stream.list_lines())
    waiting: tuple[int, WeightSystem] | None = None
    width = 0  # of the matrix that ends on the previous line
    for number, line in lines:
        header = HEADER.fullmatch(line)
        if not header and STATUS.match(line):
            width = 0
            continue
        heading = waiting[1].text if waiting and header and _heads(waiting[1], header) else None
        if waiting and not heading:
            yield _from_weights(stream, *waiting)
        waiting = None
        if header:
            remark = f"{heading} {header[3] or ''}".rstrip() if heading else header[3]
            yield _matrix(stream, number, header, lines)._replace(remark=remark)
            width = int(header[2])
        else:
            waiting, width = (number, _weights(stream, number, line, width)), 0
    if waiting:
        yield _from_weights(stream, *waiting)


def _heads(system: WeightSystem, header: re.Match[str]) -> bool:
    """Tell whether PALP wrote this matrix for that system. In its input, the two are different polytopes."""
    dim, count = sorted(map(int, header.group(1, 2)))
    counts = {int(x) for found in _COUNTS.findall(system.text) for x in found[1:]}
    is_captioned = CAPTION.match(header[3] or "") and header[3][1] != ":"
    return dim == system.dim and bool(is_captioned or count in counts)


def _weights(stream: Stream, number: int, line: str, width: int) -> WeightSystem:
    expected = f"expected the numbers of rows and columns or a weight system, but found {brief(line)}"
    try:
        system = parse_weight_system(line)
    except ValueError as error:
        raise stream.error(number, f"{expected}: {error}") from None
    if system is None:
        raise stream.error(number, expected)
    if len(words := line.split()) == width and all(map(str.isdigit, words)):
        raise stream.error(
            number,
            f"{brief(line)} may be one row too many for the matrix before it; if it is a weight system, "
            "put a word after it",
        )
    return system


def _from_weights(stream: Stream, number: int, system: WeightSystem) -> Record:
    if not stream.is_settled:  # the format is on trial, and the syntax tells enough
        return Record(number, [], system.text)
    try:
        points = monomials(system)
    except ValueError as error:
        raise stream.error(number, str(error)) from None
    for lattice, count, _ in _COUNTS.findall(system.text):
        if lattice == "M" and int(count) != len(points):
            stream.warn(number, f"the weight system has {len(points)} points, but its line says M:{count}")
    return Record(number, list(points), system.text)


def _matrix(stream: Stream, start: int, header: re.Match[str], lines: Lines) -> Record:
    count, length, caption = int(header[1]), int(header[2]), header[3] or ""
    if caption.startswith("Pairing matrix"):
        raise stream.error(start, "a pairing matrix holds no points; let PALP print the vertices, with -v")
    if count == length or not 0 < min(count, length) <= MOST_DIMENSIONS or count * length > MOST_ENTRIES:
        raise stream.error(
            start,
            f"a matrix of {count} by {length} cannot be read: it must have more points than coordinates, "
            f"from 1 to {MOST_DIMENSIONS} of those, and at most {MOST_ENTRIES} entries",
        )
    has_constants = caption.startswith("Equations of P")  # a row (a, c) says <a, x> + c >= 0
    rows, size = [], length + has_constants
    for _, (number, text) in zip(range(count), lines, strict=False):
        if len(words := text.split()) != size:
            raise stream.error(
                number, f"expected the {size} numbers that line {start} announces, but found {brief(text)}"
            )
        rows.append(entries(stream, number, words))
    if len(rows) < count:
        raise stream.error(start, f"{count} rows are announced, but the file ends after {len(rows)}")
    if has_constants:
        return Record(start, Shape(length, inequalities=[list(map(mpq, (r[-1], *r[:-1]))) for r in rows]))
    return Record(start, rows if count > length else list(zip(*rows, strict=True)))
