"""
A sweep of a list of graphs. This process only cuts the list into blocks, and commits what comes back.

A store knows a block by its *series*, which stands for the family and the options, by its first position, and
by the digest of its lines. So a resumed sweep reads the list again, and skips each block that matches.
"""

from array import array
from collections import Counter, deque
from collections.abc import Sequence
from contextlib import closing
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from .._formats.graph_lists import GraphList
from .._parallel import Execution, Outcome, Progress
from .asking import QuestionError
from .examiner import Examiner, Judged, read_answers
from .fingerprints import fingerprint_of
from .line_blocks import MOST_LINES, BlockTask, Contents, Done, digest_of_lines
from .problem_records import FAILURES, VERDICT_CODES, digest, error_message
from .store import NewBlock, Store, block_rows
from .tasks import Question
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
        self._blocks: list[NewBlock] = []
        self._done: list[Done] = []  # what those hold
        self._parts: list[tuple[int, array[int], bytes, Counter[str]]] = []
        self._damage: list[tuple[int, str]] = []
        self._committed = -inf
        self.totals = Totals(examiner.keys)
        self.ids, self.verdicts, self.objects = array("q"), bytearray(), dict[int, Any]()

    def run(self, execution: Execution, bar: Progress) -> Exception | None:
        """Return the error that has ended the list early, if there is one."""
        with closing(execution.pool(self._timeout)) as pool:
            try:
                while True:
                    while pool.has_room() and (run := self._next(bar, pool.is_idle())):
                        pool.submit(run, self._task(run))
                    if pool.is_idle() and not self._waiting and self._is_read():
                        break
                    for run, outcome in pool.collect(True):
                        self._finish(run, outcome, bar)
                    if pool.is_idle() or monotonic() - self._committed > _COMMIT_SECONDS:
                        self._commit()
                    bar.advance(0)
            finally:
                self._commit()
        end = min(self._damage)[0] if self._damage else inf  # other workers may have got beyond it
        for start, ids, codes, totals in sorted(self._parts):
            if start < end:
                self.ids += ids
                self.verdicts += codes
                self.totals.counts.update(totals)
        return self._graphs.error(*min(self._damage)) if self._damage else self._graphs.damage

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
            for number, count, lines_digest in self._store.blocks_at(self._series, start):
                if not graphs.has_lines(count, patience) and not graphs.has_ended:
                    return None  # the lines of a block that is done are not begun again
                if digest_of_lines(graphs.peek(count)) == lines_digest:
                    contents, lines = self._store.block(number), graphs.take(count)
                    if contents is not None and self._takes(start, number, contents):
                        bar.advance(count)
                    else:
                        keeps_all = self._keeps_all or bool(contents and contents.keeps_all)
                        self._waiting.append(_Run(start, lines, keeps_all, number))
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

    def _takes(self, start: int, number: int, contents: Contents) -> bool:
        """Use a stored block, if it has all that is asked."""
        keys, limit = self._examiner.keys, self._timeout or inf
        if not (
            set(keys) <= set(contents.keys)
            if contents.keeps_all
            else not self._keeps_all and keys == contents.keys
        ):
            return False
        verdicts = [entry[0] for entry in contents.entries]
        if any(
            v in FAILURES and not (v == "timeout" and limit <= (e[3] or 0))
            for v, e in zip(verdicts, contents.entries, strict=True)
        ):
            return False
        digests = [entry[1] for entry in contents.entries if entry[0] not in FAILURES]
        if len(outcomes := self._store.outcomes(digests)) < len(set(digests)):
            return False
        if any(key not in read_answers(x.answers) for x in outcomes.values() for key in keys if "#" in key):
            return False  # another function of that name has answered since
        own = [outcomes.get(entry[1]) for entry in contents.entries]
        self._enter(start, number, contents.choices, verdicts, own, contents.totals)
        return True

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
        if outcome.status == "raised" and isinstance(outcome.value, QuestionError):
            raise outcome.value.args[0] from outcome.value.__cause__
        done: Done = outcome.value
        if outcome.status == "done":
            fitting = done.count * min(_BLOCK_SECONDS, (self._timeout or inf) / 8) / (outcome.seconds + 1e-4)
            self._size = max(1, min(int(fitting), 4 * max(self._size, done.count), MOST_LINES))
        elif len(run.lines) > 1:  # one of them is to blame
            self._size = 1
            self._waiting.extendleft(
                [run._replace(start=run.start + i, lines=[x]) for i, x in enumerate(run.lines)][::-1]
            )
            return
        else:
            is_error = outcome.status == "raised"
            status, message = ("error", error_message(outcome.value)) if is_error else outcome[:2]
            done = self._task(run).failed(status, message, self._timeout, outcome.seconds)
        if done.damage is not None:
            self._damage.append((run.start + done.count, done.damage))
        elif done.count < len(run.lines):
            self._waiting.appendleft(
                run._replace(start=run.start + done.count, lines=run.lines[done.count :])
            )
        if done.count:
            self._blocks.append(
                NewBlock(self._series, run.start, done.count, done.lines_digest, done.data, run.replaces)
            )
            self._done.append(done)
            self._committed -= outcome.seconds  # a task's time counts towards the next commit
            bar.advance(done.count)

    def _commit(self) -> None:
        if self._blocks:
            blocks, finished, self._blocks, self._done = self._blocks, self._done, [], []
            outcomes = {x.digest: x for done in finished for x in done.outcomes}
            numbers = self._store.save_blocks(blocks, list(outcomes.values()))
            for block, done, number in zip(blocks, finished, numbers, strict=True):
                own = iter(done.outcomes)
                listed = [None if verdict in FAILURES else next(own) for verdict in done.verdicts]
                self._enter(block.start, number, done.choices, done.verdicts, listed, done.totals)
        self._committed = monotonic()
