"""The Polyhedra format of cdd and lrs: ``.ine`` and ``.ext`` files."""

import re

from gmpy2 import mpq

from .._messages import warn
from .._numbers import brief
from .limits import MOST_ENTRIES
from .shapes import Shape
from .source import Row, Source, line_at, without_block_comments

_REPRESENTATIONS = {"h-representation": "H", "v-representation": "V", "hull": "V"}
_LINEARITY = ("linearity", "equality", "partial_enum", "partial_enumeration")
# These change the polyhedron, or ask for another one, in some programs of the family.
_UNSUPPORTED = (
    "nonnegative",
    "strict_inequality",
    "preprojection",
    "project",
    "eliminate",
    "extract",
    "fel",
    "voronoi",
)
# These steer a computation or its output. The words of _WITH_NUMBERS are followed by numbers.
_OPTIONS = """
    adjacency allbases condensed_listing countonly dual-simplex dual_simplex dualperturb criss-cross
    criss_cross dynout_off dynout_on facet_listing find_interior geometric incidence input_adjacency
    input_incidence lexmax lexmin lineshelling logfile_off logfile_on lponly lponly_d lponly_r maxcutoff
    maxindex mincutoff minindex mixcutoff nondegenerate postanalysis printslack quiet round_output_off
    show_tableau stdout_off stdout_on testlin tope_listing triangulation truncate verbose verify_input
    vertex_listing volume
"""
_WITH_NUMBERS = """
    bound cache checkpoint debug digits estimates maxcobases maxdepth maximize maxincidence maxoutput
    mindepth minimize output_digits printcobasis random redund redund_list restart seed startingcobasis
    subtreesize threads zero_tolerance
"""

_REPRESENTATION = re.compile(r"\s*[hv]-representation(?![^\s#])", re.IGNORECASE)
# A line of its own that no title would be. The programs know their keywords only as they spell them, so a
# title may start with "Nonnegative" or "Equality".
_KEYWORD_LINE = re.compile(
    rf"\s*(?:(?-i:begin|nonnegative)(?![^\s#])|(?:begin|{'|'.join(_LINEARITY)})\s+[0-9*]"
    rf"|(?:begin|nonnegative|(?-i:hull|{'|'.join(_LINEARITY)}))\s*(?:[#%]|//|$|(?-i:begin)\b))",
    re.IGNORECASE,
)
# lrs obeys these words anywhere in a title.
_OBEYED = {"hull": "V", "V-representation": "V", "H-representation": "H", "nonnegative": None}
_INDEX_LIST = re.compile(r"\s*[A-Za-z_]+\s+([0-9]{1,9})((?:\s+[0-9]+)+)\s*")
# cdd looks only at the first letters of a word, and lrs reads the indices across lines.
_EQUATIONS = re.compile(
    rf"(?:(?<!\S)|\*\*)(?:(?:{'|'.join(_LINEARITY)})\S{{0,40}}[ \t]+[0-9]+[ \t]+|linearity\s+[0-9]+\s+)[0-9]"
)
_MENTIONS_VERTICES = re.compile(r"\bv\W{0,3}rep", re.IGNORECASE)


def read_cdd(name: str, text: str) -> Shape:
    """Read a matrix between ``begin`` and ``end``, with the keywords before and after it."""
    bare, mentioned = _without_titles(name, text)
    source = Source(name, bare)
    statements = _Statements(source)
    while source.peek().lower() != "begin":
        statements.read("the line 'begin' of a cdd file")
    source.take("begin")
    count, columns = (None, source.columns()) if source.accept("*****") else source.shape()
    if not source.accept("integer", "rational", "real"):
        raise source.unexpected("the number type: integer, rational or real")
    header = source.last_line
    rows, lines = source.matrix(count, columns)
    source.end_of_matrix(len(rows), columns, header)
    if source.peek().lower() != "end":
        raise source.unexpected("'end'")
    source.take("end")
    while source.peek():
        statements.read("an option of cdd (a comment starts with *)")

    linear = statements.linear
    if linear and max(linear) >= len(rows):
        raise source.error(
            f"linearity names row {max(linear) + 1}, but there are {len(rows)} rows", statements.linear_line
        )
    for match in _EQUATIONS.finditer(text):
        if (line := line_at(text, match.start())) != statements.linear_line:
            raise source.error(
                "cdd or lrs obeys linearity even in a comment or a title; delete it, or start a line with "
                "the bare word linearity",
                line,
            )
    if statements.kind is None and (name.lower().endswith(".ext") or _MENTIONS_VERTICES.search(text)):
        raise source.error(
            "the file seems to hold vertices, but does not say so, and cdd would take them for "
            "inequalities; put the line V-representation or H-representation before 'begin'",
            header,
        )
    for word, line in mentioned.items():
        if _OBEYED[word] != (statements.kind or "H"):
            doubt = source.error(
                f"lrs obeys the word {word} even in a title, and cdd may not; start this line with * if "
                "it is a comment, or give the word a line of its own",
                line,
            )
            if statements.kind is None and _OBEYED[word]:
                raise doubt
            warn(f"{doubt}. It is read as part of the title.")
    if statements.kind == "V":
        return _from_vertex_rows(source, columns - 1, rows, lines, linear)
    inequalities = [row for i, row in enumerate(rows) if i not in linear]
    return Shape(columns - 1, inequalities=inequalities, equations=[rows[i] for i in sorted(linear)])


