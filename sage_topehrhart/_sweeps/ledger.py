"""
The blocks that make up one list of graphs: those that a store has already, and those that it gets.

A store knows a block by its *series*, which stands for the family and the options, by its first position, and
by the digest of its lines. So a resumed sweep reads the list again, and skips each block that matches.
"""

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from math import inf
from time import monotonic

from .examiner import Examiner, Judged, read_answers
from .line_blocks import Contents, Done, digest_of_lines
from .problem_records import VERDICT_CODES
from .store import COMMIT_SECONDS, NewBlock, Place, Store, block_rows
from .totals import Tally, Totals, is_notable, pattern_of


class Ledger:
    def __init__(
        self, store: Store, series: str, examiner: Examiner, timeout: float | None, keeps_all: bool
    ) -> None:
        self._store, self._series, self._examiner = store, series, examiner
        self._timeout, self._keeps_all = timeout, keeps_all
        self._unanswered: list[Place] = []  # stored blocks whose results have not been asked all questions
        # For the next commit: blocks with their starts, further answers, and the blocks that go
        self._finished, self._answered, self._obsolete = list[tuple[int, Done]](), list[Judged](), list[int]()
        self._committed = -inf
        self._saved: list[tuple[int, int]] = []  # the start and the number of each block of this call
        # The start of each block, the ids and the verdicts of its rows, and its totals
        self._parts: list[tuple[int, array[int], bytes, Counter[str]]] = []

    # What is stored

    def places_at(self, start: int) -> list[Place]:
        return self._store.blocks_from(self._series, start, start + 1)

    def next_start(self, start: int) -> float:
        return self._store.next_block(self._series, start)

    def has_all_rows(self, place: Place) -> bool:
        return (contents := self._store.block(place.number)) is not None and contents.keeps_all

    def resume(self, place: Place, lines: list[bytes]) -> int | None:
        """
        Use the block that has these lines, and return how many need no more work. None if it cannot serve.
        """
        self._drop_parts_of(place, lines)
        contents, outcomes = self._stored(place)
        if contents is None or not self._serves(contents, outcomes):
            return None
        if any(self._examiner.lacks_answers(x.answers) for x in outcomes if x):
            self._unanswered.append(place)
            return 0
        self._take(place, contents, outcomes)
        return place.count

    def unanswered(self) -> Iterator[tuple[int, list[Judged]]]:
        """For each block that waits for answers, yield its length and the results that are to be asked."""
        asked = set[str]()
        for place in self._unanswered:
            own = {x.digest: x for x in self._stored(place)[1] if x and x.digest not in asked}
            asked.update(own)
            yield place.count, [x for x in own.values() if self._examiner.lacks_answers(x.answers)]

    def _drop_parts_of(self, place: Place, lines: list[bytes]) -> None:
        """A list that broke off inside this block has left totals for some of its lines a second time."""
        for part in self._store.blocks_from(self._series, place.start, place.start + place.count):
            first = part.start - place.start
            is_copy = part != place and digest_of_lines(lines[first : first + part.count]) == part.lines
            if is_copy and not self.has_all_rows(part):
                self._obsolete.append(part.number)

    def _stored(self, place: Place) -> tuple[Contents | None, list[Judged | None]]:
        """Return a block, and the outcome of each of its entries, where they are intact."""
        contents = self._store.block(place.number)
        digests = [entry[1] for entry in (contents.entries if contents else ())]
        return contents, list(map(self._store.outcomes(digests).get, digests))

    def _serves(self, contents: Contents, outcomes: list[Judged | None]) -> bool:
        """Tell whether a block has the rows that are wanted, and none that is to be tried again."""
        if not contents.keeps_all and (self._keeps_all or self._examiner.keys != contents.keys):
            return False
        return all(
            outcome is not None or (verdict == "timeout" and (self._timeout or inf) <= (allowed or 0))
            for (verdict, _, _, allowed), outcome in zip(contents.entries, outcomes, strict=True)
        )

    # What is new

    def add(self, start: int, blocks: Sequence[Done], replaces: int | None, seconds: float) -> None:
        for done in blocks:
            self._finished.append((start, done))
            start += done.count
        if replaces is not None:
            self._obsolete.append(replaces)
        self._committed -= seconds  # a task's time counts towards the next commit

    def add_answers(self, outcome: Judged) -> None:
        self._answered.append(outcome)

    def commit_if_due(self, is_idle: bool = False) -> None:
        if is_idle or monotonic() - self._committed > COMMIT_SECONDS:
            self.commit()

    def commit(self) -> None:
        finished, answered, obsolete = self._finished, self._answered, self._obsolete
        self._finished, self._answered, self._obsolete = [], [], []
        if finished or answered or obsolete:
            blocks = [
                NewBlock(self._series, start, x.count, x.lines_digest, x.data, bool(x.totals))
                for start, x in finished
            ]
            outcomes = {x.digest: x for _, done in finished for x in done.outcomes if x}
            numbers = self._store.save_blocks(blocks, [*outcomes.values(), *answered], obsolete)
            for (start, done), number in zip(finished, numbers, strict=True):
                self._enter(start, number, done.choices, done.verdicts, done.outcomes, done.totals)
                self._saved.append((start, number))
        self._committed = monotonic()

    # The rows

    def tally(self, end: float) -> Tally:
        """
        Return the rows before a position, at which a line is damaged.

        What other workers did beyond it goes, since it would not fit the list once that line is taken out.
        """
        self._obsolete = [number for start, number in self._saved if start > end]
        self.commit()
        for place in self._unanswered:
            self._take(place, *self._stored(place))
        tally = Tally(Totals(self._examiner.keys))
        for start, ids, codes, totals in sorted(self._parts):
            if start < end:
                tally.ids += ids
                tally.verdicts += codes
                tally.totals.counts.update(totals)
        return tally

    def _take(self, place: Place, contents: Contents | None, outcomes: list[Judged | None]) -> None:
        if contents is None:
            raise OSError("another sweep has replaced a part of this list in the store; repeat the call")
        verdicts = [entry[0] for entry in contents.entries]
        self._enter(place.start, place.number, contents.choices, verdicts, outcomes, contents.totals)

    def _enter(
        self,
        start: int,
        number: int,
        choices: Sequence[int],
        verdicts: list[str],
        outcomes: list[Judged | None],
        counted: dict[str, int],
    ) -> None:
        """Where only counterexamples are wanted, a block that has all its rows is sifted."""
        ids, totals = block_rows(number, len(choices)), Counter(counted)
        codes = [VERDICT_CODES.get(verdict, VERDICT_CODES["damaged"]) for verdict in verdicts]
        if not self._keeps_all:
            keys = self._examiner.keys
            patterns = [
                x and pattern_of(v, read_answers(x.answers), keys)
                for v, x in zip(verdicts, outcomes, strict=True)
            ]
            passes = [bool(pattern) and not is_notable(str(pattern)) for pattern in patterns]
            totals.update([str(patterns[i]) for i in choices if passes[i]])
            ids = array("q", [x for x, i in zip(ids, choices, strict=True) if not passes[i]])
            choices = [i for i in choices if not passes[i]]
        self._parts.append((start, ids, bytes(map(codes.__getitem__, choices)), totals))
