"""
A run of consecutive lines of a list of graphs: what a worker makes of it, and how a store holds that.

A block has the lines that are kept, each with the number of its *entry*, and the totals of the others. So a
row costs a few bytes, and the calling process does no work for it.
"""

import json
import zlib
from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import compress, pairwise
from time import monotonic
from typing import Any, NamedTuple

from .._formats.graph_lists import graph_of, name_of_family
from .._json import dumps, reading
from .._kernel.poset_lines import h_stars
from .._parallel import Tick
from .._rings.lattice_polynomials import HStar
from .asking import QuestionError
from .encoding import line_text
from .examiner import Examiner, Judged, read_answers
from .problem_records import Record, error_message, verdict_of
from .tasks import Question
from .totals import is_notable, is_pattern, pattern_of

MOST_LINES = 1 << 16
_MOST_BYTES = 1 << 28  # of a block that is unpacked
_MOST_KNOWN = {True: 300_000, False: 1_200_000}  # vectors that a worker remembers, with their outcomes or not
_AT_ONCE = 256  # lines, between two looks at the clock

# The verdict in a table; the digest of the outcome, or else the message; the options; the time allowed
Entry = tuple[str, str, str, float | None]


class Contents(NamedTuple):
    """``polytopes`` has the JSON for each kept line, or None where the ``family`` and the line say it all."""

    family: str | None
    keys: Sequence[str]
    keeps_all: bool
    lines: Sequence[str]
    polytopes: Sequence[str | None]
    choices: Sequence[int]
    entries: Sequence[Entry]
    totals: dict[str, int]
    seconds: float  # for each line, on average

    def packed(self) -> bytes:
        return zlib.compress(dumps(self._asdict()).encode(), 1)

    @staticmethod
    def unpacked(data: bytes) -> "Contents":
        with reading("block of a list"):
            try:
                own = Contents(**json.loads(zlib.decompressobj().decompress(data, _MOST_BYTES)))
            except zlib.error as error:
                raise ValueError(error) from None
            texts = [
                *own.keys,
                *own.lines,
                *filter(None, [own.family, *own.polytopes]),
                *[x for e in own.entries for x in e[:3]],
            ]
            is_sound = (
                len(own.lines) == len(own.polytopes) == len(own.choices) <= MOST_LINES
                and set(map(type, texts)) <= {str}
                and set(map(len, own.entries)) <= {4}
                and set(map(type, own.choices)) <= {int}
                and set(own.choices) <= set(range(len(own.entries)))
                and all(
                    is_pattern(x, own.keys) and type(count) is int and count > 0
                    for x, count in own.totals.items()
                )
            )
            if not is_sound:
                raise ValueError("its parts do not fit together")
        return own

    def polytope(self, i: int) -> str | None:
        return self.polytopes[i] or (self.family and line_text(self.family, self.lines[i]))


class Done(NamedTuple):
    """A block of ``count`` lines, with what the calling process needs of it without unpacking."""

    count: int  # type: ignore[assignment]
    lines_digest: str
    data: bytes
    outcomes: list[Judged | None]  # of the entries, with None where there is no result
    verdicts: list[str]  # of the entries
    choices: Sequence[int]
    totals: dict[str, int]


def digest_of_lines(lines: Sequence[bytes]) -> str:
    return sha256(b"\n".join(lines)).hexdigest()


class _Row(NamedTuple):
    """What becomes of a line: its pattern if it is only counted, and otherwise its entry and its outcome."""

    pattern: str | None
    entry: Entry | None = None
    outcome: Judged | None = None


