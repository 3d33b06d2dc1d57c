"""
The rows of all the lists of graphs in a store.

Lists of one series may share lines. A line that is kept can then be shown once, but totals do not tell their
lines.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

from .._messages import warn
from .line_blocks import Contents
from .store import Place, Store, block_rows
from .totals import Totals


def rows_of_lists(store: Store, totals: Totals, name: str) -> Iterator[int]:
    """Yield the ids of the rows, and add those that were not kept to the totals."""

    def contents_of(place: Place) -> Contents:
        contents = store.block(place.number)
        if contents is None or (contents.totals and contents.keys != totals.keys):
            raise ValueError(f"the store {name} is damaged in a block of a list; repeat its sweep to mend it")
        return contents

    for _, own in groupby(store.all_blocks(), lambda place: place.series):
        places = list(own)
        are_several = any(a.start + a.count > b.start for a, b in pairwise(places))
        seen = set[str]() if are_several and not any(contents_of(x).totals for x in places) else None
        if seen is None and (line := _fork(places)) is not None:
            warn(
                f"the store {name} has lists that begin alike and part near line {line + 1}, so its totals "
                "count some lines twice. The table of a sweep has the exact totals of its own list"
            )
        for place in places:
            contents = contents_of(place)
            totals.counts.update(contents.totals)
            ids = block_rows(place.number, len(contents.lines))
            if seen is None:
                yield from ids
            else:
                yield from (x for x, line in zip(ids, contents.lines, strict=True) if line not in seen)
                seen.update(contents.lines)


def _fork(places: list[Place]) -> int | None:
    """Return where one block is continued by several, if any is."""
    starts, ends = Counter(x.start for x in places), Counter(x.start + x.count for x in places)
    return next((start for start, count in starts.items() if count > ends[start] > 0), None)
