"""
A sweep of a list of graphs. This process only cuts the list into blocks, and commits what comes back.

A store knows a block by its *series*, which stands for the family and the options, by its first position, and
by the digest of its lines. So a resumed sweep reads the list again, and skips each block that matches.
"""

from array import array
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import accumulate
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from .._formats.graph_lists import GraphList
from .._parallel import Execution, Outcome, Progress
from .examiner import Examiner, Judged, read_answers
from .fingerprints import fingerprint_of
from .line_blocks import MOST_LINES, BlockTask, Contents, Done, digest_of_lines
from .problem_records import FAILURES, VERDICT_CODES, digest, error_message
from .store import NewBlock, Place, Store, block_rows
from .tasks import Asking, Question, check_answered
from .totals import Totals, is_notable, pattern_of

_BLOCK_SECONDS = 0.3
_COMMIT_SECONDS = 0.25
_SILENCE = 0.05  # after so many seconds without a line, those that wait are handed over


class _Run(NamedTuple):
    start: int
    lines: list[bytes]
    keeps_all: bool
    replaces: int | None = None  # the block that holds these lines, but does not serve


class Census:
    """The state of one call. In the end, ``ids`` and ``verdicts`` have an entry for each row that is kept."""

    def __init__(
        self,
        store: Store,
        graphs: GraphList,
        question: Question,
        examiner: Examiner,
        timeout: float | None,
        keeps_all: bool,
    ) -> None:
        self._store, self._graphs, self._examiner = store, graphs, examiner
        self._timeout, self._keeps_all = timeout, keeps_all
        self._series = digest(fingerprint_of(graphs.family), question.identity)
        self._size, self._waiting = 1, deque[_Run]()
        self._unanswered: list[Place] = []  # stored blocks whose results have not been asked all questions
        # For the next commit: blocks with their starts, further answers, and the blocks that go
        self._finished, self._answered, self._obsolete = list[tuple[int, Done]](), list[Judged](), list[int]()
        self._saved: list[tuple[int, int]] = []  # the start and the number of each block of this call
        self._parts: list[tuple[int, array[int], bytes, Counter[str]]] = []
        self._damage: list[tuple[int, str]] = []
        self._committed = -inf
        self.totals = Totals(examiner.keys)
        self.ids, self.verdicts, self.objects = array("q"), bytearray(), dict[int, Any]()

    def run(self, execution: Execution, bar: Progress) -> Exception | None:
        """Return the error that has ended the list early, if there is one."""
        try:
            self._work_through(execution, bar)
            self._ask(execution, bar)
        finally:
            self._commit()
        # What other workers did beyond a damaged line would not fit the list once that line is taken out.
        end = min(self._damage)[0] if self._damage else inf
        self._obsolete = [number for start, number in self._saved if start > end]
        self._commit()
        for place in self._unanswered:
            self._take(place, *self._stored(place.number))
        for start, ids, codes, totals in sorted(self._parts):
            if start < end:
                self.ids += ids
                self.verdicts += codes
                self.totals.counts.update(totals)
        return self._graphs.error(*min(self._damage)) if self._damage else self._graphs.damage

    def _work_through(self, execution: Execution, bar: Progress) -> None:
        with closing(execution.pool(self._timeout)) as pool:
            while True:
                while pool.has_room() and (run := self._next(bar, pool.is_idle())):
                    pool.submit(run, self._task(run))
                if pool.is_idle() and not self._waiting and self._is_read():
                    return
                for run, outcome in pool.collect(True):
                    self._finish(run, outcome, bar)
                self._commit_if_due(pool.is_idle())
                bar.advance(0)

    def _ask(self, execution: Execution, bar: Progress) -> None:
        """Put new questions to the stored results. No polytope is built for that."""

        def tasks() -> Iterator[tuple[str, Asking]]:
            asked = set[str]()
            for place in self._unanswered:
                for x in filter(None, self._stored(place.number)[1]):
                    if x.digest not in asked and self._examiner.lacks_answers(x.answers):
                        asked.add(x.digest)
                        yield x.digest, Asking(self._examiner, x.verdict, x.result, x.signs)
                bar.advance(place.count)

        outcomes = execution.outcomes(
            tasks(), Progress(False, None), self._timeout, True, self._commit_if_due
        )
        with closing(outcomes):
            for key, outcome in outcomes:
                check_answered(outcome, True)
                self._answered.append(Judged(key, *outcome.value))

    def _is_read(self) -> bool:
        return bool(self._damage) or (self._graphs.has_ended and not self._graphs.has_lines(1, 0))

    def _task(self, run: _Run) -> BlockTask:
        seconds = min(2 * _BLOCK_SECONDS, (self._timeout or inf) / 4)
        return BlockTask(self._examiner, b"\n".join(run.lines), run.keeps_all, seconds)

    def _next(self, bar: Progress, is_idle: bool) -> _Run | None:
        """Return lines that need work, or None if there are none for now."""
        graphs, patience = self._graphs, 4 * _SILENCE if is_idle else _SILENCE
        while not self._waiting:
            if self._damage or not graphs.has_lines(1, patience):
                return None
            start = graphs.count
            for place in self._store.blocks_from(self._series, start, start + 1):
                if not graphs.has_lines(place.count, patience) and not graphs.has_ended:
                    return None  # the lines of a block that is done are not begun again
                if digest_of_lines(graphs.peek(place.count)) == place.lines:
                    if (run := self._resumed(place, graphs.take(place.count), bar)) is not None:
                        return run
                    break
            else:
                return _Run(start, self._new_lines(start), self._keeps_all)
        run, size = self._waiting.popleft(), self._size
        if len(run.lines) > size:
            self._waiting.appendleft(run._replace(start=run.start + size, lines=run.lines[size:]))
        return run._replace(lines=run.lines[:size])

    def _new_lines(self, start: int) -> list[bytes]:
        """Take as many as make a block, unless they come slowly or a stored block begins."""
        graphs, began = self._graphs, monotonic()
        count = int(min(self._size, self._store.next_block(self._series, start) - start))
        while not graphs.has_lines(count, 0) and monotonic() - began < _BLOCK_SECONDS:
            if not graphs.has_lines(graphs.waiting + 1, _SILENCE):
                break
        return graphs.take(count)

    def _resumed(self, place: Place, lines: list[bytes], bar: Progress) -> _Run | None:
        """Use the stored block that has these lines, or return them to be done again."""
        self._drop_parts_of(place, lines)
        contents, outcomes = self._stored(place.number)
        if contents is None or not self._serves(contents, outcomes):
            keeps_all = self._keeps_all or bool(contents and contents.keeps_all)
            return _Run(place.start, lines, keeps_all, place.number)
        if any(self._examiner.lacks_answers(x.answers) for x in outcomes if x):
            self._unanswered.append(place)
        else:
            self._take(place, contents, outcomes)
            bar.advance(place.count)
        return None

    def _drop_parts_of(self, place: Place, lines: list[bytes]) -> None:
        """A list that broke off inside this block has left totals for some of its lines a second time."""
        for part in self._store.blocks_from(self._series, place.start, place.start + place.count):
            if (
                part != place
                and digest_of_lines(lines[part.start - place.start :][: part.count]) == part.lines
            ):
                contents = self._store.block(part.number)
                self._obsolete += [part.number] * (contents is None or not contents.keeps_all)

    def _stored(self, number: int) -> tuple[Contents | None, list[Judged | None]]:
        """Return a block, and the outcome of each of its entries, where they are intact."""
        contents = self._store.block(number)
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

    def _finish(self, run: _Run, outcome: Outcome, bar: Progress) -> None:
        check_answered(outcome, False)
        blocks: list[Done]
        if outcome.status == "done":
            blocks, damage = outcome.value
            count = sum([done.count for done in blocks])
            fitting = count * min(_BLOCK_SECONDS, (self._timeout or inf) / 8) / (outcome.seconds + 1e-4)
            self._size = max(1, min(int(fitting), 4 * max(self._size, count), MOST_LINES))
        elif len(run.lines) > 1:  # one of them is to blame
            self._size = 1
            self._waiting.extendleft(
                [run._replace(start=run.start + i, lines=[x]) for i, x in enumerate(run.lines)][::-1]
            )
            return
        else:
            is_error = outcome.status == "raised"
            status, message = ("error", error_message(outcome.value)) if is_error else outcome[:2]
            blocks, damage, count = (
                [self._task(run).failed(status, message, self._timeout, outcome.seconds)],
                None,
                1,
            )
        if damage is not None:
            self._damage.append((run.start + count, damage))
        elif count < len(run.lines):
            self._waiting.appendleft(run._replace(start=run.start + count, lines=run.lines[count:]))
        starts = accumulate([done.count for done in blocks], initial=run.start)
        self._finished += zip(starts, blocks, strict=False)
        self._obsolete += [run.replaces] if run.replaces else []
        self._committed -= outcome.seconds  # a task's time counts towards the next commit
        bar.advance(count)

    def _commit_if_due(self, is_idle: bool = False) -> None:
        if is_idle or monotonic() - self._committed > _COMMIT_SECONDS:
            self._commit()

    def _commit(self) -> None:
        finished, answered, obsolete = self._finished, self._answered, self._obsolete
        self._finished, self._answered, self._obsolete = [], [], []
        if finished or answered or obsolete:
            blocks = [
                NewBlock(self._series, start, x.count, x.lines_digest, x.data, bool(x.totals))
                for start, x in finished
            ]
            outcomes = {x.digest: x for _, done in finished for x in done.outcomes}
            numbers = self._store.save_blocks(blocks, [*outcomes.values(), *answered], obsolete)
            for (start, done), number in zip(finished, numbers, strict=True):
                own = iter(done.outcomes)
                listed = [None if verdict in FAILURES else next(own) for verdict in done.verdicts]
                self._enter(start, number, done.choices, done.verdicts, listed, done.totals)
                self._saved.append((start, number))
        self._committed = monotonic()