def _without_titles(name: str, text: str) -> tuple[str, dict[str, int]]:
    """
    Blank out the free text before ``begin``.

    Also return the lines of its words that no keyword overrules.
    """
    lines = without_block_comments(text).split("\n")
    in_list, mentioned = False, dict[str, int]()
    for i, line in enumerate(lines):
        stated = match[0] if (match := _REPRESENTATION.match(line)) else ""
        line = line[len(stated) :]  # a title may follow, as in "H-representation of a cube"
        words = line.lower().split()
        if stated or words == ["hull"]:
            in_list, mentioned = False, {word: at for word, at in mentioned.items() if not _OBEYED[word]}
        if _KEYWORD_LINE.match(line):
            if "begin" in words:
                break
            in_list = any(word in _LINEARITY for word in words)
        elif words and not (in_list and words[0].isdigit()):
            if (match := _INDEX_LIST.fullmatch(line)) and int(match[1]) == len(match[2].split()):
                raise ValueError(
                    f"{name}, line {i + 1}: {brief(line.split()[0])} has a list of indices, but is not "
                    "linearity; if the line is a comment, start it with *"
                )
            if not words[0].startswith(("*", "#", "%", "//")):
                mentioned |= {word: i + 1 for word in line.split() if word in _OBEYED}
            lines[i] = stated
    return "\n".join(lines), mentioned


class _Statements:
    """What the keywords of a file say about its matrix."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.kind: str | None = None
        self.linear: set[int] = set()
        self.linear_line: int | None = None

    def read(self, expected: str) -> None:
        source = self.source
        word = source.peek().lower()
        if word not in (*_REPRESENTATIONS, *_LINEARITY, *_UNSUPPORTED, *(_OPTIONS + _WITH_NUMBERS).split()):
            raise source.unexpected(expected)
        source.take(expected)
        if word in _REPRESENTATIONS:
            if self.kind not in (None, _REPRESENTATIONS[word]):
                raise source.error(f"{word} contradicts the {self.kind}-representation stated before")
            self.kind = _REPRESENTATIONS[word]
        elif word in _LINEARITY:
            if word == "equality" and not source.at_number():  # as old files of cdd have it, with no rows
                return
            if self.linear_line is not None:
                raise source.error("linearity appears twice; list all its indices in one place")
            self.linear_line = source.last_line
            self.linear = source.indices(word, "row", MOST_ENTRIES)
        elif word in _UNSUPPORTED:
            raise source.error(f"{word} would change the polytope, and is not supported in a cdd file")
        elif word in _WITH_NUMBERS.split():
            while source.at_number():
                source.take("a number")


def _from_vertex_rows(source: Source, dim: int, rows: list[Row], lines: list[int], linear: set[int]) -> Shape:
    for i, row in enumerate(rows):
        if row[0] < 0:
            raise source.error("in a V-representation a row starts with 1, or with 0 for a ray", lines[i])
        if row[0] and i in linear:
            raise source.error("linearity names this point; it is supported for rays only", lines[i])
    points = [[x / row[0] for x in row[1:]] for row in rows if row[0]]
    if rows and not points:  # a cone, whose apex cdd leaves out
        points = [[mpq(0)] * dim]
    rays = [row[1:] for i, row in enumerate(rows) if not row[0] and i not in linear]
    return Shape(dim, points, rays, [rows[i][1:] for i in sorted(linear)])
