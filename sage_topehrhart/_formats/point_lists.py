"""Points in brackets, as Python, Sage, Mathematica, Macaulay2, Magma and GAP print them."""

import re
from collections.abc import Iterator
from itertools import dropwhile

from .._numbers import brief
from .limits import MOST_BYTES, MOST_DIMENSIONS, MOST_ENTRIES
from .records import Points, Record, entries
from .streams import Lines, Stream, is_title

_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_TOKEN = re.compile(r"([\[({])([^][(){}]*+)([])}])|\S")
_BRACKET = re.compile(r"[][(){}]")
_UNFINISHED = re.compile(r"[\[({][^][(){}]*+$")


def read_point_lists(stream: Stream) -> Iterator[Record]:
    """
    Yield each list of points. Such lists may stand in one further list, and all may run over many lines.

    Points that stand in no list at all are one polytope.
    """
    awaited: list[str] = []  # the closing brackets
    depth: int | None = None  # how many of them there are at a point
    points: Points = []
    start = number = 0
    after = ","  # what came last: an opening bracket or a comma, an item, or an item and a line end
    has_lists = False
    is_crowded = is_stacked = False  # whether bare points share a line, and whether line ends part them

    def unexpected(found: str) -> ValueError:
        return stream.error(number, f"expected a list such as [[0,0],[1,0],[0,1]], but {found}")

    for number, line in _whole_points(stream):
        count = 0
        for token in _TOKEN.finditer(line):
            word = token[0]
            if token[1]:
                if after == "item" or token[3] != _CLOSERS[token[1]] or depth not in (None, len(awaited)):
                    raise unexpected(f"found {brief(line[token.start() :])}")
                depth, count, start = len(awaited), count + 1, start or number
                if not depth:
                    is_crowded, is_stacked = is_crowded or count > 1, is_stacked or after == "line"
                    if has_lists or (is_crowded and is_stacked):
                        raise unexpected("a point is in no list, and it is not clear where a polytope ends")
                _add_point(stream, number, token, points)
                after = "item"
            elif word in _CLOSERS and after != "item" and len(awaited) < (2 if depth is None else depth):
                awaited.append(_CLOSERS[word])
                after = ","
            elif awaited and word == awaited[-1]:
                if len(awaited) == depth:
                    yield Record(start, points)
                    points, start, has_lists = [], 0, True
                awaited.pop()
                after, depth = "item", depth if awaited else None
            elif (word == "," and after != ",") or (word in ",;" and not awaited):
                after = ","
            else:
                raise unexpected(f"found {brief(line[token.start() :])}")
        if after == "item" and not awaited:
            after = "line"
    if awaited:
        raise unexpected(f"the file ends before the closing {awaited[-1]}")
    if points:
        yield Record(start, points)


def _add_point(stream: Stream, number: int, token: re.Match[str], points: Points) -> None:
    inside = token[2].removesuffix(",") if token[1] == "(" else token[2]  # Python prints (1,)
    words = [word.strip() for word in inside.split(",", MOST_DIMENSIONS)]
    if len(words) > MOST_DIMENSIONS or (len(points) + 1) * len(words) > MOST_ENTRIES:
        raise stream.error(
            number,
            f"a polytope is beyond the limit of {MOST_DIMENSIONS} coordinates or {MOST_ENTRIES} entries",
        )
    if '"' in inside:  # JSON has no other way to write a fraction
        words = [word[1:-1] if len(word) > 2 and word[0] == word[-1] == '"' else word for word in words]
    points.append(entries(stream, number, words))
    if len(words) != len(points[0]):
        raise stream.error(number, "the points have different numbers of coordinates")


def _whole_points(stream: Stream) -> Lines:
    """Yield the lines less their comments. A point that is wrapped goes to the line on which it ends."""
    carried: list[str] = []
    size = number = 0
    for number, line in dropwhile(lambda line: is_title(line[1]), stream.list_lines()):
        line = line.partition("#")[0]
        if carried and not _BRACKET.search(line):
            carried.append(line)
            if (size := size + len(line)) > MOST_BYTES:
                raise stream.error(number, "a point is longer than the limit on a line")
            continue
        line, carried, size = " ".join([*carried, line]), [], 0
        if line[-1] not in "])}" and (unfinished := _UNFINISHED.search(line)):
            line, carried = line[: unfinished.start()], [unfinished[0]]
        yield number, line
    if carried:
        yield number, " ".join(carried)
