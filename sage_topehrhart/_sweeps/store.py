"""
What a store holds: problems under their keys, labels that point to them, and each distinct outcome once.

The rows of a list of graphs lie in blocks instead. Of a row that was not kept, only a mark is left.
"""

import zlib
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from itertools import groupby, islice
from math import inf
from typing import Any, NamedTuple

from .._json import dumps
from .asking import name_of
from .database import Database
from .examiner import Judged, digest_of, read_answers
from .labels import before_format_3
from .line_blocks import MOST_LINES, Contents
from .problem_records import DAMAGED, FAILURES, Record, digest
from .totals import Totals, is_pattern

COMMIT_SECONDS = 0.25  # between two commits of a sweep
_ROWS_AT_ONCE = 64
_MOST_VALUES = 500  # in one statement
_MOST_REMEMBERED = 100_000  # outcomes
_LONGEST_REMEMBERED = 100  # characters of a result, as of an h*
_REFERENCE = "="  # and a digest, in the place of a result
_PLACE = "id, series, CAST(start AS INTEGER), CAST(count AS INTEGER), lines FROM blocks"  # even if damaged


class NewBlock(NamedTuple):
    series: str
    start: int
    count: int  # type: ignore[assignment]
    lines: str  # their digest
    data: bytes
    has_totals: bool


class Place(NamedTuple):
    """Where a stored block lies in its list."""

    number: int
    series: str
    start: int
    count: int  # type: ignore[assignment]
    lines: str  # their digest


def block_rows(number: int, count: int) -> "array[int]":
    """Return the ids of the rows of a block. Those of labels are positive."""
    return array("q", range(~(number * MOST_LINES), ~(number * MOST_LINES + count), -1))


def mark_of(label: str, key: str) -> bytes:
    return sha256(f"{label}\n{key}".encode()).digest()[:16]


def _is_intact(row: tuple[Any, ...]) -> bool:
    """Tell whether the last field is the digest of the others."""
    return bytes not in map(type, row) and digest(*row[:-1]) == row[-1]


def _short_checksum(*fields: Any) -> int:
    return zlib.crc32("\n".join(map(str, fields)).encode(errors="replace"))


def _block_checksum(series: Any, start: Any, count: Any, lines: Any, data: Any) -> str:
    return digest(
        str(series), str(start), str(count), str(lines), isinstance(data, bytes) and sha256(data).hexdigest()
    )


