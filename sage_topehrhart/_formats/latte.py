"""LattE's files of inequalities and of vertices."""

from .shapes import Shape
from .source import Row, Source, unit_row


def _matrix(source: Source) -> tuple[int, list[Row], list[int]]:
    if not source.at_number():
        raise source.unexpected("the numbers of rows and columns of a LattE file")
    count, columns = source.shape()
    header = source.last_line
    rows, lines = source.matrix(count, columns)
    source.end_of_matrix(count, columns, header)
    return columns - 1, rows, lines


def read_latte_inequalities(name: str, text: str) -> Shape:
    """Read rows ``b -A`` for ``A x <= b``, then the optional ``linearity`` and ``nonnegative``."""
    source = Source(name, text)
    dim, rows, _ = _matrix(source)
    ranges = {"linearity": ("row", len(rows)), "nonnegative": ("variable", dim)}
    marked: dict[str, set[int]] = {}
    while keyword := source.peek():
        if not source.accept(*ranges):
            raise source.unexpected("linearity, nonnegative or the end of a LattE file")
        marked.setdefault(keyword, set()).update(source.indices(keyword, *ranges[keyword]))
    linear = marked.get("linearity", set())
    signs = [unit_row(i + 1, dim + 1) for i in sorted(marked.get("nonnegative", ()))]
    inequalities = [row for i, row in enumerate(rows) if i not in linear]
    return Shape(dim, inequalities=inequalities + signs, equations=[rows[i] for i in sorted(linear)])


def read_latte_vertices(name: str, text: str) -> Shape:
    """Read rows ``q p`` for the points ``p / q``."""
    source = Source(name, text)
    dim, rows, lines = _matrix(source)
    if source.peek():
        raise source.unexpected("the end of a LattE file of vertices")
    for row, line in zip(rows, lines, strict=True):
        if row[0] <= 0:
            raise source.error(
                "in a LattE file of vertices a row starts with a positive denominator, usually 1; "
                "for a file of inequalities, use the format latte-hrep",
                line,
            )
    return Shape(dim, [[x / row[0] for x in row[1:]] for row in rows])
