"""The JSON of polymake and polyDB, and Oscar's files, which wrap it."""

import re
from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq

from .._numbers import brief
from .json_syntax import Array, Object, json_values
from .limits import MOST_DIMENSIONS, MOST_ENTRIES, MOST_NESTING
from .records import Record
from .shapes import Shape
from .source import Row, parse_number, unit_row
from .streams import Stream

_POLYTOPE = re.compile(r"(?:polytope::)?(?:LatticePolytope|Polytope(?:<\s*(?:common::)?Rational\s*>)?)")
_ARRAY = re.compile(r"(?:common::)?Array<(.*)>")
_OSCAR_POLYHEDRON = re.compile(r"(?:Oscar\.)?Polyhedron(?:\{(?:QQFieldElem|fmpq)\})?")
_INDEX = re.compile(r"[0-9]{1,9}")
# An object may hold several descriptions. The first of these that it has is read.
_GENERATORS = ("VERTICES", "POINTS")
_CONSTRAINTS = ("INEQUALITIES", "FACETS")
_LINES = ("LINEALITY_SPACE", "INPUT_LINEALITY")
_EQUATIONS = ("EQUATIONS", "AFFINE_HULL", "LINEAR_SPAN")


def read_polymake(stream: Stream) -> Iterator[Record]:
    """Yield the polytopes of one object, of an array of objects, or of one object to a line."""
    for line, value in json_values(stream):
        value = _object(stream, line, value)
        spaces = value.get("_ns")
        if isinstance(value.get("_type"), Object) or (isinstance(spaces, Object) and "Oscar" in spaces):
            yield from _oscar(stream, value, value.get("_type", value.get("type")), value.get("data"), 0)
        else:
            yield from _polymake(stream, value)


def _object(stream: Stream, line: int, value: Any) -> Object:
    if not isinstance(value, Object):
        raise stream.error(line, f"expected an object of polymake or Oscar, but found {brief(value)}")
    return value


def _oscar(stream: Stream, file: Object, kind: Any, data: Any, depth: int) -> Iterator[Record]:
    """A type is a name, or a name with parameters. Any part may be a reference into ``_refs``."""

    def followed(part: Any) -> Any:
        refs = file.get("_refs")
        return refs.get(part, part) if isinstance(part, str) and isinstance(refs, Object) else part

    line = getattr(data, "line", file.line)
    if isinstance(data, str) and isinstance(target := followed(data), Object):
        if depth:  # or else a few bytes could stand for any number of polytopes
            kind = target.get("_type")
            if not _OSCAR_POLYHEDRON.fullmatch(str(kind.get("name") if isinstance(kind, Object) else kind)):
                raise stream.error(line, "a reference within a list must name a polyhedron")
        data = target.get("data")
    name, parameters = (kind.get("name"), kind.get("params")) if isinstance(kind, Object) else (kind, None)
    if name in ("Vector", "Set", "Tuple") and isinstance(data, Array) and depth < MOST_NESTING:
        kinds = parameters if isinstance(parameters, Array) else [parameters] * len(data)
        if len(kinds) != len(data):
            raise stream.error(line, f"the tuple has {len(data)} entries, but {len(kinds)} types")
        for item_kind, item in zip(kinds, data, strict=True):
            yield from _oscar(stream, file, item_kind, item, depth + 1)
        return
    if not _OSCAR_POLYHEDRON.fullmatch(str(name)):
        raise stream.error(
            line, f"expected Oscar's Polyhedron or a vector of them, but the type is {brief(name)}"
        )
    field = followed(parameters.get("field", parameters) if isinstance(parameters, Object) else parameters)
    for key in ("_type", "name"):
        field = field.get(key, field) if isinstance(field, Object) else field
    if field not in (None, "QQField"):
        raise stream.error(line, f"only polyhedra over QQField are read, but this one is over {brief(field)}")
    yield _polytope(stream, _object(stream, line, data))


def _polymake(stream: Stream, value: Object) -> Iterator[Record]:
    """A list or a map of objects stands under the key ``data``."""
    kind, data = value.get("_type"), value.get("data")
    if (array := _ARRAY.fullmatch(str(kind))) and isinstance(data, Array):
        _check_type(stream, value.line, array[1].strip())
    elif kind is not None or not isinstance(data, (Array, Object)):
        yield _polytope(stream, value)
        return
    for key, item in data.items() if isinstance(data, Object) else [(None, item) for item in data]:
        yield _polytope(stream, _object(stream, data.line, item), key)


def _check_type(stream: Stream, line: int, kind: Any) -> None:
    if kind is not None and not _POLYTOPE.fullmatch(str(kind)):
        raise stream.error(
            line, f"only the exact and rational type Polytope<Rational> is read, but this is {brief(kind)}"
        )


def _polytope(stream: Stream, value: Object, key: str | None = None) -> Record:
    _check_type(stream, value.line, value.get("_type", value.get("_polymake_type")))
    label = key or value.get("_id")
    label = " ".join(label.encode(errors="replace").decode().split()) if isinstance(label, str) else None
    return Record(value.line, _shape(stream, value), label)