class Store(Database):
    def __init__(self, path: Any, create: bool) -> None:
        super().__init__(path, create)
        self._last_old_label = self._last_label()
        self._outcomes: dict[str, Judged] = {}  # some that are in the file
        self._block: tuple[int, Contents | None] = -1, None
        self._asked: Sequence[str] = ()  # the keys of the questions, which are entered with the rows

    def _rows(self, table: str, column: str, values: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
        for start in range(0, len(values), _MOST_VALUES):
            own = values[start : start + _MOST_VALUES]
            yield from self.query(
                f"SELECT * FROM {table} WHERE {column} IN ({', '.join('?' * len(own))})", *own
            )

    def _extra(self, statement: str, *values: Any) -> list[tuple[Any, ...]]:
        """Ask of a table that the older formats lack."""
        return self.query(statement, *values) if self.is_current() else []

    # Questions and totals

    def question_keys(self) -> list[str]:
        return [str(key) for (key,) in self._extra("SELECT key FROM questions ORDER BY key")]

    def counted_keys(self) -> list[str]:
        """Return the questions by which rows were left out."""
        return [str(key) for (key,) in self._extra("SELECT key FROM questions WHERE is_counted ORDER BY key")]

    def ask(self, keys: Sequence[str], is_counted: bool) -> None:
        """Note the questions of a sweep. Totals hold for one set of them only."""
        earlier = self.counted_keys()
        namesakes = {key for key in keys if name_of(key) in map(name_of, earlier)}
        if earlier and (earlier != list(keys) if is_counted else not namesakes <= set(earlier)):
            names = [list(map(name_of, own)) for own in (earlier, keys)]
            is_changed = names[0] == names[1] or not is_counted
            others = "other functions of these names, or other data in them" if is_changed else str(names[1])
            raise ValueError(
                f"this store has only the counterexamples to the questions {names[0]}, and so cannot go "
                f"on with {others}; it was left as it is. Use another store"
            )
        self._asked = keys

    def totals(self) -> Totals:
        """Return those of all marks and blocks."""
        totals = Totals(keys := self.counted_keys())
        last = b""
        while rows := self._extra("SELECT * FROM marks WHERE mark > ? ORDER BY mark LIMIT 10000", last):
            for mark, pattern, checksum in rows:
                if not is_pattern(pattern, keys) or _short_checksum(mark, pattern) != checksum:
                    raise ValueError(
                        "the store is damaged: its totals do not match; repeat its sweep to mend them"
                    )
                totals.counts[pattern] += 1
            last = rows[-1][0]
        return totals

    def patterns(self, marks: Sequence[bytes], keys: Sequence[str]) -> dict[bytes, str]:
        """Return the patterns of those rows that were counted."""
        rows = self._rows("marks", "mark", marks) if self.is_current() else ()
        return {
            mark: x
            for mark, x, checksum in rows
            if is_pattern(x, keys) and _short_checksum(mark, x) == checksum
        }

    # Outcomes

    def outcomes(self, digests: Iterable[str]) -> dict[str, Judged]:
        """Return those that are there and intact."""
        wanted = set(digests)
        found = {x: self._outcomes[x] for x in wanted if x in self._outcomes}
        return found | self._remembered(self._stored_outcomes(list(wanted - found.keys())))

    def _remembered(self, outcomes: dict[str, Judged]) -> dict[str, Judged]:
        if len(self._outcomes) > _MOST_REMEMBERED:
            self._outcomes.clear()
        self._outcomes |= {x: own for x, own in outcomes.items() if len(own.result) <= _LONGEST_REMEMBERED}
        return outcomes

    def _stored_outcomes(self, digests: Sequence[str]) -> dict[str, Judged]:
        return {
            row[0]: Judged(*row[:-1])
            for row in (self._rows("outcomes", "digest", digests) if digests and self.is_current() else ())
            if digest_of(row[2], row[3]) == row[0]
            and _short_checksum(row[0], row[1], row[4]) == row[5]
            and type(row[1]) is type(row[2]) is type(row[3]) is type(row[4]) is str
        }

    def _save_outcomes(self, outcomes: Sequence[Judged]) -> None:
        """Earlier answers stay, unless a new one has their name."""
        new = [x for x in outcomes if self._outcomes.get(x.digest) != x]
        stored, changed = self._stored_outcomes([x.digest for x in new]), []
        for own in new:
            if (old := stored.get(own.digest)) is not None and old != own:
                names = set(map(name_of, answers := read_answers(own.answers)))
                kept = {key: x for key, x in read_answers(old.answers).items() if name_of(key) not in names}
                own = own._replace(answers=dumps(kept | answers))
            changed += [own] * (own != old)
            stored[own.digest] = own
        rows = [(*x, _short_checksum(x.digest, x.verdict, x.answers)) for x in sorted(changed)]
        self.execute_many("REPLACE INTO outcomes VALUES (?, ?, ?, ?, ?, ?)", rows)
        self._remembered(stored)

    @contextmanager
    def _saving(self, has_totals: bool) -> Iterator[None]:
        try:
            with self.transaction():
                self.execute_many(
                    "INSERT INTO questions VALUES (?, ?) ON CONFLICT (key) DO UPDATE "
                    "SET is_counted = max(is_counted, excluded.is_counted)",
                    [(key, has_totals) for key in self._asked],
                )
                yield
        except BaseException:
            self._outcomes.clear()
            raise

    # Problems and labels

    def find(self, key: str) -> Record | None:
        """Return the record under ``key``, if there is one."""
        return self.find_all([key]).get(key)

    def find_all(self, keys: Sequence[str]) -> dict[str, Record]:
        """Return the records that there are."""
        found = {
            row[0]: Record(*row[:-1]) if _is_intact(row) else DAMAGED
            for row in self._rows("results", "key", keys)
        }
        shared = {
            key: x.result[1:]
            for key, x in found.items()
            if isinstance(x.result, str) and x.result[:1] == _REFERENCE
        }
        outcomes = self.outcomes(shared.values())
        for key, own in shared.items():
            found[key] = found[key].with_outcome(*outcomes[own][1:]) if own in outcomes else DAMAGED
        return found

    def save(
        self,
        labels: Sequence[tuple[str, str]],
        records: Sequence[Record],
        marks: Sequence[tuple[bytes, str]] = (),
    ) -> list[int]:
        """
        Commit pairs (label, key), records, and marks with their patterns, all or none. Return the labels'
        ids.

        A label that is there keeps its id. A failure never replaces a result that another process has found.
        """
        rows = [(label, key, digest(label, key)) for label, key in labels]
        if not records and not marks and None not in (ids := self.label_ids_of(rows)):
            return ids
        with self._saving(bool(marks)):
            # A sweep that an older version began has some labels as text, and goes on in the same rows.
            newer = [(row, text) for row in rows if (text := before_format_3(row[0])) is not None]
            self.execute_many(
                "UPDATE OR IGNORE labels SET label = ?, key = ?, checksum = ? WHERE checksum = ? AND id <= ?",
                [(*row, digest(text, row[1]), self._last_old_label) for row, text in newer],
            )
            last = self._last_label()
            self.execute_many(
                "INSERT INTO labels VALUES (NULL, ?, ?, ?) ON CONFLICT (checksum) DO UPDATE "
                "SET label = excluded.label, key = excluded.key "
                "WHERE (label, key) IS NOT (excluded.label, excluded.key)",
                rows,
            )
            if self.query("SELECT 1 FROM marks LIMIT 1"):
                self.execute_many("DELETE FROM marks WHERE mark = ?", [(mark_of(*x),) for x in labels])
            self.execute_many(
                "REPLACE INTO marks VALUES (?, ?, ?)", [(*x, _short_checksum(*x)) for x in marks]
            )
            self._save_records(records)
            added = range(last + 1, self._last_label() + 1)
            return list(added) if len(added) == len(rows) else self.label_ids_of(rows)

    def _last_label(self) -> int:
        """Return the largest id. SQLite gives the next ones to new labels, in their order."""
        return int(self.query("SELECT coalesce(max(id), 0) FROM labels")[0][0])

    def _save_records(self, records: Sequence[Record]) -> None:
        outcomes, rows = dict[Any, Judged](), []
        for record in records:
            row = record[:-1]
            if record.status == "done":
                own: Any = record.verdict, record.result, record.signs, record.answers
                judged = outcomes[own] = outcomes.get(own) or Judged(digest_of(*own[1:3]), *own)
                row = (*row[:5], _REFERENCE + judged.digest, None, *row[7:])
            elif (self.find(record.key) or record).status == "done":
                continue
            rows.append((*row, digest(*row)))
        self._save_outcomes(list(outcomes.values()))
        self.execute_many(f"REPLACE INTO results VALUES ({', '.join('?' * len(Record._fields))})", rows)

    def label_ids_of(self, rows: Sequence[tuple[str, str, str]]) -> list[Any]:
        """Return the id of each row of ``labels``, or None where it is missing or damaged."""
        found = {row[1:]: row[0] for row in self._rows("labels", "checksum", [row[2] for row in rows])}
        return list(map(found.get, rows))

    def label_ids(self) -> Iterator[int]:
        """Yield the ids of all labels, in the order in which they were added."""
        last = None  # in portions, since a sweep without a log must wait for each
        while rows := self.query(
            "SELECT id FROM labels WHERE id > coalesce(?, -1) ORDER BY id LIMIT 1000", last
        ):
            yield from (row[0] for row in rows)
            [last] = rows[-1]

    def entries(self, ids: Iterable[int]) -> Iterator[tuple[int, str, Record | None]]:
        """Yield each id with its label and its record, which is None while the work is unfinished."""
        for number, own in groupby(ids, lambda x: ~x // MOST_LINES if x < 0 else None):
            while numbers := list(islice(own, _ROWS_AT_ONCE if number is None else 16 * _ROWS_AT_ONCE)):
                yield from self._labelled(numbers) if number is None else self._in_block(number, numbers)

    def _labelled(self, numbers: list[int]) -> Iterator[tuple[int, str, Record | None]]:
        labels = {row[0]: row[1:3] for row in self._rows("labels", "id", numbers) if _is_intact(row[1:])}
        records = self.find_all([key for _, key in labels.values()])
        for number in numbers:
            label, key = labels.get(number, ("null", None))
            yield number, label, DAMAGED if key is None else records.get(key)

    # Blocks

    def blocks_from(self, series: str, low: int, high: int) -> list[Place]:
        """Return those that start in the range, the longest first."""
        where = "series = ? AND start >= ? AND start < ? AND count BETWEEN 1 AND ?"
        rows = self._extra(
            f"SELECT {_PLACE} WHERE {where} ORDER BY count DESC", series, low, high, MOST_LINES
        )
        return [Place(*row) for row in rows]

    def next_block(self, series: str, start: int) -> float:
        """Return where the next one starts."""
        rows = self._extra(
            "SELECT start FROM blocks WHERE series = ? AND start > ? ORDER BY start LIMIT 1", series, start
        )
        return rows[0][0] if rows and isinstance(rows[0][0], int) else inf

    def all_blocks(self) -> list[Place]:
        """Return them series by series, each in its order."""
        rows = self._extra(f"SELECT {_PLACE} ORDER BY min(id) OVER (PARTITION BY series), start")
        return [Place(*row) for row in rows]

    def block(self, number: int) -> Contents | None:
        """Return None if it is damaged, or has been removed."""
        if self._block[0] != number:
            rows = self.query("SELECT * FROM blocks WHERE id = ?", number)
            is_intact = rows and _block_checksum(*rows[0][1:-1]) == rows[0][-1]
            self._block = number, Contents.unpacked(rows[0][-2]) if is_intact else None
        return self._block[1]

    def save_blocks(
        self, blocks: Sequence[NewBlock], outcomes: Sequence[Judged], obsolete: Sequence[int]
    ) -> list[int]:
        """Commit all or none, and return their numbers. The obsolete ones go."""
        with self._saving(any(block.has_totals for block in blocks)):
            self._save_outcomes(outcomes)
            numbers = []
            for block in blocks:
                row = self._number_for(block), *block[:5], _block_checksum(*block[:5])
                self.query("REPLACE INTO blocks VALUES (?, ?, ?, ?, ?, ?, ?)", *row)
                numbers.append(self.query("SELECT last_insert_rowid()")[0][0])
            self.execute_many("DELETE FROM blocks WHERE id = ?", [(x,) for x in set(obsolete) - set(numbers)])
            self._block = -1, None
            return numbers

    def _number_for(self, block: NewBlock) -> int | None:
        """A block that has the same rows as before keeps its number, by which earlier tables know them."""
        for place in self.blocks_from(block.series, block.start, block.start + 1):
            old = self.block(place.number) if place.lines == block.lines else None
            if old is not None and old.lines == Contents.unpacked(block.data).lines:
                return place.number
        return None

    def _in_block(self, number: int, ids: list[int]) -> Iterator[tuple[int, str, Record | None]]:
        if (contents := self.block(number)) is None:
            is_there = self.query("SELECT 1 FROM blocks WHERE id = ?", number)
            yield from ((x, "null", DAMAGED if is_there else None) for x in ids)
            return
        places = [~x % MOST_LINES for x in ids]
        entries = [contents.entries[contents.choices[i]] for i in places]
        outcomes = self.outcomes([entry[1] for entry in entries if entry[0] not in FAILURES])
        for own, i, (verdict, text, options, timeout) in zip(ids, places, entries, strict=True):
            record = Record(
                "", contents.polytope(i), options, verdict, None, None, None, text, contents.seconds, timeout
            )
            if verdict not in FAILURES:
                record = record.with_outcome(*outcomes[text][1:]) if text in outcomes else DAMAGED
            yield own, dumps(contents.lines[i]), record
