"""The syntax of Normaliz's input files: from text to matrices, by input type."""

import re
from dataclasses import dataclass, field

from gmpy2 import mpq, mpz
from PyNormaliz_cpp import NmzListConeProperties

from .._numbers import brief
from .limits import MOST_DIMENSIONS, MOST_ENTRIES
from .source import Row, Source, parse_number, unit_row

# The supported types of matrix, each with its number of columns less the dimension of the ambient space.
MATRICES = {
    "polytope": -1,
    "cone": 0,
    "integral_closure": 0,
    "subspace": 0,
    "inequalities": 0,
    "equations": 0,
    "vertices": 1,
    "inhom_inequalities": 1,
    "inhom_equations": 1,
    "excluded_faces": 0,
    "inhom_excluded_faces": 1,
    "strict_inequalities": 0,
    "congruences": 1,
    "lattice": 0,
    "saturation": 0,
    "cone_and_lattice": 0,
    "normalization": 0,
}
_VECTORS = ("grading", "dehomogenization", "signs", "strict_signs")
_INTEGRAL = (*_VECTORS, "congruences", "lattice", "saturation")
_REFUSALS = {
    "gives a lattice that is not a subgroup of Z^d": """
        inhom_congruences offset rational_lattice rational_offset""",
    "depends on the order of the generators; use excluded_faces": "open_facets",
    "is for irrational polytopes": "number_field scale",
    "is for precomputed data; use cone or inequalities": """
        extreme_rays support_hyperplanes maximal_subspace generated_lattice hilbert_basis_rec_cone""",
    "would change the polytope, or does not describe one": """
        projection_coordinates polynomial_equations polynomial_inequalities rees_algebra monoid
        lattice_ideal toric_ideal normal_toric_ideal polyhedron hyperplanes""",
}
_UNSUPPORTED = {word: reason for reason, words in _REFUSALS.items() for word in words.split()}
_PARAMETERS = """
    expansion_degree nr_coeff_quasipol face_codim_bound autom_codim_bound_vectors decimal_digits
    block_size_hollow_tri gb_degree_bound gb_min_degree modular_grading chosen_fusion_ring parallel_threads
"""
_SWITCHES = """
    convert_equations LongLong BinomialsPacked NoExtRaysOutput NoHilbertBasisOutput NoMatricesOutput
    NoOutputOnInterrupt NoSuppHypsOutput OutputOnInterrupt list_polynomials no_coord_transf no_pos_orth_def
    verbose
"""
_GOALS = {*_SWITCHES.split(), *[goal for goals in NmzListConeProperties() for goal in goals]}

_WORD = r"[<>]=|[][,;:=<>~()]|[^][,;:=<>~()\s]+"
_RELATIONS = ("=", "<=", ">=", "<", ">", "~")
_RANGE = re.compile(r"([0-9]{1,9})(?:\.\.([0-9]{1,9}))?")
_TERM = re.compile(r" ?([+-]?) ?([0-9./]+(?:[eE][+-]?[0-9]+)?)? ?(?:(?:\* ?)?x \[ ([0-9]+) \])?")
_IN_POLYNOMIAL = re.compile(r"[][()x0-9+*/^.-]+")


@dataclass
class Items:
    """The matrices of a file by input type, with vectors as matrices of one row."""

    source: Source
    dim: int | None = None
    rows: dict[str, list[Row]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)  # where each type first appears
    goals: set[str] = field(default_factory=set)

    def add(self, kind: str, rows: list[Row], line: int) -> None:
        kind = "cone" if kind == "integral_closure" else kind
        if kind in ("cone_and_lattice", "normalization"):
            self.lines.setdefault("cone_and_lattice", line)
            self.add("lattice", rows, line)
            kind = "cone"
        if kind in ("grading", "dehomogenization") and (kind in self.rows or len(rows) != 1):
            raise self.source.error(f"there can be only one {kind}", line)
        if kind in _INTEGRAL and any(x.denominator != 1 for row in rows for x in row):
            raise self.source.error(f"the entries of {kind} must be integers", line)
        if kind.endswith("signs") and any(abs(x) > 1 for row in rows for x in row):
            raise self.source.error(f"the entries of {kind} must be -1, 0 or 1", line)
        if kind == "congruences" and any(row[-1] <= 0 for row in rows):
            raise self.source.error("each congruence must end with a positive modulus", line)
        if kind == "vertices" and any(row[-1] <= 0 for row in rows):
            raise self.source.error("each row of vertices must end with a positive denominator", line)
        self.rows.setdefault(kind, []).extend(rows)
        self.lines.setdefault(kind, line)

    def columns(self, kind: str) -> int:
        """Return the length of a row of this type."""
        if self.dim is None:
            raise self.source.error("after amb_space auto, a matrix or vector in brackets must come first")
        return self.dim + MATRICES.get(kind, 0)

    def fit(self, kind: str, length: int, line: int) -> None:
        """Check the length of a row; the first one sets the dimension if that is still open."""
        if self.dim is None:
            self.dim = length - MATRICES.get(kind, 0)
            if not 1 <= self.dim <= MOST_DIMENSIONS + 1:
                raise self.source.error(f"amb_space must be from 1 to {MOST_DIMENSIONS + 1}", line)
        if length != self.columns(kind):
            raise self.source.error(f"{kind} needs {self.columns(kind)} columns, but has {length}", line)


