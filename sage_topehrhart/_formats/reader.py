"""Tell the format of a polytope file, and read it."""

import os
import re
import warnings
from typing import Any

from .._numbers import brief
from .cdd import read_cdd
from .latte import read_latte_inequalities, read_latte_vertices
from .normaliz import read_normaliz
from .normaliz_syntax import MATRICES
from .source import read_text, without_block_comments

_READERS = {
    "latte-hrep": read_latte_inequalities,
    "latte-vrep": read_latte_vertices,
    "cdd": read_cdd,
    "normaliz": read_normaliz,
}
FORMATS = ("latte", *_READERS)

_NORMALIZ = re.compile(r"^[^\S\n]*amb_space\b", re.MULTILINE)
_CDD = re.compile(r"^[^\S\n]*(?:begin|[hv]-representation)\b", re.MULTILINE | re.IGNORECASE)
_LATTE_START = re.compile(r"(?:[^\S\n]*(?:[*#%].*)?\n)*+[^\S\n]*[0-9]")
_END = re.compile(r"^[^\S\n]*end\b", re.MULTILINE)
_NAMES_OF_THE_OTHER_KIND = {
    "latte-hrep": re.compile(r"v[-_]?rep|vertices|(?<![a-z])vert(?![a-z])"),
    "latte-vrep": re.compile(r"h[-_]?rep|inequalities"),
}
_OLD_NORMALIZ = re.compile(rf"^[^\S\n]*(?:{'|'.join(MATRICES)})[^\S\n]*$", re.MULTILINE)


def read_polytope(path: str | os.PathLike[str], format: str | None = None, *, implicit: bool = False) -> Any:
    r"""
    Read a file of LattE, cdd or Normaliz, and return a ``Polyhedron`` over `\QQ`.

    INPUT:

    - ``path`` -- the name of the file
    - ``format`` -- ``"latte"``, ``"latte-hrep"``, ``"latte-vrep"``, ``"cdd"`` or ``"normaliz"``;
      by default the keywords in the file decide, and then its name
    - ``implicit`` -- (default: ``False``) whether to return an :class:`ImplicitPolytope`, for which no hull
      is computed. A Normaliz file with excluded faces, strict inequalities or congruences always gives one.

    LattE's two kinds of file look alike. One holds inequalities unless its name contains ``.vrep``
    or ``format`` is ``"latte-vrep"``.

    Numbers are read exactly, and nothing is evaluated. A malformed file, or a keyword that would
    change the polytope or the lattice and is not supported, raises a ``ValueError`` with the line
    number. A file that describes an unbounded polyhedron gives that polyhedron, but no
    :class:`ImplicitPolytope`.

    EXAMPLES::

        sage: from pathlib import Path
        sage: from sage.misc.temporary_file import tmp_dir
        sage: from sage_topehrhart import read_polytope
        sage: path = Path(tmp_dir()) / "triangle"
        sage: _ = path.write_text("3 3\n 1 0 0\n 2 1 0\n 3 0 1\n")
        sage: sorted(read_polytope(path, format="latte-vrep").vertices_list())
        [[0, 0], [0, 1/3], [1/2, 0]]
        sage: _ = path.write_text("1 3\n 1 -2 -3\n nonnegative 2 1 2\n")
        sage: sorted(read_polytope(path).vertices_list())
        [[0, 0], [0, 1/3], [1/2, 0]]
        sage: _ = path.write_text("amb_space 2\n inhom_equations 1\n 1 1 -6\n congruences 1\n 1 0 2\n")
        sage: read_polytope(path)
        The polytope in QQ^2 given by 2 inequalities, 1 equation and 1 congruence
    """
    if format is not None and format not in FORMATS:
        raise ValueError(f"format must be None or one of {', '.join(FORMATS)}, but is {brief(format)}")
    return parse_polytope(*read_text(path), format, bool(implicit))


def parse_polytope(name: str, text: str, format: str | None, implicit: bool) -> Any:
    if not text.strip():
        raise ValueError(f"{name}, line 1: the file is empty")
    basename = os.path.basename(name).lower()
    kind = format or _detect(basename, text)
    if kind == "latte":
        kind = "latte-vrep" if ".vrep" in basename else "latte-hrep"
        if _NAMES_OF_THE_OTHER_KIND[kind].search(basename):
            held = "vertices" if kind == "latte-vrep" else "inequalities"
            warnings.warn(
                f"{name}: the rows are read as {held}, but the name hints at the other kind; "
                "give the format latte-hrep or latte-vrep",
                stacklevel=3,
            )
    shape = _READERS[kind](name, text)
    if shape.is_polyhedron and not implicit:
        return shape.polyhedron()
    try:
        return shape.implicit()
    except ValueError as error:
        advice = "; if this is a LattE file of vertices, give the format latte-vrep"
        raise ValueError(f"{name}: {error}{advice * (format is None and kind == 'latte-hrep')}") from None


def has_keywords(text: str) -> bool:
    """Tell whether a line starts with a keyword of Normaliz or cdd, as only files of one polytope have."""
    return any(pattern.search(text) for pattern in (_NORMALIZ, _CDD, _OLD_NORMALIZ))


def _detect(basename: str, text: str) -> str:
    bare = without_block_comments(text)
    if _NORMALIZ.search(bare):
        return "normaliz"
    if _CDD.search(bare) or basename.endswith(".ext"):
        return "cdd"
    if basename.endswith(".ine"):
        return "latte" if _LATTE_START.match(bare) and not _END.search(bare) else "cdd"
    return "normaliz" if basename.endswith(".in") or _OLD_NORMALIZ.search(bare) else "latte"