@dataclass
class BlockTask:
    """A piece that works through lines, for about so many seconds. The examiner carries the question."""

    examiner: Examiner
    text: bytes
    keeps_all: bool
    seconds: float

    def __call__(self, tick: Tick) -> tuple[list[Done], str | None]:
        """
        Return blocks for the first lines, and what is wrong with the next one, if anything is.

        Lines without a result get blocks of their own, since they alone are tried again.
        """
        lines, start, damage = self.text.split(b"\n"), monotonic(), None
        name, question = name_of_family(self.examiner.family), self.examiner.extra
        is_poset = name in ("order", "chain") and self.examiner.wants_h_star(question.problem)
        rows: list[_Row | None] = []
        polytopes: dict[int, str | None] = {}
        known = self.examiner.known.setdefault(self.keeps_all, {})
        while len(rows) < len(lines) and damage is None and (not rows or monotonic() - start < self.seconds):
            portion = lines[len(rows) : len(rows) + (_AT_ONCE if is_poset else 1)]
            keys = h_stars(portion) if is_poset else [None]
            if (slow := keys.index(None) if None in keys else len(keys)) > 0:
                rows += [known.get(key) or self._of_h_star(key, known) for key in keys[:slow]]
            elif not portion[0]:
                rows.append(None)
            else:
                try:
                    graph = graph_of(portion[0], self.examiner.family)
                except ValueError as error:
                    damage = str(error)
                else:
                    polytopes[len(rows)], row = self._of_graph(graph, question)
                    rows.append(row)
        each = (monotonic() - start) / max(len(rows), 1)
        failed = {i for i in polytopes if (own := rows[i]) and own.entry and not own.outcome}
        cuts = sorted({0, len(rows)} | failed ^ {i + 1 for i in failed})
        shapes = list(map(polytopes.get, range(len(rows))))
        return [self._done(lines[i:j], rows[i:j], shapes[i:j], each) for i, j in pairwise(cuts)], damage

    def _of_h_star(self, key: Any, known: dict[bytes, _Row]) -> _Row:
        examiner, (dim, *entries) = self.examiner, array("Q", key)
        row, h = None, HStar(dim, entries)
        if not self.keeps_all:
            pattern = pattern_of(*examiner.answers_of(h), examiner.keys)
            row = None if is_notable(pattern) else known.setdefault(pattern.encode(), _Row(pattern))
        if row is None:
            judged = examiner.of_h_star(h)
            row = _Row(None, (judged.verdict, judged.digest, examiner.extra.plain_options, None), judged)
        if len(known) > _MOST_KNOWN[self.keeps_all]:
            known.clear()
        known[key] = row
        return row

    def _of_graph(self, graph: Any, question: Question) -> tuple[str | None, _Row]:
        record = Record("", None, "{}", "error")
        try:
            record, problem = question.problem_of(self.examiner.family(graph))
            if problem is None:
                return record.polytope, _Row(None, ("error", str(record.message), record.options, None))
            judged = self.examiner.of_problem(problem)
        except QuestionError:
            raise
        except Exception as error:
            return record.polytope, _Row(None, ("error", error_message(error), record.options, None))
        verdict = verdict_of(record.with_outcome(*judged[1:]))
        if self.keeps_all or is_notable(
            pattern := pattern_of(verdict, read_answers(judged.answers), self.examiner.keys)
        ):
            return record.polytope, _Row(None, (verdict, judged.digest, record.options, None), judged)
        return None, _Row(pattern)

    def failed(self, status: str, message: str, timeout: float | None, seconds: float) -> Done:
        """Return the block of a single line whose worker has crashed or run out of time."""
        return self._done([self.text], [_Row(None, (status, message, "{}", timeout))], [None], seconds)

    def _done(
        self,
        lines: Sequence[bytes],
        rows: Sequence[_Row | None],
        polytopes: Sequence[str | None],
        seconds: float,
    ) -> Done:
        totals = Counter([row[0] for row in rows if row])
        kept = (
            list(compress(range(len(rows)), [row and row[1] for row in rows])) if totals.pop(None, 0) else []
        )
        chosen: list[Any] = [rows[i] for i in kept]
        outcomes = {row[1]: row[2] for row in chosen}
        numbers = {entry: i for i, entry in enumerate(outcomes)}
        choices, counted = [numbers[row[1]] for row in chosen], {str(x): count for x, count in totals.items()}
        texts, shapes = [lines[i].decode(errors="replace") for i in kept], [polytopes[i] for i in kept]
        name, keys = name_of_family(self.examiner.family), self.examiner.keys
        data = Contents(
            name, keys, self.keeps_all, texts, shapes, choices, list(numbers), counted, seconds
        ).packed()
        judged, verdicts = list(outcomes.values()), [entry[0] for entry in numbers]
        return Done(len(lines), digest_of_lines(lines), data, judged, verdicts, choices, counted)