def parse(name: str, text: str) -> Items:
    """Return the items of a file in the syntax of Normaliz 3, or of Normaliz 2."""
    source = Source(name, text, _WORD, stars=False, decimals="all")
    items = Items(source)
    if source.at_number():
        while source.peek():
            _old_item(items)
        return items
    source.expect("amb_space")
    if not source.accept("auto"):
        items.dim = source.integer("amb_space", 1, MOST_DIMENSIONS + 1)
    while source.peek():
        _item(items)
    return items


def _refuse_unsupported(source: Source) -> None:
    if (word := source.peek()) in _UNSUPPORTED:
        raise source.error(f"{word} is not supported: it {_UNSUPPORTED[word]}", source.line)


def _old_item(items: Items) -> None:
    """Read the numbers of rows and columns, the matrix, and then its type."""
    source = items.source
    count, columns = source.shape()
    header = source.last_line
    rows, _ = source.matrix(count, columns, aligned=False)
    source.end_of_matrix(count, columns, header)
    _refuse_unsupported(source)
    kind = source.peek()
    if not source.accept(*MATRICES, *_VECTORS):
        raise source.unexpected("a Normaliz input type (for a LattE file, use the format latte)")
    items.fit(kind, columns, header)
    items.add(kind, rows, header)


def _item(items: Items) -> None:
    source = items.source
    _refuse_unsupported(source)
    line, word = source.line, source.take("a keyword")
    if word in MATRICES:
        items.add(word, _matrix(items, word), line)
    elif word in _VECTORS:
        items.add(word, [_vector(items, word)], line)
    elif word in ("nonnegative", "total_degree"):
        source.reserve(items.columns(word))
        items.add("signs" if word == "nonnegative" else "grading", [[mpq(1)] * items.columns(word)], line)
    elif word in ("constraints", "hom_constraints"):
        _constraints(items, word)
    elif word in _PARAMETERS.split():
        source.number(f"the value of {word}")
    elif word == "polynomial":
        while _IN_POLYNOMIAL.fullmatch(source.peek()):
            source.take("a polynomial")
        source.expect(";")
        source.warn("the polynomial is not part of the polytope and is left out; give it as the weight", line)
    elif word in _GOALS:
        items.goals.add(word)
    else:
        raise source.error(f"{brief(word)} is not a keyword of Normaliz")
    if source.at_number():
        raise source.error(f"there are more numbers than {word} on line {line} announces", source.line)


def _vector(items: Items, kind: str) -> Row:
    source = items.source
    if source.peek() == "[":
        row = _bracketed_row(source)
        items.fit(kind, len(row), source.last_line)
        return row
    length = items.columns(kind)
    source.reserve(length)
    if source.accept("unit_vector"):
        index = source.integer("the index of unit_vector", 1, length)
        return unit_row(index - 1, length)
    if source.accept("sparse"):
        return _sparse_row(source, length)
    return [source.number(f"the {length} entries of {kind}") for _ in range(length)]


def _matrix(items: Items, kind: str) -> list[Row]:
    source = items.source
    transposed = source.accept("transpose")
    if source.accept("["):
        return _bracketed_matrix(items, kind, transposed)
    columns = items.columns(kind)
    if source.accept("unit_matrix"):
        source.reserve(columns**2)
        return [unit_row(i, columns) for i in range(columns)]
    count = source.integer(f"the number of rows of {kind}", 0, MOST_ENTRIES)
    sparse = source.accept("sparse")
    if not count or not columns:
        return [[]] if count else []  # there is one point with no coordinates
    if transposed:
        count, columns = columns, count
    if sparse:
        source.reserve(count * columns)
        rows = [_sparse_row(source, columns) for _ in range(count)]
    else:
        rows, _ = source.matrix(count, columns, aligned=False)
    return _transpose(rows) if transposed else rows


def _transpose(rows: list[Row]) -> list[Row]:
    return [list(column) for column in zip(*rows, strict=True)]