def _shape(stream: Stream, value: Object) -> Shape:
    """The first column homogenizes: a row ``(q, *p)`` is the point p / q, or a ray for q = 0."""
    present = [name for name in (*_GENERATORS, *_CONSTRAINTS, *_EQUATIONS) if value.get(name) is not None]
    if not present:
        names = ", ".join(_GENERATORS + _CONSTRAINTS)
        raise stream.error(value.line, f"expected an object of polymake or Oscar, with one of {names}")
    main = present[0]
    others = [name for name in (_LINES if main in _GENERATORS else _EQUATIONS) if value.get(name) is not None]
    columns, matrices = _matrices(stream, value, list(dict.fromkeys([main, *others])))
    rows, line = matrices[main], value[main].line
    flats = [row for name in others for row in matrices[name]]
    stated = value.get(f"N_{main}")
    if main in ("VERTICES", "FACETS") and stated not in (None, str(len(rows))):
        raise stream.error(line, f"N_{main} is {brief(stated)}, but {main} has {len(rows)} rows")
    if main not in _GENERATORS:
        if value.get("FEASIBLE") is False:  # the empty polytope has no facets
            return Shape(columns - 1, inequalities=[unit_row(0, columns, -1)])
        is_flat = value.get("FULL_DIM") is False or value.get("CONE_DIM") not in (None, str(columns))
        if main == "FACETS" and is_flat and not flats:
            raise stream.error(line, "the polytope is not full-dimensional, but has no AFFINE_HULL")
        return Shape(columns - 1, inequalities=rows if main in _CONSTRAINTS else [], equations=flats)
    if any(row[0] < 0 for row in rows) or any(row[0] for row in flats):
        raise stream.error(
            line, f"in {main} a row starts with 1 for a point or 0 for a ray, and in a lineality space with 0"
        )
    points = [[x / row[0] for x in row[1:]] for row in rows if row[0]]
    if rows and not points:
        raise stream.error(line, f"{main} holds no point: the row of a point starts with 1")
    rays = [row[1:] for row in rows if not row[0] and any(row)]
    return Shape(columns - 1, points, rays, [row[1:] for row in flats if any(row)])


def _matrices(stream: Stream, value: Object, names: list[str]) -> tuple[int, dict[str, list[Row]]]:
    """A row is an array, or an object from indices to entries. A last item ``{"cols": k}`` is no row."""
    widths: list[tuple[Any, int]] = [(value.get("CONE_AMBIENT_DIM"), value.line)]
    given = {}
    for name in names:
        if not isinstance(rows := value[name], Array) or not all(
            isinstance(x, (Array, Object)) for x in rows
        ):
            raise stream.error(getattr(rows, "line", value.line), f"{name} must be an array of rows")
        given[name] = list(rows)
        if rows and isinstance(rows[-1], Object) and list(rows[-1]) == ["cols"]:
            given[name].pop()
            if rows[-1]["cols"] != "0":  # an empty matrix may have no columns
                widths.append((rows[-1]["cols"], rows[-1].line))
        widths += [(str(len(x)) if isinstance(x, Array) else x.get("_dim"), x.line) for x in given[name]]
    if not (widths := [(width, line) for width, line in widths if width is not None]):
        raise stream.error(value.line, f"the number of columns of {names[0]} is not stated")
    first = widths[0][0]
    for width, line in widths:
        if not (
            isinstance(width, str) and _INDEX.fullmatch(width) and 1 <= int(width) <= MOST_DIMENSIONS + 1
        ):
            raise stream.error(
                line,
                f"the number of columns must be from 1 to the limit {MOST_DIMENSIONS + 1}, "
                f"but is {brief(width)}",
            )
        if width != first:
            raise stream.error(line, f"the polytope has {first} columns, but here are {width}")
    columns = int(first)
    if columns * sum(map(len, given.values())) > MOST_ENTRIES:
        raise stream.error(value.line, f"the matrices have more entries than the limit of {MOST_ENTRIES}")
    return columns, {name: [_row(stream, row, columns) for row in rows] for name, rows in given.items()}


def _row(stream: Stream, given: Array | Object, columns: int) -> Row:
    row = [mpq(0)] * columns
    for key, entry in enumerate(given) if isinstance(given, Array) else given.items():
        if key == "_dim":
            continue
        if isinstance(key, str) and not (_INDEX.fullmatch(key) and int(key) < columns):
            raise stream.error(
                given.line, f"the columns are 0 to {columns - 1}, but a row names {brief(key)}"
            )
        if not isinstance(entry, str):
            raise stream.error(given.line, f"expected a rational number, but found {brief(entry)}")
        try:
            row[int(key)] = parse_number(entry.replace("//", "/"))  # Oscar writes 1//2
        except ValueError as error:
            raise stream.error(given.line, str(error)) from None
    return row