def _bracketed_matrix(items: Items, kind: str, transposed: bool) -> list[Row]:
    source = items.source
    line = source.last_line
    rows: list[Row] = []
    while not source.accept("]"):
        if rows:
            source.accept(",", ";")
        rows.append(_bracketed_row(source))
        if len(rows[-1]) != len(rows[0]):
            raise source.error(f"this row has {len(rows[-1])} entries, but the first has {len(rows[0])}")
    if transposed:
        rows = _transpose(rows)
    if rows:
        items.fit(kind, len(rows[0]), line)
    return rows


def _bracketed_row(source: Source) -> Row:
    source.expect("[")
    row: Row = []
    while not source.accept("]"):
        if row:
            source.accept(",", ";")
        row.append(source.number("a number or ']'"))
    source.reserve(len(row))
    return row


def _sparse_row(source: Source, length: int) -> Row:
    row = [mpq(0)] * length
    while not source.accept(";"):
        match = _RANGE.fullmatch(source.peek())
        if not match:
            raise source.unexpected("column:value, or the ';' that ends a sparse row")
        source.take("a column")
        first, last = int(match[1]), int(match[2] or match[1])
        if not 1 <= first <= last <= length:
            raise source.error(f"the columns are 1 to {length}, but the row names {match[0]}")
        source.expect(":")
        row[first - 1 : last] = [source.number("a value")] * (last - first + 1)
    return row


def _constraints(items: Items, keyword: str) -> None:
    """Read constraints into the types that Normaliz gives them."""
    source = items.source
    homogeneous = keyword == "hom_constraints"  # the constant term belongs to the last coordinate
    length = items.columns(keyword) - homogeneous
    count = source.integer("the number of constraints", 0, MOST_ENTRIES)
    source.reserve(count * (length + 1))
    symbolic = source.accept("symbolic")
    for i in range(count):
        line = source.line
        what = f"constraint {i + 1} of {count}"
        if symbolic:
            left = _affine_function(source, length, what)
            relation = _relation(source, what)
            right = _affine_function(source, length, what)
            modulus = _modulus(source, relation)
            source.expect(";")
            row = [a - b for a, b in zip(left, right, strict=True)]
        else:
            row = [source.number(f"the {length} coefficients of {what}") for _ in range(length)]
            relation = _relation(source, what)
            row.append(-source.number(f"the right side of {what}"))
            modulus = _modulus(source, relation)
            source.accept(";")
        if relation in ("<=", "<"):
            row = [-x for x in row]
        kind = "equations" if relation == "=" else "inequalities"
        if relation == "~":
            if not homogeneous and modulus > 0 and row[-1] % modulus:
                raise source.error(f"this congruence is not supported: it {_UNSUPPORTED['offset']}", line)
            items.add("congruences", [[*(row if homogeneous else row[:-1]), modulus]], line)
            if row[-1] and not homogeneous:  # any constant term makes the input inhomogeneous
                items.add("inhom_equations", [], line)
        elif relation in ("<", ">"):
            if homogeneous:
                raise source.error("Normaliz does not allow < or > in hom_constraints", line)
            items.add(
                "inhom_strict" if row[-1] else "strict_inequalities", [row if row[-1] else row[:-1]], line
            )
        elif homogeneous:
            items.add(kind, [row], line)
        elif row[-1]:
            items.add("inhom_" + kind, [row], line)
        else:
            items.add(kind, [row[:-1]], line)


def _relation(source: Source, what: str) -> str:
    relation = source.peek()
    if not source.accept(*_RELATIONS):
        raise source.unexpected(f"=, <= or >= in {what}")
    return relation


def _modulus(source: Source, relation: str) -> mpq:
    if relation != "~":
        return mpq(0)
    source.expect("(")
    modulus = source.number("a modulus")
    source.expect(")")
    return modulus


def _affine_function(source: Source, length: int, what: str) -> Row:
    """Read a side of a symbolic constraint, such as ``1/2x[1] - x[3] + 4``; the constant comes last."""
    words = []
    while source.peek() not in (*_RELATIONS, ";", "(", ""):
        words.append(source.take(what))
    if not words:
        raise source.unexpected(f"a side of {what}")
    text, row, position = " ".join(words), [mpq(0)] * (length + 1), 0
    while position < len(text):
        term = _TERM.match(text, position)
        if not term or not (term[2] or term[3]) or (position and not term[1]):
            raise source.error(f"expected terms such as 2x[1] in {what}, but found {brief(text[position:])}")
        if term[3] and not 1 <= mpz(term[3], 10) <= length:
            raise source.error(f"the variables are x[1] to x[{length}], but {what} has {brief(term[0])}")
        try:
            coefficient = parse_number(term[1] + (term[2] or "1"), "all")
        except ValueError as error:
            raise source.error(str(error)) from None
        row[int(mpz(term[3], 10)) - 1 if term[3] else length] += coefficient
        position = term.end()
    return row
